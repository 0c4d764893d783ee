import { watch } from 'holdfast';

interface Stock {
  left: number;
}

export const stock: Stock = { left: 3 };

export const watched = watch(stock, {
  name: 'stock',
  mode: 'report',
  invariants: { 'never negative': ({ left }) => left >= 0 },
});
