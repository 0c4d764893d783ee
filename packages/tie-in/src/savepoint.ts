import type { Knex } from 'knex';
import { clientOf } from '../../database/src/index.ts';

// A rollback to a savepoint undoes whatever ran on the connection since, so the program's other queries wait.

interface Gate {
  closed: Promise<void> | undefined;
  running: Set<Promise<unknown>>;
}

type Run = (connection: unknown, query: unknown) => Promise<unknown>;

const gates = new WeakMap<object, Gate>();

function gateOf(trx: Knex): Gate {
  const client = clientOf(trx) as unknown as { query: Run };
  const known = gates.get(client);
  if (known) return known;
  const gate: Gate = { closed: undefined, running: new Set() };
  const query = client.query.bind(client);
  const gated: Run = (connection, statement) => {
    // knex gives COMMIT and ROLLBACK as plain text, and would refuse them a moment later.
    if (gate.closed && typeof statement !== 'string')
      return gate.closed.then(() => gated(connection, statement));
    const result = query(connection, statement);
    const forget = (): boolean => gate.running.delete(result);
    gate.running.add(result);
    result.then(forget, forget);
    return result;
  };
  client.query = gated;
  gates.set(client, gate);
  return gate;
}

/** Runs `work` in a savepoint that holds nothing but its own statements. */
export async function inSavepoint<T>(trx: Knex, work: (inner: Knex) => Promise<T>): Promise<T> {
  const around: Gate[] = [];
  for (let level: Knex | undefined = trx; level; level = (level as Knex.Transaction).parentTransaction)
    around.push(gateOf(level));
  let reopen = (): void => {};
  const closed = new Promise<void>((resolve) => (reopen = resolve));

  const nested = trx.transaction(work) as Promise<T> & { savepoint(connection: unknown): Promise<unknown> };
  const begin = nested.savepoint.bind(nested);
  // Not before: until its turn comes, an earlier savepoint of the program's may be waiting for a query.
  nested.savepoint = async (connection) => {
    for (const gate of around) gate.closed = closed;
    await Promise.allSettled(around.flatMap(({ running }) => [...running]));
    return begin(connection);
  };
  try {
    return await nested;
  } finally {
    for (const gate of around) if (gate.closed === closed) gate.closed = undefined;
    reopen();
  }
}
