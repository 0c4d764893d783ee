import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, root } from './test.ts';

/** Outside the checkout, so that nothing resolves from its node_modules. */
export const installs = join(
  tmpdir(),
  `holdfast-consumers-${createHash('sha256').update(root).digest('hex').slice(0, 8)}`,
);

/** Starts a program as a user would: with none of this test run's variables. */
export function start(folder, command, args, extraEnv = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(TEST_|PW|PLAYWRIGHT|FORCE_COLOR|NODE_ENV|npm_(package|lifecycle|config_local))/.test(name),
  );
  const child = spawn(command, args, {
    cwd: join(installs, folder),
    env: { ...Object.fromEntries(inherited), ...extraEnv },
    detached: true,
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const text = () => stripVTControlCharacters(output);
  const done = new Promise((resolve) => child.on('close', (code) => resolve({ code, output: text() })));
  return {
    done,
    text,
    /** The first address that it prints after `label`. */
    async url(label = '') {
      const pattern = new RegExp(`${label}\\s*(http://127\\.0\\.0\\.1:\\d+\\S*)\\s`);
      await expect.poll(text, { timeout: 60_000 }).toMatch(pattern);
      return pattern.exec(text())[1];
    },
    stop: () => (child.exitCode ?? child.signalCode ?? process.kill(-child.pid), done),
  };
}

export const run = (...args) => start(...args).done;

export async function mustRun(...args) {
  const { code, output } = await run(...args);
  expect(code, output).toBe(0);
  return output;
}

export const startVite = (app, extraEnv) =>
  start(app, 'npx', ['vite', '--host', '127.0.0.1', '--port', '0'], extraEnv);

/** Puts an app's own files back as they are in the checkout. */
export const restore = (app) =>
  cpSync(join(root, 'e2e/apps', app), join(installs, app), {
    recursive: true,
    filter: (path) => !path.endsWith('package.json'),
  });

/** All that a build wrote, as one text. */
export function builtText(folder) {
  const paths = readdirSync(join(installs, folder), { recursive: true }).map((name) =>
    join(installs, folder, name),
  );
  return paths
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, 'utf8'))
    .join('\n');
}

/** The number of the line of an app's file that contains `text`. */
export function lineOf(file, text) {
  return (
    readFileSync(join(root, 'e2e/apps', file), 'utf8')
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1
  );
}
