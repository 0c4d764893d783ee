import type { Cart } from './cart';

export function halvePrices(cart: Cart) {
  for (const item of cart.items) item.price /= 2;
}
