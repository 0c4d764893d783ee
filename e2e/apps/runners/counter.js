import { contract, is, watch } from 'holdfast';

export function createStock() {
  const stock = {
    count: 0,
    add: contract({ args: [is.numberBetween(1, 9)] }, (n) => void (stock.count += n)),
    take: contract(
      {
        args: [is.numberBetween(1, 9)],
        requires: (n) => (process.env.FIXED ? n <= stock.count : stock.count > 0),
      },
      (n) => void (stock.count -= n),
    ),
  };
  return watch(stock, { invariants: { 'never negative': ({ count }) => count >= 0 } });
}
