import('/holdfast/entries/src/panel.js').then(
  ({ mountPanel }) => mountPanel(),
  // In production the server does not have it.
  () => {},
);

const form = document.querySelector('form');
const get = async (path) => (await fetch(path)).json();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function userRow({ id, username }) {
  const onclick = () => fetch(`/users/${id}`, { method: 'DELETE' }).then(show);
  return element(
    'li',
    {},
    username,
    element('button', { onclick, ariaLabel: `Delete ${username}` }, 'Delete'),
  );
}

async function show() {
  const [users, posts] = await Promise.all([get('/users'), get('/posts')]);
  const postRow = ({ body, author = '?' }) => element('li', {}, body, element('b', {}, author));
  document.querySelector('#posts').replaceChildren(...posts.map(postRow));
  document.querySelector('#users').replaceChildren(...users.map(userRow));
  form.author.replaceChildren(...users.map(({ id, username }) => new Option(username, id)));
}

form.onsubmit = async (event) => {
  event.preventDefault();
  const body = JSON.stringify({ author: Number(form.author.value), body: form.body.value });
  await fetch('/posts', { method: 'POST', headers: { 'Content-Type': 'application/json' }, body });
  form.body.value = '';
  await show();
};

await show();
