import { subscribe } from 'node:diagnostics_channel';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename } from 'node:path';
import { threadId } from 'node:worker_threads';
import { hub, liveSubjects } from '../../../core/src/index.ts';
import { createLocalInspector, type Source } from '../../../feed/src/index.ts';
import type { Address } from '../address.ts';
import { offerTicket } from './page-ticket.ts';
import { currentRequest, enterRequest, requestsAnswered } from './requests.ts';
import { mappers, readStack, type Mapper } from './stack-lines.ts';
import { passTagsOn, testOf } from './test-tags.ts';

/** What a host such as Vite can add to its process's agent. */
export interface Agent {
  mappers: Set<Mapper>;
  /** For a request that `node:http` does not announce, as under HTTP/2. */
  enter(message: IncomingMessage, response: ServerResponse): void;
}

/** A process, as its collector can ask it. */
export interface ProcessSource extends Source {
  /** Resolves once all that a test's requests have done is checked and sent. */
  settle(test: string): Promise<void>;
}

// On globalThis, since `holdfast run` and the Vite plugin may come from two copies of the package.
const holder = globalThis as unknown as Record<symbol, Agent | undefined>;
const KEY = Symbol.for('holdfast.agent.1');

export const runningAgent = (): Agent | undefined => holder[KEY];

/** The script and the process id. The arguments are left out, since they may hold a secret. */
export function processName(): string {
  const title = basename(process.title.split(' ')[0]!);
  const script = /^node(js|\.exe)?$/.test(title) || !title ? basename(process.argv[1] ?? 'node') : title;
  return `${script} (pid ${process.pid}${threadId ? `, thread ${threadId}` : ''})`;
}

export function processSource(name: string): ProcessSource {
  return {
    ...createLocalInspector(name),
    async settle(test) {
      await requestsAnswered(test);
      for (const subject of liveSubjects()) if (subject.kind === 'database') await subject.checks?.catchUp();
    },
  };
}

/** Gives this process's events their requests and their true lines. `offersPanel` decides whether pages are told of it. */
export function startAgent(address: Address, offersPanel = (): boolean => true): Agent {
  const entered = new WeakSet<IncomingMessage>();
  function enter(message: IncomingMessage, response: ServerResponse): void {
    if (entered.has(message)) return;
    entered.add(message);
    enterRequest(message, response, testOf(message, address));
    offerTicket(message, response, address, offersPanel);
  }
  subscribe('http.server.request.start', (event) => {
    const { request, response } = event as { request: IncomingMessage; response: ServerResponse };
    enter(request, response);
  });
  passTagsOn();
  Object.assign(hub, { request: currentRequest, readStack });
  return (holder[KEY] = { mappers, enter });
}
