import { expect, test } from '../support/test.ts';

test('sites: the leaked write is named and drawn, and the cure turns the panel green', async ({
  app,
  page,
}) => {
  await app.open('sites');
  await expect(app.failures).toHaveText([/Parent site of HQ must exist\..*still broken/]);
  await expect(app.detail).toContainText('getSites().get(1).parentId null → 100');
  await expect(app.detail.locator('mark')).toContainText('hq.parentId = 100;');
  await expect(app.markedLines).toHaveText(['hq.parentId = 100;']);
  await expect(app.cards).toHaveCount(8);
  await expect(app.card(/^missing, site 100, broken/)).toBeVisible();
  await expect(page.locator('.edge.broken')).toHaveCount(1);
  await app.failures.click();
  await expect(app.activeLine).toHaveText('hq.parentId = 100;');

  await app.button('Cure it: return copies').click();
  await expect(page.getByText('3 invariants hold.')).toBeVisible();
  await expect(app.activeLine).toContainText('cloneDeep(sites)');
  await expect(app.cards).toHaveCount(7);
  await app.button('Bring the bug back').click();
  await expect(app.failures).toHaveCount(1);
});

test('sites: the controls act on the live organizer', async ({ app }) => {
  await app.open('sites');
  const pick = (form, label, option) =>
    app.form(form).getByLabel(label, { exact: true }).selectOption({ label: option });
  await pick('Corrupt', 'Site', 'HQ');
  await app.form('Corrupt').getByLabel('Parent id').fill('');
  await app.button('Corrupt').click();
  await expect(app.failures).toHaveText([/recovered/]);
  await app.button('Clear failures').click();

  await app.form('Add site').getByLabel('Name').fill('<b>"Bø"</b>');
  await app.button('Add site').click();
  await expect(app.card(/^<b>"Bø"<\/b>, site 8/)).toBeVisible();
  await pick('Move site', 'Site', 'Athens');
  await app.button('Move site').click();
  await expect(app.console).toContainText('organizer.moveSite(7, 1)');
  await pick('Remove site', 'Site', 'Lisbon');
  await app.button('Remove site').click();
  await expect(app.card(/^Lisbon/)).toHaveCount(0);
  await pick('Remove site', 'Site', 'North Region');
  await app.button('Remove site').click();
  await expect(app.failures).toHaveText([/Precondition failed: it has no children/]);

  await pick('Corrupt', 'Site', 'Oslo');
  await app.form('Corrupt').getByLabel('Parent id').fill('42');
  await app.button('Corrupt').click();
  await expect(app.detail).toContainText('getSites().get(4).parentId 2 → 42');
});

test('arguments: each bad call is a failure, which goes away when the call is mended', async ({
  app,
  page,
}) => {
  await app.open('arguments');
  await expect(app.failures).toHaveText([
    /1971-09-13 failed date check/,
    /stringBetween/,
    /objectWithProps/,
    /evenNumber/,
    /-20 failed numberGT/,
  ]);
  await expect(app.console).toContainText('[WARN] 1971-09-13 failed date check');
  await app.failures.nth(2).click();
  await expect(app.detail).toContainText(
    'argument 1 at address.zip: expected a string of 5 to 10 characters, got number 90210',
  );
  await expect(app.failures.nth(2)).not.toContainText('rabbit');

  await app.failures.nth(3).click();
  await app.detail
    .getByRole('button', { name: /scenario\.ts/ })
    .first()
    .click();
  await expect(app.activeLine).toHaveText('pairUp(7);');
  await page.keyboard.press('Shift+End');
  await page.keyboard.insertText('pairUp(8);');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(app.failures).toHaveText([/date/, /stringBetween/, /objectWithProps/, /numberGT/]);
  await page.keyboard.insertText(' pairUp(9);');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(app.failures.nth(3)).toContainText('9 failed evenNumber check');
});

test('forum: records, links, results and SQL, all from the real database', async ({ app, page }) => {
  await app.open('forum');
  await expect(app.failures).toHaveText([/\{"username":"x"\} failed objectWithProps check/]);
  await expect(app.console).toContainText('{ aggregate: { username: "grace", count: 2 } }');
  await expect(app.console).toContainText('relType: "flagged by", id: 1, username: "ada"');
  await app.tab('Graph').click();
  await expect(app.cards).toHaveCount(6);
  for (const type of ['author', 'starter', 'child', 'flagged by'])
    await expect(page.locator('.edge-label', { hasText: type }).first()).toBeVisible();
  await app.tab('Queries').click();
  await page.getByRole('option', { name: /^insert into `topic`/ }).click();
  await expect(page.getByRole('region', { name: 'Query detail' })).toContainText(
    /"Finding bugs".*create\(topic\).*trx/,
  );

  await app.editor.click();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.insertText("await tie.create(post({ body: 'No author' }));");
  await app.button('Run').click();
  await app.tab('Failures').click();
  await expect(app.failures.nth(1)).toContainText('post 4 has 0 upstream "author" links');
  await app.button('Reset').click();
  await expect(app.failures).toHaveCount(1);
});

