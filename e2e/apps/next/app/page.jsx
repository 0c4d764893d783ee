'use client';

import { cart } from './cart.js';

export default function Page() {
  function order() {
    const item = { qty: 1 };
    cart.add(item);
    item.qty = -1;
  }
  return <button onClick={order}>Order</button>;
}
