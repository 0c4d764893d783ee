import { FLAT, many, outline, rejection, seed, table } from './forum.ts';

const ids = async (f, search, filters) =>
  outline((await f.get(search, { ...FLAT, ...filters }))[search.name]);
const numbers = (rows) =>
  rows.map(({ aggregate }) =>
    Object.fromEntries(
      Object.entries(aggregate).map(([key, value]) => [
        key,
        Number.isNaN(Number(value)) ? value : Number(value),
      ]),
    ),
  );

export const reading = {
  async 'get nests each direction only further that way'(f, equal) {
    await seed(f);
    equal(outline((await f.get(f.topic())).topic), '1(user 1:starter; post 1:child,2:child,3:child)');
    equal(outline((await f.get(f.post({ id: 3 }))).post), '3(user 2:author; topic 1:child(user 1:starter))');
    equal((await f.get(f.topic(), { downstreamLimit: 0 })).topic, [
      {
        self: { id: 1, title: 'Hello' },
        user: [{ self: { relType: 'starter', id: 1, username: 'ada', isAdmin: true } }],
      },
    ]);
    equal(await f.get(f.topic({ title: 'none' })), { topic: [] });
  },

  async 'wide levels keep link order and any type, and go on to the next level'(f, equal) {
    const types = [null, 'null', '', 'a "b", {c}\\', "it's ?", '😀\n'];
    const ids = many(600, (index) => 1 + ((index * 7) % 600));
    await f.create(f.topic({ title: 'wide' }));
    await f.createMany(many(601, () => f.post({ upVotes: 0 })));
    await f.createRels(f.topic({ id: 1 }), {
      downstream: ids.map((id) => f.post({ id, relType: types[id % types.length] })),
    });
    await f.createRels(f.post({ id: 600 }), { downstream: [f.post({ id: 601, relType: 'reply' })] });
    equal(
      outline((await f.get(f.topic())).topic),
      `1(post ${ids.map((id) => `${id}:${types[id % types.length]}${id === 600 ? '(post 601:reply)' : ''}`)})`,
    );
  },

  async 'the two level limits are independent'(f, equal) {
    await seed(f);
    equal(
      outline((await f.get(f.post({ id: 3 }), { upstreamLimit: 1 })).post),
      '3(user 2:author; topic 1:child)',
    );
    equal(
      outline((await f.get(f.user({ id: 1 }), { upstreamLimit: 0, downstreamLimit: 1 })).user),
      '1(topic 1:starter; post 1:author,2:author)',
    );
  },

  async 'both directions share a list, and a record on the path is not expanded'(f, equal) {
    await f.createMany(many(3, () => f.topic()));
    await f.createRels(f.topic({ id: 1 }), {
      downstream: [f.topic({ id: 3 }), f.topic({ id: 2 })],
      upstream: [f.topic({ id: 2, relType: 'up' })],
    });
    equal(
      outline((await f.get(f.topic({ id: 1 }))).topic),
      '1(topic 2:up(topic 1:null),3:null,2:null(topic 1:up))',
    );
  },

  async 'searches match defined fields, and null means IS NULL'(f, equal) {
    await f.createMany([f.post({ upVotes: 0 }), f.post({ upVotes: null })]);
    equal(
      [
        await ids(f, f.post({ upVotes: 0 })),
        await ids(f, f.post({ upVotes: null })),
        await ids(f, f.post({ id: undefined })),
      ],
      ['1', '2', '1,2'],
    );
  },

  async 'link filters all hold'(f, equal) {
    await seed(f);
    equal(
      await ids(f, f.post(), { filterUpstreamBy: [f.user({ id: 1 }), f.topic({ relType: 'child' })] }),
      '1,2',
    );
    equal(await ids(f, f.post(), { filterByUpstream: [f.user({ id: 1, relType: 'starter' })] }), '');
    equal(await ids(f, f.user(), { filterDownstreamBy: [f.post({ id: 3, relType: 'author' })] }), '2');
    equal(await rejection(f.get(f.post(), { filterUpstreamBy: [f.user()] })), /required/);
  },

  async 'an orWhere cannot widen the other conditions'(f, equal) {
    await seed(f);
    equal(await ids(f, f.post({ upVotes: 5 }), { where: (q) => q.where('id', 1).orWhere('id', 3) }), '1');
    equal(
      await rejection(f.get(f.post(), { where: (q) => q.join('f_user', 'a', 'b') })),
      /only add conditions/,
    );
  },

  async 'order, ties, offset and limit'(f, equal) {
    await f.createMany(many(12, (index) => f.post({ upVotes: index % 2 })));
    equal(await ids(f, f.post()), '1,2,3,4,5,6,7,8,9,10');
    equal(await ids(f, f.post(), { orderBy: [{ column: 'upVotes', order: 'desc' }], limit: 3 }), '12,10,8');
    equal(await ids(f, f.post(), { orderBy: [{ column: 'up_votes' }], offset: 10, limit: -1 }), '10,12');
    equal(await ids(f, f.post(), { limit: 0 }), '');
  },

  async 'aggregates, alone and grouped'(f, equal) {
    await seed(f);
    await f.createRels(f.post({ id: 1 }), { upstream: [f.user({ id: 1, relType: 'flagged by' })] });
    const all = ['avgDistinct', 'countDistinct', 'min', 'max', 'sum', 'sumDistinct'].map((fn) => ({
      fn,
      args: 'upVotes',
    }));
    equal(numbers((await f.get(f.post(), { aggregate: all })).post), [
      { avgDistinct: 3, countDistinct: 2, min: 1, max: 5, sum: 11, sumDistinct: 6 },
    ]);
    const aggregate = [
      { fn: 'count', args: '*' },
      { fn: 'avg', args: 'up_votes', as: 'mean' },
    ];
    const grouped = async (filters) =>
      numbers(
        (
          await f.get(f.post(), {
            aggregate,
            group: { by: f.user(), columns: ['id', 'username'] },
            ...filters,
          })
        ).post,
      );
    const [ada, bo] = [
      { id: 1, username: 'ada', count: 2, mean: 5 },
      { id: 2, username: 'bo', count: 1, mean: 1 },
    ];
    equal(await grouped({}), [ada, bo]);
    equal(await grouped({ orderBy: [{ column: 'count' }], limit: 1 }), [bo]);
    equal(await grouped({ where: (q) => q.where('id', '>', 2), filterUpstreamBy: [f.topic({ id: 1 })] }), [
      bo,
    ]);
    equal(await grouped({ group: { by: f.topic(), columns: ['title'] }, aggregate: [aggregate[0]] }), [
      { title: 'Hello', count: 3 },
    ]);
  },

  async 'unknown names are errors, and arguments are left unchanged'(f, equal) {
    equal(await rejection(f.get(f.post(), { limt: 1 })), /unknown option "limt"/);
    equal(
      await rejection(f.get(f.post(), { aggregate: [{ fn: 'del', args: '*' }] })),
      /Unknown aggregate "del"/,
    );
    equal(await rejection(f.get(f.post(), { orderBy: [{ column: 'id; drop' }] })), /no column "id; drop"/);
    equal(await rejection(f.get(f.post)), /call it, as in post\(\)/);
    equal(
      await f.get(
        f.post(),
        Object.freeze({ orderBy: Object.freeze([Object.freeze({ column: 'upVotes' })]) }),
      ),
      { post: [] },
    );
  },

  async 'dates are Dates and compare with CURRENT_TIMESTAMP, whatever the zone'(f, equal) {
    const past = new Date('2020-02-03T04:05:06Z');
    await f.createMany([f.post({ createdAt: past }), f.post(), f.post({ createdAt: past.toISOString() })]);
    const [first, second] = (await f.get(f.post())).post.map(({ self }) => self.createdAt);
    equal([first, Math.abs(second - Date.now()) < 60_000], [past, true]);
    equal(await ids(f, f.post({ createdAt: past })), '1,3');
    equal(await ids(f, f.post(), { where: (q) => q.where('created_at', '>', past) }), '2');
  },

  async 'getRels gives link rows, and rel can be searched'(f, equal) {
    await seed(f);
    const { upstream, downstream } = await f.getRels(f.topic());
    const { createdAt, updatedAt, ...link } = upstream[0];
    equal(link, {
      id: 1,
      sourceComp: 'user',
      sourceId: 1,
      targetComp: 'topic',
      targetId: 1,
      type: 'starter',
    });
    equal([createdAt instanceof Date, updatedAt instanceof Date, downstream.length], [true, true, 3]);
    equal(
      (await f.getRels(f.post(), { orderBy: [{ column: 'id', order: 'desc' }], limit: 1 })).upstream.map(
        ({ targetId }) => targetId,
      ),
      [3, 3],
    );
    equal(await ids(f, f.rel({ type: 'author' })), '2,4,6');
  },

  async 'a result that would explode is refused'(f, equal) {
    await f.createMany(many(14, () => f.topic()));
    await f.createRels(f.topic(), { downstream: [f.topic()] });
    equal(await rejection(f.get(f.topic())), /more than 250000 related records/);
  },

  async registration(f, equal) {
    const note = f.define(
      'note',
      table('note', (t) => t.increments()),
      () => ({}),
    );
    equal(await rejection(f.get(note())), /"note" is not registered/);
    equal(
      await rejection(
        f.register([
          f.define(
            'rel',
            () => {},
            () => ({}),
          ),
        ]),
      ),
      /reserved/,
    );
    await Promise.all([f.register([note, f.user]), f.register([note])]);
    equal(
      [await f.create(note()), Object.isFrozen(note()), note({ id: 4, relType: 'x' }).data()],
      [1, true, { id: 4 }],
    );
  },
};
