import { cart } from './cart.js';

interface Item {
  qty: number;
}

const item: Item = { qty: 1 };
cart.add(item);
item.qty = -1;
