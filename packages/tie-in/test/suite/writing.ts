import { tieIn } from 'holdfast/tie-in';
import { FLAT, many, outline, rejection, seed, table } from './forum.ts';

const count = async (f, name) => Number((await f.knex(`f_${name}`).count({ n: '*' }))[0].n);

export const writing = {
  async 'a link to an id that does not exist is an error that rolls back'(f, equal) {
    await seed(f);
    equal(
      await rejection(f.create(f.post(), { upstream: [f.user({ id: 1 }), f.topic({ id: 9 })] })),
      /"topic" with id 9: that record does not exist/,
    );
    equal(await rejection(f.createRels(f.post({ id: 9 }), { upstream: [f.user()] })), /does not exist/);
    equal([await count(f, 'post'), await count(f, 'rel')], [3, 7]);
  },

  async 'among many ids, one too large for the column is only missing'(f, equal) {
    const ids = await f.createMany(many(30, () => f.post({ upVotes: 0 })));
    await f.create(f.topic({ title: 'few' }));
    const downstream = [...ids, 2 ** 40].map((id) => f.post({ id }));
    equal(
      await rejection(f.createRels(f.topic({ id: 1 }), { downstream })),
      /1099511627776.* does not exist/,
    );
    equal(await f.delRels(f.topic({ id: 1 }), { downstream }), 0);
  },

  async 'a search that yields no condition is an error in every write'(f, equal) {
    await seed(f);
    for (const bad of [f.post({ id: undefined }), f.post({ bdoy: 'x' })]) {
      const writes = [
        f.del(bad),
        f.update(bad, {}, f.post({ body: 'x' })),
        f.createRels(bad, {}),
        f.delRels(bad, {}),
        f.create(f.topic(), { downstream: [bad] }),
      ];
      for (const message of await Promise.all(writes.map(rejection))) equal(message, /gives no condition/);
    }
    equal(await count(f, 'post'), 3);
  },

  async 'transactions hold, and a failed call leaves the rest of one intact'(f, equal) {
    const rolledBack = f.knex.transaction(async (trx) => {
      await f.create(f.user({ username: 'gone' }), trx);
      equal((await f.get(f.user(), trx)).user.length, 1);
      throw new Error('undo');
    });
    equal([await rejection(rolledBack), await count(f, 'user')], ['undo', 0]);
    await f.knex.transaction(async (trx) => {
      await f.create(f.user({ username: 'kept' }), undefined, trx);
      equal(
        await rejection(f.createMany([f.user({ username: 'new' }), f.user({ username: 'kept' })], trx)),
        /unique|duplicate/i,
      );
      await f.create(f.topic(), { upstream: [f.user()] }, trx);
    });
    equal([await count(f, 'user'), await count(f, 'rel')], [1, 1]);
  },

  async 'existing links are left alone, untyped ones and concurrent callers included'(f, equal) {
    await seed(f);
    const rels = {
      downstream: [
        f.post(),
        f.post({ id: 1 }),
        f.post({ id: 1, relType: 'author' }),
        f.post({ id: 1, relType: 'liked' }),
      ],
    };
    const made = await Promise.all(
      many(8, (index) =>
        index % 2
          ? f.createRels(f.user({ id: 1 }), rels)
          : f.createRels(f.post(), { upstream: [f.user({ id: 1 })] }),
      ),
    );
    equal([made.reduce((a, b) => a + b), await count(f, 'rel')], [4, 11]);
  },

  async 'a transaction that began earlier still sees a link made meanwhile'(f, equal) {
    if (f.knex.client.dialect === 'sqlite3') return equal(await f.createRels(f.user(), {}), 0);
    await seed(f);
    await f.knex.transaction(async (trx) => {
      await f.get(f.rel(), trx);
      await f.createRels(f.user({ id: 2 }), { downstream: [f.topic()] });
      equal(await f.createRels(f.user({ id: 2 }), { downstream: [f.topic()] }, trx), 0);
    });
  },

  async 'update and del act on all matches and honour the filters'(f, equal) {
    await seed(f);
    await f.createMany(many(12, () => f.post({ upVotes: 0 })));
    equal(await f.update(f.post({ upVotes: 0 }), {}, f.post({ upVotes: 0, body: null })), 12);
    equal(
      await f.update(
        f.post(),
        { filterUpstreamBy: [f.user({ id: 1 })], orderBy: [{ column: 'id', order: 'desc' }], limit: 1 },
        f.post({ body: 'x' }),
      ),
      1,
    );
    equal(outline((await f.get(f.post({ body: 'x' }), FLAT)).post), '2');
    equal(await f.del(f.post(), { where: (q) => q.where('up_votes', '<', 2) }), 13);
    equal([await f.del(f.user({ id: 1 })), await count(f, 'post'), await count(f, 'rel')], [1, 2, 2]);
  },

  async 'a plain object is stored as JSON, by create and by update alike'(f, equal) {
    await f.createMany([f.post({ body: { a: 1 } }), f.post()]);
    await f.update(f.post({ id: 2 }), {}, f.post({ body: { a: 2 } }));
    equal(
      (await f.get(f.post())).post.map(({ self }) => self.body),
      ['{"a":1}', '{"a":2}'],
    );
  },

  async 'a record keeps its links when its id changes'(f, equal) {
    await seed(f);
    await f.update(f.topic({ id: 1 }), null, f.topic({ id: 50 }));
    equal(outline((await f.get(f.topic())).topic), '50(user 1:starter; post 1:child,2:child,3:child)');
  },

  async 'delRels removes links of one type or of any'(f, equal) {
    await seed(f);
    equal(
      await f.delRels(f.user(), { downstream: [f.post({ relType: 'starter' }), f.post({ relType: null })] }),
      0,
    );
    equal(
      await f.delRels(f.post({ upVotes: 5 }), {
        upstream: [f.user({ relType: 'author' }), f.topic({ id: 1 })],
      }),
      4,
    );
    equal([await count(f, 'post'), await count(f, 'rel')], [3, 3]);
  },

  async 'createMany keeps order and defaults, with uneven rows and past 500'(f, equal) {
    const ids = await f.createMany(
      many(1200, (index) => f.post(index % 2 ? { body: `b${index}` } : { upVotes: index })),
    );
    equal(
      ids,
      many(1200, (index) => index + 1),
    );
    const rows = (await f.get(f.post(), { offset: 1198 })).post.map(({ self }) => [self.body, self.upVotes]);
    equal(rows, [
      ['none', 1198],
      ['b1199', null],
    ]);
    equal(await f.createMany([]), []);
  },

  async 'query counts do not grow with rows'(f, equal) {
    await seed(f);
    const ids = await f.createMany(many(1000, () => f.post({ upVotes: 7 })));
    const queriesOf = async (work) => (
      (f.queries.length = 0),
      await work(),
      f.queries.filter((sql) => !sql.includes(' as c0')).length
    );
    const counts = [
      await queriesOf(() =>
        f.createRels(f.topic({ id: 1 }), { downstream: ids.map((id) => f.post({ id })) }),
      ),
      await queriesOf(() => f.get(f.post(), { limit: -1 })),
      await queriesOf(() => f.del(f.post({ upVotes: 7 }))),
    ];
    equal([counts.map((n) => n <= 10), await count(f, 'rel')], [[true, true, true], 7]);
  },

  async 'more rows than SQLite has variables'(f, equal) {
    const id = await f.create(f.topic());
    await f.createMany(
      many(33_000, (upVotes) => f.post({ upVotes })),
      { upstream: [f.topic({ id })] },
    );
    equal(
      [(await f.get(f.topic())).topic[0].post.length, await f.del(f.post()), await count(f, 'rel')],
      [33_000, 33_000, 0],
    );
  },

  async 'string and UUID ids, beside numbers'(f, equal) {
    const tie = tieIn(f.knex, 's_', undefined, { idType: 'string' });
    const component = (name, build) => tie.define(name, table(name, build), (input) => ({ id: input?.id }));
    const [doc, tag, page] = [
      component('doc', (t) => t.uuid('id').primary()),
      component('tag', (t) => t.string('id').primary()),
      component('page', (t) => t.increments()),
    ];
    await tie.register([doc, tag, page]);
    await tie.createMany([tag({ id: "it's" }), tag({ id: '007' })]);
    const id = await tie.create(doc(), { upstream: [tag()] });
    await tie.create(page(), { upstream: [doc({ id })] });
    equal(
      outline((await tie.get(page(), { filterUpstreamBy: [doc({ relType: null })] })).page),
      `1(doc ${id}:null(tag 007:null,it's:null))`,
    );
    equal((await tie.get(page(), { aggregate: [{ fn: 'max', args: 'id' }], group: { by: doc() } })).page, [
      { aggregate: { id, max: 1 } },
    ]);
    equal([await tie.diagnostics(), await tie.del(doc()), (await tie.get(tie.rel())).rel], [[], 1, []]);
  },

  async 'data validates with tie.is, which throws'(f, equal) {
    equal(
      await rejection((async () => f.create(f.user({ username: 5 })))()),
      /at username: expected a string/,
    );
  },
};
