import { stackOf, trace, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { keepingRegExpState } from '../../rules/regexp-state.ts';
import { label, ROOT, type Route } from '../../rules/route.ts';
import { relayFrames } from './copies.ts';

/** One place in the source that writes. */
export interface Site {
  /** Unique, and part of the traced source of the function that holds it. */
  readonly id: string;
  /** What the code there calls the object that it writes to. */
  readonly name: string;
  readonly route: Route;
  /** Whether it reaches that object through `this`. */
  readonly throughThis: boolean;
  /** Whether the name is a closure's variable or a private field, and so a start for paths. */
  readonly isRoot: boolean;
  readonly isInAsyncFunction: boolean;
  /** Set for a write of several lines. Only `place` then has the first of them. */
  readonly isLong: boolean;
  /** Its own frame, as text, so that it keeps no caller alive. */
  readonly place: Trace;
}

const sites = new Map<string, Site>();

/** The site that the transform wrote as `id flags name`. `entry` is the hook that the site has just called. */
export function siteOf(text: string, entry: AnyFunction): Site {
  let site = sites.get(text);
  if (!site) {
    const [id = '', flags = '', name = ''] = text.split(' ');
    const place = { stack: keepingRegExpState(() => stackOf(trace(entry, 1 + relayFrames()))) };
    site = {
      id,
      name,
      route: name ? label(name) : ROOT,
      throughThis: flags.includes('t'),
      isRoot: flags.includes('r'),
      isInAsyncFunction: flags.includes('a'),
      isLong: flags.includes('m'),
      place,
    };
    sites.set(text, site);
  }
  return site;
}

/** A site's id is part of the traced source of the function that holds it. */
export const isInSource = ({ id }: Site, source: string): boolean => source.includes(`"${id} `);
