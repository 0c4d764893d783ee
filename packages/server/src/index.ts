export { decoded, withoutPasswords } from './url-text.ts';

export const CHECKS_ARE_OFF =
  'NODE_ENV is production, so checks are off: nothing is traced, and watch, assert, contracts and live database checks do nothing.';
