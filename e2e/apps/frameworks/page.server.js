import { onViolation } from 'holdfast';
import { cart } from './cart.js';

onViolation(({ write }) => console.log('written', write?.path));
const item = { qty: 1 };
cart.add(item);
item.qty = -2;
await null;
cart.items.length = 0;
