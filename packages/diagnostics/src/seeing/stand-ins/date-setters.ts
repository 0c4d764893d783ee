import { CHANGING_METHODS } from '../../../../core/src/index.ts';
import { wholeSlot } from '../../evidence/slots.ts';
import { imitate } from '../imitate.ts';
import { ANYTHING, knownStandIn, notify } from './stand-in.ts';
import { beginWrite } from './writes.ts';

function reportingSetter(name: string): PropertyDescriptor {
  function set(this: Date, ...args: unknown[]): unknown {
    const standIn = knownStandIn(this);
    const finish =
      standIn && beginWrite(standIn, { slot: wholeSlot(this, 'date'), verb: { method: name }, args }, set);
    // From the prototype, in case a subclass has its own.
    const setter = Reflect.get(Object.getPrototypeOf(this) as Date, name) as (...args: unknown[]) => unknown;
    const result = setter.apply(this, args);
    if (standIn) notify(standIn, ANYTHING, 'value');
    finish?.();
    return result;
  }
  return {
    value: imitate(set, Reflect.get(Date.prototype, name) as () => void),
    writable: true,
    configurable: true,
  };
}

const setters: PropertyDescriptorMap = Object.fromEntries(
  CHANGING_METHODS.date!.map((name) => [name, reportingSetter(name)]),
);

/**
 * Makes a Date report its changes through hidden setters of its own. It gets no proxy, because `new Date(proxy)`
 * loses the milliseconds, and Intl and database drivers refuse one.
 */
export function installDateSetters(date: Date): Date {
  return Object.defineProperties(date, setters);
}
