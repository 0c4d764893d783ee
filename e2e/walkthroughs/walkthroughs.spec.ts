import { step } from 'holdfast/playwright';
import { CAPTIONS } from '../../app/tour/captions.ts';
import { start, startVite } from '../support/consumers.ts';
import { followGuide } from '../support/guide.ts';
import { expect, panelOf, test } from '../support/test.ts';

test('Catch the leaked write, and cure it', async ({ app, page }) => {
  await step(page, CAPTIONS.leak, async () => {
    await app.open('sites');
    await expect(app.detail.locator('mark')).toContainText('hq.parentId = 100');
    await expect(app.detail).toContainText('Leaked bygetSites()');
    await expect(app.card(/^missing/)).toBeVisible();
  });
  await step(page, CAPTIONS.leakObject, async () => {
    await app.button('Show object').click();
    await expect(page.getByRole('row', { name: /every parent exists broken/ })).toBeVisible();
    await expect(page.getByRole('list', { name: 'State' })).toContainText('parentId: 100');
    await expect(page.getByRole('listbox', { name: 'Timeline' }).getByRole('option')).toHaveCount(9);
  });
  await step(page, CAPTIONS.cure, async () => {
    await app.tab('Failures').click();
    await app.button('Cure it: return copies').click();
    await expect(page.getByText('3 invariants hold.')).toBeVisible();
    await expect(app.cards).toHaveCount(7);
  });
});

test('Who changed my state?', async ({ app, page }) => {
  await step(page, CAPTIONS.whoMethod, async () => {
    await app.open('who');
    await expect(app.detail.locator('mark')).toHaveText([
      /account.withdraw\(80\)/,
      /this.#balance -= amount \+ FEE/,
    ]);
    await expect(app.detail).toContainText('Changed#balance 80 → -2');
    await expect(app.markedLines).toHaveCount(4);
  });
  await step(page, CAPTIONS.whoKept, async () => {
    await app.failures.nth(1).click();
    await expect(app.detail.locator('mark')).toContainText('tea.qty -= 2');
    await expect(app.detail).toContainText(/Writeitems\[0\].qty 2 → 0Handed in byadd/);
  });
  await step(page, CAPTIONS.whoStore, async () => {
    await app.failures.nth(2).click();
    await expect(app.detail.locator('mark')).toContainText('scores.sort(');
    await expect(app.detail).toContainText('Writescores [3, 9, 4] → [9, 4, 3]');
  });
});

test('Catch a stale id with no rule written', async ({ app, page }) => {
  await step(page, CAPTIONS.store, async () => {
    await app.open('store');
    const pinned = page
      .getByRole('list', { name: 'Inferred references' })
      .getByRole('listitem')
      .filter({ hasText: 'pinned.*' });
    await expect(pinned).toContainText(/suspect.*pinned\[1\] is "t2", which is not in tasks/);
    await pinned.getByRole('button', { name: 'Check' }).click();
    await expect(pinned).toContainText('broken');
  });
  await step(page, CAPTIONS.storeRule, async () => {
    await app.tab('Failures').click();
    await expect(app.failures).toHaveCount(0);
    await app.button('Make it a rule').click();
    await expect(app.detail).toContainText(/pinned\[1\] is "t2".*remove/);
    await expect(app.card(/^missing, tasks t2/)).toBeVisible();
  });
});

test('A bad argument', async ({ app, page }) => {
  await step(page, CAPTIONS.badArgument, async () => {
    await app.open('arguments');
    await app.failures.first().click();
    await expect(app.detail).toContainText('argument 3: expected a Date, got string "1971-09-13"');
  });
});

test('Build a forum, and follow its graph', async ({ app, page }) => {
  const placeOfAda = () => app.card(/^ada/).evaluate((card) => card.parentElement.getAttribute('transform'));
  await step(page, CAPTIONS.forum, async () => {
    await app.open('forum');
    await app.tab('Graph').click();
    await expect(app.cards).toHaveCount(6);
    await expect(page.locator('.edge-label', { hasText: 'flagged by' })).toBeVisible();
  });
  await step(page, CAPTIONS.forumPost, async () => {
    const before = await placeOfAda();
    await app.button('Create').click();
    await expect(app.card(/^Thanks!/)).toBeVisible();
    expect(await placeOfAda()).toBe(before);
  });
  await step(page, CAPTIONS.forumQueries, async () => {
    await app.tab('Queries').click();
    await page.getByRole('option', { name: /^insert into `topic`/ }).click();
    await expect(page.getByRole('region', { name: 'Query detail' })).toContainText(
      /Rows1Duration.*create\(topic\)/,
    );
  });
  await step(page, CAPTIONS.forumDangling, async () => {
    await app.tab('Failures').click();
    await app.button('Delete row').click();
    await expect(app.detail).toContainText('user 2 does not exist');
    await expect(app.card(/^missing, user 2/)).toBeVisible();
  });
});

