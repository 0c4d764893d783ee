import { cpSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportDatabase, sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
import { root } from '../tools/setup.js';
import { taskText, watchLongTasks, withBrowser } from './browser.js';
import { median, race, ratio, verdict } from './measure.js';

const folder = mkdtempSync(join(tmpdir(), 'holdfast-'));
const file = join(folder, 'large.sqlite');

/** A tie-in database with a million links, one of them dangling. */
async function writeDatabase() {
  const { knex, register } = tieIn(sqljs());
  await register([]);
  const upTo = (count) =>
    `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
  await knex.raw(`
    create table user (id integer primary key, name text); create table post (id integer primary key, title text);
    ${upTo(10_000)} insert into user select i, 'User ' || i from n;
    ${upTo(100_000)} insert into post select i, 'Post ' || i from n;
    ${upTo(1_000_000)} insert into rel select i, 'user', 1 + (i - 1) / 100, 'post', 1 + (i * 7) % 100000, 'likes', '2026-01-01', '2026-01-01' from n;
    update rel set target_id = 0 where id = 500000;`);
  writeFileSync(file, await exportDatabase(knex));
  await knex.destroy();
}

// Both sides start a new worker when the file is picked, and load sql.js in it.
const BARE_WORKER = `importScripts('sql-wasm.js');
onmessage = async ({ data }) => {
  const [SQL, bytes] = await Promise.all([initSqlJs(), data.arrayBuffer()]);
  postMessage(new SQL.Database(new Uint8Array(bytes)).exec("select count(*) from sqlite_master where name in ('user', 'post')")[0].values[0][0]);
};`;
const BARE_PAGE = `<!doctype html><input type="file"><script>
document.querySelector('input').onchange = ({ target }) => {
  const worker = new Worker('bare-worker.js');
  worker.onmessage = ({ data }) => (globalThis.tables = data);
  worker.postMessage(target.files[0]);
};</script>`;

/** Resolves `globalThis.shown` with the time from picking the file until its tables are there. */
function startClock() {
  const tables = () =>
    globalThis.tables ??
    document.querySelector('holdfast-panel')?.shadowRoot.querySelectorAll('.card').length;
  globalThis.shown = new Promise((resolve) => {
    const poll = () =>
      tables()
        ? resolve({ time: performance.now() - globalThis.pickedAt, answer: tables() })
        : setTimeout(poll, 4);
    addEventListener('change', () => ((globalThis.pickedAt = performance.now()), poll()), true);
  });
}

await writeDatabase();
cpSync(join(root, 'dist/playground'), folder, { recursive: true });
for (const name of ['sql-wasm.js', 'sql-wasm.wasm'])
  cpSync(join(root, 'node_modules/sql.js/dist', name), join(folder, name));
writeFileSync(join(folder, 'bare-worker.js'), BARE_WORKER);
writeFileSync(join(folder, 'bare.html'), BARE_PAGE);

await withBrowser(folder, async (browser, url) => {
  const [audits, longest] = [[], []];
  const opening = (path, afterwards) => async () => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(url + path);
    // The time that a person takes to pick a file.
    await page.waitForTimeout(1500);
    await page.evaluate(startClock);
    await page.evaluate(watchLongTasks);
    await page.locator('input[type=file]').first().setInputFiles(file);
    const result = await page.evaluate(() => globalThis.shown);
    await afterwards?.(page);
    await page.close();
    return result;
  };
  async function awaitAudit(page) {
    await page.getByRole('progressbar', { name: 'Checking references' }).waitFor({ timeout: 60_000 });
    await page.getByText('1 problem with references').waitFor({ timeout: 60_000 });
    audits.push(await page.evaluate(() => performance.now() - globalThis.pickedAt));
    longest.push(await page.evaluate(() => globalThis.longestTask));
  }
  const title = `Open a ${Math.round(statSync(file).size / 1e6)} MB file with a million links, in Chromium`;
  const times = await race(
    title,
    'ms',
    { 'first graph': opening('#/database', awaitAudit), 'bare sql.js': opening('bare.html') },
    7,
  );
  ratio('first graph / bare sql.js', times['first graph'], times['bare sql.js'], { atMost: 2 });
  verdict('audit finished after', `${(median(audits) / 1000).toFixed(1)} s`);
  verdict("the page's longest task", taskText(Math.max(...longest)));
});
rmSync(folder, { recursive: true });
