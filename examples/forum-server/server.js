import { fileURLToPath } from 'node:url';
import express from 'express';
import { is } from 'holdfast';
import { post, tie, user, write } from './forum.js';

const app = express();
const folder = (url) => fileURLToPath(new URL(url, import.meta.url));

app.use(express.json(), express.static(folder('public')));
// The page has no bundler, so it loads the panel's modules as they are.
if (process.env.NODE_ENV !== 'production')
  app.use('/holdfast', express.static(folder(new URL('../..', import.meta.resolve('holdfast/panel')))));

app.get('/users', async (request, response) => {
  response.json((await tie.get(user())).user.map(({ self }) => self));
});

app.get('/posts', async (request, response) => {
  const { post: posts = [] } = await tie.get(post());
  response.json(posts.map(({ self, user: users }) => ({ ...self, author: users?.[0]?.self.username })));
});

app.post('/posts', async (request, response) => {
  const { author, body } = request.body ?? {};
  if (!is.valid(is.number, is.stringBetween(1, 200), [author, body])) return response.sendStatus(400);
  response.status(201).json({ id: await write(author, body) });
});

// The bug: plain SQL leaves the user's links behind. tie.del(user({ id })) would take them too.
app.delete('/users/:id', async (request, response) => {
  const id = Number(request.params.id);
  await tie.knex.raw('delete from forum_user where id = ?', [id]);
  response.sendStatus(204);
});

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Forum: http://127.0.0.1:${server.address().port}/`);
});
