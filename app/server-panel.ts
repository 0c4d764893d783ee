// The page of `holdfast run` and `holdfast open`: the panel, with the command as its only source.
import { hearServer, Log } from '../packages/feed/src/index.ts';
import { Sources } from '../packages/feed/src/remote/index.ts';
import { addServer, renderUi } from '../packages/panel/src/views/index.ts';

const ENDED = 'The command has ended. This is what it had reported; a new run prints a new address.';

const log = new Log();
const sources = new Sources(log);
const socket = hearServer(new URL('socket', location.href.replace('http', 'ws')).href, (event) =>
  log.add(event),
);
addServer(sources, socket);
renderUi(document.getElementById('panel')!, { feed: sources.feed });

socket.addEventListener('close', () => log.add({ type: 'notice', message: ENDED }));
