import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { processSource } from '../src/agent/index.ts';
import { isLocal, offerTicket } from '../src/agent/page-ticket.ts';
import { requestName } from '../src/agent/request-name.ts';
import { socketUrl, ticket } from '../src/address.ts';
import { startCollector } from '../src/collector/index.ts';
import { openPanel } from './panel-client.ts';

async function collector() {
  const started = await startCollector();
  onTestFinished(() => started.close());
  return { ...started, member: started.collection.join('app', processSource('app')) };
}

async function get(url, headers = {}, path = new URL(url).pathname) {
  const [response] = await once(request(url, { headers, path }).end(), 'response');
  return response.resume();
}

function opens(url, options) {
  const socket = new WebSocket(url, options);
  return once(socket, 'open').then(
    () => (socket.close(), true),
    () => false,
  );
}

const violationAt = (file, line = 1) => ({
  type: 'violation',
  violation: {
    id: file,
    kind: 'assertion',
    message: file,
    subject: 'x',
    count: 1,
    time: 1,
    location: { file, line, column: 1 },
  },
});

test('the page needs the token and our own Host and Origin, and gives no other file', async () => {
  const { url, address } = await collector();
  const { origin, pathname } = new URL(url);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/);
  expect((await collector()).url).not.toContain(pathname);
  const status = async (...args) => (await get(url, ...args)).statusCode;
  expect(await status({}, pathname.slice(0, -1))).toBe(302);
  for (const path of ['/', `/${'0'.repeat(32)}/`, `/${address.key}/`, '/assets/x.js'])
    expect(await status({}, path), path).toBe(403);
  expect(await status({ host: `rebound.example:${address.port}` })).toBe(403);
  expect(await status({ origin: origin.replace(/\d+$/, '1') })).toBe(403);
  for (const path of [
    '../../package.json',
    'assets/../../package.json',
    'assets/%2e%2e/index.html',
    'index.html',
  ])
    expect(await status({}, pathname + path), path).toBe(404);
});

test('a socket needs its token or ticket, from the origin that it was given to', async () => {
  const { url, address } = await collector();
  const { origin } = new URL(url);
  const own = `${url.replace('http', 'ws')}socket`;
  const page = socketUrl(ticket(address, 'page', 'http://localhost:5173'));
  const reporter = socketUrl(ticket(address, 'process', '1', { id: '1' }));
  const attempts = [
    [true, own, { origin }],
    [false, own, {}],
    [false, own, { origin: 'http://localhost:5173' }],
    [false, own, { origin: 'http://rebound.example', headers: { host: 'rebound.example' } }],
    [false, own.replace(/\w{32}/, '0'.repeat(32)), { origin }],
    [true, page, { origin: 'http://localhost:5173' }],
    [false, page, { origin: 'http://localhost:5174' }],
    [false, page, { origin: 'http://localhost:5173', headers: { host: 'rebound.example' } }],
    [false, `${page.replace('/page/', '/process/')}id=http://localhost:5173`, {}],
    [true, reporter, {}],
    [false, reporter, { origin }],
    [false, reporter.replace('id=1', 'id=2'), {}],
  ];
  for (const [allowed, ...args] of attempts) expect(await opens(...args), JSON.stringify(args)).toBe(allowed);
});

test("a page can ask only the inspector's questions, and for no file but a reported frame", async () => {
  const { url, member } = await collector();
  const { ask } = await openPanel(url);
  for (const name of ['settle', 'findings', 'constructor', 'toString', '__proto__', 'raw'])
    await expect(ask[name]('select 1'), name).rejects.toThrow('not found');
  await expect(ask.children('x', 'path', 10)).rejects.toThrow('array');
  await expect(ask.checkSome(1e9)).rejects.toThrow('1000000000');
  const place = { file: import.meta.filename, line: 3, column: 1 };
  expect(await ask.codeFrame(place)).toBeUndefined();
  member.hear(violationAt(place.file, 3));
  expect((await ask.codeFrame(place)).lines[2]).toContain("from 'vitest'");
  expect(await ask.codeFrame({ ...place, line: 30 })).toBeUndefined();
  const manifest = new URL('../../../package.json', import.meta.url).pathname;
  member.hear(violationAt(manifest));
  expect(await ask.codeFrame({ file: manifest, line: 1, column: 1 })).toBeUndefined();
});

