import {
  hasType,
  join,
  linkCheck,
  linkReading,
  linksWhere,
  linkText,
  recordOf,
  SIDES,
  sql,
  trusted,
  type Check,
  type Side,
} from '../../../database/src/index.ts';
import { typeText, type RuleContext } from './rule-context.ts';

/** The components that each side may be, where the rule says. */
interface Ends extends Record<Side, string[] | undefined> {
  type: string | null;
  allowed: string;
}

/** Links of one type join only some components. */
export function endsCheck({ knex, links, about, facts }: RuleContext, ends: Ends): Check {
  const { type, allowed } = ends;
  const sides = SIDES.filter((side) => ends[side]);
  const wrong = sides.map((side) => sql`l.${trusted(side)}_comp not in (${join(['', ...ends[side]!])})`);
  const search = linksWhere(links, sql`${hasType(knex, type)} and (${join(wrong, ' or ')})`, (link) => ({
    link,
    rows: [['id', String(link.id)]],
    facts: {
      ...facts,
      message: `The link ${linkText(link)} is not allowed: ${typeText(type)} links go ${allowed}.`,
      expected: allowed,
      given: `from ${link.source_comp} to ${link.target_comp}`,
      records: SIDES.map((side) => recordOf(links, link, side)),
    },
  }));
  return linkCheck(
    knex,
    links,
    { ...about, reads: [linkReading(links)] },
    search,
    (link) => link.type === type && sides.some((side) => !ends[side]!.includes(link[`${side}_comp`])),
  );
}
