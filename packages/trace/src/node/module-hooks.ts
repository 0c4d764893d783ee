// Node runs this in its loader thread.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { traceForNode } from './node-file.ts';

export const load: LoadHook = async (url, context, nextLoad) => {
  const loaded = await nextLoad(url, context);
  const { source, format } = loaded;
  // CommonJS usually has no source here, and is traced as it is compiled.
  if (!source || !url.startsWith('file:') || !/^(module|commonjs)/.test(format ?? '')) return loaded;
  const code = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return { ...loaded, source: traceForNode(code, fileURLToPath(url)) };
};
