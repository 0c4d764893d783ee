import { assert } from 'holdfast';

export async function GET(request) {
  const count = Number(new URL(request.url).searchParams.get('count'));
  try {
    assert(count <= 3, 'More than is in stock');
  } catch {
    return Response.json({ ok: false });
  }
  return Response.json({ ok: true });
}
