// Plays the walkthroughs and writes storyboard/index.html. With --pictures, also renews the README's pictures from it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureBrowser, ensureBuild, ensurePackages, fail, root, run } from './setup.js';

/** For each picture, the start of its step's caption. */
const PICTURES = { database: 'Each table’s rows', docked: 'The tea shop’s' };

ensurePackages();
await ensureBrowser();
ensureBuild();
process.env.HOLDFAST_APPS = 'react-vite,forum-server,guide';
const { CI, DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
const hasDisplay = !CI && (DISPLAY || WAYLAND_DISPLAY || (process.platform !== 'linux' && !SSH_CONNECTION));
run('npx', [
  'playwright',
  'test',
  '--project=walkthroughs',
  '--workers=1',
  '--reporter=list,./dist/entries/src/storyboard.js',
  ...(hasDisplay ? ['--headed'] : []),
]);

if (process.argv.includes('--pictures')) {
  const images = [
    ...readFileSync(join(root, 'storyboard/index.html'), 'utf8').matchAll(
      /<img alt="([^"]*)" src="data:image\/png;base64,([^"]+)"/g,
    ),
  ];
  for (const [name, start] of Object.entries(PICTURES)) {
    const image =
      images.find(([, caption]) => caption.startsWith(start)) ?? fail(`No step starts with "${start}".`);
    writeFileSync(join(root, 'docs/images', `${name}.png`), Buffer.from(image[2], 'base64'));
  }
}
