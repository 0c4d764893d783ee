import { isInstalled, type Frame } from '../../../core/src/index.ts';

/** A store's own lines are no place to send anyone. */
export const usersFrames = (frames: Frame[]): Frame[] => frames.filter((frame) => !isInstalled(frame));

/** The action of a zustand store: the nearest function on the stack that its state has. */
export function describeSet(frames: Frame[], state: unknown): { frames: Frame[]; action?: string } {
  const own = usersFrames(frames);
  const holders = [state, ...Object.values(Object(state) as Record<string, unknown>).slice(0, 50)] as Record<
    string,
    unknown
  >[];
  const isAction = (name: string): boolean =>
    holders.some(
      (holder) => typeof Object.getOwnPropertyDescriptor(holder ?? {}, name)?.value === 'function',
    );
  // Firefox puts the names of the enclosing functions first, and marks a callback with `<`.
  const names = own.flatMap(({ name }) => name.split(/[./<*]/).reverse());
  return { frames: own, action: names.find(isAction) };
}