test('Audit a database', async ({ app, page }) => {
  await page.setViewportSize({ width: 1400, height: 760 });
  await step(page, CAPTIONS.database, async () => {
    await app.open('database');
    await app.button('Try a sample').click();
    await app.button('Schema').click();
    await expect(page.getByText('5 tables, 5 kinds of link')).toBeVisible();
  });
  await step(page, CAPTIONS.databaseAudit, async () => {
    await app.button('2 problems with references').click();
    await expect(app.detail).toContainText('TableordersRowid = 2Columncustomer_idMissing value5');
    await expect(app.card(/^missing/).first()).toBeVisible();
  });
  await step(
    page,
    'Each table’s rows are beside the graph. A reference is a link, and a broken one is marked.',
    async () => {
      await page
        .getByRole('listbox', { name: 'Tables' })
        .getByRole('option', { name: /^products/ })
        .click();
      await app.tab('Graph').click();
      await app.button('Columns').click();
      await expect(page.getByRole('grid').getByRole('img', { name: 'Broken reference' })).toHaveCount(1);
      await expect(app.card(/^products/)).toContainText('category_id → categories');
    },
  );
});

test('The panel inside a host app', async ({ page }) => {
  const vite = startVite('react-vite');
  const panel = panelOf(page);
  await page.setViewportSize({ width: 1200, height: 680 });
  try {
    await step(page, CAPTIONS.badge, async () => {
      await page.goto(await vite.url());
      await panel.button('Remove one').click();
      await expect(panel.button('Holdfast: 1 failure')).toBeVisible();
    });
    await step(page, CAPTIONS.docked, async () => {
      await panel.button(/^Holdfast/).click();
      await expect(panel.detail.locator('mark')).toContainText('set(({ count })');
    });
  } finally {
    await page.close();
    await vite.stop();
  }
});

test('A server in the panel', async ({ page }) => {
  const server = start('forum-server', 'npm', ['start', '--ignore-scripts'], { PORT: '0' });
  const panel = panelOf(page);
  await page.setViewportSize({ width: 1200, height: 680 });
  try {
    await step(
      page,
      'An Express server runs under holdfast run. A route deletes a user with plain SQL.',
      async () => {
        await page.goto(await server.url('Forum:'));
        await panel.button('Delete grace').click();
        await expect(panel.button('Holdfast: 1 failure')).toBeVisible();
      },
    );
    await step(
      page,
      'The page’s panel shows the dangling link, the request, the statement and its line.',
      async () => {
        await panel.button(/^Holdfast/).click();
        await expect(panel.detail).toContainText(
          /user 2 does not exist.*RequestDELETE \/users\/2Caused bydelete from forum_user/s,
        );
        await expect(panel.detail.locator('mark')).toContainText('tie.knex.raw(');
      },
    );
    await step(page, 'Each request lists its queries, and what it broke.', async () => {
      await panel.button('DELETE /users/2').click();
      await expect(
        page.getByRole('listbox', { name: 'Queries' }).getByRole('option', { selected: true }),
      ).toContainText('DELETE /users/21 failure1 query');
    });
    await step(page, 'The command’s own panel draws the link to the missing user.', async () => {
      await page.goto(await server.url('panel:'));
      await panel.button('Show in graph').click();
      await expect(panel.card(/^missing, user 2/)).toBeVisible();
    });
  } finally {
    await page.close();
    await server.stop();
  }
});

test('The guide’s first bug', async ({ page }) => {
  [1, 2].forEach(followGuide);
  const vite = startVite('guide');
  const panel = panelOf(page);
  await page.setViewportSize({ width: 1100, height: 556 });
  try {
    await step(
      page,
      'The tea shop’s sale forgets the total. The panel names that line, and the write.',
      async () => {
        await page.goto(await vite.url());
        for (const name of ['Add tea', 'Half price', 'Holdfast: 1 failure']) await panel.button(name).click();
        await expect(panel.detail.locator('mark')).toContainText('item.price /= 2');
      },
    );
  } finally {
    await page.close();
    await vite.stop();
  }
});
