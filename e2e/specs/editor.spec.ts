import { deflateSync } from 'node:zlib';
import { CAPTIONS } from '../../app/tour/captions.ts';
import { expect, test } from '../support/test.ts';

test('errors and output show with their line', async ({ app }) => {
  await app.open('blank');
  const cases = [
    ['const a: number = 1;\nconst b = (;', /SyntaxError.*line 2/],
    ['const a = 1;\n\nconst a = 2;', /already been declared.*line 3/],
    ["\nimport { wach } from 'holdfast';\nwach();", /no export named "wach".*line 2/],
    ["import fs from 'fs';\nfs.x;", /Cannot import "fs".*line 1/],
    [
      'type T = 1;\nconsole.log(new Map([[1n, "<i>"]]));\nnull.x;',
      /new Map\(\[\[1n, "<i>"\]\]\)line 2Uncaught TypeError.*line 3/,
    ],
    ["\nsetTimeout(() => { throw new Error('later'); });", /Uncaught Error: laterline 2/],
    ["\n\nvoid Promise.reject(new Error('unhandled'));", /Uncaught Error: unhandledline 3/],
  ];
  for (const [code, expected] of cases) {
    await app.run(code);
    await expect(app.console).toHaveText(expected);
  }
  await expect(app.markedLines).toHaveCount(1);
  await app.button('line 3').click();
  await expect(app.activeLine).toContainText('unhandled');
});

test('Stop ends an endless loop, a flooding one too', async ({ app, page }) => {
  await app.open('blank');
  await app.run("console.log('before');\nwhile (true) {}");
  await expect(app.console).toContainText('before');
  await app.button('Stop').click();
  await expect(app.status).toHaveText('Stopped');

  await app.run("import { is } from 'holdfast';\nfor (let n = 0; ; n++) is.valid(is.string, [n]);");
  await expect(page.getByText(/[\d,]+ dropped/)).toBeVisible();
  expect(await app.failures.count()).toBeLessThan(40);
  await app.button('Stop').click();
  await expect(app.console).toContainText('Output stops after 1000 lines.');
  await app.run("console.log('again');");
  await expect(app.console).toHaveText(/^again/);
});

test("the editor completes Holdfast's names", async ({ app, page }) => {
  await app.open('blank');
  await app.type('');
  await page.keyboard.press('Backspace');
  await page.keyboard.type('is.stringBet');
  await expect(page.getByRole('option', { name: 'stringBetween' })).toBeVisible();
  await page.keyboard.type('; onVio');
  await expect(page.getByRole('option', { name: /onViolation/ })).toBeVisible();
});

test('drafts survive a reload, and reset one scenario at a time', async ({ app, page }) => {
  await app.open('blank');
  await app.type("console.log('mine');");
  await app.open('sites');
  await app.type("console.log('other');");
  await page.reload();
  await expect(app.console).toContainText('other');
  await app.button('Reset').click();
  await expect(app.failures).toHaveCount(1);
  await app.open('blank');
  await expect(app.console).toContainText('mine');
});

test('shared code is shown, not run until Run, and leaves the draft alone', async ({ app, page }) => {
  await app.open('blank');
  await app.type("console.log('shared 😀');");
  await app.button('Share').click();
  await expect(page.getByText('Link copied.')).toBeVisible();
  const link = await app.clipboard();
  await app.type("console.log('my draft');");

  await page.goto('about:blank');
  let workers = 0;
  page.on('worker', () => workers++);
  await page.goto(link);
  await expect(app.editor).toHaveText("console.log('shared 😀');");
  await app.type("console.log('shared, edited');");
  expect(workers).toBe(0);
  await app.button('Run').click();
  await expect(app.console).toContainText('shared, edited');
  await app.open('blank');
  await expect(app.editor).toHaveText("console.log('my draft');");

  await page.goto(link);
  await app.button('Keep as my draft').click();
  await page.reload();
  await expect(app.console).toContainText('shared 😀');
});

