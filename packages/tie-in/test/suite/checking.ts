import { record } from '../../../core/src/index.ts';
import { many, outline, rejection, seed } from './forum.ts';

const messages = async (f) => (await f.diagnostics()).map(({ message }) => message);

async function until(condition) {
  for (let attempt = 0; attempt < 500 && !condition(); attempt++)
    await new Promise((resolve) => setTimeout(resolve, 10));
}

export const checking = {
  async 'diagnostics finds dangling links, duplicates and unknown components'(f, equal) {
    await seed(f);
    equal(await messages(f), []);
    const link = { source_comp: 'user', source_id: 1, target_comp: 'topic', target_id: 1 };
    await f.knex.transaction(async (trx) => {
      await trx('f_user').where('id', 2).del();
      await trx('f_rel').insert([link, link, { ...link, target_comp: 'poll' }]);
    });
    const found = await f.diagnostics();
    equal(
      found.map(({ message }) => message),
      [
        'Link 6 "author" from user 2 to post 3 dangles: user 2 does not exist.',
        'Link 10 from user 1 to poll 1 cannot be followed: "poll" is not a known component.',
        'The link from user 1 to topic 1 is stored 2 times.',
      ],
    );
    equal(
      [found[0].kind, found[0].records],
      [
        'data',
        [
          { table: 'post', id: '3' },
          { table: 'user', id: '2' },
        ],
      ],
    );
  },

  async 'get skips a dangling link and reports it once'(f, equal) {
    await seed(f);
    await f.knex('f_topic').del();
    for (let round = 0; round < 2; round++)
      equal(outline((await f.get(f.post({ id: 3 }))).post), '3(user 2:author)');
    equal(f.violations.filter(({ message }) => message.includes('to post 3 dangles')).length, 1);
  },

  async 'rules on counts, ends and cycles'(f, equal) {
    f.rule({ every: f.post, has: 'author', exactly: 1 });
    f.rule({ type: 'author', from: f.user, to: [f.post] });
    f.rule({ type: 'parent', acyclic: true });
    await seed(f);
    await f.createMany(many(3, () => f.topic()));
    const parent = (from, to) =>
      f.createRels(f.topic({ id: from }), { downstream: [f.topic({ id: to, relType: 'parent' })] });
    for (const pair of [
      [1, 2],
      [1, 3],
      [2, 4],
      [3, 4],
    ])
      await parent(...pair);
    equal(await messages(f), []);
    await parent(4, 2);
    await f.create(f.post());
    await f.createRels(f.post({ id: 1 }), { upstream: [f.topic({ id: 1, relType: 'author' })] });
    equal(await messages(f), [
      'post 1 has 2 upstream "author" links, but must have exactly 1.',
      'post 4 has 0 upstream "author" links, but must have exactly 1.',
      'The link "author" from topic 1 to post 1 is not allowed: "author" links go from user to post.',
      '"parent" links form a cycle: topic 2 → topic 4 → topic 2.',
    ]);
    equal(await rejection((async () => f.rule({ type: 'x' }))()), /needs "from", "to" or "acyclic"/);
  },

  async 'with a listener, failures appear after commits, raw ones too'(f, equal) {
    await seed(f);
    await f.knex.raw('delete from f_user where id = 2');
    await until(() => f.violations.length);
    equal(
      f.violations.map(({ rule }) => rule),
      ['no dangling link'],
    );
  },

  async 'queries and committed changes reach the stream; rolled-back changes do not'(f, equal) {
    const events = [];
    const stop = record((event) => events.push(event));
    await f.knex.transaction(async (trx) => {
      await f.create(f.user(), trx);
      await trx.transaction((inner) => f.create(f.topic(), inner).then(() => inner.rollback()));
      equal(
        events.filter(({ type }) => type === 'commit'),
        [],
      );
    });
    const undone = await f.knex.transaction();
    await f.create(f.post(), undone);
    await undone.rollback();
    await rejection(f.knex('f_user').insert({ password: 'hunter2' }));
    stop();
    equal(
      events.flatMap((event) => event.changes ?? []),
      [{ action: 'insert', table: 'f_user', count: 1 }],
    );
    const queries = events.flatMap((event) => event.query ?? []);
    equal(
      queries.map(({ call, rows, error }) => [call?.name, rows, !!error]),
      [
        ['create(user)', 1, false],
        ['create(topic)', 1, false],
        ['create(post)', 1, false],
        [undefined, undefined, true],
      ],
    );
    equal(
      [
        new Set(queries.map(({ transaction }) => transaction)).size,
        JSON.stringify(events).includes('hunter2'),
      ],
      [3, false],
    );
  },
};
