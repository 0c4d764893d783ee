// The built libraries in a plain page, for what only a browser has.
import { rmSync } from 'node:fs';
import { bundlePage } from '../../tools/bundle-page.js';
import { serveFolder } from '../support/static-site.ts';
import { expect, test as base } from '../support/test.ts';

const ENTRY = `
import * as holdfast from 'holdfast';
import * as sqljs from 'holdfast/sqljs';
import { tieIn } from 'holdfast/tie-in';
import * as tieSuite from './packages/tie-in/test/suite/index.ts';
Object.assign(globalThis, holdfast, sqljs, tieSuite, { tieIn });`;

const test = base.extend({
  bundle: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, provide) => {
      const folder = await bundlePage(ENTRY);
      const site = await serveFolder(folder);
      await provide(site.url);
      site.close();
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],
});

test.use({ timezoneId: 'Asia/Kathmandu' });
test.beforeEach(({ page, bundle }) => page.goto(bundle));

test("tie-in's suite passes on sql.js in Chromium", async ({ page }) => {
  const titles = await page.evaluate(() => Object.keys(suite));
  expect(titles.length).toBeGreaterThan(25);
  for (const title of titles) {
    const pairs = await page.evaluate(async (name) => {
      const forum = await openForum(sqljs());
      const compared = [];
      await suite[name](forum, (actual, expected) => compared.push(structuredClone([actual, expected])));
      await forum.close();
      return compared;
    }, title);
    expect(pairs.length).toBeGreaterThan(0);
    for (const [actual, expected] of pairs) {
      if (expected instanceof RegExp) expect(actual, title).toMatch(expected);
      else expect(actual, title).toEqual(expected);
    }
  }
});

test('persist keeps committed data only, and a second tab cannot overwrite the first', async ({
  page,
  context,
  bundle,
}) => {
  const names = () =>
    tieIn(sqljs({ persist: 'notes' }))
      .knex('note')
      .pluck('name')
      .catch((error) => error.message);
  await page.evaluate(async () => {
    const { knex } = tieIn(sqljs({ persist: 'notes' }));
    await knex.schema.createTable('note', (table) => table.string('name'));
    await knex.transaction((trx) => trx('note').insert({ name: 'committed' }));
    await (await knex.transaction())('note').insert({ name: 'left open' });
  });
  const second = await context.newPage();
  await second.goto(bundle);
  expect(await second.evaluate(names)).toContain('open in another tab');
  await page.reload();
  expect(await page.evaluate(names)).toEqual(['committed']);
});

test('a failed save is reported, and the next one catches up', async ({ page }) => {
  const heard = await page.evaluate(async () => {
    const messages = [];
    onViolation(({ message }) => messages.push(message));
    const { knex } = tieIn(sqljs({ persist: 'full' }));
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('The disk is full', 'QuotaExceededError');
    };
    await knex.raw('create table a (x)');
    IDBObjectStore.prototype.put = put;
    await knex.raw('create table b (x)');
    await knex.destroy();
    return [
      ...messages,
      await tieIn(sqljs({ persist: 'full' }))
        .knex('sqlite_master')
        .pluck('name'),
    ];
  });
  expect(heard).toEqual([expect.stringContaining('could not be saved: The disk is full'), ['a', 'b']]);
});

test('the newer Set and Map methods, iterator helpers and DOM nodes behave as unwatched', async ({
  page,
}) => {
  const [plain, ...others] = await page.evaluate(() =>
    [(state) => state, watch, track, (state) => watch({ get: () => state }).get()].map((wrap) => {
      const [a, b, c] = [{ n: 1 }, { n: 2 }, { n: 3 }];
      const state = wrap({
        left: new Set([a, b]),
        right: new Set([b, c]),
        map: new Map([[1, a]]),
        list: [b, a],
        node: document.createElement('p'),
        *all() {
          yield a;
        },
      });
      const { left, right, map, list } = state;
      const numbers = (items) => [...items].map(({ n }) => n);
      document.body.append(state.node);
      return [
        ['union', 'intersection', 'difference', 'symmetricDifference'].map((name) =>
          numbers(left[name](right)),
        ),
        [
          left.isSubsetOf(left.union(right)),
          left.isSupersetOf(new Set([a])),
          left.isDisjointFrom(right),
          new Set(left).intersection(right).size,
        ],
        [
          left.union(right).has(list[0]),
          map.values().find(Boolean) === list[1],
          state.all().every((item) => item === list[1]),
        ],
        [
          numbers(left.values().drop(1)),
          numbers(list.toSorted((x, y) => x.n - y.n)),
          Map.groupBy(list, ({ n }) => n).size,
        ],
        map.getOrInsertComputed?.(2, (n) => ({ n })).n,
        state.node.isConnected,
      ];
    }),
  );
  expect(plain[0]).toEqual([[1, 2, 3], [2], [1], [1, 3]]);
  for (const other of others) expect(other).toEqual(plain);
});
