import {
  announce,
  createViolation,
  framesOf,
  isObject,
  messageOf,
  print,
  trace,
  whereabouts,
} from '../../../core/src/index.ts';
import { errorFor } from '../rules/assertion.ts';
import { context } from '../rules/context.ts';
import { IncrementalScan, type ItemTest } from './incremental-scan.ts';
import { follow, knownStandIn } from '../seeing/stand-ins/index.ts';
import type { RuleTest } from '../rules/rule.ts';
import type { Fault } from '../rules/fault.ts';

export function track<T extends object>(state: T): T {
  const standIn = isObject(state) ? follow(state) : undefined;
  if (!standIn || standIn.kind === 'date' || standIn.kind === 'iterator') {
    throw new TypeError(`track needs a Map, Set, array or object, got ${print(state).text}`);
  }
  standIn.tracked = true;
  return standIn.proxy as T;
}

export function each(tracked: object, check: ItemTest): () => void {
  const standIn = knownStandIn(tracked);
  if (!standIn?.tracked) throw new TypeError('each needs tracked state: pass what track() returned');
  if (typeof check !== 'function') throw new TypeError('each needs a function that checks one item');
  const scan = new IncrementalScan(standIn, check);
  let running = false;

  function eachItem(): void {
    // An item's check may call a method whose invariant is this very function.
    if (running) return;
    running = true;
    context.reader?.readUnseen();
    const outerReader = context.reader;
    let fault: Fault | undefined;
    context.sawEach = true;
    context.ruleDepth++;
    try {
      fault = scan.update();
    } finally {
      context.ruleDepth--;
      context.reader = outerReader;
      running = false;
    }
    if (!fault) return;
    if (context.ruleDepth && fault.error instanceof Error) throw fault.error;
    const violation = createViolation({
      kind: 'invariant',
      message: fault.message ?? messageOf(fault.error),
      subject: check.name || 'each',
      ruleLocation: fault.ruleLocation,
      // Inside a rule the caller is our own code, which is no place to send anyone.
      ...(!context.ruleDepth && whereabouts(framesOf(trace(eachItem)))),
    });
    if (!context.ruleDepth) announce(violation, { passedOn: true });
    throw errorFor(violation, eachItem, fault.error);
  }
  return Object.assign(eachItem, { reads: String(check) } satisfies Partial<RuleTest>);
}
