import { invoke, trace, type AnyFunction, type Trace } from '../../../core/src/index.ts';
import type { Rule } from '../rules/rule.ts';
import type { PendingError } from '../rules/trigger.ts';
import type { StoreOptions } from '../types.ts';
import type { StoreChecker, Update } from './checker.ts';
import { describeSet } from './frames.ts';

type Setter = (...args: unknown[]) => unknown;

interface ZustandStore {
  setState: Setter;
  subscribe(listener: () => void): unknown;
  persist?: { hasHydrated(): boolean };
}

type Creator = (set: Setter, get: () => unknown, store: ZustandStore) => unknown;

/** A `set` call that is under way. */
interface Setting {
  entry: AnyFunction;
  args: unknown[];
  checked?: boolean;
  failure?: PendingError;
}

function crashes(rule: Rule, state: unknown): boolean {
  const error = rule.runSilently(state)?.error;
  return error instanceof TypeError || error instanceof ReferenceError;
}

/**
 * Other middleware may sit on either side of this one. Those outside set the state without passing through it, so
 * the check is made by a listener, and the wrappers only name the call and throw when it has finished.
 */
export function zustandMiddleware(
  Checker: typeof StoreChecker,
  creator: Creator,
  options: StoreOptions<never>,
  entry: AnyFunction,
): Creator {
  const declaredAt: Trace = trace(entry);

  return function create(set, get, store) {
    const checker = new Checker(options, get, declaredAt);
    let ready = false;
    let setting: Setting | undefined;

    function check(from: AnyFunction, args?: unknown[]): PendingError | undefined {
      const state = get();
      // `persist` replaces the whole state before it calls itself hydrated.
      const loaded = store.persist?.hasHydrated() === false && (!args || args[1] === true);
      const response: Update['response'] = loaded ? 'storage' : args ? 'throw' : 'report';
      const describe: Update['describe'] = (frames) => {
        const given = args?.[2] as string | { type?: string } | undefined;
        const { action, ...rest } = describeSet(frames, state);
        return loaded
          ? { frames: [], action: 'rehydrate' }
          : { ...rest, action: (typeof given === 'string' ? given : given?.type) ?? action };
      };
      return checker.check(state, { entry: from, call: ['setState', args], response, describe });
    }

    const checked = (update: Setter): Setter =>
      function checkedSet(...args) {
        if (!ready) return invoke(update, undefined, ...args);
        const outer = setting;
        const own: Setting = (setting = { entry: checkedSet, args });
        let result: unknown;
        try {
          result = invoke(update, undefined, ...args);
        } finally {
          setting = outer;
        }
        const failure = own.checked ? own.failure : check(checkedSet, args);
        if (failure) finishUpdate();
        failure?.raise(checkedSet);
        return result;
      };

    /** A `persist` inside this middleware saves after our `set` returns. Setting the same state has it save now. */
    function finishUpdate(): void {
      if (!hasInnerPersist) return;
      ready = false;
      try {
        store.setState(get(), true);
      } finally {
        ready = true;
      }
    }

    store.subscribe(function changed() {
      if (!ready) return;
      if (setting && !setting.checked)
        Object.assign(setting, { checked: true, failure: check(setting.entry, setting.args) });
      else check(changed);
    });
    store.setState = checked(store.setState);
    // A function of the state that a rule calls must see the state that the rule was given.
    const state = creator(checked(set), () => checker.stateInQuestion ?? get(), store);
    // One that is outside adds itself to the store only after this returns.
    const hasInnerPersist = !!store.persist;
    ready = true;
    const loaded = hasInnerPersist && store.persist!.hasHydrated();
    // A rule that reaches the store in another way than by `get` cannot run until the store exists.
    const ownCode = (): 'sync' | undefined =>
      checker.rules.some((rule) => crashes(rule, state)) ? 'sync' : undefined;
    checker.check(state, { entry: create, response: loaded ? 'storage' : 'throw', ownCode })?.raise(create);
    return state;
  };
}
