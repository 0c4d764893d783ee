import { deepStrictEqual } from 'node:assert';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const figure = (value) =>
  value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(value >= 10 ? 3 : 2);

/**
 * Runs each contender once a round, in turn, so that a noisy moment hits all alike. A contender gives
 * `{ time, answer }`, and all answers must agree. The first rounds only warm up.
 */
export async function race(title, unit, contenders, rounds = 9, warmUps = 1) {
  const names = Object.keys(contenders);
  const times = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < warmUps + rounds; round++) {
    const answers = [];
    for (const name of round % 2 ? names.toReversed() : names) {
      const { time, answer } = await contenders[name](round);
      answers.push(answer);
      deepStrictEqual(answer, answers[0], `${name} gave another answer`);
      if (round >= warmUps) times[name].push(time);
    }
  }
  console.log(`\n${title}`);
  for (const name of names)
    console.log(`  ${name.padEnd(34)} ${figure(median(times[name])).padStart(8)} ${unit}`);
  return times;
}

export function verdict(label, text, met) {
  console.log(`  ${met === undefined ? '      ' : met ? 'met   ' : 'MISSED'} ${label}: ${text}`);
}

/** Prints the median of the ratios round by round, with their range, against a target if there is one. */
export function ratio(label, over, under, { atLeast, atMost } = {}) {
  const ratios = over.map((time, round) => time / under[round % under.length]);
  const middle = median(ratios);
  const target = atLeast ? `, target at least ${atLeast}` : atMost ? `, target at most ${atMost}` : '';
  const text = `${figure(middle)}× (${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))})${target}`;
  verdict(label, text, target ? middle >= (atLeast ?? 0) && middle <= (atMost ?? Infinity) : undefined);
}

/** A contender that times `work` in milliseconds. `finish` turns its result into the answer, off the clock. */
export function timed(work, { prepare = () => {}, finish = (result) => result } = {}) {
  return async (round) => {
    const prepared = await prepare(round);
    // A turn of the event loop, which lets the engine release what the last contender made.
    await new Promise((resolve) => setTimeout(resolve, 5));
    const start = performance.now();
    const result = await work(prepared, round);
    return { time: performance.now() - start, answer: await finish(result, prepared) };
  };
}

let loops = 0;

/** A contender that times one call in nanoseconds, over varied inputs. Its loop is its own, so no call site is shared. */
export function perCall(fn, inputs, passes) {
  const loop = new Function(
    'fn',
    'inputs',
    'passes',
    `let sum = 0; for (let pass = 0; pass < passes; pass++) for (let i = 0; i < inputs.length; i++) sum += fn(inputs[i]); return sum / passes; // ${loops++}`,
  );
  return () => {
    const start = performance.now();
    const answer = loop(fn, inputs, passes);
    return { time: ((performance.now() - start) * 1e6) / (passes * inputs.length), answer };
  };
}
