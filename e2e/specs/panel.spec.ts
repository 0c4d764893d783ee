import { expect, test } from '../support/test.ts';

const report = (name, buffer) => ({ name, mimeType: 'application/json', buffer: Buffer.from(buffer) });

test('failures are grouped, searched, filtered, paused and cleared', async ({ app, page }) => {
  await app.open('blank');
  await app.run(`import { assert, is } from 'holdfast';
for (let n = 0; n < 3; n++) is.valid(is.number, ['<img src=x onerror=alert(1)>']);
try { assert(false, 'Needle'); } catch {}
new BroadcastChannel('go').onmessage = () => is.valid(is.string, [7]);`);
  await expect(app.failures).toHaveText([/<img src=x onerror=alert\(1\)> failed number check×3/, /Needle/]);
  await page.getByLabel('Search failures').fill('needle');
  await expect(app.failures).toHaveText([/Needle/]);
  await page.getByLabel('Kind').selectOption('argument');
  await expect(page.getByText('No failure matches')).toBeVisible();
  await page.getByLabel('Search failures').fill('');

  await app.button('Pause').click();
  await page.evaluate(() => new BroadcastChannel('go').postMessage(1));
  await expect(app.console).toContainText('7 failed string check');
  await expect(app.failures).toHaveCount(1);
  await app.button('Resume').click();
  await expect(app.failures).toHaveCount(2);
  await app.button('Clear failures').click();
  await expect(page.getByRole('listbox', { name: 'Failures' })).toHaveCount(0);
});

test('an idle panel finds what no operation saw', async ({ app }) => {
  await app.open('blank');
  await app.run(
    "import { watch } from 'holdfast';\nconst bytes = new Uint8Array([1]);\nexport const state = watch({}, { invariants: { positive: () => bytes[0] > 0 } });\nnew TextEncoder().encodeInto('\\0', bytes);",
  );
  await expect(app.detail).toContainText(/Invariant "positive" does not hold.*Not known/);
});

test('with no proof of one write, those that could have broken the rule are shown with their lines', async ({
  app,
}) => {
  await app.open('blank');
  await app.run(`import { watch } from 'holdfast';
const pair = watch({ a: 0, b: 0, note: '' }, { inPlace: true, invariants: { even: ({ a, b }) => a === b } });
pair.a += 1;
pair.note = 'innocent';
pair.b -= 1;`);
  await expect(app.detail).toContainText(
    /Not proven.*Possibly broken bya 0 → 1 scenario.ts:3b 0 → -1 scenario.ts:5The rule read/,
  );
});

test('objects: invariants, a lazy state tree, and what each call changed', async ({ app, page }) => {
  await app.open('sites');
  await app.button('Copy as test').click();
  await expect.poll(app.clipboard).toContain('(subject) => { subject.getSites().get(1).parentId = 100; },');
  await app.button('Show object').click();
  await expect(page.getByRole('row', { name: /every parent exists broken \d+/ })).toBeVisible();

  await app.run(`import { watch } from 'holdfast';
const state = { big: 10n ** 20n, map: new Map([['k', new Set([1])]]), list: Array.from({ length: 500 }, (_, n) => n), token: 'hunter2',
  get trap() { throw new Error('fired'); }, grow() { this.big++; } };
state.self = state;
watch(state, { name: 'odd' }).grow();
watch({}, { name: 'second', state() { throw new Error('no state'); } });`);
  const tree = page.getByRole('list', { name: 'State' });
  await expect(tree).toContainText(
    /big: 100000000000000000001n.*token: \[masked\].*trap: \[getter\].*self: \[circular\]/,
  );
  await tree.getByRole('button', { name: /^map:/ }).click();
  await tree.getByRole('button', { name: /^"k": Set\(1\)/ }).click();
  await expect(tree.getByText('0: 1')).toBeVisible();
  await tree.getByRole('button', { name: /^list:/ }).click();
  await app.button('485 more').click();
  await expect(app.button('400 more')).toBeVisible();
  await page.getByRole('option', { name: /grow\(\)/ }).click();
  await expect(page.getByRole('group', { name: 'What it changed' })).toContainText(
    'big 100000000000000000000n → 100000000000000000001n',
  );
  await page.getByRole('option', { name: /second/ }).click();
  await expect(page.getByText('no state', { exact: true })).toBeVisible();
});

