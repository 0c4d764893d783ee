import { json } from '@sveltejs/kit';
import { stock } from '$lib/stock';

type Event = {
  url: URL;
};

export function POST({ url }: Event) {
  stock.left = 3 - Number(url.searchParams.get('count'));
  return json(stock);
}
