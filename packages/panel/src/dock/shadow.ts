// `!important` inside a shadow root beats the page's rules, `* { }` included, and `all` stops inheritance.
const RESET =
  ':host{all:initial!important;display:contents!important;direction:ltr!important}:host::before,:host::after{content:none!important}';

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), properties);
}

/** The window that shows a node, which for a panel that has popped out is not this code's own. */
export const windowOf = (node: Node): typeof window => node.ownerDocument?.defaultView ?? window;

/** Adds an element whose content neither takes styles from the page nor gives any to it. */
export function createShadow(
  parent: Element | ShadowRoot,
  css: string,
  nonce: string | undefined,
): ShadowRoot {
  const root = parent.appendChild(document.createElement('holdfast-panel')).attachShadow({ mode: 'open' });
  if (root.adoptedStyleSheets) {
    // A constructed sheet needs no permission from a Content-Security-Policy.
    const sheet = new (windowOf(parent).CSSStyleSheet)();
    sheet.replaceSync(RESET + css);
    root.adoptedStyleSheets = [sheet];
  } else root.append(element('style', { nonce, textContent: RESET + css }));
  return root;
}
