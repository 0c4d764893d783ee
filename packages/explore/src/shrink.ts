import { isPlainObject } from 'lodash-es';
import { isObject } from '../../core/src/index.ts';
import { randomScript } from './random-script.ts';
import type { Search } from './search.ts';
import type { Sequence } from './sequence.ts';
import { allows, simplerThan, weightOf } from './simpler.ts';
import { scriptOf, type Conditions, type Script } from './trial.ts';

// Each pass reads `search.best` afresh, so that it carries on from whatever it has just improved.

/** Up to this length, it is worth trying pairs of calls, and new sequences. */
const SHORT = 12;
const SHORTER_RUNS = 1500;

function* withoutCalls(search: Search): Generator<Sequence> {
  for (let size = search.best!.calls.length >> 1; size >= 1; size >>= 1) {
    for (let end = search.best!.calls.length - 1; end - size >= 0; end -= size) {
      const { createArgs, calls } = search.best!;
      if (end < calls.length) yield { createArgs, calls: calls.toSpliced(end - size, size) };
    }
  }
}

/** The sequence with every plain value put through `change`, where its source allows the result. */
function mapValues(
  { createArgs, calls }: Sequence,
  conditions: Conditions,
  change: (value: unknown) => unknown,
): Sequence {
  function deep(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(deep);
    if (!isPlainObject(value)) return isObject(value) ? value : change(value);
    return Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, deep(item)]));
  }
  const mapAll = (args: unknown[], { sources } = conditions.creation): unknown[] =>
    args.map((arg, index) => {
      const changed = deep(arg);
      return allows(sources[index]!, changed) ? changed : arg;
    });
  return {
    createArgs: mapAll(createArgs),
    calls: calls.map((call) => ({ ...call, args: mapAll(call.args, conditions.methods.get(call.method)) })),
  };
}

/** A call may be needed only to undo another, or to make room for an index. */
function* withoutLinkedCalls(search: Search): Generator<Sequence> {
  const { createArgs, calls } = search.best!;
  const lower = (value: unknown): unknown => (typeof value === 'number' && value >= 1 ? value - 1 : value);
  for (let first = 0; calls.length <= SHORT && first < calls.length - 1; first++) {
    const rest = calls.toSpliced(first, 1);
    for (let second = first + 1; second < rest.length - 1; second++)
      yield { createArgs, calls: rest.toSpliced(second, 1) };
    yield mapValues({ createArgs, calls: rest }, search.conditions, lower);
    if (createArgs.length)
      yield { ...mapValues({ createArgs, calls: [] }, search.conditions, lower), calls: rest };
  }
}

/** Two calls of a method that takes a list may do as one. */
function* withJoinedLists(search: Search): Generator<Sequence> {
  for (let first = search.best!.calls.length - 2; first >= 0; first--) {
    const { createArgs, calls } = search.best!;
    const earlier = calls[first];
    const second = calls.findIndex(({ method }, index) => index > first && method === earlier!.method);
    const at = second < 0 ? -1 : earlier!.args.findIndex(Array.isArray);
    const later = calls[second];
    if (at < 0 || !Array.isArray(later!.args[at])) continue;
    const list = [earlier!.args[at], later!.args[at]].flat();
    if (!allows(search.conditions.methods.get(later!.method)!.sources[at]!, list)) continue;
    yield {
      createArgs,
      calls: calls.with(second, { ...later!, args: later!.args.with(at, list) }).toSpliced(first, 1),
    };
  }
}

/** An id must change everywhere at once. */
function* withPlainerIds(search: Search): Generator<Sequence> {
  const values = new Set<unknown>();
  mapValues(search.best!, search.conditions, (value) => (values.add(value), value));
  for (const value of values) {
    const plain =
      typeof value === 'number' ? [0, 1, 2, 3] : typeof value === 'string' ? ['a', 'b', 'c', 'd'] : [];
    for (const other of plain.filter((each) => weightOf(each) < weightOf(value)))
      yield mapValues(search.best!, search.conditions, (each) => (each === value ? other : each));
  }
}

function* withPlainerArguments(search: Search): Generator<Sequence> {
  const { creation, methods } = search.conditions;
  for (let at = -1; at < search.best!.calls.length; at++) {
    for (let index = 0, start = search.best!; at < start.calls.length; start = search.best!) {
      const { createArgs, calls } = start;
      const call = calls[at];
      const [args, { sources }] = call ? [call.args, methods.get(call.method)!] : [createArgs, creation];
      if (index >= args.length) break;
      for (const other of simplerThan(args[index], sources[index]!)) {
        const changed = args.with(index, other);
        yield call
          ? { createArgs, calls: calls.with(at, { ...call, args: changed }) }
          : { createArgs: changed, calls };
        if (search.best !== start) break;
      }
      if (search.best === start) index++;
    }
  }
}

/** Dropping calls may not lead to the shortest way. So this searches again, among the methods that mattered. */
function* shorterOnes(search: Search): Generator<Script> {
  const { creation, methods } = search.conditions;
  const start = search.best!;
  const mattered = start.calls.map(({ method }) => methods.get(method)!);
  const length = mattered.length - 1;
  // Few calls have few combinations.
  const runs = length < 1 || length >= SHORT ? 0 : Math.min(SHORTER_RUNS, 30 * 4 ** (length - 1));
  for (let run = 0; run < runs && search.best === start; run++)
    yield randomScript(search.random, { creation, methods: mattered, length, last: mattered.at(-1) });
}

/** Scripts that may make the search's failure shorter, and then plainer, until a whole round of them does not. */
export function* simplerScripts(search: Search): Generator<Script> {
  const passes = [withoutCalls, withoutLinkedCalls, withJoinedLists, withPlainerIds, withPlainerArguments];
  for (let start; search.best !== start;) {
    start = search.best;
    for (const pass of passes) for (const sequence of pass(search)) yield scriptOf(sequence);
    if (search.best === start) yield* shorterOnes(search);
  }
}
