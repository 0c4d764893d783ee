import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';

export const tie = tieIn(sqljs());
const { is } = tie;

// A component is a table and a mapping to its columns. None knows of another.
const table = (name: string, column: string) => async () => {
  if (await tie.knex.schema.hasTable(name)) return;
  await tie.knex.schema.createTable(name, (columns) => {
    columns.increments();
    columns.string(column);
  });
};

export const user = tie.define(
  'user',
  table('user', 'username'),
  function userData(input?: { id?: number; username?: string }) {
    const username = is.maybe(is.stringBetween(2, 20));
    is.valid(is.objectWithProps({ username }), [input]);
    return { id: input?.id, username: input?.username };
  },
);
export const topic = tie.define(
  'topic',
  table('topic', 'title'),
  (input?: { id?: number; title?: string }) => ({
    id: input?.id,
    title: input?.title,
  }),
);
export const post = tie.define(
  'post',
  table('post', 'body'),
  (input?: { id?: number; body?: string }) => ({
    id: input?.id,
    body: input?.body,
  }),
);
await tie.register([user, topic, post]);
tie.rule({ every: post, has: 'author', exactly: 1 });

const [ada, grace] = await tie.createMany([
  user({ username: 'ada' }),
  user({ username: 'grace' }),
]);
const bugs = await tie.create(topic({ title: 'Finding bugs' }), {
  upstream: [user({ id: ada, relType: 'starter' })],
});
const write = (author: number | undefined, body: string) =>
  tie.create(post({ body }), {
    upstream: [
      user({ id: author, relType: 'author' }),
      topic({ id: bugs, relType: 'child' }),
    ],
  });
await write(ada, 'Where to start?');
await write(grace, 'Check relay 70.');
const moth = await write(grace, 'It was a moth.');

// A new kind of link needs no change to the schema.
await tie.createRels(post({ id: moth }), {
  upstream: [user({ id: ada, relType: 'flagged by' })],
});

// One get brings a record with everything around it.
console.log(await tie.get(post({ id: moth })));

console.log(
  await tie.get(post(), {
    aggregate: [{ fn: 'count', args: '*' }],
    group: { by: user({ relType: 'author' }), columns: ['username'] },
  }),
);

// Bad input never reaches the database.
try {
  await tie.create(user({ username: 'x' }));
} catch (error) {
  console.log('Refused:', error);
}
