import { lineOf } from './consumers.ts';

const CASES = ['leak', 'call', 'in place', 'traced', 'zustand', 'redux', 'assert', 'contract', 'argument'];

/** The places that the panel must show for the failures of locations.ts, in the order of `placesIn`. */
export const EXPECTED_PLACES = CASES.map(
  (name) => `locations.ts:${lineOf('frameworks/locations.ts', `// ${name}`)}`,
);

/** For each case, the place at the end of its row. */
export const placesIn = (rows) =>
  CASES.map(
    (name) =>
      /locations\.ts:\d+$|$/.exec(
        rows.find((row) => row.includes(`· ${name}`) || row.startsWith(name)) ?? '',
      )[0],
  );
