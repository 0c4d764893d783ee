/**
 * sql.js reads all text with one TextDecoder, which it makes as it starts and which drops a leading U+FEFF. For that
 * one synchronous moment it is given another kind.
 */
export function keepingBom<T>(start: () => T): T {
  // jsdom hides it.
  const Decoder = globalThis.TextDecoder ?? process.getBuiltinModule('node:util').TextDecoder;
  const own = Object.getOwnPropertyDescriptor(globalThis, 'TextDecoder');
  class KeepingDecoder extends Decoder {
    constructor(label?: string) {
      super(label, { ignoreBOM: true });
    }
  }
  Reflect.defineProperty(globalThis, 'TextDecoder', { value: KeepingDecoder, configurable: true });
  try {
    return start();
  } finally {
    if (own) Reflect.defineProperty(globalThis, 'TextDecoder', own);
    else Reflect.deleteProperty(globalThis, 'TextDecoder');
  }
}