test('forum: the controls create, link and delete, and the layout holds still', async ({ app, page }) => {
  await app.open('forum');
  await app.tab('Graph').click();
  const places = () =>
    app.cards.evaluateAll((cards) =>
      cards.map((card) => `${card.ariaLabel} ${card.parentElement.getAttribute('transform')}`),
    );
  await expect(app.cards).toHaveCount(6);
  const before = await places();
  for (const [index, component] of ['post', 'topic', 'user'].entries()) {
    await app.form('Create').getByLabel('Component').selectOption(component);
    await app.form('Create').getByLabel('Text').fill(`New ${component}`);
    await app.button('Create').click();
    await expect(app.cards).toHaveCount(7 + index);
  }
  await app.button('Link').click();
  await expect(page.locator('.edge-label', { hasText: 'likes' })).toBeVisible();
  expect(await places()).toEqual(expect.arrayContaining(before));

  await app.button('Delete row').click();
  await expect(app.card(/^missing, user 2/)).toBeVisible();
  await app.tab('Failures').click();
  await app.failures.filter({ hasText: 'no dangling link' }).click();
  await app.button('List all').click();
  await app.failures.filter({ hasText: 'from user 2 to post 2 dangles' }).click();
  await app.button('Show in graph').click();
  await expect(page.getByRole('region', { name: 'Record', exact: true })).toContainText('Check relay 70.');
});

test('forum: the query builder shows the code, the result and the SQL', async ({ app, page }) => {
  await app.open('forum');
  await page.getByText('Query builder').click();
  const field = (name) => app.form('Query').getByLabel(name, { exact: true });
  const result = async () => JSON.parse((await field('Query result').textContent()) ?? '');
  await field('Component').selectOption('post');
  await field('filterUpstreamBy').selectOption('user 2');
  await field('filterUpstreamBy relType').fill('author');
  await field('where column').selectOption('body');
  await field('where operator').selectOption('<>');
  await field('where value').fill('"); drop --');
  await field('orderBy column').selectOption('id');
  await field('order').selectOption('desc');
  for (const [name, value] of Object.entries({
    upstreamLimit: '1',
    downstreamLimit: '0',
    offset: '1',
    limit: '1',
  }))
    await field(name).fill(value);
  await expect(field('Query code')).toContainText('filterUpstreamBy: [user({ id: 2, relType: "author" })]');
  await app.button('Get').click();
  await expect
    .poll(result)
    .toMatchObject({ post: [{ self: { id: 2 }, topic: [{ self: { relType: 'child' } }] }] });
  await expect(field('Query SQL')).toContainText('order by `id` desc limit ? offset ?');

  await field('offset').fill('');
  await field('aggregate').selectOption('count');
  await field('aggregate column').selectOption('*');
  await field('group by').selectOption('topic');
  await app.button('Get').click();
  await expect.poll(result).toEqual({ post: [{ aggregate: { id: 1, title: 'Finding bugs', count: 2 } }] });
  await field('filterDownstreamBy').selectOption('user');
  await app.button('Get').click();
  await expect(app.console).toContainText('an id or a relType is required');
});

test('explore: three calls are found, stepped through, copied and cured', async ({ app, page }) => {
  await app.open('explore');
  await expect(page.getByRole('list', { name: 'Calls' }).getByRole('listitem')).toHaveText([
    /addSite/,
    /addSite/,
    /removeSite.*must exist/,
  ]);
  await expect(app.card(/^missing/)).toBeVisible();
  await expect(app.failures).toHaveCount(1);
  await app.button('Previous call').click();
  await expect(app.card(/^Site/)).toHaveCount(2);
  await expect(app.failures).toHaveCount(0);
  await app.button('Next call').click();
  await expect(app.failures).toHaveCount(1);
  await app.button('Copy the test').click();
  await expect.poll(app.clipboard).toMatch(/import \{ createOrganizer as create \}[^]*subject\.removeSite\(/);
  await app.button('Add the precondition').click();
  await expect(
    page
      .getByText('The search came back clean (3,000 sequences')
      .or(page.getByText('Time ran out with nothing found')),
  ).toBeVisible();
});

test('explore: a long search shows its progress, and Stop ends it', async ({ app, page }) => {
  await app.open('explore');
  await app.run(`import { is } from 'holdfast'; import { explore } from 'holdfast/explore';
export const search = (onProgress) => explore(() => ({ add() {} }), { calls: { add: [is.integer] }, runs: 1e9, timeoutMs: 1e6, onProgress });`);
  await expect(page.getByText(/[1-9][\d,]* sequences tried/)).toBeVisible();
  await app.button('Stop').click();
  await expect(page.getByText('No search has finished.')).toBeVisible();
});

test('10,000 sites: both ways are measured live, and the slow one is pointed to each()', async ({
  app,
  page,
  site,
}) => {
  await page.goto(`${site}#/scale`);
  await expect(page.getByRole('progressbar', { name: 'each' })).toHaveAttribute('value', '10000');
  await expect(page.getByText(/the full rescan took [\d.]+ times as long as each/)).toBeVisible();
  await app.tab('Failures').click();
  await expect(page.getByText(/of full rescan takes .* each\(\)/).first()).toBeVisible({ timeout: 60_000 });
  await expect(page.getByText('No failures')).toBeVisible();
});
