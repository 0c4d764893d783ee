import { checking } from './checking.ts';
import { reading } from './reading.ts';
import { values } from './values.ts';
import { writing } from './writing.ts';

export { openForum } from './forum.ts';

/**
 * One suite for every database, free of any test runner so that it runs in a browser too. Each case takes a fresh
 * forum and `equal(actual, expected)`, where a RegExp is matched.
 */
export const suite = { ...reading, ...writing, ...values, ...checking };
