import { watch } from 'holdfast';
import { watched } from 'holdfast/zustand';
import { create } from 'zustand';

interface Cart {
  count: number;
  add(amount: number): void;
}

export const useCart = create<Cart>()(
  watched(
    (set) => ({
      count: 0,
      add(amount) {
        set(({ count }) => ({ count: count + amount }));
      },
    }),
    {
      name: 'cart',
      mode: 'report',
      invariants: { 'the count is never negative': ({ count }) => count >= 0 },
    },
  ),
);

export const shelf = watch({ label: 'Sencha' }, { name: 'shelf' });
