import { installPanel } from '../../panel/src/index.ts';

/**
 * Keeps the panel in a production build, such as one for staging. Call it before `mountPanel`. It has an import
 * path of its own because some bundlers write out every lazy import that they see, used or not.
 */
export function enablePanel(): void {
  installPanel(() => import('../../panel/src/views/index.ts'));
}
