import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
import { race, ratio, timed, verdict } from './measure.js';
import { byHand, objectionModels } from './tie-in-peers.js';

const TEXT = { user: 'name', topic: 'title', post: 'body' };
const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** `scale` times 200 users, 500 topics, 10,000 posts and 20,500 links. */
async function openForum(url, scale) {
  const schema = `holdfast_bench_${process.pid}_${scale}`;
  const tie = tieIn(url ? { client: 'pg', connection: url, searchPath: [schema] } : sqljs());
  if (url) await tie.knex.raw(`create schema ${schema}`);
  const [user, topic, post] = Object.entries(TEXT).map(([name, column]) =>
    tie.define(
      name,
      (knex) => knex.schema.createTable(name, (table) => (table.increments(), table.string(column))),
      (input) => ({ id: input?.id, [column]: input?.[column] }),
    ),
  );
  await tie.register([user, topic, post]);
  const [users, topics, posts] = [200 * scale, 500 * scale, 10_000 * scale];
  for (const [component, count] of [
    [user, users],
    [topic, topics],
    [post, posts],
  ]) {
    await tie.createMany(
      range(count, (index) => component({ [TEXT[component.name]]: `${component.name} ${index}` })),
    );
  }
  const link = (sourceComp, source, targetComp, target, type) =>
    tie.rel({ sourceComp, sourceId: source + 1, targetComp, targetId: target + 1, type });
  await tie.createMany([
    ...range(topics, (index) => link('user', (index * 7) % users, 'topic', index, 'starter')),
    ...range(posts, (index) => [
      link('user', (index * 13) % users, 'post', index, 'author'),
      link('topic', (index * 31) % topics, 'post', index, 'child'),
    ]).flat(),
  ]);
  if (url) await tie.knex.raw('analyze');
  const close = async () => (
    url && (await tie.knex.raw(`drop schema ${schema} cascade`)),
    tie.knex.destroy()
  );
  return { ...tie, user, topic, post, close };
}

/** Either shape of result as the same text. */
function outline(nodes = []) {
  return nodes
    .map((node) => {
      const { id, relType, name, title, body } = node.self ?? node;
      return `${id} ${relType} ${name ?? title ?? body} (${Object.keys(TEXT).map((key) => outline(node[key]))})`;
    })
    .join();
}

async function reads(name, forum, large) {
  const models = objectionModels(forum.knex);
  for (const [table, limit, graph] of [
    ['topic', 100, '[user, post]'],
    ['post', 1000, '[user, topic.user]'],
  ]) {
    const reading = (read, finish = outline) => timed((_, round) => read((round * 17) % 400), { finish });
    const ours = (tie, finish) =>
      reading(async (offset) => (await tie.get(tie[table](), { offset, limit }))[table], finish);
    const times = await race(
      `${name}: get ${limit} ${table}s with all related records`,
      'ms',
      {
        'tie-in': ours(forum),
        Objection: reading((offset) =>
          models[table].query().orderBy('id').offset(offset).limit(limit).withGraphFetched(graph),
        ),
        'hand-written': reading((offset) => byHand[table](forum.knex, offset, limit)),
      },
      61,
      20,
    );
    ratio('Objection / tie-in', times.Objection, times['tie-in'], { atLeast: 1 });
    ratio('tie-in / hand-written', times['tie-in'], times['hand-written'], { atMost: 1.5 });
    const count = ({ length }) => length;
    const sizes = await race(
      '  the same page at ten times the data',
      'ms',
      { small: ours(forum, count), large: ours(large, count) },
      21,
    );
    ratio('large / small', sizes.large, sizes.small, { atMost: 2 });
  }
}

async function writes(name, { knex, createRels, createMany, del, user, topic, post }) {
  const links = async () => Number((await knex('rel').count({ n: '*' }))[0].n);
  const cases = {
    'createRels of 1,000 links': {
      async prepare(round) {
        await knex('rel').where({ type: 'likes' }).del();
        const ids = range(1000, (index) => 1 + round + index * 9);
        return { ids, posts: ids.map((id) => post({ id, relType: 'likes' })) };
      },
      ours: ({ posts }) => createRels(user({ id: 1 }), { downstream: posts }),
      theirs: ({ ids }) => byHand.createRels(knex, 1, ids),
    },
    'del of 1,000 linked posts': {
      prepare: () =>
        createMany(
          range(1000, () => post({ body: 'spam' })),
          { upstream: [user({ id: 2, relType: 'author' }), topic({ id: 2, relType: 'child' })] },
        ),
      ours: () => del(post({ body: 'spam' })),
      theirs: () => byHand.del(knex, 'spam'),
    },
  };
  for (const [title, { prepare, ours, theirs }] of Object.entries(cases)) {
    const times = await race(
      `${name}: ${title}`,
      'ms',
      {
        'tie-in': timed(ours, { prepare, finish: links }),
        'hand-written': timed(theirs, { prepare, finish: links }),
      },
      21,
    );
    ratio('tie-in / hand-written', times['tie-in'], times['hand-written'], { atMost: 2 });
    const prepared = await prepare(0);
    let queries = 0;
    knex.on('query', () => queries++);
    await ours(prepared);
    verdict('queries, BEGIN and COMMIT included', `${queries}, target at most 10`, queries <= 10);
  }
}

const postgres = process.env.HOLDFAST_POSTGRES_URL;
for (const [name, url] of [['sql.js'], ...(postgres ? [['PostgreSQL', postgres]] : [])]) {
  const [forum, large] = [await openForum(url, 1), await openForum(url, 10)];
  try {
    await reads(name, forum, large);
    await writes(name, forum);
  } finally {
    await Promise.all([forum.close(), large.close()]);
  }
}
if (!postgres) console.log('\nPostgreSQL was not measured: set HOLDFAST_POSTGRES_URL.');
