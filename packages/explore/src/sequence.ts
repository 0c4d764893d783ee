import { cloneDeepWith } from 'lodash-es';
import { isObject } from '../../core/src/index.ts';
import type { Call } from './types.ts';

/** Stands in an argument for what an earlier call returned. */
export class Handle {
  readonly resultOf: number;

  constructor(resultOf: number) {
    this.resultOf = resultOf;
  }
}

export interface PlannedCall extends Call {
  /** What a handle knows it by, while other calls come and go. */
  id: number;
}

export interface Sequence {
  createArgs: unknown[];
  calls: PlannedCall[];
}

/** A deep copy of some arguments, in which `replace` may put something else for any object. */
export function copyOf(args: readonly unknown[], replace?: (value: object) => unknown): unknown[] {
  if (!args.some(isObject)) return args.slice();
  return cloneDeepWith(args, (value) => (isObject(value) ? replace?.(value) : undefined)) as unknown[];
}

/** The calls as users see them, where a handle gives an index. */
export function publicCalls(calls: readonly PlannedCall[]): Call[] {
  const renumber = (value: object): unknown =>
    value instanceof Handle ? new Handle(calls.findIndex(({ id }) => id === value.resultOf)) : undefined;
  return calls.map(({ method, args }) => ({ method, args: copyOf(args, renumber) }));
}
