import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { LOOPBACK, signature, type Address, type Role } from '../address.ts';

export interface Visitor {
  role: Role;
  query: URLSearchParams;
}

function same(given: string, wanted: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(wanted)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Another name would be a site that has pointed its own at this machine. */
const isOwnHost = ({ headers }: IncomingMessage, port: number): boolean =>
  [LOOPBACK, 'localhost'].some((name) => headers.host === `${name}:${port}`);

const isOwnOrigin = ({ headers }: IncomingMessage): boolean => headers.origin === `http://${headers.host}`;

/** The rest of a request's path, if it is for the panel's own page, under its token. */
export function pathUnderToken(
  message: IncomingMessage,
  { port }: Address,
  token: string,
): string | undefined {
  const [, given = '', rest] = /^\/([^/?]*)(.*)$/s.exec(message.url ?? '') ?? [];
  const isForeign = message.headers.origin !== undefined && !isOwnOrigin(message);
  return isOwnHost(message, port) && !isForeign && same(given, token) ? rest : undefined;
}

/** Who is opening a socket, if they may. */
export function admit(message: IncomingMessage, address: Address, token: string): Visitor | undefined {
  if (pathUnderToken(message, address, token) === '/socket')
    return isOwnOrigin(message) ? { role: 'page', query: new URLSearchParams() } : undefined;
  const [, role, signed, search] = /^\/\d+\/(page|test|process)\/(\w+)\??(.*)$/.exec(message.url ?? '') ?? [];
  const { origin } = message.headers;
  const query = new URLSearchParams(search);
  // Only a browser sends an Origin, and a page's ticket is good for that origin alone.
  const holder = role === 'page' ? origin : origin === undefined && query.get('id');
  const isGood =
    role &&
    holder &&
    isOwnHost(message, address.port) &&
    same(signed!, signature(address, role as Role, holder));
  return isGood ? { role: role as Role, query } : undefined;
}
