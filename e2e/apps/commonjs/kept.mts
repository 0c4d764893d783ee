import { cart } from './cart.mjs';

interface Item {
  qty: number;
}

const item: Item = { qty: 1 };
cart.add(item);
item.qty = -1;
