import { raw } from './originals.ts';
import { classNameOf, dataAt, tagOf } from './reflection.ts';
import { isSecret, MASK } from './secrets.ts';
import type { Preview } from './violation.ts';

export interface PrintLimits {
  depth: number;
  /** Entries of one collection. */
  items: number;
  /** Characters of one string, and roughly of the whole text. */
  characters: number;
  /** Leaves secrets unmasked, for values that were generated and so are nobody's. */
  unmasked?: boolean;
}

export interface Printed {
  text: string;
  /** Whether `text` is a JavaScript expression that builds an equal value. */
  exact: boolean;
  /** Whether something was left out to keep within the limits. */
  cut: boolean;
}

const PREVIEW_LIMITS: PrintLimits = { depth: 3, items: 10, characters: 200 };
export const REPLAY_LIMITS: PrintLimits = { depth: 8, items: 100, characters: 2000 };
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** One step of a path: `.name`, `[0]` or `["odd key"]`. */
export function pathStep(key: PropertyKey): string {
  const text = String(key);
  if (IDENTIFIER.test(text)) return `.${text}`;
  return `[${typeof key === 'symbol' || /^(0|[1-9]\d*)$/.test(text) ? text : JSON.stringify(text)}]`;
}

/** Writes a value as JavaScript, within limits. It fires no getter, masks secrets and never throws. */
export function print(root: unknown, limits: PrintLimits = PREVIEW_LIMITS): Printed {
  const result = { text: '', exact: true, cut: false };
  const ancestors: object[] = [];
  let budget = limits.characters * 2;

  const inexact = (text: string): string => ((result.exact = false), text);
  const cut = (text: string): string => ((result.cut = true), inexact(text));

  function list<T>(items: Iterable<T>, size: number, show: (item: T) => string): string {
    const parts: string[] = [];
    for (const item of items) {
      if (parts.length >= limits.items || budget < 0 || ancestors.length > limits.depth) {
        parts.push(cut(`… ${size - parts.length} more`));
        break;
      }
      parts.push(show(item));
    }
    return parts.join(', ');
  }

  const under = (key: unknown, value: unknown): string =>
    !limits.unmasked && isSecret(key) ? inexact(MASK) : any(value);

  function property(owner: object, key: string): string {
    const descriptor = Object.getOwnPropertyDescriptor(owner, key);
    return descriptor?.get ? inexact('[getter]') : under(key, descriptor?.value);
  }

  function object(value: object): string {
    const name = classNameOf(value);
    const tag = tagOf(value);
    if (name && name !== tag) inexact('');
    if (Array.isArray(value)) {
      const length = dataAt(value, 'length') as number;
      return `[${list(Array.prototype.keys.call({ length }), length, (at) => property(value, `${at}`))}]`;
    }
    if (tag === 'Date') return `new Date(${+value ? any((value as Date).toISOString()) : +value})`;
    if (tag === 'RegExp')
      return any((value as RegExp).source) && `${value as RegExp}`.slice(0, limits.characters);
    if (tag === 'Error') return inexact(`${name}(${any((value as Error).message)})`);
    if (tag === 'Map') {
      const map = value as Map<unknown, unknown>;
      return `new Map([${list(map, map.size, ([key, item]) => `[${any(key)}, ${under(key, item)}]`)}])`;
    }
    if (tag === 'Set' || (ArrayBuffer.isView(value) && tag !== 'DataView')) {
      const items = value as Set<unknown> & { length?: number };
      return `new ${name}([${list(items, items.length ?? items.size, any)}])`;
    }
    if (tag !== 'Object') return inexact(`[${name || tag}]`);
    const keys = Object.keys(value);
    const body = list(keys, keys.length, (key) => {
      const label =
        key === '__proto__' ? `[${any(key)}]` : IDENTIFIER.test(key) && key.length < 80 ? key : any(key);
      return `${label}: ${property(value, key)}`;
    });
    return `${name && `${name} `}{${body && ` ${body} `}}`;
  }

  function any(value: unknown): string {
    budget -= 8;
    if (typeof value === 'string') {
      const text = JSON.stringify(value.slice(0, limits.characters));
      budget -= text.length;
      return value.length > limits.characters ? cut(`${text}… (${value.length} characters)`) : text;
    }
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'symbol') return inexact(String(value).slice(0, limits.characters));
    if (Object(value) !== value) return Object.is(value, -0) ? '-0' : String(value);
    const original = raw(value as object);
    if (ancestors.includes(original)) return inexact('[circular]');
    ancestors.push(original);
    try {
      return typeof original === 'function' ? inexact(`[function ${original.name}]`) : object(original);
    } catch {
      return inexact('[unreadable]');
    } finally {
      ancestors.pop();
    }
  }

  result.text = any(root);
  return result;
}

/** A value as plain data. Pass the key or path it was found under, so that a secret is masked. */
export function preview(value: unknown, key?: unknown): Preview {
  if (isSecret(key)) return { text: MASK };
  const plain =
    value == null ||
    typeof value === 'boolean' ||
    Number.isFinite(value) ||
    (typeof value === 'string' && value.length <= PREVIEW_LIMITS.characters);
  return plain ? (value as Preview) : { text: print(value).text };
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  const message = typeof error === 'string' ? error : (error as Error | null)?.message;
  return typeof message === 'string' ? message : print(error).text;
}
