import { Cart } from './cart';
import { halvePrices } from './sale';

const cart = new Cart();

function show() {
  const items = cart.items.map(({ name, price }) => `${name} ${price}`);
  document.querySelector('output')!.value = `${items.join(', ') || 'Nothing yet'}. To pay: ${cart.total}`;
}

document.querySelector('#add')!.addEventListener('click', () => (cart.add('Tea', 4), show()));
document.querySelector('#sale')!.addEventListener('click', () => (halvePrices(cart), show()));
show();
