const { assert } = require('holdfast');

test('a violation is caught', () => {
  expect(() => assert(false, 'Caught, but seen.')).toThrow();
});
