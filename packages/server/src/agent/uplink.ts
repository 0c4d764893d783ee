import { threadId } from 'node:worker_threads';
import { checkObjects, explain, hub, record, type HoldfastEvent } from '../../../core/src/index.ts';
import { connect, Outbox } from '../../../feed/src/remote/index.ts';
import { ticket, type RunSettings } from '../address.ts';
import { dial, socketChannel } from '../socket.ts';
import { Spool } from '../spool.ts';
import { processName, processSource } from './agent.ts';
import { outsideRequests } from './requests.ts';

const PACING = { leastMs: 100 };
const LOOK_MS = 1000;
const TAP = Symbol.for('holdfast.tap');

function open(settings: RunSettings): { outbox: Outbox; spool: Spool; isClosed: () => boolean } {
  const [id, name] = [`${process.pid}-${threadId}-${hub.realm}`, processName()];
  const socket = dial(ticket(settings, 'process', id, { id, name }), true);
  const channel = socketChannel(socket);
  const outbox = new Outbox(channel, PACING);
  const source = processSource(name);
  connect(channel, { ...source, settle: (test: string) => source.settle(test).then(() => outbox.flush()) });
  socket.once('open', () => outbox.flush());
  return {
    outbox,
    spool: new Spool(settings.folder, id, name),
    isClosed: () => socket.readyState > socket.OPEN,
  };
}

/** Sends this process's events to `holdfast run`. It connects only once the process uses Holdfast. */
export function startUplink(settings: RunSettings): void {
  let link: ReturnType<typeof open> | undefined;
  const opened = (): ReturnType<typeof open> => (link ??= outsideRequests(() => open(settings)));

  function send(event: HoldfastEvent): void {
    const { outbox, spool, isClosed } = opened();
    // Either way is enough: a library may block the network, and a sandbox the disk.
    if (event.type !== 'violation' || spool.write([event]) || !isClosed()) return outbox.add(event);
    stop();
    console.warn(`[holdfast] ${explain(event.violation)}`);
  }

  function finish(code: number): void {
    // As at the end of a test: a change that no operation has followed is found now.
    if (code === 0) checkObjects('end');
    if (link ?? hub.passed) opened().spool.write(opened().outbox.take());
  }

  /** The program goes on without a collector, and its failures go to the console again. */
  function stop(): void {
    stopRecording();
    process.off('exit', finish);
  }

  const stopRecording = record(send);
  Object.defineProperty(process, TAP, { value: send, configurable: true, writable: true });
  process.on('exit', finish);
  // A check that holds sends no event.
  const looking = setInterval(
    () => (link ?? hub.passed) && (opened(), clearInterval(looking)),
    LOOK_MS,
  ).unref();
}
