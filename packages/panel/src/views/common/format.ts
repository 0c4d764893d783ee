import type { Activity, SourceLocation } from '../../../../core/src/index.ts';

export const formatCount = (count: number): string => count.toLocaleString('en');

export const plural = (count: number, noun: string, many = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : many}`;

export function formatDuration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(1)} s`;
  return ms < 0.1 ? '<0.1 ms' : `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;
}

export const formatTime = (time: number): string =>
  new Date(time).toLocaleTimeString('en', { hourCycle: 'h23' });

/** A call or write as the timeline names it: a store's update by its action. */
export const activityText = ({ action, code }: Pick<Activity, 'action' | 'code'>): string =>
  action ?? code.replace(/^(delete )?\./, '$1');

export function shortLocation({ file, line }: SourceLocation): string {
  return `${file.split('?')[0]!.split(/[\\/]/).at(-1)}:${line}`;
}

export function clip(text: string, length: number): string {
  const characters = [...text.slice(0, 2 * length + 2).replace(/[\s\p{Cc}]+/gu, ' ')];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}
