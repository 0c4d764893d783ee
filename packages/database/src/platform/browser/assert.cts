// All that knex uses of Node's assert.
module.exports = function assert(condition: unknown, message?: string): void {
  if (!condition) throw new Error(message ?? 'Assertion failed');
};
