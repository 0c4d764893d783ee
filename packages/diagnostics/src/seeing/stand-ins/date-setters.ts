import { wholeSlot } from '../../evidence/slots.ts';
import { imitate } from '../imitate.ts';
import { ANYTHING, knownView, notify } from './view.ts';
import { beginWrite, isWatched } from './writes.ts';

function reportingSetter(name: string): PropertyDescriptor {
  function set(this: Date, ...args: unknown[]): unknown {
    const view = knownView(this);
    const finish =
      view && isWatched(view) && beginWrite(view, wholeSlot(this, 'date'), set, { method: name }, args);
    // From the prototype, in case a subclass has its own.
    const setter = Reflect.get(Object.getPrototypeOf(this) as Date, name) as (...args: unknown[]) => unknown;
    const result = setter.apply(this, args);
    if (view) notify(view, ANYTHING, false);
    if (finish) finish();
    return result;
  }
  return {
    value: imitate(set, Reflect.get(Date.prototype, name) as () => void),
    writable: true,
    configurable: true,
  };
}

const setters: PropertyDescriptorMap = Object.fromEntries(
  Object.getOwnPropertyNames(Date.prototype)
    .filter((name) => name.startsWith('set'))
    .map((name) => [name, reportingSetter(name)]),
);

/**
 * Makes a Date report its changes through hidden setters of its own. It gets no proxy, because `new Date(proxy)`
 * loses the milliseconds, and Intl and database drivers refuse one.
 */
export function installDateSetters(date: Date): Date {
  return Object.defineProperties(date, setters);
}
