import { watch } from 'holdfast';

const stock = { left: 3 };
globalThis.kept = watch(stock, { name: 'stock', invariants: { 'never negative': ({ left }) => left >= 0 } });

export function GET(request) {
  stock.left -= Number(new URL(request.url).searchParams.get('count'));
  return Response.json(stock);
}
