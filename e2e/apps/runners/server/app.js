// Two servers in one process: a page, and an API on another origin that answers no preflight.
import { createServer } from 'node:http';
import { setTimeout as wait } from 'node:timers/promises';
import { assert } from 'holdfast';
import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';

const tie = tieIn(sqljs());
const table = (knex) => knex.schema.createTable('user', (columns) => columns.increments());
const user = tie.define('user', table, (input) => ({ id: input?.id }));
await tie.register([user]);

async function befriend() {
  const id = await tie.create(user({}));
  return tie.create(user({}), { upstream: [user({ id })] });
}

const routes = {
  '/fine': befriend,
  '/orphan': async () =>
    tie
      .knex('user')
      .where({ id: await befriend() })
      .del(),
  '/late': () => wait(500).then(() => assert(false, 'Too late')),
};

const api = createServer(async (request, response) => {
  if (request.method === 'OPTIONS') return response.writeHead(405).end();
  await routes[request.url]().catch(() => {});
  response.writeHead(200, { 'Access-Control-Allow-Origin': '*' }).end('done');
}).listen(0, '127.0.0.1');

createServer(async (request, response) => {
  const origin = `http://127.0.0.1:${api.address().port}`;
  if (request.url.startsWith('/through')) await fetch(origin + request.url.slice('/through'.length));
  response
    .setHeader('Content-Type', 'text/html')
    .end(`<script>call = (path) => fetch('${origin}' + path).then((r) => r.text())</script>`);
}).listen(Number(process.env.PORT), '127.0.0.1');
