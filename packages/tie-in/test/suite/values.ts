import { tieIn } from 'holdfast/tie-in';
import { FLAT, outline, rejection, seed, table } from './forum.ts';

async function component(f, name, columns, build) {
  const made = f.define(name, table(name, build), (input) =>
    Object.fromEntries(['id', ...columns].map((column) => [column, input?.[column]])),
  );
  await f.register([made]);
  return made;
}

function seededRandom(state) {
  return (below) => (state = (state * 48271) % 2147483647) % below;
}

const PIECES = ['\ufeff', 'a', ' ', '?', '\\', "'", '"', '\n', '😀', 'é', '$1', '%', '{}', 'x'.repeat(20)];

export const values = {
  async 'seeded values come back as they went in'(f, equal) {
    const random = seededRandom(7);
    const text = () => Array.from({ length: random(5) }, () => PIECES[random(PIECES.length)]).join('');
    const list = (depth) => Array.from({ length: random(3) }, () => json(depth - 1));
    const json = (depth) =>
      [
        text,
        () => random(1000) - 500,
        () => !random(2),
        () => null,
        () => list(depth),
        () => ({ k: list(depth) }),
      ][random(depth ? 6 : 4)]();
    const doc = await component(f, 'doc', ['text', 'data', 'number', 'flag', 'at'], (t) => {
      t.increments();
      t.text('text');
      t.jsonb('data');
      t.integer('number');
      t.boolean('flag');
      t.datetime('at', { precision: 3 });
    });
    const make = () => ({
      text: text(),
      data: random(2) ? list(3) : { k: list(3) },
      number: random(2 ** 31) - 2 ** 30,
      flag: !random(2),
      at: new Date(random(2 ** 31) * 997),
    });
    const stored = async () =>
      (await f.get(doc(), { ...FLAT, limit: -1 })).doc.map(({ self: { id: _, data, ...rest } }) => ({
        ...rest,
        data: typeof data === 'string' ? JSON.parse(data) : data,
      }));
    const records = [{ ...make(), text: '\ufeffid,name', data: [] }, ...Array.from({ length: 40 }, make)];
    await f.createMany(records.map(doc));
    equal(await stored(), records);
    for (let index = 0; index < 10; index++)
      await f.update(doc({ id: index + 1 }), {}, doc((records[index] = make())));
    equal(await stored(), records);
  },

  async 'ids past 2^53 are exact in every call'(f, equal) {
    await f.knex.schema.dropTable('f_rel');
    const tie = tieIn(f.knex, 'f_', null, { idType: 'bigint' });
    const item = await component(
      tie,
      'item',
      ['name'],
      (t) => (t.bigInteger('id').primary(), t.string('name')),
    );
    const [even, odd] = [2n ** 53n, 2n ** 53n + 1n];
    await tie.knex('f_item').insert([
      { id: '1', name: 'small' },
      { id: `${even}`, name: 'keep' },
      { id: `${odd}`, name: 'remove' },
    ]);
    await tie.createRels(item({ name: 'small' }), {
      downstream: [item({ id: odd }), item({ name: 'keep' })],
    });
    equal(outline((await tie.get(item({ id: 1 }))).item), `1(item ${odd}:null,${even}:null)`);
    equal(
      (await tie.getRels(item({ name: 'remove' }))).upstream.map(({ targetId }) => `${targetId}`),
      [`${odd}`],
    );
    equal(await tie.createRels(item({ id: 1 }), { downstream: [item({ name: 'remove' })] }), 0);
    equal(
      await tie.update(
        item(),
        { orderBy: [{ column: 'id', order: 'desc' }], limit: 1 },
        item({ name: 'last' }),
      ),
      1,
    );
    equal(await tie.del(item({ name: 'last' })), 1);
    equal((await tie.knex('f_item').pluck('name')).sort(), ['keep', 'small']);
    equal(outline((await tie.get(item({ id: 1 }))).item), `1(item ${even}:null)`);
    equal(`${await tie.create(item({ id: odd + 2n }), { upstream: [item({ id: 1 })] })}`, `${odd + 2n}`);
    await tie.knex('f_item').where('name', null).del();
    equal(
      (await tie.diagnostics()).map(({ records }) => records[1].id),
      [`${odd + 2n}`],
    );
  },

  async 'link types differ by case, and an id may be 0'(f, equal) {
    await f.createMany([f.topic(), f.topic()]);
    const link = (relType) => ({ upstream: [f.topic({ id: 1, relType })] });
    equal(
      [
        await f.createRels(f.topic({ id: 2 }), link('Owner')),
        await f.createRels(f.topic({ id: 2 }), link('owner')),
      ],
      [1, 1],
    );
    equal(await f.delRels(f.topic({ id: 2 }), link('OWNER')), 0);
    equal(await f.delRels(f.topic({ id: 2 }), link('owner')), 1);
    equal(await f.create(f.topic({ id: 0 }), link('zero')), 0);
    equal(outline((await f.get(f.topic({ id: 1 }))).topic), '1(topic 2:Owner,0:zero)');
    equal(await f.diagnostics(), []);
  },

  async 'group is by the listed columns, and where may name them'(f, equal) {
    await seed(f);
    await f.create(f.post({ upVotes: 2 }), {
      upstream: [f.user({ id: await f.create(f.user({ username: 'cy' })) })],
    });
    const counts = async (filters) =>
      (
        await f.get(f.post(), {
          aggregate: [{ fn: 'sum', args: 'upVotes' }],
          group: { by: f.user(), columns: ['isAdmin'] },
          ...filters,
        })
      ).post.map(({ aggregate }) => `${aggregate.isAdmin} ${aggregate.sum}`);
    equal(await counts(), ['true 10', 'false 3']);
    equal(await counts({ orderBy: [{ column: 'username', order: 'desc' }] }), ['false 3', 'true 10']);
    equal(await counts({ orderBy: [{ column: 'sum', nulls: 'last' }], limit: 1 }), ['false 3']);
    equal(await counts({ where: (query) => query.where('username', 'cy') }), ['false 2']);
    equal(await counts({ where: (query) => query.where('f_user.id', 1).orWhere('id', 3) }), [
      'true 10',
      'false 1',
    ]);
  },

  async 'no limit on levels, nulls first or last, ordered links, and calls with less'(f, equal) {
    await f.register();
    await f.createMany([2, null, 1].map((upVotes) => f.post({ upVotes })));
    const ids = async (item) =>
      outline((await f.get(f.post(), { orderBy: [{ column: 'upVotes', ...item }] })).post);
    equal([await ids({ nulls: 'last' }), await ids({ nulls: 'first', order: 'desc' })], ['3,1,2', '2,1,3']);
    equal(await f.createRels(f.post()), 0);
    let id = await f.create(f.topic());
    for (let level = 0; level < 12; level++) id = await f.create(f.topic(), { upstream: [f.topic({ id })] });
    for (const upstreamLimit of [-1, Infinity, 5000])
      equal(outline((await f.get(f.topic({ id }), { upstreamLimit })).topic).split('(').length, 13);
    const { upstream } = await f.getRels(f.topic(), { orderBy: [{ column: 'id', order: 'desc' }], limit: 2 });
    equal(
      upstream.map(({ targetId }) => targetId),
      [13, 12],
    );
  },

  async 'a call that fails undoes nothing that ran beside it'(f, equal) {
    await f.knex.transaction(async (trx) => {
      const failing = (on) =>
        rejection(f.create(f.user({ username: 'fails' }), { upstream: [f.user({ id: 99 })] }, on));
      async function plain(name) {
        for (let index = 0; index < 5; index++) await trx('f_user').insert({ username: name + index });
      }
      await Promise.all([failing(trx), plain('a'), failing(trx)]);
      await trx.transaction((inner) => Promise.all([failing(inner), plain('b')]));
    });
    equal((await f.knex('f_user').pluck('username')).sort().join(), 'a0,a1,a2,a3,a4,b0,b1,b2,b3,b4');
  },
};
