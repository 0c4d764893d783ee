import { createBirpc } from 'birpc';
import { messageOf, type AnyFunction } from '../../../core/src/index.ts';
import { isBatch, type Channel } from './channel.ts';

/** The functions of the other end. */
export type Remote<Api> = {
  [Name in keyof Api]: Api[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

export interface Connection<Api> {
  remote: Remote<Api>;
  /** Rejects the calls that are still out, and any later one. */
  close: () => void;
}

/** Offers `functions` over a channel, and gives those of the other end. An error travels as its message. */
export function connect<Api>(channel: Channel, functions: object = {}): Connection<Api> {
  const offered = functions as Record<string, AnyFunction>;
  const rpc = createBirpc<Record<string, (...args: unknown[]) => unknown>, object, false>(functions, {
    post: (message: { e?: unknown }) =>
      channel.send(message.e ? { ...message, e: messageOf(message.e) } : message),
    on: (listener) => channel.listen((message) => isBatch(message) || void listener(message)),
    deserialize: (message: { e?: string }) => (message.e ? { ...message, e: new Error(message.e) } : message),
    resolver: (name) => (Object.hasOwn(offered, name) ? (offered[name] as () => unknown) : undefined),
    // An answer that cannot be sent is followed by the error that says why.
    onGeneralError: (_error, name) => name !== undefined,
    timeout: -1,
    proxify: false,
  });
  const call =
    (name: string) =>
    (...args: unknown[]) =>
      rpc.$call(name, ...args);
  return {
    remote: new Proxy(
      {},
      { get: (_, name: string) => (name === 'then' ? undefined : call(name)) },
    ) as Remote<Api>,
    close: () => rpc.$close(new Error('Its process or worker is gone.')),
  };
}
