// These functions are sent to the page as text, so they can use nothing from outside themselves.
import type { FullCheckReason, HoldfastEvent, Subject } from '../../../core/src/index.ts';

type Globals = Record<string | symbol, unknown>;

/** Leaves a listener for Holdfast to find when it loads, and hears the workers that call `forwardToPanel`. */
export function installTap([binding, channelName]: string[]): void {
  const globals = globalThis as Globals;
  const send = (event: HoldfastEvent): void => {
    (globals[binding!] as (json: string) => Promise<void>)(JSON.stringify(event)).catch(() => {});
  };
  let history = 0;
  const tap = (event: HoldfastEvent): void => {
    const isHistory = event.type === 'activity' || event.type === 'query' || event.type === 'repeat';
    // History only fills the report, and must not slow a busy page for the whole test.
    if (isHistory ? ++history <= 2000 : event.type !== 'subject' && event.type !== 'commit') send(event);
  };
  globals[Symbol.for('holdfast.tap')] = tap;
  new BroadcastChannel(channelName!).onmessage = ({ data }: MessageEvent<{ batch?: HoldfastEvent[] }>) =>
    data.batch?.forEach((event) => tap(event));
}

/** Checks every watched object in full, and resolves once the test has heard all that was sent before. */
export async function checkAndFlush([binding, reason]: readonly [string, FullCheckReason]): Promise<void> {
  const globals = globalThis as Globals;
  const hub = globals[Symbol.for('holdfast.hub.1')] as
    { subjects: Map<string, WeakRef<Subject>> } | undefined;
  for (const reference of hub?.subjects.values() ?? []) {
    const subject = reference.deref();
    if (subject?.kind === 'object') subject.checkFully(reason);
  }
  await (globals[binding] as ((json: string) => Promise<void>) | undefined)?.('null');
}

/** Shows a caption over the page, or with no text removes it. It takes no clicks and no styles of the page's. */
export function showCaption(text: string): void {
  document.querySelector('holdfast-caption')?.remove();
  if (!text) return;
  const host = document.documentElement.appendChild(document.createElement('holdfast-caption'));
  // Closed, so that a locator for some text never finds the caption instead.
  const caption = host.attachShadow({ mode: 'closed' }).appendChild(document.createElement('div'));
  caption.textContent = text;
  caption.style.cssText = `all:initial;position:fixed;z-index:2147483647;left:24px;bottom:24px;max-width:min(560px,90vw);
    padding:12px 18px;border-radius:10px;background:#15171cf0;color:#fff;font:500 16px/1.45 system-ui,sans-serif;pointer-events:none`;
}

export function hideBadge(): void {
  (globalThis as Globals)[Symbol.for('holdfast.badge')] = false;
}
