import { writeFile } from 'node:fs/promises';
import type {
  BrowserContext,
  PlaywrightTestArgs,
  PlaywrightTestOptions,
  PlaywrightWorkerArgs,
  TestInfo,
  TestType,
} from '@playwright/test';
import {
  explain,
  locationText,
  pause,
  type FullCheckReason,
  type HoldfastEvent,
  type SourceLocation,
  type Violation,
} from '../../../core/src/index.ts';
import {
  createReport,
  inOriginalSource,
  Log,
  savedInspector,
  usersLocation,
  WORKER_CHANNEL,
  type CodeFrame,
  type Feed,
} from '../../../feed/src/index.ts';
import { Expectations, type Matcher } from '../index.ts';
import { checkAndFlush, hideBadge, installTap } from './page-scripts.ts';
import { contextFrames } from './script-frames.ts';
import { ServerSide } from './server-side.ts';

const BINDING = '__holdfastEvent';
/** A frame that is stuck in a loop must not hold up the test's end. */
const FLUSH_TIMEOUT_MS = 2000;
const EXPECTED_WAIT_MS = 2000;

/** A test's dealings with violations. Any that it neither allows nor expects fails it. */
export interface HoldfastFixture {
  /** The violations so far, after a full check of every watched object. Locations are those of the original source. */
  violations(): Promise<Violation[]>;
  /** Lets matching violations pass; with no matcher, all of them. */
  allow(matcher?: Matcher): void;
  /** Lets matching violations pass, and fails the test if it ends with none. */
  expect(matcher: Matcher): void;
}

/** What `withHoldfast` adds to a `test`. */
export interface HoldfastFixtures {
  holdfast: HoldfastFixture;
  /** An option: whether the pages show the panel's badge. Default true. */
  holdfastBadge: boolean;
  /**
   * An option: whether a violation in a server fails the test whose request caused it. The server needs the Vite
   * plugin or `holdfast run`. Default false.
   */
  holdfastServer: boolean;
}

/** What one test has heard from its pages and servers. */
class Session {
  readonly server: ServerSide | undefined;
  readonly expectations = new Expectations();
  private readonly serverFrames = new Map<string, CodeFrame>();
  private pageFrames: Feed['codeFrame'];
  private readonly feed: Feed = {
    log: new Log(),
    inspector: savedInspector([]),
    codeFrame: async (location) =>
      this.serverFrames.get(locationText(location)) ?? this.pageFrames?.(location),
  };
  private readonly seen = new Set<string>();
  private readonly lines = new Map<string, string>();
  private mapping: Promise<unknown> = Promise.resolve();
  private context: BrowserContext | undefined;
  private isFinished = false;

  constructor(server: ServerSide | undefined) {
    this.server = server;
  }

  async attach(context: BrowserContext): Promise<void> {
    this.context = context;
    this.pageFrames = contextFrames(context);
    await context.exposeFunction(BINDING, (json: string) => this.hear(json));
    await context.addInitScript(installTap, [BINDING, WORKER_CHANNEL]);
  }

  async flush(reason: FullCheckReason = 'test'): Promise<void> {
    const frames = this.context?.pages().flatMap((page) => page.frames()) ?? [];
    await Promise.race([
      Promise.allSettled(frames.map((frame) => frame.evaluate(checkAndFlush, [BINDING, reason] as const))),
      pause(FLUSH_TIMEOUT_MS, true),
    ]);
    for (const { violation, frame } of (await this.server?.violations()) ?? []) {
      if (frame) this.serverFrames.set(locationText(frame.location), frame);
      this.hear(JSON.stringify({ type: 'violation', violation }));
    }
    await this.mapping;
  }

