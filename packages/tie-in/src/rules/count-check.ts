import { chunk, uniqBy } from 'lodash-es';
import {
  dialectOf,
  endId,
  hasType,
  hiddenRows,
  join,
  keyText,
  linkReading,
  recordId,
  recordText,
  scan,
  scanParts,
  sql,
  trusted,
  type Check,
  type Finding,
  type Scan,
  type Touched,
} from '../../../database/src/index.ts';
import { typeText, type RuleContext } from './rule-context.ts';

interface Count {
  component: string;
  type: string | null;
  direction: 'upstream' | 'downstream';
  min: number;
  max: number | undefined;
  amount: string;
}

interface CountFinding extends Finding {
  id: unknown;
}

const IDS_PER_QUERY = 500;

/** Every record of a component has a number of links of one type. */
export function countCheck({ knex, links, about, facts }: RuleContext, count: Count): Check<CountFinding> {
  const { component, type, direction, min, max, amount } = count;
  const side = direction === 'upstream' ? 'target' : 'source';
  const table = links.components.get(component);

  function search(): Scan<CountFinding> & { id: Scan<CountFinding>['table'] } {
    if (!table) throw new Error(`the component "${component}" is not registered`);
    if (links.filtered) throw new Error(hiddenRows(links.name));
    const id = recordId(table).value;
    const joined = sql`${links.source} l on l.${trusted(side)}_comp = ${component}
      and ${dialectOf(knex).sameId(endId(links, side), recordId(table))} and ${hasType(knex, type)}`;
    const outside = sql`count(l.id) < ${min} ${max === undefined ? sql`` : sql`or count(l.id) > ${max}`}`;
    return {
      id,
      table: sql`${table.source} r`,
      // With no index on the links, every slice would read them all.
      order: links.indexed[side] ? [id] : undefined,
      columns: [id, sql`count(l.id)`],
      rows: (slice) =>
        sql`from ${table.source} r left join ${joined} where ${slice} group by ${id} having ${outside} order by ${id}`,
      toFinding: ([key, found]) => ({
        id: key,
        rows: [undefined, ['id', keyText([key])]],
        facts: {
          ...facts,
          message: `${recordText(component, key)} has ${Number(found)} ${direction} ${typeText(type)} links, but must have ${amount}.`,
          expected: amount,
          given: String(found),
          records: [{ table: component, id: keyText([key]) }],
        },
      }),
    };
  }

  /** The records that were made or removed, or whose number of links changed. */
  const changedIds = ({ records, added, removed }: Touched): unknown[] => [
    ...records.filter((record) => record.component === component).map(({ id }) => id),
    ...[...added, ...removed]
      .filter((link) => link.type === type && link[`${side}_comp`] === component)
      .map((link) => link[`${side}_id`]),
  ];

  return {
    ...about,
    reads: [
      linkReading(links, ['insert', 'update', 'delete']),
      { table: table?.stored ?? component, columns: table?.key ?? ['id'], breaking: ['insert', 'update'] },
    ],
    blindSpot: table?.filtered ? hiddenRows(component) : undefined,
    find: async (pace) => scan(knex, search(), pace),
    local: {
      concerns: ({ id }, touched) => touched.has(recordText(component, id)),
      causes: ({ id }, touched) => changedIds(touched).some((other) => String(other) === String(id)),
      async find(touched, suspects, pace) {
        const ids = uniqBy([...changedIds(touched), ...suspects.map(({ id }) => id)], String);
        const whole = search();
        const parts = chunk(ids, IDS_PER_QUERY).map((some) => sql`${whole.id} in (${join(some)})`);
        return scanParts(knex, whole, parts, pace);
      },
    },
  };
}
