import {
  entryOf,
  LISTED_CAUSES,
  pause,
  type HoldfastEvent,
  type Violation,
} from '../../../core/src/index.ts';
import { locationsOf, Log, type CodeFrame, type Feed } from '../../../feed/src/index.ts';
import { labelled, Sources } from '../../../feed/src/remote/index.ts';
import type { ProcessSource } from '../agent/agent.ts';
import { SourceFrames } from './source-frames.ts';

const KEPT = { tests: 500, violationsOfTest: 200 };
const SETTLE_TIMEOUT_MS = 10_000;

/** What a test's requests caused. */
export interface TestFindings {
  caused: { violation: Violation; frame?: CodeFrame }[];
  /** Those that a request of another test may have caused as well. */
  unsure: Violation[];
  /** Set if a process did not finish its checks in time. */
  unsettled?: boolean;
}

export interface Member {
  hear(event: HoldfastEvent): void;
  /** Drops its objects. Its failures stay. */
  leave(): void;
}

/** All that the processes of one run have reported, and the way to ask those that still run. */
export class Collection {
  readonly feed: Required<Feed>;
  /** How many processes have joined so far. */
  joined = 0;
  private readonly sources = new Sources(new Log());
  private readonly processes = new Set<ProcessSource>();
  private readonly frames = new SourceFrames();
  private readonly tests = new Map<string, TestFindings>();

  constructor() {
    this.feed = { ...this.sources.feed, codeFrame: (location) => Promise.resolve(this.frames.get(location)) };
  }

  join(name: string, source?: ProcessSource): Member {
    const remove = source && this.sources.add(source);
    if (source) this.processes.add(source);
    this.joined++;
    return {
      hear: (event) => this.add(labelled(event, name)),
      leave: () => {
        if (source) this.processes.delete(source);
        remove?.();
        this.add({ type: 'ended', owner: name });
      },
    };
  }

  async findingsOf(test: string): Promise<TestFindings> {
    const settling = Promise.allSettled([...this.processes].map((source) => source.settle(test)));
    const unsettled = !(await Promise.race([settling, pause(SETTLE_TIMEOUT_MS, true)]));
    return { caused: [], unsure: [], ...this.tests.get(test), unsettled };
  }

  private add(event: HoldfastEvent): void {
    if (event.type === 'violation') this.addViolation(event.violation);
    const location = event.type === 'query' && (event.query.call?.location ?? event.query.location);
    if (location) this.frames.remember(location);
    this.feed.log.add(event);
  }

  private addViolation(violation: Violation): void {
    const { request, location, possibleCauses = [] } = violation;
    for (const place of locationsOf(violation)) this.frames.remember(place);
    const tests = new Set(
      (request ? [request] : possibleCauses.map((cause) => cause.request)).map((one) => one?.test),
    );
    // Several requests of one test may share the blame. A note says that the list of causes may lack the true one.
    const isSure =
      !!request || (tests.size === 1 && !violation.note && possibleCauses.length < LISTED_CAUSES);
    for (const test of tests) {
      if (test === undefined) continue;
      const { caused, unsure } = entryOf(this.tests, test, () => ({ caused: [], unsure: [] }));
      if (caused.length + unsure.length >= KEPT.violationsOfTest) continue;
      if (isSure) caused.push({ violation, frame: location && this.frames.get(location) });
      else unsure.push(violation);
    }
    if (this.tests.size > KEPT.tests) this.tests.delete(this.tests.keys().next().value!);
  }
}