test('a draft and a link in format 1 open, and a bad link says what is wrong', async ({
  app,
  page,
  site,
}) => {
  await page.addInitScript(() =>
    localStorage.setItem('holdfast.draft.blank', '{"version":1,"code":"console.log(1)"}'),
  );
  await app.open('blank');
  await expect(app.editor).toHaveText('console.log(1)');
  const payload = deflateSync('console.log("from a link")').toString('base64url');
  await page.goto(`${site}#/blank?code=1.${payload}).`);
  await expect(app.editor).toHaveText('console.log("from a link")');
  const bomb = deflateSync(Buffer.alloc(5e6, 32)).toString('base64url');
  for (const [code, message] of [
    [`1.${payload.slice(0, -6)}`, 'cut short'],
    [`2.${payload}`, 'newer Holdfast'],
    [`1.${bomb}`, 'at most 200 kB'],
    ['junk', 'damaged'],
  ]) {
    await page.goto(`${site}#/blank?code=${code}`);
    await expect(page.getByRole('alert')).toContainText(message);
  }
});

test('knex and sql.js load only for scenarios that use them', async ({ app, context }) => {
  const bodies = [];
  context.on(
    'response',
    (response) => response.url().endsWith('.js') && bodies.push(response.text().catch(() => '')),
  );
  const loaded = () =>
    Promise.all(bodies).then((texts) =>
      [/Unable to acquire a connection/, /sqlite3_open/].map((mark) => mark.test(texts.join())),
    );
  for (const name of ['sites', 'arguments', 'explore', 'database']) await app.open(name);
  expect(await loaded()).toEqual([false, false]);
  await app.open('forum');
  await expect(app.console).toContainText('grace');
  expect(await loaded()).toEqual([true, true]);
});

test('the tour plays every caption on the real app, and leaves drafts alone', async ({ app, page }) => {
  await app.open('sites');
  await app.type("console.log('my draft');");
  await app.button('Take the tour').click();
  const proofs = {
    leak: app.failures.filter({ hasText: 'Parent site of HQ' }),
    leakObject: page.getByRole('table', { name: 'Invariants' }),
    cure: page.getByText('3 invariants hold.'),
    whoMethod: app.detail.getByText('the rule held as it began'),
    whoKept: app.detail.getByText('Handed in by'),
    whoStore: app.detail.getByText('sort').first(),
    store: page.getByText('1 suspect'),
    storeRule: app.failures.filter({ hasText: 'not in tasks' }),
    badArgument: app.failures.filter({ hasText: 'failed date check' }),
    forum: app.card(/^grace/),
    forumPost: app.card(/^Thanks!/),
    forumQueries: page.getByRole('listbox', { name: 'Queries' }),
    forumDangling: app.card(/^missing, user 2/),
    database: app.card(/^Sencha/),
    databaseAudit: app.failures.filter({ hasText: 'category_id 9' }),
    badge: app.button('Holdfast: 1 failure'),
    docked: page
      .getByRole('region', { name: 'Holdfast panel' })
      .getByRole('option', { name: /2 failed integer check/ }),
  };
  for (const [name, caption] of Object.entries(CAPTIONS)) {
    await expect(page.getByText(caption)).toBeVisible();
    await expect(proofs[name]).toBeVisible();
    await app.button(/^(Next|Finish)$/).click();
  }
  await expect(page.getByRole('region', { name: 'Holdfast panel' })).toHaveCount(0);
  await app.open('sites');
  await expect(app.editor).toHaveText("console.log('my draft');");
});

test('a search that hangs is stopped, with its seed and calls', async ({ app, page }) => {
  await app.open('blank');
  await app.run(
    "import { explore } from 'holdfast/explore';\nconst create = () => ({ knot: false, tie() { this.knot = true; }, walk() { while (this.knot); } });\nawait explore(create, { calls: { tie: [], walk: [] }, seed: 7 });",
  );
  await expect(page.getByRole('log')).toContainText(/did not return\. Seed 7: .*tie\(\), walk\(\)/);
});
