import type { Knex } from 'knex';
import { checkOptions, print, type SourceLocation } from '../../core/src/index.ts';
import {
  capFindings,
  endText,
  join,
  keyText,
  limit,
  linkText,
  MAX_FINDINGS,
  readLinks,
  recordOf,
  select,
  sql,
  storedId,
  trusted,
  type Finding,
  type LinkTable,
  type Sql,
} from '../../database/src/index.ts';
import { definitionOf } from './component.ts';
import { findCycles } from './cycles.ts';
import type { Rule } from './types.ts';

export type RuleCheck = (knex: Knex, links: LinkTable) => Promise<Finding[]>;

type CountRule = Extract<Rule, { every: unknown }>;
type TypeRule = Extract<Rule, { type: unknown }>;

function requireType(type: unknown, key: string): { condition: Sql; text: string } {
  if (type === null) return { condition: sql`l.type is null`, text: 'untyped' };
  if (typeof type !== 'string')
    throw new TypeError(`rule: "${key}" must be a link type, or null, got ${print(type).text}`);
  return { condition: sql`l.type = ${type}`, text: `"${type}"` };
}

function countCheck(rule: CountRule): [string, RuleCheck][] {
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
  const amount =
    min === max
      ? `exactly ${min}`
      : max === undefined
        ? `at least ${min}`
        : min
          ? `${min} to ${max}`
          : `at most ${max}`;
  const side = trusted(direction === 'upstream' ? 'target' : 'source');

  const check: RuleCheck = async (knex, links) => {
    const table = links.components.get(name);
    if (!table) throw new Error(`A rule names the component "${name}", which is not registered`);
    const joined = sql`${links.source} l on l.${side}_comp = ${name} and l.${side}_id = ${storedId(knex, links, sql`r.id`)} and ${type.condition}`;
    const outside = sql`count(l.id) < ${min} ${max === undefined ? sql`` : sql`or count(l.id) > ${max}`}`;
    const rest = sql`from ${table.source} r left join ${joined} group by r.id having ${outside} order by r.id ${limit(MAX_FINDINGS + 1)}`;
    return (await select(knex, [sql`r.id`, sql`count(l.id)`], rest)).map(([id, count]) => ({
      message: `${name} ${keyText([id])} has ${Number(count)} ${direction} ${type.text} links, but must have ${amount}.`,
      expected: amount,
      given: String(count),
      records: [{ table: name, id: keyText([id]) }],
    }));
  };
  return [[`every ${name} has ${amount} ${direction} ${type.text}`, check]];
}

function typeChecks(rule: TypeRule): [string, RuleCheck][] {
  checkOptions('rule', rule, ['name', 'type', 'from', 'to', 'acyclic']);
  const type = requireType(rule.type, 'type');
  const [from, to] = (['from', 'to'] as const).map(
    (key) => rule[key] && [rule[key]].flat().map((item) => definitionOf(item, `rule: "${key}"`).name),
  );
  const allowed = `from ${from?.join(' or ') ?? 'anything'} to ${to?.join(' or ') ?? 'anything'}`;

  const ends: RuleCheck = async (knex, links) => {
    const wrong = [
      from && sql`l.source_comp not in (${join(['', ...from])})`,
      to && sql`l.target_comp not in (${join(['', ...to])})`,
    ];
    const found = await readLinks(
      knex,
      links,
      sql`${type.condition} and (${join(wrong.filter(Boolean), ' or ')})`,
      MAX_FINDINGS + 1,
    );
    return found.map((link) => ({
      message: `The link ${linkText(link)} is not allowed: ${type.text} links go ${allowed}.`,
      expected: allowed,
      given: `from ${link.source_comp} to ${link.target_comp}`,
      records: [recordOf(links, link, 'source'), recordOf(links, link, 'target')],
    }));
  };
  const acyclic: RuleCheck = async (knex, links) =>
    findCycles(await readLinks(knex, links, type.condition)).map((cycle) => {
      const names = cycle.links.map((link) => endText(link, 'source'));
      const gap = cycle.length > names.length ? [`${cycle.length - names.length} more`] : [];
      return {
        message: `${type.text} links form a cycle: ${[...names, ...gap, names[0]].join(' → ')}.`,
        records: cycle.links.map((link) => recordOf(links, link, 'source')),
      };
    });

  const checks: [string, RuleCheck][] = [];
  if (from || to) checks.push([`${type.text} links go ${allowed}`, ends]);
  if (rule.acyclic) checks.push([`${type.text} links form no cycle`, acyclic]);
  if (!checks.length) throw new TypeError('rule: a rule about a type needs "from", "to" or "acyclic"');
  return checks;
}

/** Validates a rule, and gives its checks. */
export function compileRule(rule: Rule, location: SourceLocation | undefined): RuleCheck[] {
  if (typeof rule !== 'object' || !rule) throw new TypeError(`rule needs an object, got ${print(rule).text}`);
  return ('every' in rule ? countCheck(rule) : typeChecks(rule)).map(
    ([description, check]) =>
      async (knex, links) => {
        const name = rule.name ?? description;
        return capFindings(await check(knex, links), name).map((finding) => ({
          ...finding,
          rule: name,
          location,
          ruleLocation: location,
        }));
      },
  );
}
