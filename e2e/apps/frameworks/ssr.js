import { createServer } from 'vite';

const server = await createServer({
  server: { middlewareMode: true, ws: false },
  optimizeDeps: { noDiscovery: true },
});
await server.ssrLoadModule('./page.server.js');
await server.close();
