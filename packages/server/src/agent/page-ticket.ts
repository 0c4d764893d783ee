import type { IncomingMessage, ServerResponse } from 'node:http';
import { SERVER_TIMING } from '../../../feed/src/index.ts';
import { isLoopbackName, ticket, type Address } from '../address.ts';

const LOOPBACK_PEER = /^(::1|(::ffff:)?127\.[\d.]+)$/;

/** Whether a request came from this machine, and was not passed on for another. */
export function isLocal({ socket, headers }: IncomingMessage): boolean {
  const forwardedFor = String(headers['x-forwarded-for'] ?? '127.0.0.1').split(/\s*,\s*/);
  return (
    [socket.remoteAddress ?? '', ...forwardedFor].every((peer) => LOOPBACK_PEER.test(peer)) &&
    !headers.forwarded
  );
}

/** The origin of a page that a browser on this machine is opening. */
function localPageOrigin(message: IncomingMessage): string | undefined {
  const { headers, socket } = message;
  if (!/^(document|iframe)$/.test(String(headers['sec-fetch-dest'])) || !isLocal(message)) return undefined;
  const origin = `${'encrypted' in socket ? 'https' : 'http'}://${headers.host ?? String(headers[':authority'])}`;
  return URL.canParse(origin) && isLoopbackName(new URL(origin).hostname)
    ? new URL(origin).origin
    : undefined;
}

/** Under a policy that forbids the socket, the attempt would count as the page's own violation. */
function allowsSocket(policies: string): boolean {
  return policies.split(',').every((policy) => {
    const [, sources] = /connect-src([^;]*)/i.exec(policy) ?? /default-src([^;]*)/i.exec(policy) ?? [];
    return sources === undefined || /\s(\*|ws:|ws:\/\/127\.0\.0\.1:\*)(\s|$)/.test(sources);
  });
}

/** Gives a page the way to its server's data, in a header that scripts can read and that changes nothing else. */
export function offerTicket(
  message: IncomingMessage,
  response: ServerResponse,
  address: Address,
  isWanted: () => boolean,
): void {
  const origin = localPageOrigin(message);
  if (!origin) return;
  const given = ticket(address, 'page', origin, { since: `${Date.now()}` });
  const writeHead = response.writeHead.bind(response) as (...args: unknown[]) => ServerResponse;
  response.writeHead = (...args: unknown[]) => {
    const last = args.at(-1);
    const passed = typeof last === 'object' && last ? Object.entries(last) : [];
    const policies = [...Object.entries(response.getHeaders()), ...passed]
      .filter(([name]) => /^content-security-policy/i.test(name))
      .map(([, policy]) => String(policy));
    // Headers that are passed as a list may repeat a name, and Node keeps those only if none was set before.
    if (!response.headersSent && !Array.isArray(last) && allowsSocket(policies.join()) && isWanted())
      response.appendHeader('Server-Timing', `${SERVER_TIMING};desc="${given}"`);
    return writeHead(...args);
  };
}
