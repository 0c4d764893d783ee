import {
  classNameOf,
  isSecret,
  MASK,
  pathStep,
  print,
  raw,
  tagOf,
  type ObjectSubject,
} from '../../core/src/index.ts';
import type { TreePage } from './types.ts';

interface Child {
  key: unknown;
  step: string;
  label: string;
  /** The step as code, such as `.get(1)`. */
  code: string;
  value: unknown;
  /** Shown in place of a value that must not be read. */
  standIn?: string;
}

const SHORT = { depth: 2, items: 5, characters: 100 };
const LEAVES = ['Date', 'RegExp', 'Promise', 'WeakMap', 'WeakSet', 'ArrayBuffer', 'Error'];

function isBranch(value: unknown): value is object {
  return typeof value === 'object' && !!value && !LEAVES.includes(tagOf(value));
}

function property(owner: object, key: string | symbol): Child {
  const descriptor = Object.getOwnPropertyDescriptor(owner, key);
  const standIn = isSecret(key) ? MASK : descriptor?.get ? '[getter]' : undefined;
  return {
    key,
    step: String(key),
    label: String(key),
    code: pathStep(key),
    value: standIn ? undefined : raw<unknown>(descriptor?.value),
    standIn,
  };
}

const isList = (value: object): value is unknown[] =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
const isCollection = (value: object): value is Map<unknown, unknown> => ['Map', 'Set'].includes(tagOf(value));

function sizeOf(owner: object): number {
  return isList(owner) ? owner.length : isCollection(owner) ? owner.size : Reflect.ownKeys(owner).length;
}

/** A value's children, lazily. No getter is fired. */
function* childrenOf(owner: object): Generator<Child> {
  if (isList(owner)) for (let index = 0; index < owner.length; index++) yield property(owner, `${index}`);
  else if (!isCollection(owner)) for (const key of Reflect.ownKeys(owner)) yield property(owner, key);
  else {
    const isMap = tagOf(owner) === 'Map';
    let index = 0;
    for (const [key, value] of owner.entries()) {
      const label = isMap ? print(key, SHORT).text : `${index}`;
      const step = Object(key) === key ? `#${index}` : `${typeof key} ${label}`;
      const secret = isMap && isSecret(key);
      yield {
        key,
        step,
        label,
        code: isMap ? `.get(${label})` : `[${index}]`,
        value: secret ? undefined : raw(value),
        standIn: secret ? MASK : undefined,
      };
      index++;
    }
  }
}

function summary(value: unknown): string {
  if (!isBranch(value) || !(isList(value) || isCollection(value))) return print(value, SHORT).text;
  const content = print(value, SHORT).text.replace(/^new \w+\(\[(.*)\]\)$/s, '[$1]');
  return `${classNameOf(value)}(${sizeOf(value)}) ${content}`;
}

function childAt(owner: unknown, step: string): Child | undefined {
  if (isBranch(owner)) for (const child of childrenOf(owner)) if (child.step === step) return child;
  return undefined;
}

export function readTree(
  root: unknown,
  path: readonly string[],
  limit: number,
  writerOf?: ObjectSubject['writerOf'],
): TreePage {
  const ancestors = [raw(root)];
  let ownerCode = '';
  for (const step of path) {
    const child = childAt(ancestors.at(-1), step);
    ancestors.push(child?.value);
    ownerCode += child?.code;
  }
  const owner = ancestors.at(-1);
  if (!isBranch(owner)) {
    return path.length
      ? { entries: [], total: 0 }
      : { entries: [{ step: '', label: 'value', text: summary(owner), expandable: false }], total: 1 };
  }
  const page: TreePage = { entries: [], total: sizeOf(owner) };
  for (const { key, step, label, code, value, standIn } of childrenOf(owner)) {
    if (page.entries.length >= limit) break;
    const circular = isBranch(value) && ancestors.includes(value);
    const text = standIn ?? (circular ? '[circular]' : summary(value));
    const expandable = !circular && isBranch(value) && sizeOf(value) > 0;
    const writer = writerOf?.(owner, key, (ownerCode + code).replace(/^\./, ''));
    page.entries.push({ step, label, text, expandable, ...(writer && { writer }) });
  }
  return page;
}
