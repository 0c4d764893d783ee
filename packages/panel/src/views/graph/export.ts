import type { Picture } from './picture.ts';

const STYLES = [
  'fill',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'font-family',
  'font-size',
  'font-weight',
  'font-style',
  'text-anchor',
];
const MARGIN = 16;

/** The drawing as a file of its own, with the styles that the panel's sheet gave it written in. */
export function toSvg(svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll('*');
  const buttons = copy.querySelectorAll('.focus');
  svg.querySelectorAll('*').forEach((original, index) => {
    const style = getComputedStyle(original);
    const element = copies[index]!;
    for (const name of ['class', 'role', 'tabindex']) element.removeAttribute(name);
    if (original.matches('rect, circle, path, text'))
      for (const name of STYLES) element.setAttribute(name, style.getPropertyValue(name));
  });
  buttons.forEach((button) => button.remove());
  const { x, y, width, height } = (svg.lastElementChild as SVGGElement).getBBox();
  const box = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
  const backdrop = document.createElementNS(svg.namespaceURI, 'rect');
  for (const [name, value] of Object.entries({ ...box, fill: getComputedStyle(svg).backgroundColor }))
    backdrop.setAttribute(name, `${value}`);
  copy.lastElementChild!.removeAttribute('transform');
  copy.prepend(backdrop);
  for (const [name, value] of Object.entries({
    viewBox: Object.values(box).join(' '),
    width: box.width,
    height: box.height,
  }))
    copy.setAttribute(name, `${value}`);
  // XML has no way to write most control characters.
  return new XMLSerializer().serializeToString(copy).replace(/\p{Cc}/gu, ' ');
}

/** Anything but plain words goes as a character code, so that no record can write Mermaid. */
const quoted = (text: string): string =>
  `"${text.replace(/[^\p{L}\p{N} .,_-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;

export function toMermaid({ cards, edges }: Picture): string {
  const names = new Map(cards.map(({ id }, index) => [id, `n${index}`]));
  return [
    'flowchart TB',
    ...cards.map(
      ({ id, title, caption, broken }) =>
        `  ${names.get(id)}[${quoted(`${title} - ${caption}`)}]${broken ? ':::broken' : ''}`,
    ),
    ...edges.map(
      ({ from, to, label, broken, inferred }) =>
        `  ${names.get(from)} ${(broken ?? inferred) ? '-.->' : '-->'}${label ? `|${quoted(label)}|` : ''} ${names.get(to)}`,
    ),
    '  classDef broken stroke:#c0262d,stroke-dasharray:4 3',
    '',
  ].join('\n');
}
