const { cart } = require('./cart.js');

const item = { qty: 1 };
cart.add(item);
item.qty = -1;
