import { isSecret, MASK } from '../../../core/src/index.ts';
import { decoded } from '../url-text.ts';

const MAX_LENGTH = 200;

/** `GET /path?query`, without what follows a secret word in either. */
export function requestName(method: string, url: string): string {
  let shown = url.replace(/^\w+:\/\/[^/]*/, '');
  if (isSecret(decoded(shown))) {
    shown = shown
      .replace(/([?&][^=&]*=)([^&]*)/g, (pair, key: string) => (isSecret(decoded(pair)) ? key + MASK : pair))
      .replace(/^[^?]*/, (path) =>
        path
          .split('/')
          .map((step, index, steps) => (step && isSecret(steps[index - 1]) ? MASK : step))
          .join('/'),
      );
  }
  return `${method} ${shown.length > MAX_LENGTH ? `${shown.slice(0, MAX_LENGTH)}…` : shown}`;
}
