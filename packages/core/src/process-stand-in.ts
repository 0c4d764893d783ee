/**
 * Lets `process.env.NODE_ENV` be read in an unbundled page, which has no `process`, until the result is called.
 * A `try` or a `typeof` test around the read would keep bundlers from dropping what production does not use.
 */
export function standInForProcess(): () => void {
  const globals = globalThis as { process?: unknown };
  if (globals.process) return () => {};
  globals.process = { env: {} };
  return () => delete globals.process;
}
