import { print } from '../../core/src/index.ts';
import { descriptionOf, nameOf } from './run.ts';
import type { Bounds, CheckLike, SimpleType } from './types.ts';

const NOUNS: Record<SimpleType, string> = {
  any: 'anything',
  array: 'an array',
  bigint: 'a BigInt',
  boolean: 'a boolean',
  buffer: 'a Buffer',
  bytes: 'a Uint8Array',
  date: 'a Date',
  finite: 'a finite number',
  func: 'a function',
  integer: 'an integer',
  object: 'an object',
  validDate: 'a valid Date',
};

function range({ gt, gte, lt, lte }: Bounds): string {
  if (gte !== undefined) return lte === undefined ? ` of at least ${gte}` : ` of ${gte} to ${lte}`;
  if (lte !== undefined) return ` of at most ${lte}`;
  if (gt !== undefined) return ` of more than ${gt}`;
  return lt === undefined ? '' : ` of less than ${lt}`;
}

/** What a check accepts, in words that follow "expected". */
export function expectation(check: CheckLike): string {
  const description = descriptionOf(check);
  switch (description?.type) {
    case undefined:
      return `a value that passes ${nameOf(check)}`;
    case 'number':
      return `a number${range(description)}`;
    case 'string':
      return `a string${range(description).replace(/.+/, '$& characters')}`;
    case 'literal':
      return description.values.map((value) => print(value).text).join(' or ');
    case 'matches':
      return `a string that matches ${description.pattern}`;
    case 'instanceOf':
      return `an instance of ${description.name}`;
    case 'maybe':
      return `${expectation(description.check)}, null or undefined`;
    case 'arrayOf':
      return `an array, each item ${expectation(description.check)}`;
    case 'oneOf':
    case 'allOf':
      return description.checks.map(expectation).join(description.type === 'oneOf' ? ' or ' : ' and ');
    case 'objectWithProps':
      return `an object with { ${Object.keys(description.props).join(', ')} }`;
    default:
      return NOUNS[description!.type];
  }
}
