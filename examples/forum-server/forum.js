import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';

const { DATABASE_URL } = process.env;

// The prefix keeps the example's tables apart from others in the database.
export const tie = tieIn(DATABASE_URL ? { client: 'pg', connection: DATABASE_URL } : sqljs(), 'forum_');

function component(name, column) {
  async function createTable(knex, prefix) {
    if (await knex.schema.hasTable(prefix + name)) return;
    await knex.schema.createTable(prefix + name, (table) => {
      table.increments();
      table.string(column);
    });
  }
  return tie.define(name, createTable, (input) => ({ id: input?.id, [column]: input?.[column] }));
}

export const user = component('user', 'username');
export const post = component('post', 'body');
await tie.register([user, post]);

export const write = (author, body) =>
  tie.create(post({ body }), { upstream: [user({ id: author, relType: 'author' })] });

if (!(await tie.knex('forum_user').first())) {
  const [ada, grace, alan] = await tie.createMany(
    ['ada', 'grace', 'alan'].map((username) => user({ username })),
  );
  await write(ada, 'Where do we start looking?');
  await write(grace, 'Relay 70. It was a moth.');
  await write(alan, 'Can we know when the search will stop?');
}
