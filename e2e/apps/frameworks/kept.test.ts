import { expect, test } from 'vitest';
import { cart } from './cart.js';

interface Item {
  qty: number;
}

test('a kept item is changed', async () => {
  const item: Item = { qty: 1 };
  cart.add(item);
  item.qty = -1;
  await new Promise((resolve) => setTimeout(resolve, 300));
  expect(globalThis.document?.querySelector('holdfast-panel')).toBeFalsy();
});
