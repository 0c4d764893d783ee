import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Reporter, TestCase, TestResult } from '@playwright/test/reporter';
import { escape } from 'lodash-es';

/** Starts the name of each attachment that `step` makes. */
export const STEP_PREFIX = 'step: ';

const STYLE = `
:root{color-scheme:light dark}
body{max-width:1100px;margin:0 auto;padding:40px 20px;font:16px/1.5 Inter,system-ui,sans-serif}
h2{margin-top:56px}
nav a{margin-right:18px}
section{counter-reset:step}
figure{margin:28px 0}
figcaption{display:flex;gap:10px;margin-bottom:10px}
figcaption::before{counter-increment:step;content:counter(step);flex:none;width:24px;height:24px;border-radius:50%;background:#2453cc;color:#fff;font-size:13px;line-height:24px;text-align:center}
img{display:block;max-width:100%;border:1px solid #8885;border-radius:8px}`;

function chapter(test: TestCase, { attachments, status }: TestResult, index: number): string {
  const figures = attachments.flatMap(({ name, body }) => {
    const caption = escape(name.slice(STEP_PREFIX.length));
    const image = `<img alt="${caption}" src="data:image/png;base64,${body?.toString('base64')}">`;
    return name.startsWith(STEP_PREFIX) && body
      ? `<figure><figcaption>${caption}</figcaption>${image}</figure>`
      : [];
  });
  const ending = status === 'passed' ? '' : `<p><strong>This walkthrough ended here: ${status}.</strong></p>`;
  return `<section id="w${index}"><h2>${escape(test.title)}</h2>${figures.join('\n')}${ending}</section>`;
}

/** A Playwright reporter that writes the steps of all walkthroughs as one self-contained HTML page. */
export class Storyboard implements Reporter {
  private readonly results = new Map<TestCase, TestResult>();
  private readonly options: { outputFile?: string; title?: string };

  /** `outputFile` defaults to `storyboard/index.html`. */
  constructor(options: { outputFile?: string; title?: string } = {}) {
    this.options = options;
  }

  printsToStdio(): boolean {
    return false;
  }

  onTestEnd(test: TestCase, result: TestResult): void {
    if (result.attachments.some(({ name }) => name.startsWith(STEP_PREFIX))) this.results.set(test, result);
  }

  onEnd(): void {
    if (!this.results.size) return;
    const title = escape(this.options.title ?? 'Walkthroughs');
    const tests = [...this.results].sort(
      ([a], [b]) => a.location.file.localeCompare(b.location.file) || a.location.line - b.location.line,
    );
    const links = tests.map(([test], index) => `<a href="#w${index}">${escape(test.title)}</a>`).join(' ');
    const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title><style>${STYLE}</style>`;
    const body = `<h1>${title}</h1><nav>${links}</nav>\n${tests.map(([test, result], index) => chapter(test, result, index)).join('\n')}`;
    const path = resolve(this.options.outputFile ?? 'storyboard/index.html');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      `<!doctype html>\n<html lang="en"><head>${head}</head><body><main>${body}</main></body></html>\n`,
    );
    console.log(`Storyboard: ${path}`);
  }
}
