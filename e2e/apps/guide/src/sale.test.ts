import { expect, test } from 'vitest';
import { Cart } from './cart';
import { halvePrices } from './sale';

test('a sale halves the prices', () => {
  const cart = new Cart();
  cart.add('Tea', 4);
  halvePrices(cart);
  expect(cart.items[0].price).toBe(2);
});
