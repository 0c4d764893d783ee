// The least that tracking through proxies can do for bench/each.js, as a floor under `each`. It knows only the
// operations of that benchmark, never forgets a read, and has no getters, frozen objects, blame or watcher.
const queue = [];
let reader;

function depend(reads, key) {
  if (!reader) return reads;
  for (let read = reads; read; read = read.next) if (read.reader === reader && read.key === key) return reads;
  return { key, reader, next: reads };
}

function wake(reads) {
  for (let read = reads; read; read = read.next) queue.push(read.reader);
}

class Handler {
  reads;
  get(target, key) {
    this.reads = depend(this.reads, key);
    return wrap(target[key]);
  }
}

class SetStandIn {
  reads;
  constructor(set) {
    this.set = set;
  }
  add(item) {
    this.set.add(item);
    wake(this.reads);
  }
  [Symbol.iterator]() {
    this.reads = depend(this.reads);
    return this.set.values();
  }
}

class Existing {
  constructor(object) {
    return object;
  }
}

/** One object always gives one stand-in. A private field is the quickest place for it; a WeakMap is slower. */
class Tag extends Existing {
  #standIn = this instanceof Set ? new SetStandIn(this) : new Proxy(this, new Handler());
  static standInFor(object) {
    return (#standIn in object ? object : new Tag(object)).#standIn;
  }
}

const wrap = (value) => (typeof value === 'object' && value ? Tag.standInFor(value) : value);

export function bareTracker() {
  queue.length = 0;
  const map = new Map();
  const readsByKey = new Map();
  const sites = {
    get size() {
      return map.size;
    },
    get: (key) => wrap(map.get(key)),
    has(key) {
      readsByKey.set(key, depend(readsByKey.get(key), key));
      return map.has(key);
    },
    set(key, value) {
      map.set(key, value);
      wake(readsByKey.get(key));
    },
  };

  /** Checks a new site by every rule, and reruns the checks whose reads changed. */
  function check(key, rules) {
    for (const rule of rules) queue.push({ key, rule });
    while ((reader = queue.pop())) reader.rule(sites.get(reader.key), sites);
  }

  return { sites, check };
}
