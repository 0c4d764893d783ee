import { isTraced, sourceAsWritten, type AnyFunction } from '../../../core/src/index.ts';
import type { Rule } from '../rules/rule.ts';
import type { Involvement, Trigger } from '../rules/trigger.ts';
import { originalOf } from './contents.ts';
import { Dependencies } from './dependencies.ts';
import { relevantWrites, type Evidence } from './describe-writes.ts';
import { namesAssignedIn, namesIn, reachableSource } from './source-names.ts';

/** Code that hands `this` to another function, or calls a private method, may do anything to the object. */
const DELEGATES = /[(,]\s*this\s*[,)]|\.#[\w$]+\(/;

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
  const isRead = (name: string): boolean => dependencies.names.has(name);
  const allWritesKnown = isTraced(source) && !log.isIncomplete;
  if (!allWritesKnown && [...namesAssignedIn(source)].some(isRead)) return 'likely';
  const isUnrelated =
    dependencies.transparentRun &&
    !DELEGATES.test(sourceAsWritten(source)) &&
    ![...namesIn(source)].some(isRead);
  return isUnrelated ? 'none' : 'unknown';
}
