import { assert } from 'holdfast';
import { expect, test } from 'vitest';

test('a violation is caught', () => {
  expect(() => assert(false, 'Caught, but seen.')).toThrow();
});
