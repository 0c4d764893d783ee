import {
  FlattenMap,
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  type SectionedSourceMapInput,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import type { SourceLocation } from '../../../core/src/index.ts';
import { cutCodeFrame } from '../code-frame.ts';
import type { CodeFrame } from '../types.ts';

/** Served code, with its source map if it has one. */
export interface Script {
  code: string;
  map?: object;
  /** The path or URL that the map's sources start from. */
  mapUrl: string;
}

const parsed = new WeakMap<object, TraceMap>();

/** The place in the original source of a location in served code. */
export function originalFrame(location: SourceLocation, { code, map, mapUrl }: Script): CodeFrame {
  const { mappings, sections } = (map ?? {}) as { mappings?: string; sections?: unknown };
  if (!map || !(mappings ?? sections)) return cutCodeFrame(code, location);
  const trace = parsed.get(map) ?? new FlattenMap(map as SectionedSourceMapInput, mapUrl);
  parsed.set(map, trace);
  const wanted = { line: location.line, column: Math.max(0, location.column - 1) };
  const before = originalPositionFor(trace, wanted);
  const { source, line, column } =
    before.source === null ? originalPositionFor(trace, { ...wanted, bias: LEAST_UPPER_BOUND }) : before;
  if (source === null) return cutCodeFrame(code, location);
  return cutCodeFrame(sourceContentFor(trace, source) ?? '', { file: source, line, column: column + 1 });
}
