import { cart } from './cart.mjs';

const item = { qty: 1 };
cart.add(item);
item.qty = -1;
