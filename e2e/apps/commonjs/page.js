import { mountPanel } from 'holdfast/panel';
import { watched } from 'holdfast/zustand';
import { immer } from 'zustand/middleware/immer';
// prettier-ignore
import {
  createStore,
} from 'zustand/vanilla';
import { cart } from './cart.mjs';

mountPanel({ open: true });
export const store = createStore(
  watched(
    immer((set) => ({
      n: 0,
      decrement: () => set((state) => void state.n--),
    })),
    { mode: 'report', invariants: { natural: ({ n }) => n >= 0 } },
  ),
);
store.getState().decrement();
const item = { qty: 1 };
cart.add(item);
item.qty = -1;
