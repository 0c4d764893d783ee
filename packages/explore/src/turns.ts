import type { AsyncHook } from 'node:async_hooks';
import { nodeModule } from '../../core/src/index.ts';

// After a call, the microtasks that it queued get a turn. A turn is costly under the guard against hangs, so in Node
// it is taken only if the call queued anything.

let hook: AsyncHook | undefined;
let users = 0;
let queued = 0;

/** A number that changes when asynchronous work is queued. Where that cannot be seen, it always changes. */
export const queuedWork = (): number => (users && hook ? queued : ++queued);

export async function whileCountingWork<T>(work: () => Promise<T>): Promise<T> {
  const hooks = nodeModule('node:async_hooks');
  const count = (): void => void queued++;
  hook ??= hooks?.createHook({ init: count, promiseResolve: count });
  if (!users++) hook?.enable();
  try {
    return await work();
  } finally {
    if (!--users) hook?.disable();
  }
}
