import {
  invoke,
  isInstalled,
  isOnStack,
  trace,
  type AnyFunction,
  type Frame,
} from '../../../core/src/index.ts';
import type { PendingError } from '../rules/trigger.ts';
import type { Store, StoreOptions } from '../types.ts';
import type { StoreChecker } from './checker.ts';
import { usersFrames } from './frames.ts';

type Reducer = (state: unknown, action: { type: string }) => unknown;

interface ReduxStore extends Store<unknown> {
  dispatch: AnyFunction;
  replaceReducer(reducer: Reducer): void;
}

type CreateStore = (reducer: Reducer, ...rest: unknown[]) => ReduxStore;

const isDispatch = ({ name }: Frame): boolean => /(^|[./])dispatch$/.test(name);

/**
 * Drops the middleware's frames, which may be the user's own lines. The chain begins at a function that is called
 * `dispatch` on the store or by a thunk, or else at the last frame of Redux before the caller's.
 */
function pastMiddleware(frames: Frame[], takenIn: 'listener' | 'dispatch'): Frame[] {
  // The innermost are those of the store itself and of other enhancers.
  const innermost = takenIn === 'listener' ? frames.findIndex(isDispatch) : 0;
  const first = frames.findIndex((frame, index) => index >= innermost && !isDispatch(frame));
  if (first < 0) return [];
  const named = frames.findIndex((frame, index) => index > first && isDispatch(frame));
  const last = frames.findLastIndex(
    (frame) =>
      isInstalled(frame) && /reduxjs|redux(-thunk)?\//.test(frame.file) && !/react-redux/.test(frame.file),
  );
  return frames.slice(named < 0 ? Math.max(last + 1, first) : named + 1);
}

export function reduxEnhancer(
  Checker: typeof StoreChecker,
  options: StoreOptions<never>,
  entry: AnyFunction,
): (createStore: CreateStore) => CreateStore {
  const declaredAt = trace(entry);

  return (createStore) =>
    function create(reducer, ...rest) {
      /** The actions that the reducer has had since the last check. Middleware may have made them of anything. */
      let actions: { type: string }[] = [];
      let dispatching = 0;
      let failure: PendingError | undefined;
      /** The finished store's `dispatch`, which is known once someone has called that store's `getState`. */
      let outermost: AnyFunction | undefined;
      const noting =
        (inner: Reducer): Reducer =>
        (state, action) => (actions.push(action), inner(state, action));
      const store = createStore(noting(reducer), ...rest);
      const checker = new Checker(options, () => store.getState(), declaredAt);

      function check(from: AnyFunction): void {
        const [action, merged] = [actions.at(-1), actions.length > 1];
        if (!action) return;
        actions = [];
        const isExact = !!outermost && isOnStack(outermost);
        const raised = checker.check(store.getState(), {
          entry: isExact ? outermost! : from,
          call: ['dispatch', [action]],
          merged,
          response: action.type === 'persist/REHYDRATE' ? 'storage' : dispatching ? 'throw' : 'report',
          describe: (frames) => ({
            frames: usersFrames(
              isExact ? frames : pastMiddleware(frames, from === dispatch ? 'dispatch' : 'listener'),
            ),
            action: action.type,
          }),
        });
        failure ??= raised;
      }

      function dispatch(...args: unknown[]): unknown {
        const outer = failure;
        failure = undefined;
        dispatching++;
        try {
          const result = invoke(store.dispatch, store, ...args);
          // An enhancer may put off the listeners, as Redux Toolkit's does.
          check(dispatch);
          (failure as PendingError | undefined)?.raise(dispatch);
          return result;
        } finally {
          dispatching--;
          failure = outer;
        }
      }

      actions = [];
      checker
        .check(store.getState(), { entry: create, response: rest[0] === undefined ? 'throw' : 'storage' })
        ?.raise(create);
      store.subscribe(function changed() {
        check(changed);
      });
      return {
        ...store,
        dispatch,
        replaceReducer: (next) => store.replaceReducer(noting(next)),
        getState(this: Partial<ReduxStore> | undefined) {
          if (this?.replaceReducer && this.dispatch !== dispatch) outermost = this.dispatch;
          return store.getState();
        },
      };
    };
}
