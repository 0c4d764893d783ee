import knex from 'knex';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { exportDatabase, sqljs } from 'holdfast/sqljs';

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let db;

beforeEach(async () => {
  db = knex(sqljs({ idleTransactionMs: 1000 }));
  await db.raw(`
    create table parent (id integer primary key, extra text, code text unique, big integer, at datetime default current_timestamp);
    create table child (parent_id references parent on delete cascade deferrable initially deferred); -- two statements
    insert into parent (id) values (1); insert into child values (1);`);
  return () => db.destroy();
});

describe('values', () => {
  test('Dates compare and sort with CURRENT_TIMESTAMP, equal instants included', async () => {
    const now = new Date(`${(await db('parent').first()).at}Z`);
    await db('parent').insert([
      { id: 2, at: new Date(+now + 1) },
      { id: 3, at: new Date(now - 1) },
    ]);
    expect(await db('parent').where('at', now).pluck('id')).toEqual([1]);
    expect(await db('parent').orderBy('at').pluck('id')).toEqual([3, 1, 2]);
  });

  test('integers are exact', async () => {
    const [id] = await db('parent').insert({ id: 2n ** 62n + 1n, extra: 2 ** 31, big: -(2 ** 53) + 1 });
    expect(await db('parent').where({ id }).first('id', 'extra', 'big', db.raw('1e300 as real'))).toEqual({
      id: 2n ** 62n + 1n,
      extra: '2147483648',
      big: -(2 ** 53) + 1,
      real: 1e300,
    });
  });

  test.each([[[1, 2]], [NaN], [new Date(NaN)], [2n ** 64n], [new Map()]])(
    '%o is refused with an Error',
    async (extra) => {
      await expect(db('parent').insert({ extra })).rejects.toThrow(
        /cannot store|SQLite holds Dates|out of range/,
      );
    },
  );

  test('text and blobs come back whole', async () => {
    const row = { extra: 'a\0b 😀', big: new Uint8Array([0, 255]) };
    await db('parent').update(row);
    expect(await db('parent').first('extra', 'big')).toEqual(row);
  });
});

describe('the one connection', () => {
  test('is not reaped while idle', async () => {
    vi.useFakeTimers();
    await vi.advanceTimersByTimeAsync(3_600_000);
    vi.useRealTimers();
    expect(await db('child')).toHaveLength(1);
  });

  test('a query outside its transaction fails soon, and those queued before it do not', async () => {
    const first = db.transaction(async (trx) => void (await trx('parent')));
    const stuck = db.transaction(() => db('parent').then());
    const bystander = db.transaction((trx) => trx('parent').pluck('id'));
    await expect(stuck).rejects.toThrow('run every query on its trx');
    expect(await Promise.all([first, bystander])).toEqual([undefined, [1]]);
  });

  test('concurrent and nested transactions work, however long a busy one takes', async () => {
    const work = (id) =>
      db.transaction(async (trx) => {
        for (let step = 0; step < 15; step++) await pause(40).then(() => trx('parent'));
        await trx('parent').insert({ id });
        await trx
          .transaction((inner) =>
            inner('parent')
              .del()
              .then(() => Promise.reject(new Error('undo'))),
          )
          .catch(() => {});
      });
    await Promise.all([2, 3, 4].map(work));
    expect(await db('parent').pluck('id')).toEqual([1, 2, 3, 4]);
  });

  test('a failed COMMIT ends its transaction', async () => {
    await expect(db.transaction((trx) => trx('child').insert({ parent_id: 9 }))).rejects.toThrow(
      'FOREIGN KEY',
    );
    expect(await db.transaction((trx) => trx('child'))).toHaveLength(1);
  });
});

describe('altering a table in a transaction', () => {
  const alter = (on, change) => on.schema.alterTable('parent', change);

  test('dropColumn keeps the rows that would cascade', async () => {
    await db.transaction((trx) => alter(trx, (t) => t.dropColumn('extra')));
    expect([await db.schema.hasColumn('parent', 'extra'), await db('child')]).toEqual([
      false,
      [{ parent_id: 1 }],
    ]);
  });

  test.each([
    ['dropping a unique column', (t) => t.dropColumn('code')],
    ['changing a column', (t) => t.integer('extra').alter()],
    ['dropNullable', (t) => t.dropNullable('id')],
  ])('%s is refused there, and works outside', async (_, change) => {
    await expect(db.transaction((trx) => alter(trx, change))).rejects.toThrow(
      'would delete or change the rows of "child"',
    );
    await alter(db, change);
    expect(await db('child')).toHaveLength(1);
  });
});

describe('files', () => {
  test('export waits for an open transaction, and the copy stands alone', async () => {
    const trx = await db.transaction();
    const exported = exportDatabase(db);
    await pause(20).then(() => trx('parent').insert({ id: 2 }));
    await trx.commit();
    const data = Buffer.from(await exported);
    const before = Buffer.from(data);
    const copy = knex(sqljs({ data }));
    expect(await copy('parent').del()).toBe(2);
    expect([await copy('child'), data.equals(before)]).toEqual([[], true]);
    await expect(db('child').insert({ parent_id: 9 })).rejects.toThrow('FOREIGN KEY');
    await copy.destroy();
  });

  test('bad input gets a clear error', async () => {
    await expect(knex(sqljs({ data: Buffer.from('a,b\n1,2') }))('t')).rejects.toThrow(
      'not a SQLite database',
    );
    await expect(knex(sqljs({ persist: 'x' }))('t')).rejects.toThrow('needs IndexedDB');
    await expect(db.raw('select ?; select 2', [1])).rejects.toThrow('Several statements');
    expect(() => sqljs({ filename: 'a.db' })).toThrow('unknown option');
  });
});
