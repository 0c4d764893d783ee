import type { RenderUi } from './types.ts';

/** Loads the views, and React with them. */
export async function loadUi(): Promise<RenderUi> {
  return (await import('./ui/index.tsx')).renderUi;
}
