import { createHmac } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const LOOPBACK = '127.0.0.1';
/** The variable in which `holdfast run` hands its processes a `RunSettings`. */
export const RUN_VARIABLE = 'HOLDFAST_RUN_1';

/** Where a collector listens, and the secret that it shares with its processes. */
export interface Address {
  port: number;
  key: string;
}

export interface RunSettings extends Address {
  /** Where each process keeps its spool. */
  folder: string;
}

/** Who connects. A ticket is good for one role and one holder: a page's origin, a test's tag or a process's id. */
export type Role = 'page' | 'test' | 'process';

export const signature = ({ key }: Address, role: Role, holder: string): string =>
  createHmac('sha256', key).update(`${role} ${holder}`).digest('hex');

/** The path of a socket, without its first slash. It starts with the port, so a page needs nothing else. */
export function ticket(
  address: Address,
  role: Role,
  holder: string,
  query: Record<string, string> = {},
): string {
  return `${address.port}/${role}/${signature(address, role, holder)}?${new URLSearchParams(query)}`;
}

export const socketUrl = (given: string): string => `ws://${LOOPBACK}:${parseInt(given)}/${given}`;

/** How a test marks its requests, in their User-Agent. */
export const TEST_MARK = 'holdfast-test/';

/** The folder in which the servers that a test has reached leave their tickets. */
export const testFolder = (tag: string): string => join(tmpdir(), `holdfast-test-${tag}`);

export const isLoopbackName = (hostname: string): boolean =>
  /^(127(\.\d{1,3}){3}|\[::1\]|([\w-]+\.)*localhost)$/i.test(hostname);