  /** Runs while the pages are still open, or at the end of a test that has none. */
  async finish(testInfo: TestInfo): Promise<void> {
    if (this.isFinished) return;
    this.isFinished = true;
    const deadline = Date.now() + EXPECTED_WAIT_MS;
    await this.flush('end');
    while (this.expectations.unmet().length && Date.now() < deadline)
      await pause(100).then(() => this.flush());
    for (const description of [...this.feed.log.notices, ...(this.server?.doubts ?? [])])
      testInfo.annotations.push({ type: 'holdfast', description });
    if (!this.feed.log.failures.size) return;
    const path = testInfo.outputPath('holdfast-report.json');
    await writeFile(path, JSON.stringify(await createReport(this.feed)));
    await testInfo.attach('holdfast-report', { path, contentType: 'application/json' });
  }

  async complaint(): Promise<string | undefined> {
    await this.mapping;
    const describe = (violation: Violation): string =>
      explain(violation) + (this.lines.get(violation.id) ?? '');
    return (await this.expectations.complaint(describe)) ?? this.server?.complaint;
  }

  private hear(json: string): void {
    const event = JSON.parse(json) as HoldfastEvent | null;
    // Every frame of an origin passes on a worker's events.
    const identity = event?.type === 'violation' ? event.violation.id : json;
    if (!event || this.seen.has(identity)) return;
    this.seen.add(identity);
    this.feed.log.add(event);
    if (event.type === 'violation')
      this.mapping = this.mapping.then(() => this.addViolation(event.violation));
  }

  private async addViolation(violation: Violation): Promise<void> {
    const frameOf = async (location: SourceLocation) =>
      this.feed.codeFrame?.(location).catch(() => undefined);
    const find = async (location: SourceLocation) => (await frameOf(location))?.location;
    const served = await usersLocation(violation, find);
    const frame = served && (await frameOf(served));
    const line = frame?.lines[frame.location.line - frame.firstLine]?.trim();
    if (frame && line) this.lines.set(violation.id, `\n  > ${frame.location.line} | ${line}`);
    this.expectations.violations.push(await inOriginalSource(violation, find));
  }
}

/** Extends your own Playwright `test`, so that any violation in its pages fails it. */
export function withHoldfast<T extends PlaywrightTestArgs, W extends object>(
  base: TestType<T, W>,
): TestType<T & HoldfastFixtures, W> {
  const sessions = new WeakMap<HoldfastFixture, Session>();
  const extended = (
    base as unknown as TestType<PlaywrightTestArgs & PlaywrightTestOptions, PlaywrightWorkerArgs>
  ).extend<HoldfastFixtures>({
    holdfastBadge: [true, { option: true }],
    holdfastServer: [false, { option: true }],
    holdfast: async ({ holdfastServer }, provide, testInfo) => {
      const session = new Session(holdfastServer ? new ServerSide() : undefined);
      const fixture: HoldfastFixture = {
        violations: () => session.flush().then(() => [...session.expectations.violations]),
        allow: (matcher) => session.expectations.allow(matcher),
        expect: (matcher) => session.expectations.expect(matcher),
      };
      sessions.set(fixture, session);
      await provide(fixture);
      if (session.server) await session.finish(testInfo).finally(() => session.server!.close());
      const complaint = await session.complaint();
      if (complaint) throw Object.assign(new Error(complaint), { stack: `Error: ${complaint}` });
    },
    context: async ({ context, holdfast, holdfastBadge, userAgent, extraHTTPHeaders }, provide, testInfo) => {
      const session = sessions.get(holdfast)!;
      await session.attach(context);
      await session.server?.markContext(context, { userAgent, extraHTTPHeaders });
      if (!holdfastBadge) await context.addInitScript(hideBadge);
      await provide(context);
      await session.finish(testInfo);
    },
    request: async ({ request, holdfast, playwright, userAgent }, provide) => {
      const marked = await sessions.get(holdfast)!.server?.markedRequests(playwright.request, userAgent);
      await provide(marked ?? request);
      await marked?.dispose();
    },
  });
  return extended as unknown as TestType<T & HoldfastFixtures, W>;
}
