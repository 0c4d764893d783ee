import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from '@playwright/test';
import { installs, mustRun } from './consumers.ts';
import { root } from './test.ts';

const EXAMPLE = 'forum-server';
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

test('pack Holdfast, and install it in each consumer app', async () => {
  rmSync(installs, { recursive: true, force: true });
  mkdirSync(installs);
  await mustRun('.', 'npm', ['pack', root, '--ignore-scripts']);
  const tarball = join(installs, readdirSync(installs)[0]);
  const locked = readJson(root, 'package-lock.json').packages;
  const apps = process.env.HOLDFAST_APPS?.split(',') ?? [...readdirSync(join(root, 'e2e/apps')), EXAMPLE];
  async function install(app) {
    cpSync(join(root, app === EXAMPLE ? 'examples' : 'e2e/apps', app), join(installs, app), {
      recursive: true,
      filter: (path) => basename(path) !== 'node_modules',
    });
    const tools = Object.entries(readJson(installs, app, 'package.json').devDependencies ?? {}).map(
      // A star stands for the version that this repository uses.
      ([name, range]) => `${name}@${range === '*' ? locked[`node_modules/${name}`].version : range}`,
    );
    await mustRun(app, 'npm', [
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      `holdfast@${tarball}`,
      ...tools,
    ]);
  }
  await Promise.all(apps.map(install));
});
