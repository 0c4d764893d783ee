import { chunk, groupBy } from 'lodash-es';
import {
  COUNT,
  dialectOf,
  endText,
  hasType,
  hiddenRows,
  join,
  limit,
  LINK_ROW,
  linkId,
  linkReading,
  linkText,
  otherSide,
  recordOf,
  select,
  SIDES,
  slicesOf,
  sql,
  toLink,
  trusted,
  type Check,
  type Finding,
  type Link,
  type LinkEnds,
  type Pace,
  type Side,
  type Sql,
} from '../../../database/src/index.ts';
import { CompactGraph } from './compact-graph.ts';
import { findCycles, type Cycle } from './cycles.ts';
import { typeText, type RuleContext } from './rule-context.ts';

interface CycleFinding extends Finding {
  cycle: Cycle;
}

const IDS_PER_QUERY = 500;
/** How far a walk from new links goes before a full check takes over. */
const WALK = { links: 5000, levels: 1000 };

/** Links of one type form no cycle. */
export function acyclicCheck(
  { knex, links, about, facts }: RuleContext,
  type: string | null,
): Check<CycleFinding> {
  const ofType = sql`from ${links.source} l where ${hasType(knex, type)}`;
  const read = async (rest: Sql): Promise<Link[]> =>
    (await select(knex, LINK_ROW, sql`${ofType} and ${rest}`)).map(toLink);
  const table = { table: sql`${links.source} l`, order: [sql`l.id`] };

  function toFinding(cycle: Cycle): CycleFinding {
    const names = cycle.links.map((link) => endText(link, 'source'));
    const gap = cycle.length > names.length ? [`${cycle.length - names.length} more`] : [];
    const message = `${typeText(type)} links form a cycle: ${[...names, ...gap, names[0]].join(' → ')}.`;
    return {
      cycle,
      facts: { ...facts, message, records: cycle.links.map((link) => recordOf(links, link, 'source')) },
    };
  }

  /** Reads the links again, since two that were read at different times may never have existed together. */
  async function confirm(ids: unknown[], pace: Pace): Promise<CycleFinding[]> {
    const current: Link[] = [];
    for (const some of chunk(ids, IDS_PER_QUERY)) {
      await pace.breathe();
      current.push(...(await read(sql`l.id in (${join(some)})`)));
    }
    return findCycles(current).map(toFinding);
  }

  /** How many links there are, or 0 if all go one way in the order of ids, as when parents are made first. */
  async function countIfUnordered(pace: Pace): Promise<number> {
    const going = ['<=', '>='].map((way) =>
      trusted(`count(case when (l.source_comp, l.source_id) ${way} (l.target_comp, l.target_id) then 1 end)`),
    );
    const totals = [0, 0, 0];
    const order = dialectOf(knex).inProcess ? table.order : undefined;
    for await (const slice of slicesOf(knex, { ...table, order }, pace)) {
      const [counts] = await select(knex, [COUNT, ...going], sql`${ofType} and ${slice}`);
      counts!.forEach((count, index) => (totals[index]! += Number(count)));
    }
    return totals.includes(0) ? 0 : totals[0]!;
  }

  /** Follows links away from the `near` side, a level at a time. It ends with all that it met, unless they are too many. */
  async function* walkFrom(
    seeds: readonly LinkEnds[],
    near: Side,
    pace: Pace,
  ): AsyncGenerator<void, Link[] | void> {
    const far = otherSide(near);
    const seen = new Set<string>();
    const met: Link[] = [];
    const most = WALK.links + 2 * seeds.length;
    for (let level = 0, frontier = seeds; level < WALK.levels; level++) {
      const fresh = frontier.filter((link) => seen.size < seen.add(endText(link, far)).size);
      const start = met.length;
      for (const alike of Object.values(groupBy(fresh, (link) => `:${link[`${far}_comp`]}`))) {
        for (const some of chunk(alike, IDS_PER_QUERY)) {
          await pace.breathe();
          const ids = some.map((link) => linkId(links, link[`${far}_id`]));
          const rest = sql`l.${trusted(near)}_comp = ${some[0]![`${far}_comp`]} and l.${trusted(near)}_id in (${join(ids)})`;
          for (const link of await read(sql`${rest} ${limit(most + 1)}`)) met.push(link);
          if (met.length > most) return;
        }
      }
      frontier = met.slice(start);
      if (!frontier.length) return met;
      yield;
    }
  }

  /** A cycle through a link lies both downstream and upstream of it, so whichever walk ends first has met it. */
  async function around(seeds: readonly LinkEnds[], pace: Pace): Promise<Link[] | undefined> {
    const walks = SIDES.map((side) => walkFrom(seeds, side, pace));
    for (let walk = walks.shift(); walk; walk = walks.shift()) {
      const { done, value } = await walk.next();
      if (value) return value;
      if (!done) walks.push(walk);
    }
    return undefined;
  }

  return {
    ...about,
    reads: [linkReading(links)],
    blindSpot: links.filtered ? hiddenRows(links.name) : undefined,
    async find(pace) {
      const count = await countIfUnordered(pace);
      if (!count) return { findings: [], total: 0 };
      const graph = new CompactGraph(count);
      for await (const slice of slicesOf(knex, table, pace))
        await pace.each(await read(slice), (link) => graph.add(link));
      const findings = await confirm(await graph.linksNearCycles(pace), pace);
      return { findings, total: findings.length };
    },
    local: {
      concerns: (_, { added, removed }) =>
        [added, removed].some((list) => list.some((link) => link.type === type)),
      causes({ cycle }, { added }) {
        const own = cycle.length > cycle.links.length ? cycle.tangle : cycle.links;
        return added.some(
          (link) => link.type === type && own.some((other) => linkText(other) === linkText(link)),
        );
      },
      async find({ added }, suspects, pace) {
        const standing = [...new Set(suspects.map(({ cycle }) => cycle.tangle))].flat();
        const seeds = [...added.filter((link) => link.type === type), ...standing];
        const met = seeds.length ? await around(seeds, pace) : [];
        const tangles = met && new Set(findCycles(met).map(({ tangle }) => tangle));
        return (
          tangles &&
          confirm(
            [...tangles].flat().map(({ id }) => id),
            pace,
          )
        );
      },
    },
  };
}
