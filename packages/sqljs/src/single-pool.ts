import { Connection, type SqlJsOptions } from './connection.ts';

interface Waiter {
  resolve(): void;
  reject(error: Error): void;
  /** The turn during which it began to wait. */
  turn: number;
  since: number;
}

/** Takes the place of knex's pool: one connection, which holds the data and so is never closed for being idle. */
export class SinglePool {
  private readonly options: SqlJsOptions;
  private opening: Promise<Connection> | undefined;
  private connection: Connection | undefined;
  destroyed = false;
  private held = false;
  private turn = 0;
  private waiters: Waiter[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly releaseListeners: ((connection: Connection) => void)[] = [];

  constructor(options: SqlJsOptions) {
    this.options = options;
  }

  on(event: string, listener: (connection: Connection) => void): void {
    if (event === 'release') this.releaseListeners.push(listener);
  }

  acquire(): { promise: Promise<Connection> } {
    return { promise: this.destroyed ? Promise.reject(new Error('The database was closed')) : this.take() };
  }

  release(connection: Connection): boolean {
    for (const listener of this.releaseListeners) listener(connection);
    const next = this.waiters.shift();
    this.held = !!next;
    this.turn++;
    connection.lastActive = performance.now();
    if (!this.waiters.length) this.stopWatching();
    next?.resolve();
    return true;
  }

  /** Lets the queries that are under way finish, then closes the database. */
  async destroy(): Promise<void> {
    if (this.destroyed) return;
    this.destroyed = true;
    const connection = await this.opening?.catch(() => undefined);
    if (!connection) return;
    await this.take().catch(() => undefined);
    this.stopWatching();

    connection.close();
  }

  private async take(): Promise<Connection> {
    this.opening ??= Connection.open(this.options).catch((error: unknown) => {
      this.opening = undefined;
      throw error;
    });
    const connection = (this.connection = await this.opening);
    if (this.held) {
      await new Promise<void>((resolve, reject) => {
        this.waiters.push({ resolve, reject, turn: this.turn, since: performance.now() });
        this.timer ??= setInterval(() => this.failStuckWaiters(), 100);
      });
    }
    this.held = true;
    return connection;
  }

  private stopWatching(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /**
   * A query that a transaction awaits, but that does not use it, would wait for ever. It cannot be told from a
   * concurrent query, except that the transaction goes quiet. Those that queued before its turn are not inside it.
   */
  private failStuckWaiters(): void {
    const { idleTransactionMs = 3000 } = this.options;
    const now = performance.now();
    const isStuck = ({ turn, since }: Waiter): boolean =>
      turn === this.turn && now - Math.max(since, this.connection!.lastActive) > idleTransactionMs;
    const stuck = this.waiters.filter(isStuck);
    this.waiters = this.waiters.filter((waiter) => !isStuck(waiter));
    if (!this.waiters.length) this.stopWatching();
    for (const waiter of stuck) {
      waiter.reject(
        new Error(
          `sql.js has one connection, and an open transaction has held it idle for ${idleTransactionMs} ms. ` +
            'Inside a transaction, run every query on its trx. If it is only slow, raise idleTransactionMs.',
        ),
      );
    }
  }
}
