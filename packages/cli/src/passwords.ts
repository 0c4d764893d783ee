import { MASK } from '../../core/src/index.ts';

/** A text without the password of any URL or connection string in it. */
export const withoutPasswords = (text: string): string =>
  text.replace(/(:\/\/[^:/\s]*:)\S*@/g, `$1${MASK}@`).replace(/\b(password|pwd)=[^&;\s"]*/gi, `$1=${MASK}`);
