// A stored format: `1.` and the code as UTF-8, deflated, in base64url. Deflate's checksum shows a cut link.
const VERSION = 1;
const MAX_KILOBYTES = 200;
const TOO_LONG = `A link holds at most ${MAX_KILOBYTES} kB of code.`;

export async function encodeCode(code: string): Promise<string> {
  const text = new Blob([code]);
  if (text.size > MAX_KILOBYTES * 1000) throw new Error(TOO_LONG);
  const bytes = new Uint8Array(
    await new Response(text.stream().pipeThrough(new CompressionStream('deflate'))).arrayBuffer(),
  );
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `${VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

export async function decodeCode(encoded: string): Promise<string> {
  // A link at the end of a sentence picks up its punctuation.
  const [, version, payload = ''] = /^(\d+)\.([\w-]*)/.exec(encoded) ?? [];
  if (Number(version) > VERSION)
    throw new Error('This link is from a newer Holdfast. Update Holdfast to open it.');
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    const bytes = Uint8Array.from(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), (character) =>
      character.charCodeAt(0),
    );
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).getReader();
    if (!bytes.length) throw new Error('empty');
    for (
      let step = await reader.read();
      !step.done && size <= MAX_KILOBYTES * 1000;
      step = await reader.read()
    ) {
      chunks.push(step.value);
      size += step.value.length;
    }
  } catch (cause) {
    throw new Error('The code in this link is damaged or cut short. Ask for the whole link.', { cause });
  }
  if (size > MAX_KILOBYTES * 1000) throw new Error(TOO_LONG);
  return new Blob(chunks).text();
}
