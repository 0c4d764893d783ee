import { isTraced, sourceAsWritten, type AnyFunction } from '../../../core/src/index.ts';
import type { Rule } from '../rules/rule.ts';
import type { Involvement, Trigger } from '../rules/trigger.ts';
import { originalOf } from './contents.ts';
import { Dependencies } from './dependencies.ts';
import { relevantWrites, type Evidence } from './describe-writes.ts';
import { assignmentTargetsIn, namesIn, reachableSource } from './source-names.ts';

/** Code that hands `this` to another function, or calls a private method, may do anything to the object. */
const DELEGATES = /[(,]\s*this\s*[,)]|\.#[\w$]+\(/;
const BRANCHES = /\b(if|for|while|switch|catch)\b|\?|&&|\|\|/;
/** A call of anything but a timer or a promise, and no function's own heading. */
const CALLS = /(?<![\w$])(?!(?:Promise|setTimeout|async|function)\b)[\w$]+\)?\((?![^()]*\)\s*\{)/;

/** Whether an async call of `fn` wrote what a failing rule reads: by its traced writes, or else by its source. */
export function involvementOf(
  evidence: Evidence,
  call: Trigger,
  fn: AnyFunction | undefined,
  rule: Rule,
): Involvement {
  const { log, target } = evidence;
  const dependencies = new Dependencies(rule, target);
  const writes = log.writesOf(call).filter(({ method }) => method !== undefined);
  if (relevantWrites(evidence, writes, dependencies).length) return 'wrote';
  if (!fn) return 'unknown';
  const source = reachableSource(originalOf(target) ?? target, fn);
  const asWritten = sourceAsWritten(source);
  const isRead = (name: string): boolean => dependencies.names.has(name);
  const allWritesKnown = isTraced(source) && !log.isIncomplete;
  const targets = allWritesKnown ? [] : assignmentTargetsIn(source);
  if (targets.some((names) => names.every(isRead)) && !BRANCHES.test(asWritten)) return 'wrote';
  if (targets.some((names) => names.some(isRead))) return 'likely';
  // An opaque rule reads more than it names, which any function that the call uses may write.
  const mayReachState = DELEGATES.test(asWritten) || (!dependencies.transparentRun && CALLS.test(asWritten));
  return mayReachState || [...namesIn(source)].some(isRead) ? 'unknown' : 'none';
}
