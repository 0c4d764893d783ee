import { dataAt, entryOf } from '../../../../core/src/index.ts';
import { isGlobalClass, isNative } from '../../evidence/kind.ts';

const LOADED = 'NativeModule ';
const verdicts = new WeakMap<object, boolean>();

/** Node writes classes such as `EventEmitter` in JavaScript, so they are known by the modules that export them. */
function isNodeClass(type: unknown): boolean {
  const process = globalThis.process as (Partial<NodeJS.Process> & { moduleLoadList?: string[] }) | undefined;
  if (typeof type !== 'function' || !process?.getBuiltinModule) return false;
  // Only a module that has been loaded can have given a class, and loading others could print warnings.
  const loaded = process.moduleLoadList?.flatMap((entry) =>
    entry.startsWith(LOADED) ? entry.slice(LOADED.length) : [],
  );
  const ids = (loaded ?? ['events', 'stream']).filter(
    (id) => !id.startsWith('internal/') && !id.startsWith('_'),
  );
  return ids.some((id) => {
    const exports = process.getBuiltinModule!(id);
    return exports === type || (!!exports && Reflect.get(exports, type.name) === type);
  });
}

/** Whether a prototype belongs to the engine, the browser or Node, and so is shared by the whole program. */
export function isPlatformPrototype(prototype: object): boolean {
  return entryOf(verdicts, prototype, () => {
    const type = dataAt(prototype, 'constructor');
    // The prototypes of iterators and generators have no class.
    if (typeof type !== 'function') return isNative(dataAt(prototype, 'next'));
    return isGlobalClass(type) || isNodeClass(type);
  });
}
