import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installs } from './consumers.ts';
import { expect, root } from './test.ts';

const sections = readFileSync(join(root, 'docs/guide.md'), 'utf8').split(/^## /m);

/** Makes the edits of one step of the guide, and gives the output that the step shows, line by line. */
export function followGuide(step) {
  for (const [, name, diff] of sections[step].matchAll(/```diff (\S+)\n([^]*?)\n```/g)) {
    const side = (without) =>
      diff
        .split('\n')
        .flatMap((line) => (line.startsWith(without) ? [] : line.slice(1)))
        .join('\n');
    const path = join(installs, 'guide', name);
    const code = readFileSync(path, 'utf8');
    expect(code, `step ${step}`).toContain(side('+'));
    writeFileSync(
      path,
      code.replace(side('+'), () => side('-')),
    );
  }
  return /```text\n([^]*?)\n```/.exec(sections[step])?.[1].split('\n');
}
