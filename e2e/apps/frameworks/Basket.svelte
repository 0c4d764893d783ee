<script>
  import { cart } from './cart.js';

  const tea = { qty: 1 };
  cart.add(tea);

  function drink() {
    tea.qty -= 1;
  }
</script>

<button onclick={drink}>Drink</button>
