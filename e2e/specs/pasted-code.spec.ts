import { expect, test } from '../support/test.ts';

test.beforeEach(({ app }) => app.open('blank'));

test('code for fn-arg-validator, object-diagnostics and lodash runs by require and by import', async ({
  app,
}) => {
  const body = `
function greet(name) { is.valid(is.string, arguments); }
greet(7);
const range = new ObjectDiagnostics().addTo({ to: 2, diagnostics() { assert(this.to > 0, 'Backwards'); } });
try { range.to = -1; } catch {}
console.log(_.chunk([1, 2, 3], 2), _([1, 2]).map((n) => n * 2).value(), last([4, 5]), process.env.HOME);`;
  const heads = [
    "const is = require('fn-arg-validator'), _ = require('lodash'), last = require('lodash/last'); const { assert, ObjectDiagnostics } = require('object-diagnostics'); module.exports = { greet };",
    "import is from 'fn-arg-validator'; import _, { last } from 'lodash'; import { assert, ObjectDiagnostics } from 'object-diagnostics'; const require = 1;",
  ];
  for (const head of heads) {
    await app.run(head + body);
    await expect(app.console).toContainText('[[1, 2], [3]] [2, 4] 5 undefined');
    await expect(app.failures).toHaveText([
      /7 failed string check.*scenario.ts:3$/,
      /Backwards.*scenario.ts:5$/,
    ]);
  }
  await app.run("console.log('first');\nrequire('fs');");
  await expect(app.console).toHaveText(/^first.*Cannot require "fs". The playground has .*tie-in.*line 2$/);
});

test('a tie-in config for a server runs on sql.js, with a note, and its result is a tree', async ({
  app,
}) => {
  await app.run(`const tie = require('tie-in')({ client: 'pg', connection: 'postgresql://localhost/forum' }, 'my_');
const [user, post] = [require('./components/user')(tie), require('tie-in/components/post')(tie)];
async function main() {
  await tie.register([user, post]);
  const id = await tie.create(user({ username: 'Ida', email: 'ida@localhost' }));
  await tie.create(post({ content: 'Hello' }), { upstream: [user({ id, relType: 'author' })] });
  const found = await tie.get(post());
  console.log('Found:', found);
  found.post[0].user[0].self.username = 'changed later';
}
main();`);
  await expect(app.console).toContainText(/through "pg", so this runs on sql\.js.*line 1/);
  for (const name of [/^\{ post/, /^post:/, /^0:/, /^user:/, /^0: \{ self: \{ relType/, /^self: \{ relType/])
    await app.console.getByRole('button', { name }).click();
  await expect(app.console.locator('.leaf', { hasText: 'username:' })).toHaveText('username: "Ida"');
});

test('decorators run, and keep their lines', async ({ app }) => {
  await app.run(`import { configure, contract } from 'holdfast';
configure({ mode: 'report' });
const order: string[] = [];
const noted = (label: string) => (_: unknown, { kind, name, addInitializer }) => {
  order.push(\`\${label} \${kind} \${name}\`);
  if (label === 'bound') addInitializer(function () { this[name] = this[name].bind(this); });
};
const doubled = () => (value: number) => value * 2;
@noted('outer') export class Stack {
  @doubled size = 21;
  items: number[] = []; // as in a@b.c
  @noted('bound')
  @contract({
    requires: (item: number) => item >= 0,
  })
  push(item: number) { this.items.push(this.#half(item)); }
  @contract({ ensures: (result) => result < 5 }) #half(n: number) { return n / 2; }
  @noted('on') static get empty() { return new Stack(); }
}
class Child extends Stack {}
const stack = new Child();
const { push } = stack;
push(-2);
push(20);
console.log(order.join(), stack.size, stack.items, Stack.empty.size);`);
  await expect(app.console).toContainText(
    'bound method push,on getter empty,outer class Stack 42 [-1, 10] 42',
  );
  await expect(app.failures).toHaveText([
    /Precondition.*push.*scenario.ts:23$/,
    /Postcondition.*scenario.ts:16$/,
  ]);
  await expect(app.detail).toContainText('scenario.ts:13');
});

test('green means that checks ran and held', async ({ app, page }) => {
  const verdict = page.locator('.empty');
  const checks = "import { assert, is } from 'holdfast';\nassert(true); is.valid(is.number, [1]);\n";
  // Its trials pass many checks, and fail one that the panel is not told of.
  const search = `import { assert } from 'holdfast'; import { explore } from 'holdfast/explore';
const found = await explore(() => ({ n: 0, up() { assert(true); this.n++; } }), { calls: { up: [] }, invariants: { small: ({ n }) => n < 3 } });`;
  const cases = [
    ['console.log(1);', /^Nothing has been checked/, false],
    [checks, /^No failures2 checks of arguments, assertions and contracts held/, true],
    [`${checks}null.x;`, /^The run ended with an error.*2 checks/, false],
    [`${checks}assert(1);`, /^No failures3 checks/, true],
    [`${checks}setTimeout(() => null.x);`, /^The run ended with an error/, false],
    [`${search}console.log(found.failure.message);`, /^Nothing has been checked/, false],
    ['let = = 1', /^The run ended with an error/, false],
  ];
  for (const [code, text, green] of cases) {
    await app.run(code);
    await expect(app.status).toHaveText(/Finished|error/);
    await expect(verdict).toHaveText(text);
    await expect(page.locator('.empty.good, .count.good')).toHaveCount(green ? 2 : 0);
  }
  await app.run(`${checks}while (true);`);
  await app.button('Stop').click();
  await expect(verdict).toHaveText(/^The run was stopped/);
});

test('the pages are grouped by purpose, with the site organizer first', async ({ page }) => {
  const nav = page.getByRole('navigation');
  await expect(nav.getByRole('link')).toHaveCount(9);
  await expect(nav.getByRole('link').first()).toHaveText('Sites');
  await expect(nav.getByRole('group', { name: 'Check a database' }).getByRole('link')).toHaveText([
    'Forum',
    'Database',
  ]);
});
