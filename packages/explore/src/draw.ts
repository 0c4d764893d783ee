import fc, { type Random } from 'fast-check';

/** fast-check's own generator, which it gives out only to an arbitrary. */
class RandomSource extends fc.Arbitrary<Random> {
  generate(random: Random): fc.Value<Random> {
    return new fc.Value(random, undefined);
  }

  canShrinkWithoutContext(_: unknown): _ is Random {
    return false;
  }

  shrink(): fc.Stream<fc.Value<Random>> {
    return fc.Stream.nil();
  }
}

export const seededRandom = (seed: number): Random => fc.sample(new RandomSource(), { seed, numRuns: 1 })[0]!;

const TRIES = 6;

/** What one run's arguments are drawn from. */
export class Draw {
  readonly random: Random;
  /** The share of values that the run has not seen before, which lets a collection grow large. */
  readonly novelty: number;
  /** The values used or returned so far, each with what produced it. */
  readonly used: { value: unknown; source?: unknown }[] = [];
  /** What the calls returned, by their ids. */
  readonly results: { id: number; value: unknown }[] = [];
  /** The object's size, if it tells one. */
  size: () => number | undefined = () => undefined;
  private lastNovel = 4;

  constructor(random: Random, novelty: number) {
    this.random = random;
    this.novelty = novelty;
  }

  below(count: number): number {
    return this.random.nextInt(0, count - 1);
  }

  chance(share: number): boolean {
    return share > 0 && this.below(1000) < share * 1000;
  }

  /** One of the items that fit, if a few tries find one. */
  among<T>(items: readonly T[], fits: (item: T) => boolean): T | undefined {
    for (let tries = items.length && TRIES; tries; tries--) {
      const item = items[this.below(items.length)]!;
      if (fits(item)) return item;
    }
    return undefined;
  }

  novelNumber(): number {
    return ++this.lastNovel;
  }
}
