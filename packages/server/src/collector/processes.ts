import { readdirSync } from 'node:fs';
import type { WebSocket } from 'ws';
import type { HoldfastEvent } from '../../../core/src/index.ts';
import { connect, isBatch } from '../../../feed/src/remote/index.ts';
import type { ProcessSource } from '../agent/agent.ts';
import { socketChannel } from '../socket.ts';
import { isAlive, takeSpool } from '../spool.ts';
import type { Collection, Member } from './collection.ts';

/** More than a spool can hold. */
const REMEMBERED_IDS = 30_000;

/** What the log and the views rely on in an event. */
function isEvent(given: unknown): given is HoldfastEvent {
  const event = Object(given) as HoldfastEvent;
  const areTexts = (...values: unknown[]): boolean => values.every((value) => typeof value === 'string');
  if (event.type === 'violation' || event.type === 'recovered')
    return areTexts(event.violation?.id, event.violation?.message, event.violation?.subject);
  if (event.type === 'query')
    return areTexts(event.query?.id, event.query?.sql) && Array.isArray(event.query.bindings);
  if (event.type === 'activity') return areTexts(event.activity?.subjectId, event.activity?.code);
  if (event.type === 'dropped') return Number.isFinite(event.failures + event.queries);
  return event.type === 'notice' ? areTexts(event.message) : areTexts(event.type);
}

/** Hears the processes of a run: over their sockets while they live, and from their spools once they have ended. */
export class Processes {
  private readonly collection: Collection;
  private readonly folder: string | undefined;
  private readonly connected = new Set<string>();
  /** The violations that have been heard, since each comes by both ways. */
  private heard = { recent: new Set<string>(), older: new Set<string>() };

  constructor(collection: Collection, folder: string | undefined) {
    this.collection = collection;
    this.folder = folder;
  }

  serve(socket: WebSocket, id: string, name: string): void {
    const channel = socketChannel(socket, (message) => !isBatch(message) || message.batch.every(isEvent));
    const connection = connect<ProcessSource>(channel);
    const { remote } = connection;
    const member = this.collection.join(name, remote);
    channel.listen((message) => isBatch(message) && this.pass(member, message.batch));
    this.connected.add(id);
    socket.on('close', () => {
      this.connected.delete(id);
      connection.close();
      this.readSpool(id, member);
      member.leave();
    });
  }

  /** Reads the spools of processes that ended before they could connect, or with `all`, every one that is left. */
  sweep(all = false): void {
    for (const id of this.spools()) if (all || (!this.connected.has(id) && !isAlive(id))) this.readSpool(id);
  }

  private spools(): string[] {
    try {
      return this.folder ? readdirSync(this.folder) : [];
    } catch {
      return [];
    }
  }

  private readSpool(id: string, known?: Member): void {
    const spool = this.folder && /^[\w-]+$/.test(id) && takeSpool(this.folder, id);
    if (!spool) return;
    const member = known ?? this.collection.join(spool.name);
    this.pass(member, spool.events.filter(isEvent));
    if (!known) member.leave();
  }

  private pass(member: Member, events: readonly HoldfastEvent[]): void {
    for (const event of events)
      if (event.type !== 'violation' || this.isNews(event.violation.id)) member.hear(event);
  }

  private isNews(id: string): boolean {
    const { recent, older } = this.heard;
    if (recent.has(id) || older.has(id)) return false;
    if (recent.add(id).size > REMEMBERED_IDS) this.heard = { recent: new Set(), older: recent };
    return true;
  }
}
