import type { Random } from 'fast-check';
import { Draw } from './draw.ts';
import type { Signature } from './plan.ts';
import type { Script } from './trial.ts';

/** A run that leaves some methods out, and leans on others, gets to states that an even mix never does. */
const WEIGHTS = [0, 1, 1, 1, 4, 16];
const NOVELTIES = [0, 0.5, 0.95];
const SHORT = 20;

interface Shape {
  creation: Signature;
  methods: readonly Signature[];
  length: number;
  /** The method of the last call, if it is fixed. Such a run takes the others evenly. */
  last?: Signature;
}

/** A sequence that is made up as it runs, so that its arguments can come from what has happened. */
export function randomScript(random: Random, { creation, methods, length, last }: Shape): Script {
  const isLong = length > SHORT;
  const draw = new Draw(random, isLong ? NOVELTIES[random.nextInt(0, NOVELTIES.length - 1)]! : 0);
  const argumentsFor = ({ recipes }: Signature): unknown[] => recipes.map((recipe) => recipe(draw));
  function favour(): readonly Signature[] {
    const favoured = methods.flatMap((method) =>
      Array<Signature>(WEIGHTS[draw.below(WEIGHTS.length)]!).fill(method),
    );
    return favoured.length ? favoured : methods;
  }
  let mix = !last && (isLong || draw.below(2)) ? favour() : methods;

  return {
    draw,
    createArgs: argumentsFor(creation),
    next(id) {
      if (id === length) return undefined;
      // A few changes of mix let a run fill the object and then drain it.
      if (isLong && draw.chance(3 / length)) mix = favour();
      const signature = last && id === length - 1 ? last : mix[draw.below(mix.length)]!;
      return { id, method: signature.name, args: argumentsFor(signature) };
    },
  };
}
