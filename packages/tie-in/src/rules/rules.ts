import type { Knex } from 'knex';
import { checkOptions, print, type SourceLocation } from '../../../core/src/index.ts';
import type { Check, LinkTable } from '../../../database/src/index.ts';
import { definitionOf } from '../component.ts';
import type { Rule } from '../types.ts';
import { acyclicCheck } from './acyclic-check.ts';
import { countCheck } from './count-check.ts';
import { endsCheck } from './ends-check.ts';
import { typeText, type RuleContext } from './rule-context.ts';

/** Makes one check of a rule, for the components as they are now. */
export type RuleCheck = (knex: Knex, links: LinkTable, id: string) => Check;

type Part = [description: string, make: (context: RuleContext) => Check];

function requireType(type: unknown, key: string): string | null {
  if (type === null || typeof type === 'string') return type;
  throw new TypeError(`rule: "${key}" must be a link type, or null, got ${print(type).text}`);
}

function amountText(min: number, max: number | undefined): string {
  if (min === max) return `exactly ${min}`;
  if (max === undefined) return `at least ${min}`;
  return min ? `${min} to ${max}` : `at most ${max}`;
}

function countParts(rule: Extract<Rule, { every: unknown }>): Part[] {
  checkOptions('rule', rule, ['name', 'every', 'has', 'direction', 'exactly', 'min', 'max']);
  const { name } = definitionOf(rule.every, 'rule: "every"');
  const type = requireType(rule.has, 'has');
  const { direction = 'upstream', exactly, max = exactly } = rule;
  const min = rule.min ?? exactly ?? (max === undefined ? 1 : 0);
  if (direction !== 'upstream' && direction !== 'downstream')
    throw new TypeError("rule: direction must be 'upstream' or 'downstream'");
  if (![min, max ?? min].every((bound) => Number.isInteger(bound) && bound >= min && bound >= 0)) {
    throw new TypeError('rule: exactly, min and max must be whole numbers, with min at most max');
  }
  const amount = amountText(min, max);
  const count = { component: name, type, direction, min, max, amount };
  return [
    [`every ${name} has ${amount} ${direction} ${typeText(type)}`, (context) => countCheck(context, count)],
  ];
}

function typeParts(rule: Extract<Rule, { type: unknown }>): Part[] {
  checkOptions('rule', rule, ['name', 'type', 'from', 'to', 'acyclic']);
  const type = requireType(rule.type, 'type');
  const [source, target] = (['from', 'to'] as const).map(
    (key) => rule[key] && [rule[key]].flat().map((item) => definitionOf(item, `rule: "${key}"`).name),
  );
  const allowed = `from ${source?.join(' or ') ?? 'anything'} to ${target?.join(' or ') ?? 'anything'}`;
  const parts: Part[] = [];
  if (source || target)
    parts.push([
      `${typeText(type)} links go ${allowed}`,
      (context) => endsCheck(context, { type, source, target, allowed }),
    ]);
  if (rule.acyclic)
    parts.push([`${typeText(type)} links form no cycle`, (context) => acyclicCheck(context, type)]);
  if (!parts.length) throw new TypeError('rule: a rule about a type needs "from", "to" or "acyclic"');
  return parts;
}

/** Validates a rule, and gives its checks. */
export function compileRule(rule: Rule, location: SourceLocation | undefined): RuleCheck[] {
  if (typeof rule !== 'object' || !rule) throw new TypeError(`rule needs an object, got ${print(rule).text}`);
  return ('every' in rule ? countParts(rule) : typeParts(rule)).map(([description, make]) => {
    const name = rule.name ?? description;
    const facts = { rule: name, location, ruleLocation: location };
    return (knex, links, id) =>
      make({ knex, links, facts, about: { id, rule: name, title: `The rule '${name}'` } });
  });
}
