import type { APIRequest, APIRequestContext, Browser, BrowserContext } from '@playwright/test';
import { entryOf } from '../../../core/src/index.ts';
import { TestServers, type TestFindings } from '../../../server/src/tests/index.ts';

const NO_SERVER =
  'holdfastServer is on, but no request of this test reached a server that Holdfast follows, so the server was not checked. Add holdfast() to its Vite plugins, or start it with: holdfast run -- COMMAND';
const NO_ANSWER =
  'holdfastServer is on, but a server did not finish its checks: it has stopped, or is stuck.';

const userAgents = new WeakMap<Browser, Promise<string>>();

async function userAgentOf(browser: Browser): Promise<string> {
  const page = await browser.newPage({ recordVideo: undefined });
  return page.evaluate(() => navigator.userAgent).finally(() => page.close());
}

/** Marks one test's requests, and asks its servers what they caused. */
export class ServerSide {
  /** Violations that this test may have caused, and another test as well. They fail neither. */
  doubts: string[] = [];
  /** Why the test cannot count as checked. */
  complaint: string | undefined;
  private readonly servers = new TestServers();
  private hasAsked = false;

  async markContext(
    context: BrowserContext,
    { userAgent, extraHTTPHeaders }: { userAgent?: string; extraHTTPHeaders?: Record<string, string> },
  ): Promise<void> {
    const browser = context.browser();
    const usual =
      userAgent ?? (browser ? await entryOf(userAgents, browser, () => userAgentOf(browser)) : 'Mozilla/5.0');
    const setHeaders = context.setExtraHTTPHeaders.bind(context);
    // The test may set headers of its own, which would replace ours.
    context.setExtraHTTPHeaders = (headers) => {
      const own = Object.keys(headers).find((name) => name.toLowerCase() === 'user-agent') ?? 'User-Agent';
      return setHeaders({ ...headers, [own]: `${headers[own] ?? usual} ${this.servers.mark}` });
    };
    await context.setExtraHTTPHeaders(extraHTTPHeaders ?? {});
    context.on('response', (response) => {
      // An answer that the test has made up has no address.
      if (!this.hasAsked)
        void response.serverAddr().then(
          (address) => (this.hasAsked ||= !!address),
          () => {},
        );
    });
    this.noteUse(context.request);
  }

  async markedRequests(maker: APIRequest, userAgent = 'Playwright'): Promise<APIRequestContext> {
    return this.noteUse(await maker.newContext({ userAgent: `${userAgent} ${this.servers.mark}` }));
  }

  async violations(): Promise<TestFindings['caused']> {
    const findings = await this.servers.findings();
    if (!findings.length) this.complaint = this.hasAsked ? NO_SERVER : undefined;
    else this.complaint = findings.every((found) => found && !found.unsettled) ? undefined : NO_ANSWER;
    this.doubts = findings
      .flatMap((found) => found?.unsure ?? [])
      .map(({ message }) => `This test, or a request that ran beside it, caused: ${message}`);
    return findings.flatMap((found) => found?.caused ?? []);
  }

  close(): void {
    this.servers.close();
  }

  /** Its `get`, `post` and the rest all go through `fetch`. */
  private noteUse(requests: APIRequestContext): APIRequestContext {
    const send = requests.fetch.bind(requests);
    requests.fetch = (...args) => ((this.hasAsked = true), send(...args));
    return requests;
  }
}
