import type { DevEnvironment, ViteDevServer } from 'vite';
import type { SourceLocation, Violation } from '../../core/src/index.ts';
import { inOriginalSource, type CodeFrame } from '../../feed/src/index.ts';
import { originalFrame } from '../../feed/src/source-maps/index.ts';
import { FailurePrinter } from '../../server/src/collector/index.ts';

type Client = Pick<DevEnvironment, 'moduleGraph' | 'hot'>;

/** Vite 5 has no environments, and the same two parts on the server itself. */
const clientOf = (server: ViteDevServer): Client =>
  server.environments?.client ?? ({ moduleGraph: server.moduleGraph, hot: server.ws } as unknown as Client);

/** Maps a location in a module that this server has served. Nothing is read from disk on a page's say-so. */
async function frameOf(server: ViteDevServer, location: SourceLocation): Promise<CodeFrame | undefined> {
  const { pathname, search } = new URL(location.file);
  const url = `/${decodeURI(pathname).slice(server.config.base.length)}${search}`;
  const module = await clientOf(server).moduleGraph.getModuleByUrl(url);
  const served = module?.transformResult;
  return served && module.file
    ? originalFrame(
        { ...location, file: module.file },
        { code: served.code, map: served.map ?? undefined, mapUrl: module.file },
      )
    : undefined;
}

/** Answers the page's questions about locations, and prints its failures, over Vite's own socket. */
export function serveClient(server: ViteDevServer): void {
  const { hot } = clientOf(server);
  const { root, logger } = server.config;
  const printer = new FailurePrinter(root, (text) => logger.warn(text, { timestamp: true }));
  const safeFrameOf = (location: SourceLocation | undefined): Promise<CodeFrame | undefined> =>
    location ? frameOf(server, location).catch(() => undefined) : Promise.resolve(undefined);

  async function print(violation: Violation): Promise<void> {
    printer.print(
      await inOriginalSource(violation, async (served) => (await frameOf(server, served))?.location),
    );
  }

  hot.on('holdfast:failure', (violation: Violation) => void print(violation).catch(() => {}));
  hot.on('holdfast:locate', (question: { id: number; location: SourceLocation } | undefined, client) => {
    void safeFrameOf(question?.location).then((frame) =>
      client.send('holdfast:located', { id: question?.id, frame }),
    );
  });
}
