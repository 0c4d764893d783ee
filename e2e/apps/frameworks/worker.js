import { forwardToPanel } from 'holdfast/panel';
import { cart } from './cart.js';

forwardToPanel();
const item = { qty: 1 };
cart.add(item);
item.qty = -3;
