import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../../../feed/src/remote/index.ts';
import { TEST_MARK, testFolder } from '../address.ts';
import type { TestFindings } from '../collector/collection.ts';
import { dial, socketChannel } from '../socket.ts';

export type { TestFindings };

async function ask(ticket: string): Promise<TestFindings> {
  const socket = dial(ticket);
  const connection = connect<{ findings(): TestFindings }>(socketChannel(socket));
  socket.on('close', () => connection.close());
  try {
    await once(socket, 'open');
    return await connection.remote.findings();
  } finally {
    socket.close();
  }
}

/** One test's dealings with the servers that its requests reach. */
export class TestServers {
  private readonly tag = randomBytes(12).toString('hex');
  /** For the User-Agent of the test's requests. Any other header would make a browser ask before a request to another origin. */
  readonly mark = TEST_MARK + this.tag;

  constructor() {
    mkdirSync(testFolder(this.tag), { mode: 0o700 });
  }

  /** What each server has found, or undefined for one that can no longer be asked. */
  findings(): Promise<(TestFindings | undefined)[]> {
    const folder = testFolder(this.tag);
    const tickets = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
    return Promise.all(tickets.filter(Boolean).map((ticket) => ask(ticket).catch(() => undefined)));
  }

  close(): void {
    rmSync(testFolder(this.tag), { recursive: true, force: true });
  }
}
