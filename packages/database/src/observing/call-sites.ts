import type { Knex } from 'knex';
import { hub, isDevelopment, trace, type AnyFunction, type Trace } from '../../../core/src/index.ts';

// A query runs from `await`, where the stack has none of the user's frames. So they are taken when it is built.

type Method = (this: object, ...args: unknown[]) => unknown;

/** Deep enough to get through an ORM. */
const DEPTH = 16;
const WRITING_METHODS = ['insert', 'update', 'del', 'delete', 'truncate', 'increment', 'decrement', 'upsert'];
const STATEMENT = /^\s*(\w+[\s;]|--|\/\*)/;

const sites = new WeakMap<object, Trace>();
const notingPrototypes = new WeakMap<object, object>();

const isWanted = (): boolean => hub.listeners.length > 0 && isDevelopment();

/** Where the user's code made this query a write. */
export const siteOf = (builder: object | undefined): Trace | undefined => builder && sites.get(builder);

/** Notes the line of `.del()`, not that of `knex('user')`, which may be in a helper that every query shares. */
function notingPrototype(builder: object): object {
  const base = Object.getPrototypeOf(builder) as Record<string, Method>;
  let prototype = notingPrototypes.get(base);
  if (!prototype) {
    class Builder extends (base.constructor as unknown as new () => object) {}
    for (const name of WRITING_METHODS) {
      const noting: Method = function (...args) {
        if (isWanted()) sites.set(this, trace(noting, DEPTH));
        return base[name]!.apply(this, args);
      };
      Object.assign(Builder.prototype, { [name]: noting });
    }
    notingPrototypes.set(base, (prototype = Builder.prototype));
  }
  return prototype;
}

/** Makes a client, and those of its transactions, note where their writes are built while anyone listens. */
export function noteCallSites(client: Knex.Client): void {
  const methods = client as unknown as Record<string, Method>;
  function after(name: string, note: (made: object, args: unknown[], entry: AnyFunction) => void): void {
    const original = methods[name]!;
    const wrapper: Method = function (...args) {
      const made = original.apply(this, args) as object;
      if (isWanted()) note(made, args, wrapper);
      return made;
    };
    methods[name] = wrapper;
  }

  after('queryBuilder', (builder) => void Object.setPrototypeOf(builder, notingPrototype(builder)));
  after('schemaBuilder', (builder, _, entry) => void sites.set(builder, trace(entry, DEPTH)));
  after('raw', (raw, [text], entry) => {
    if (typeof text === 'string' && STATEMENT.test(text)) sites.set(raw, trace(entry, DEPTH));
  });
  const { transaction } = methods;
  methods.transaction = function (container, ...rest) {
    const noting = (trx: Knex): unknown => {
      if (isWanted()) noteCallSites(trx.client as Knex.Client);
      return (container as (trx: Knex) => unknown)(trx);
    };
    return transaction!.call(this, noting, ...rest);
  };
}
