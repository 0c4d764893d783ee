import {
  announce,
  checkOptions,
  countPass,
  createViolation,
  framesOf,
  hub,
  invoke,
  isPromise,
  locate,
  print,
  trace,
  whereabouts,
  type AnyFunction,
  type Trace,
  type ViolationFacts,
} from '../../../core/src/index.ts';
import { describeFailure, passes, requireCheck } from '../../../is/src/index.ts';
import { errorFor } from '../rules/assertion.ts';
import { context } from '../rules/context.ts';
import { contractOf, refuserOf } from './registry.ts';
import { chain, imitate, isAsyncFunction } from '../seeing/imitate.ts';
import type { ContractSpec } from '../types.ts';
import { faultOf, refuseAsync, sourceOf, type Fault } from '../rules/fault.ts';

type Spec = ContractSpec<unknown, unknown[], unknown, unknown>;
type Named = [name: string | undefined, test: AnyFunction];
type Breach = Omit<ViolationFacts, 'subject'> & { error?: unknown };

function listConditions(role: string, conditions: object = {}): Named[] {
  const list: Named[] =
    typeof conditions === 'function' ? [[undefined, conditions as AnyFunction]] : Object.entries(conditions);
  if (Object(conditions) !== conditions || list.some(([, test]) => typeof test !== 'function')) {
    throw new TypeError(`contract: ${role} must be a function or a record of functions`);
  }
  return list;
}

function runCondition(test: AnyFunction, self: unknown, values: unknown[]): Fault | undefined {
  context.ruleDepth++;
  try {
    const result: unknown = Reflect.apply(test, self, values);
    refuseAsync(result);
    return result || result === undefined ? undefined : {};
  } catch (error) {
    return faultOf(error);
  } finally {
    context.ruleDepth--;
  }
}

function firstBreach(
  kind: Breach['kind'],
  conditions: Named[],
  self: unknown,
  values: unknown[],
): Breach | undefined {
  for (const [name, test] of conditions) {
    const fault = runCondition(test, self, values);
    if (!fault) continue;
    const rule = name ?? sourceOf(test);
    const shown = values.map((value) => print(value).text);
    const given =
      kind === 'precondition'
        ? `arguments (${shown.join(', ')})`
        : `result ${shown[0]}, old ${shown[1]}, arguments (${shown.slice(2).join(', ')})`;
    const label = kind === 'precondition' ? 'Precondition' : 'Postcondition';
    const message = fault.message ?? `${label} failed: ${rule}${name ? '' : `\nwith ${given}`}`;
    return { kind, rule, expected: rule, given, ...fault, message };
  }
  return undefined;
}

function wrap(spec: Spec, fn: AnyFunction, definedAt: Trace): AnyFunction {
  if (typeof fn !== 'function') throw new TypeError(`contract needs a function, got ${print(fn).text}`);
  const { args: checks = [], old: remember, returns } = spec;
  const requires = listConditions('requires', spec.requires);
  const ensures = listConditions('ensures', spec.ensures);
  const isAsync = isAsyncFunction(fn);

  function raise({ error, ...breach }: Breach, entry: AnyFunction, calledAt = trace(entry)): void {
    const blame = breach.kind === 'postcondition' ? 'callee' : 'caller';
    const place = whereabouts(framesOf(calledAt));
    const ruleLocation = breach.ruleLocation ?? locate(definedAt);
    const subject = spec.name ?? (fn.name || 'anonymous function');
    const location = place.location ?? ruleLocation;
    const violation = createViolation({ ...breach, ...place, subject, blame, location, ruleLocation });
    if (blame === 'caller') refuserOf.set(violation, contracted);
    // A search must not go on into a function that has refused its arguments.
    const throws = hub.mode === 'throw' || !!hub.trial?.();
    announce(violation, { passedOn: throws });
    if (throws) throw errorFor(violation, entry, error);
  }

  function before(self: unknown, args: unknown[]): Breach | undefined {
    const index = checks.findIndex((check, at) => !passes(check, args[at]));
    if (index < 0) return firstBreach('precondition', requires, self, args);
    return { kind: 'argument', ...describeFailure(checks[index]!, args[index], `argument ${index + 1}`) };
  }

  function after(self: unknown, values: unknown[], entry: AnyFunction, calledAt?: Trace): unknown {
    const [result] = values;
    const breach: Breach | undefined =
      returns && !passes(returns, result)
        ? { kind: 'postcondition', ...describeFailure(returns, result, 'result') }
        : firstBreach('postcondition', ensures, self, values);
    if (breach) raise(breach, entry, calledAt);
    return result;
  }

  function contracted(this: unknown, ...args: unknown[]): unknown {
    let old: unknown;
    try {
      const breach = before(this, args);
      if (breach) raise(breach, contracted);
      else countPass();
      old = remember?.apply(this, args);
    } catch (error) {
      // An async function never throws; it rejects.
      if (isAsync) return Promise.reject(error as Error);
      throw error;
    }
    const result = invoke(fn, this, ...args);
    if (!returns && !ensures.length) return result;
    if (!isPromise(result)) return after(this, [result, old, ...args], contracted);
    const calledAt = hub.listeners.length ? trace(contracted) : undefined;
    const settled = (value: unknown): unknown => after(this, [value, old, ...args], settled, calledAt);
    return chain(result, settled);
  }

  contractOf.set(contracted, { args: spec.args });
  return imitate(contracted, fn);
}

export function contract(given: object, rest: [unknown?], entry: AnyFunction): unknown {
  if (typeof given !== 'object' || !given)
    throw new TypeError('contract takes the spec first, then the function');
  checkOptions('contract', given, ['name', 'args', 'requires', 'old', 'ensures', 'returns']);
  const spec = given as Spec;
  if (!Array.isArray(spec.args ?? [])) throw new TypeError('contract: args must be an array of checks');
  spec.args?.forEach((check, index) => requireCheck(check, `contract: args[${index}]`));
  if ('returns' in spec) requireCheck(spec.returns, 'contract: returns');
  const definedAt = trace(entry, 2);
  if (rest.length) return wrap(spec, rest[0] as AnyFunction, definedAt);
  return (method: AnyFunction, decorated?: { kind?: string }) => {
    if (decorated?.kind !== 'method') throw new TypeError('@contract is a standard decorator, for methods');
    return wrap(spec, method, definedAt);
  };
}
