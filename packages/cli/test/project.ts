// A user's project in a temporary folder, in which the built command runs.
import { spawn } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { openPanel } from '../../server/test/panel-client.ts';

const root = join(import.meta.dirname, '../../..');

export function project(files = {}, packages = []) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'holdfast-project-')));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/holdfast'));
  for (const name of packages)
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  for (const [name, text] of Object.entries({ 'package.json': '{"type":"module"}', ...files }))
    write(name, text);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));

  function start(args, { env, input } = {}) {
    const child = spawn(process.execPath, [join(root, 'dist/entries/src/bin.js'), ...args], {
      cwd: folder,
      env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
      detached: true,
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
    child.stdin.end(input);
    const done = new Promise((resolve) =>
      child.on('close', (code, signal) => resolve({ code, signal, ...output })),
    );
    onTestFinished(() => void (child.exitCode ?? child.signalCode ?? process.kill(-child.pid, 'SIGKILL')));
    async function printed(stream, pattern) {
      await expect.poll(() => output[stream], { timeout: 20_000 }).toMatch(pattern);
      return pattern.exec(output[stream]).at(-1);
    }
    const panel = async () => openPanel(await printed('stderr', /Holdfast panel: (\S+)/));
    return { child, output, done, printed, panel };
  }

  const report = () => JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
  return { folder, write, start, report, run: (...args) => start(...args).done };
}
