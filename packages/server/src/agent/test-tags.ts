import { subscribe } from 'node:diagnostics_channel';
import { lstatSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { isLoopbackName, TEST_MARK, testFolder, ticket, type Address } from '../address.ts';
import { isLocal } from './page-ticket.ts';
import { currentRequest } from './requests.ts';

const PASSED_ON = 'x-holdfast-test';
const TAG = new RegExp(`${TEST_MARK}([\\da-f]{24})`);
const MAX_REMEMBERED = 1000;

const answered = new Set<string>();

/** Tells a test where to ask, through a folder that only this user's test can have made. */
function leaveTicket(tag: string, address: Address): boolean {
  try {
    const folder = lstatSync(testFolder(tag));
    if (!folder.isDirectory() || folder.uid !== (process.getuid?.() ?? folder.uid)) return false;
    writeFileSync(join(testFolder(tag), `${address.port}`), ticket(address, 'test', tag, { id: tag }), {
      flag: 'wx',
    });
    return true;
  } catch (error) {
    // Another process of the same run was first.
    return (error as NodeJS.ErrnoException).code === 'EEXIST';
  }
}

/** The tag of the test that sent a request. */
export function testOf(message: IncomingMessage, address: Address): string | undefined {
  const tag = TAG.exec(String(message.headers[PASSED_ON] ?? message.headers['user-agent']))?.[1];
  if (!tag || answered.has(tag)) return tag;
  if (!isLocal(message) || !leaveTicket(tag, address)) return undefined;
  if (answered.size > MAX_REMEMBERED) answered.clear();
  answered.add(tag);
  return tag;
}

/** A `fetch` to another server on this machine, made for a test's request, is that test's too. */
export function passTagsOn(): void {
  subscribe('undici:request:create', (event) => {
    const { request } = event as {
      request: { origin: string; addHeader(name: string, value: string): void };
    };
    const test = currentRequest()?.test;
    if (test && isLoopbackName(new URL(request.origin).hostname))
      request.addHeader(PASSED_ON, TEST_MARK + test);
  });
}
