// What knex reads from Node's globals. The build injects these into knex alone; the page's globals stay as they are.
export { Buffer } from 'buffer';

export const process = {
  env: {},
  nextTick(callback: (...args: unknown[]) => void, ...args: unknown[]): void {
    queueMicrotask(() => callback(...args));
  },
};
