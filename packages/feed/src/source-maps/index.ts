import { dirname, resolve } from 'node:path';
import {
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  TraceMap,
  type SourceMapInput,
} from '@jridgewell/trace-mapping';
import type { SourceLocation } from '../../../core/src/index.ts';
import { cutCodeFrame } from '../code-frame.ts';
import type { CodeFrame } from '../types.ts';

/** The place in the original source of a location in served code. `location.file` is a path or a URL. */
export function originalFrame(location: SourceLocation, code: string, map: object | undefined): CodeFrame {
  if (!(map as { mappings?: string } | undefined)?.mappings) return cutCodeFrame(code, location);
  const trace = new TraceMap(map as SourceMapInput);
  const wanted = { line: location.line, column: location.column - 1 };
  const before = originalPositionFor(trace, wanted);
  const { source, line, column } =
    before.source === null ? originalPositionFor(trace, { ...wanted, bias: LEAST_UPPER_BOUND }) : before;
  if (source === null) return cutCodeFrame(code, location);
  const file = /^https?:/.test(location.file)
    ? new URL(source, location.file).href
    : resolve(dirname(location.file), source);
  return cutCodeFrame(sourceContentFor(trace, source) ?? '', { file, line, column: column + 1 });
}
