/** The real timer, even if a test fakes it later. */
export const after = /* @__PURE__ */ setTimeout.bind(globalThis) as (
  work: () => void,
  ms: number,
) => { unref?(): unknown };

/** With `inBackground`, the wait keeps no process alive. */
export function pause(ms = 0, inBackground = false): Promise<void> {
  return new Promise((resolve) => {
    const timer = after(resolve, ms);
    if (inBackground) timer.unref?.();
  });
}

interface NodeModules {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:util': typeof import('node:util');
  'node:vm': typeof import('node:vm');
}

/** One of Node's modules, or undefined elsewhere. A bundler does not see it. */
export const nodeModule = <Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined =>
  globalThis.process?.getBuiltinModule?.(name);
