// What `npm start`, `npm test` and `npm run demo` need before they can do anything. It uses only Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const root = join(import.meta.dirname, '..');

export function fail(message) {
  console.error(message);
  process.exit(1);
}

function succeeds(command, args, options = {}) {
  return (
    spawnSync(command, args, {
      cwd: root,
      stdio: 'inherit',
      shell: process.platform === 'win32' && /^np[mx]$/.test(command),
      ...options,
    }).status === 0
  );
}

export function run(command, args, options) {
  if (!succeeds(command, args, options)) fail(`Failed: ${command} ${args.join(' ')}`);
}

/** Installs a folder's packages, unless those of its lock file are there already. */
function install(folder, flags) {
  const stamp = join(folder, 'node_modules', '.holdfast-installed');
  const wanted = createHash('sha256')
    .update(readFileSync(join(folder, 'package-lock.json')))
    .update(process.versions.modules)
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return true;
  console.log(`Installing packages in ${folder}…`);
  if (!succeeds('npm', ['ci', '--include=dev', '--no-audit', '--no-fund', ...flags], { cwd: folder }))
    return false;
  writeFileSync(stamp, wanted);
  return true;
}

export function ensurePackages() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const supported = major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19);
  if (!supported) fail(`Holdfast needs Node 20.19+ or 22.12+. This is ${process.version}.`);
  if (!install(root, ['--ignore-scripts'])) fail('npm could not install the packages.');
}

export function ensureNativeDrivers() {
  if (!install(join(root, 'tools', 'native'), []))
    console.warn('The SQLite drivers could not be installed, so their tests will be skipped.');
}

function newestChange(path) {
  const info = statSync(path);
  return Math.max(
    info.mtimeMs,
    ...(info.isDirectory() ? readdirSync(path).map((name) => newestChange(join(path, name))) : []),
  );
}

export function ensureBuild() {
  const built = join(root, 'dist', 'playground', 'index.html');
  const sources = [
    'app',
    'packages',
    'index.html',
    'panel.html',
    'vite.config.ts',
    'package-lock.json',
    'package.json',
    'tools/build.js',
    'tools/build-commonjs.js',
    'tools/bundle-helpers.js',
    'tools/build-browser-platform.js',
  ];
  if (existsSync(built) && sources.every((name) => newestChange(join(root, name)) < statSync(built).mtimeMs))
    return;
  console.log('Building…');
  run(process.execPath, ['tools/build.js']);
}

function browserOnPath() {
  const names = [
    'chromium',
    'chromium-browser',
    'google-chrome',
    'google-chrome-stable',
    'chrome',
    'chrome.exe',
  ];
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Finds or installs Chromium, and puts its path in CHROME_PATH. */
export async function ensureBrowser() {
  const given = process.env.CHROME_PATH;
  if (given && !existsSync(given)) fail(`CHROME_PATH is ${given}, but there is no such file.`);
  const { chromium } = await import('@playwright/test');
  const find = () => given || browserOnPath() || [chromium.executablePath()].find(existsSync);
  if (!find() && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    console.log('Installing Chromium with apt…');
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    if (succeeds('apt-get', ['update', '-qq']))
      succeeds('apt-get', ['install', '-y', '-qq', 'chromium'], { env });
  }
  if (!find()) succeeds('npx', ['playwright', 'install', 'chromium']);
  process.env.CHROME_PATH =
    find() ??
    fail(
      'No browser could be found or installed. Install Chrome or Chromium, then set CHROME_PATH to its program and run this again.',
    );
}
