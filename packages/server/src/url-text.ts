import { MASK } from '../../core/src/index.ts';

const IN_USER_PART = /(:\/\/[^:/\s"\\]*:)[^/\s"\\]*@/g;
const IN_QUERY = /([?&]password=)[^&\s"\\]*/gi;

/** Text, or JSON, without the password of any URL in it. Such a secret has no key that would give it away. */
export const withoutPasswords = (text: string): string =>
  text.replace(IN_USER_PART, `$1${MASK}@`).replace(IN_QUERY, `$1${MASK}`);

/** A part of a URL without its escapes, or as it is if one of them is not valid. */
export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
