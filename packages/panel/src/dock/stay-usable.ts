// A page's dialogs shut out everything outside them, and some routers replace the body. The dock must outlast both.

const SETTLE_MS = 150;
/** A dialog library would take these for a click or a move outside its dialog. */
const KEPT_INSIDE =
  'pointerdown pointerup mousedown mouseup click touchstart touchmove touchend wheel focusin focusout';

function modalAround(node: Node | null): Element | undefined {
  const parent =
    node instanceof ShadowRoot ? node.host : ((node as Element | null)?.assignedSlot ?? node?.parentNode);
  return node instanceof Element && node.matches('dialog:modal')
    ? node
    : parent
      ? modalAround(parent)
      : undefined;
}

/** Outside the topmost modal dialog nothing takes input, so the dock lives inside it for that time. */
function homeOf(host: Element): Element {
  const page = document.body ?? document.documentElement;
  let focused = document.activeElement;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  try {
    return (
      modalAround(focused) ??
      modalAround(host) ??
      [...document.querySelectorAll('dialog:modal')].at(-1) ??
      page
    );
  } catch {
    // jsdom does not know `:modal`.
    return page;
  }
}

/** Keeps `layer`, which is inside `host`, on the page and above it. `onSettled` follows changes. Returns how to stop. */
export function stayUsable(host: HTMLElement, layer: HTMLElement, onSettled: () => void): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function rehome(): void {
    if (host.inert) host.inert = false;
    const home = homeOf(host);
    if (host.parentNode === home) return;
    home.append(host);
    // In the top layer, the dialog's transform and overflow do not reach it.
    layer.popover = home.matches('dialog') ? 'manual' : null;
    if (layer.popover) layer.showPopover();
  }

  function onChange(): void {
    if (!host.isConnected) rehome();
    timer ??= setTimeout(() => {
      timer = undefined;
      rehome();
      onSettled();
    }, SETTLE_MS);
  }

  const stop = (event: Event): void => event.stopPropagation();
  for (const type of KEPT_INSIDE.split(' ')) host.addEventListener(type, stop, { passive: true });
  // A focus trap listens on the document, and takes back a focus that leaves its dialog.
  document.documentElement.addEventListener(
    'focusout',
    (event) => event.relatedTarget === host && stop(event),
    { signal },
  );
  for (const type of ['resize', 'scroll', 'focusin', 'close', 'transitionend', 'animationend'])
    addEventListener(type, onChange, { signal, capture: true, passive: true });
  // Dialog libraries hide all else from screen readers, but for live regions.
  host.setAttribute('aria-live', 'off');
  const observer = new MutationObserver((records) => {
    if (records.some(({ attributeName }) => attributeName === 'open')) rehome();
    onChange();
  });
  observer.observe(document, {
    subtree: true,
    childList: true,
    attributeFilter: ['open', 'inert', 'hidden', 'class', 'style'],
  });
  rehome();
  onChange();
  return () => {
    listening.abort();
    observer.disconnect();
    clearTimeout(timer);
  };
}
