// Playwright drives only its own builds of Firefox and WebKit, so Debian's are driven through the two WebDrivers.
import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect } from '@playwright/test';
import puppeteer from 'puppeteer-core';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function firefox() {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: '/usr/bin/firefox-esr',
    defaultViewport: { width: 1440, height: 900 },
  });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (fn, ...args) => page.evaluate(fn, ...args),
    close: () => browser.close(),
  };
}

async function webkit() {
  const port = await freePort();
  const driver = spawn(
    'xvfb-run',
    ['-a', '-s', '-screen 0 1440x1000x24', 'WebKitWebDriver', `--port=${port}`],
    {
      detached: true,
      stdio: 'ignore',
    },
  );
  async function send(path, body, method = 'POST') {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await expect(() => send('/status', undefined, 'GET')).toPass();
  const folder = readdirSync('/usr/lib').find((name) => name.endsWith('-linux-gnu'));
  const options = {
    binary: `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`,
    args: ['--automation', '--geometry=1440x960'],
  };
  const { sessionId } = await send('/session', {
    capabilities: { alwaysMatch: { 'webkitgtk:browserOptions': options } },
  });
  const session = `/session/${sessionId}`;
  return {
    goto: (url) => send(`${session}/url`, { url }),
    evaluate: (fn, ...args) =>
      send(`${session}/execute/sync`, { script: `return (${fn})(...arguments)`, args }),
    async close() {
      await send(session, undefined, 'DELETE').catch(() => {});
      process.kill(-driver.pid);
    },
  };
}

/** In the page: the texts of the elements that match, shadow roots included. It clicks the one that has `click`. */
function findAll(selector, click) {
  const within = (root) => [
    ...root.querySelectorAll(selector),
    ...[...root.querySelectorAll('holdfast-panel')].flatMap(({ shadowRoot }) => within(shadowRoot)),
  ];
  const found = within(document);
  if (!click) return found.map(({ textContent }) => textContent);
  const wanted = found.find(({ textContent }) => textContent.includes(click));
  wanted?.click();
  return !!wanted;
}

const withHelpers = (launch) => async () => {
  const browser = await launch();
  return {
    ...browser,
    texts: (selector) => browser.evaluate(findAll, selector),
    click: (text, selector = 'button') =>
      expect.poll(() => browser.evaluate(findAll, selector, text)).toBe(true),
  };
};

export const otherBrowsers = { Firefox: withHelpers(firefox), WebKit: withHelpers(webkit) };
