import { onViolation } from 'holdfast';
import { tieIn } from 'holdfast/tie-in';

export const table = (name, build) => async (knex, prefix) => {
  if (!(await knex.schema.hasTable(prefix + name))) await knex.schema.createTable(prefix + name, build);
};

/** A forum's components on an empty database, with the queries and violations that follow. */
export async function openForum(config, options) {
  const tie = tieIn(config, 'f_', undefined, options);
  const user = tie.define(
    'user',
    table('user', (t) => {
      t.increments();
      t.string('username').unique();
      t.boolean('is_admin').defaultTo(false);
    }),
    (input) => {
      tie.is.valid(tie.is.objectWithProps({ id: tie.is.maybeNumber, username: tie.is.maybeString }), [input]);
      return { id: input?.id, username: input?.username, is_admin: input?.isAdmin };
    },
  );
  const topic = tie.define(
    'topic',
    table('topic', (t) => (t.increments(), t.string('title'))),
    (input) => ({ id: input?.id, title: input?.title }),
  );
  const post = tie.define(
    'post',
    table('post', (t) => {
      t.increments();
      t.string('body').defaultTo('none');
      t.integer('up_votes');
      t.timestamps(false, true);
    }),
    (input) => ({ id: input?.id, body: input?.body, up_votes: input?.upVotes, created_at: input?.createdAt }),
  );
  await tie.register([user, topic, post]);
  const queries = [];
  tie.knex.on('query', ({ sql }) => queries.push(sql));
  const violations = [];
  const stop = onViolation((violation) => violations.push(violation));
  return { ...tie, user, topic, post, queries, violations, close: () => (stop(), tie.knex.destroy()) };
}

/** Users 1 and 2; topic 1 by user 1; posts 1 and 2 by user 1 and post 3 by user 2, all in topic 1. */
export async function seed({ create, createMany, user, topic, post }) {
  await createMany([user({ username: 'ada', isAdmin: true }), user({ username: 'bo' })]);
  await create(topic({ title: 'Hello' }), { upstream: [user({ id: 1, relType: 'starter' })] });
  for (const [author, upVotes] of [
    [1, 5],
    [1, 5],
    [2, 1],
  ]) {
    await create(post({ upVotes }), {
      upstream: [user({ id: author, relType: 'author' }), topic({ id: 1, relType: 'child' })],
    });
  }
}

/** A result as short text: `1(user:starter 1)`. */
export function outline(nodes) {
  return nodes
    .map(({ self, ...related }) => {
      const inner = Object.entries(related).map(([name, list]) => `${name} ${outline(list)}`);
      return `${self.id}${'relType' in self ? `:${self.relType}` : ''}${inner.length ? `(${inner.join('; ')})` : ''}`;
    })
    .join(',');
}

export const FLAT = { upstreamLimit: 0, downstreamLimit: 0 };
export const rejection = (promise) =>
  promise.then(
    () => 'resolved',
    (error) => error.message,
  );
export const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
