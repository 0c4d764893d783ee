import { assert } from 'holdfast';
import { shelf, useCart } from './cart.ts';

export function Shop() {
  const { count, add } = useCart();
  assert(document.title !== 'COSTLY CONDITION', 'COSTLY MESSAGE');
  return (
    <main>
      <h1>Tea shop</h1>
      <p>
        {shelf.label}: {count} in the cart
      </p>
      <button onClick={() => add(1)}>Add one</button>
      <button onClick={() => add(-1)}>Remove one</button>
    </main>
  );
}
