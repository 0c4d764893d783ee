// The server that bench/server.js loads: a forum of 200 users and 2,000 posts.
import express from 'express';
import { is } from 'holdfast';
import tieIn from 'holdfast/tie-in';

const schema = `holdfast_bench_${process.env.BENCH_NAME}`;
const tie = tieIn({ client: 'pg', connection: process.env.HOLDFAST_POSTGRES_URL, searchPath: [schema] });
await tie.knex.raw(`drop schema if exists ${schema} cascade; create schema ${schema}`);
const [user, post] = ['person', 'post'].map((name) =>
  tie.define(
    name,
    (knex) => knex.schema.createTable(name, (table) => (table.increments(), table.string('text'))),
    (input) => ({ id: input?.id, text: input?.text }),
  ),
);
await tie.register([user, post]);
const by = (id) => ({ upstream: [user({ id, relType: 'author' })] });
for (const id of await tie.createMany(
  Array.from({ length: 200 }, (_, index) => user({ text: `user ${index}` })),
))
  await tie.createMany(
    Array.from({ length: 10 }, (_, index) => post({ text: `post ${index}` })),
    by(id),
  );
await tie.knex.raw('analyze');

const app = express().use(express.json());
app.get('/posts/:id', async (request, response) => {
  response.json(await tie.get(post({ id: Number(request.params.id) })));
});
app.post('/posts', async ({ body }, response) => {
  is.valid(is.number, is.string, [body.author, body.text]);
  response.json(await tie.create(post({ text: body.text }), by(body.author)));
});
const server = app.listen(0, '127.0.0.1', () => console.log(`Port ${server.address().port}`));
process.on('SIGTERM', () => tie.knex.raw(`drop schema ${schema} cascade`).then(() => process.exit()));