test('graph: levels, search, filters, fields, focus, zoom and export', async ({ app, page }) => {
  await app.open('forum');
  await app.tab('Graph').click();
  await app.button('Schema').click();
  await expect(page.locator('.edge-label', { hasText: 'author ×3' })).toBeVisible();
  await app.card(/^user, 2 records/).click();
  await expect(app.cards).toHaveCount(2);
  await app.card(/^grace/).click();
  await expect(page.getByRole('region', { name: 'Record', exact: true })).toContainText('usernamegrace');
  await app.button('Expand downstream').click();
  await expect(app.cards).toHaveCount(4);
  await app.card(/^Check relay/).click();
  await app.button('Expand upstream').click();
  await expect(app.card(/^Finding bugs/)).toBeVisible();
  await app.button('Focus').click();
  await expect(app.cards).toHaveCount(3);
  await app.button('Close record').click();
  await app.button('Show all').click();
  await page.getByLabel('Search records').fill('MOTH');
  await expect(app.cards).toHaveCount(1);
  await page.getByLabel('Search records').fill('');

  await app.button('Filter').click();
  await page.getByLabel('topic', { exact: true }).last().uncheck();
  await page.getByLabel('author', { exact: true }).last().uncheck();
  await expect(page.locator('.edge-label')).toHaveText(['flagged by']);
  await expect(app.cards).toHaveCount(5);

  const width = async () => Math.round((await app.cards.first().boundingBox()).width);
  const fitted = await width();
  await app.button('Zoom in').click();
  expect(await width()).toBeGreaterThan(fitted);
  await app.button('Zoom out').click({ clickCount: 2 });
  expect(await width()).toBeLessThan(fitted);
  await app.button('Fit to view').click();
  await app.button('Tidy layout').click();
  expect(await width()).toBe(fitted);

  expect(String(await app.download('Export Mermaid'))).toMatch(
    /^flowchart TB[^]*"Where to start#63; - post 1"[^]*-->\|"flagged by"\|/,
  );
  const svg = String(await app.download('Export SVG'));
  const texts = await page.evaluate(
    (text) =>
      [...new DOMParser().parseFromString(text, 'image/svg+xml').querySelectorAll('text[fill]')].map(
        (node) => node.textContent,
      ),
    svg,
  );
  expect(texts).toEqual(expect.arrayContaining(['ada', 'flagged by']));
});

const HUB = `import { sqljs } from 'holdfast/sqljs'; import tieIn from 'holdfast/tie-in';
const tie = tieIn(sqljs());
const item = tie.define('item', (knex) => knex.schema.createTable('item', (t) => { t.increments(); t.string('name'); }), (i) => ({ id: i?.id, name: i?.name }));
await tie.register([item]);
await tie.create(item({ name: 'hub' }));
await tie.createMany(Array.from({ length: 1252 }, (_, n) => item({ name: 'leaf ' + n })), { upstream: [item({ id: 1 })] });
await tie.createRels(item({ id: 2 }), { downstream: [item({ id: 2, relType: 'itself' }), item({ id: 3, relType: 'one' }), item({ id: 3, relType: 'two' })] });
for (let id = 1; id <= 12; id++) await tie.get(item({ id }), { upstreamLimit: 0, downstreamLimit: 0 });
await tie.knex.transaction((trx) => tie.create(item({ name: 'rolled back' }), trx).then(() => trx.rollback()));
await tie.knex('nowhere').catch(() => {});`;