test('a malformed or oversized message closes its own socket, and nothing else', async () => {
  const { url, address, collection, member } = await collector();
  const bystander = await openPanel(url);
  const forged = JSON.stringify({ t: 'q', i: '1', m: 'subjects', a: [], batch: [violationAt('forged')] });
  const messages = [
    '{',
    'null',
    '[]',
    '7',
    '{"t":"q","m":{}}',
    forged,
    Buffer.from([0, 255]),
    '['.repeat(200_000),
  ];
  for (const [message, code] of [...messages.map((text) => [text, 1008]), ['x'.repeat(300_000), 1009]]) {
    const { socket } = await openPanel(url);
    socket.send(message);
    expect((await once(socket, 'close'))[0]).toBe(code);
  }
  for (const batch of [7, [null], [{ type: 'violation' }], [{ type: 'query', query: { id: '1' } }]]) {
    const socket = new WebSocket(socketUrl(ticket(address, 'process', '1', { id: '1' })));
    await once(socket, 'open');
    socket.send(JSON.stringify({ batch }));
    expect((await once(socket, 'close'))[0]).toBe(1008);
  }
  member.hear(violationAt('real'));
  await expect.poll(() => bystander.failures().map(({ violation }) => violation.message)).toEqual(['real']);
  expect(collection.feed.log.failures.size).toBe(1);
  expect(await bystander.ask.subjects()).toEqual([]);
});

test('only a page that this machine opens by a loopback name gets a ticket', async () => {
  const server = createServer((message, response) => {
    offerTicket(message, response, { port: 1, key: 'k' }, () => true);
    response
      .writeHead(
        200,
        message.headers['x-policy'] ? { 'Content-Security-Policy': message.headers['x-policy'] } : {},
      )
      .end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const isOffered = async (headers) =>
    'server-timing' in
    (await get(`http://127.0.0.1:${server.address().port}/`, { 'sec-fetch-dest': 'document', ...headers }))
      .headers;
  expect(await isOffered({})).toBe(true);
  expect(await isOffered({ 'x-policy': "default-src 'self'; connect-src 'self' ws:" })).toBe(true);
  const refused = [
    { 'sec-fetch-dest': 'empty' },
    { host: 'rebound.example' },
    { host: 'localhost.example' },
    { 'x-forwarded-for': '192.0.2.7' },
    { 'x-policy': "default-src 'self'" },
  ];
  for (const headers of refused) expect(await isOffered(headers), JSON.stringify(headers)).toBe(false);
  const peers = ['::1', '::ffff:127.0.0.1', '192.0.2.7', '::ffff:10.0.0.1', undefined];
  expect(peers.map((remoteAddress) => isLocal({ socket: { remoteAddress }, headers: {} }))).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("a violation is a test's only if every statement that may have caused it is", async () => {
  const { collection, member } = await collector();
  const hear = (message, tests, note) => {
    const possibleCauses = tests.map((tag, id) => ({ sql: '', request: tag && { id, name: '', test: tag } }));
    member.hear({
      type: 'violation',
      violation: { ...violationAt(message).violation, possibleCauses, note },
    });
  };
  hear('two requests of one test', ['a', 'a']);
  hear('two tests', ['a', 'b']);
  hear('a test or a timer', ['a', undefined]);
  hear('perhaps older', ['a'], 'It may be older');
  const { caused, unsure } = await collection.findingsOf('a');
  expect(caused.map(({ violation }) => violation.message)).toEqual(['two requests of one test']);
  expect(unsure).toHaveLength(3);
  expect(await collection.findingsOf('b')).toMatchObject({ caused: [], unsure: [{ message: 'two tests' }] });
});

test("a request's name has no secret", () => {
  expect(requestName('GET', '/a?x=1&access_token=abc&next=%2F%3Fpassword%3Dp')).toBe(
    'GET /a?x=1&access_token=[masked]&next=[masked]',
  );
  expect(requestName('POST', 'http://u:p@host/reset-token/abc/confirm')).toBe(
    'POST /reset-token/[masked]/confirm',
  );
  expect(requestName('GET', '/%E0?q=%')).toBe('GET /%E0?q=%');
});
