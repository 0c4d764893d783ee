import { normalizePath, type ViteDevServer } from 'vite';
import { liveSubjects, record, retireSubject } from '../../core/src/index.ts';
import {
  processName,
  processSource,
  runningAgent,
  startAgent,
  type Agent,
  type Mapper,
} from '../../server/src/agent/index.ts';
import { FailurePrinter, startCollector } from '../../server/src/collector/index.ts';

/** The latest server of this process. A change of the config replaces it, and the agent stays. */
let current: ViteDevServer;
let ownAgent: Promise<Agent | undefined> | undefined;

const hasServerCode = ({ config, environments }: ViteDevServer): boolean =>
  config.appType === 'custom' || !!environments?.ssr?.moduleGraph.idToModuleMap.size;

/** Without `holdfast run`, Vite's process is its own collector. */
async function startOwnAgent(): Promise<Agent> {
  const { address, collection, url } = await startCollector();
  const name = processName();
  const member = collection.join(name, processSource(name));
  const warn = (text: string): void => current.config.logger.warn(text, { timestamp: true });
  const printer = new FailurePrinter(current.config.root, warn);
  let isUsed = false;
  record((event) => {
    if (!isUsed) current.config.logger.info(`[holdfast] The server's panel: ${url}`, { timestamp: true });
    isUsed = true;
    member.hear(event);
    if (event.type === 'violation') printer.print(event.violation);
    else if (event.type === 'notice') warn(`[holdfast] ${event.message}`);
  });
  return startAgent(address, () => isUsed || hasServerCode(current));
}

/** Where no second port may be opened, Vite and the page's own panel still work. */
function doWithout(error: Error): undefined {
  return void current.config.logger.warn(`[holdfast] The server's side is not followed: ${error.message}`);
}

function mapperOf(server: ViteDevServer): Mapper {
  return (file, line, column) => {
    const frame = `    at ${file}:${line}:${column}`;
    const rewritten = server.ssrRewriteStacktrace(frame);
    return rewritten === frame ? undefined : rewritten.replace(/^\s*at /, '');
  };
}

/** An edit makes Vite run a module again, and all that import it. What they had made is taken off the panel. */
function retireReplaced(server: ViteDevServer, edited: string): void {
  const modules = new Set(server.moduleGraph.getModulesByFile(normalizePath(edited)));
  for (const { importers } of modules) for (const importer of importers) modules.add(importer);
  const files = new Set([...modules].map(({ file }) => file));
  for (const { id, origin } of liveSubjects())
    if (origin.some(({ file }) => files.has(normalizePath(file)))) retireSubject(id);
}

/** Makes the code that runs in Vite's server a source for the panels of its pages. Returns how to stop. */
export async function followServerSide(server: ViteDevServer): Promise<() => void> {
  current = server;
  const agent = runningAgent() ?? (await (ownAgent ??= startOwnAgent().catch(doWithout)));
  if (!agent) return () => {};
  const mapper = mapperOf(server);
  agent.mappers.add(mapper);
  server.middlewares.use((message, response, next) => (agent.enter(message, response), next()));
  server.watcher.on('change', (file) => retireReplaced(server, file));
  return () => void agent.mappers.delete(mapper);
}
