import { createServer } from 'node:http';
import sirv from 'sirv';

/** Serves a folder on a free loopback port, under `prefix`, as a plain static host would. */
export async function serveFolder(folder, { prefix = '/', headers = {} } = {}) {
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    if (!request.url.startsWith(prefix)) return response.writeHead(404).end();
    request.url = request.url.slice(prefix.length - 1);
    files(request, response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}${prefix}`,
    close: () => (server.closeAllConnections(), server.close()),
  };
}
