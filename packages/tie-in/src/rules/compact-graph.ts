import { endText, type Link, type Pace } from '../../../database/src/index.ts';

/** FNV-1a, and never 0, which marks an empty slot. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash || 1;
}

const NONE = -1;
const STEPS_PER_BREATH = 8192;

/**
 * Many links in about 37 bytes each, with records known by a hash. Two records with one hash become one, which can
 * add a cycle but never hide one.
 */
export class CompactGraph {
  private readonly ids: Float64Array;
  private readonly sources: Int32Array;
  private readonly targets: Int32Array;
  /** The hashes of the sources. A record that is no source is in no cycle. */
  private readonly slots: Int32Array;
  private count = 0;

  constructor(capacity: number) {
    this.ids = new Float64Array(capacity);
    this.sources = new Int32Array(capacity);
    this.targets = new Int32Array(capacity);
    this.slots = new Int32Array(Math.ceil(capacity * 1.3) + 1);
  }

  /** Links past the capacity are newer than the count, and a later check covers them. */
  add(link: Link): void {
    if (this.count === this.ids.length) return;
    const hash = hashOf(endText(link, 'source'));
    const slot = this.slotFor(hash);
    this.slots[slot] = hash;
    this.ids[this.count] = Number(link.id);
    this.sources[this.count] = slot;
    this.targets[this.count++] = hashOf(endText(link, 'target'));
  }

  /** The ids of the links that are left once all that lead only to a dead end, or come only from one, are gone. */
  async linksNearCycles(pace: Pace): Promise<number[]> {
    const { count, sources, targets, slots } = this;
    const kept = new Uint8Array(count);
    await this.repeat(count, pace, (link) => {
      targets[link] = this.slotFor(targets[link]!);
      kept[link] = slots[targets[link]] ? 1 : 0;
    });
    const room = { entering: slots, first: new Int32Array(slots.length), next: new Int32Array(count) };
    await this.peel(sources, targets, kept, room, pace);
    await this.peel(targets, sources, kept, room, pace);
    const ids: number[] = [];
    await this.repeat(count, pace, (link) => kept[link] && ids.push(this.ids[link]!));
    return ids;
  }

  private slotFor(hash: number): number {
    const { slots } = this;
    let slot = (hash >>> 0) % slots.length;
    while (slots[slot] && slots[slot] !== hash) slot = (slot + 1) % slots.length;
    return slot;
  }

  private async repeat(times: number, pace: Pace, step: (index: number) => unknown): Promise<void> {
    for (let index = 0; index < times; index++) {
      step(index);
      if (index % STEPS_PER_BREATH === 0) await pace.breathe();
    }
  }

  /** Kahn's algorithm: drops the links that leave a record which none enters, until there is no such record. */
  private async peel(
    from: Int32Array,
    to: Int32Array,
    kept: Uint8Array,
    { entering, first, next }: Record<'entering' | 'first' | 'next', Int32Array>,
    pace: Pace,
  ): Promise<void> {
    entering.fill(0);
    first.fill(NONE);
    await this.repeat(this.count, pace, (link) => {
      if (!kept[link]) return;
      entering[to[link]!]!++;
      next[link] = first[from[link]!]!;
      first[from[link]!] = link;
    });
    await this.repeat(first.length, pace, (start) => {
      if (entering[start] || first[start] === NONE) return;
      const free = [start];
      for (let record = free.pop(); record !== undefined; record = free.pop()) {
        for (let link = first[record]!; link !== NONE; link = next[link]!) {
          kept[link] = 0;
          if (--entering[to[link]!]! === 0) free.push(to[link]!);
        }
        first[record] = NONE;
      }
    });
  }
}