test('graph: a hub pages, parallel links and self-links are apart, and rolled-back rows never show', async ({
  app,
  page,
}) => {
  await app.open('blank');
  await app.run(HUB);
  await expect(app.status).toHaveText('Finished');
  await app.tab('Graph').click();
  await app.card(/^item, 1,253 records/).click();
  await expect(app.cards).toHaveCount(24);
  const boxes = await Promise.all(
    ['one', 'two', 'itself'].map((name) => page.locator('.edge-label', { hasText: name }).boundingBox()),
  );
  for (const a of boxes)
    expect(
      boxes.filter(
        (b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height,
      ),
    ).toHaveLength(1);
  await app.button('More records').click();
  await expect(app.cards).toHaveCount(48);
  await app.card(/^hub/).press('Enter');
  await app.button('Focus').click();
  await app.card('1,240 more downstream of hub').press('Enter');
  await expect(app.card('1,228 more downstream of hub')).toHaveCount(1);
  await page.getByLabel('Search records').fill('rolled');
  await expect(page.getByText('No records here')).toBeVisible();
});

test('queries: bursts, errors, search and clear', async ({ app, page }) => {
  await app.open('blank');
  await app.run(HUB);
  await app.tab('Queries').click();
  await expect(page.getByText('ran 12 times in a burst')).toBeVisible();
  await page.getByLabel('Search queries').fill('nowhere');
  await expect(page.getByRole('region', { name: 'Query detail' })).toContainText('no such table: nowhere');
  await app.button('Clear queries').click();
  await expect(page.getByText('No queries yet')).toBeVisible();
});

test('a report is saved, and opens read-only however it was re-saved', async ({ app, page }) => {
  await app.open('sites');
  await expect(app.cards).toHaveCount(8);
  const text = String(await app.download('Save report'));
  await app.open('blank');
  const open = (file) => page.getByLabel('Report file').setInputFiles(file);
  await open(report('windows.json', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')));
  await expect(page.getByText('Read-only report windows.json')).toBeVisible();
  await expect(app.detail.locator('mark')).toContainText('hq.parentId = 100;');
  await expect(app.cards).toHaveCount(8);
  await expect(app.button('Clear failures')).toHaveCount(0);
  await open(report('cut.json', text.slice(0, 900)));
  await expect(page.getByRole('alert')).toContainText('truncated');
  await app.button('Dismiss').click();
  await app.tab('Objects').click();
  await expect(page.getByRole('list', { name: 'State' })).toContainText('parentId: 100');
  await app.button('Back to live').click();
  await expect(page.getByRole('option', { name: /account/ })).toBeVisible();
});

test('a fault in one view leaves the others working', async ({ app, page, errors }) => {
  await app.open('sites');
  await expect(app.failures).toHaveCount(1);
  const saved = JSON.parse(await app.download('Save report'));
  saved.subjects[0].info.rules[0].runs = null;
  await page.getByLabel('Report file').setInputFiles(report('odd.json', JSON.stringify(saved)));
  await app.tab('Objects').click();
  await expect(page.getByRole('alert')).toContainText('This view could not be shown');
  await app.tab('Failures').click();
  await expect(app.failures).toHaveCount(1);
  expect(errors.splice(0)).toEqual([expect.stringContaining('The panel failed')]);
});

test('it works by keyboard alone', async ({ app, page }) => {
  await app.open('arguments');
  await page.getByRole('listbox', { name: 'Failures' }).focus();
  await page.keyboard.press('End');
  await page.keyboard.press('ArrowUp');
  await expect(app.detail).toContainText('evenNumber');
  await app.tab('Failures').focus();
  for (const empty of ['Nothing is being watched', 'Nothing to draw yet', 'No queries yet']) {
    await page.keyboard.press('ArrowRight');
    await expect(page.getByText(empty)).toBeVisible();
  }
  await expect(app.tab('Queries')).toBeFocused();
});
