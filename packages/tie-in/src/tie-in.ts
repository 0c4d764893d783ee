import type { Knex } from 'knex';
import {
  addSubject,
  checkOptions,
  framesOf,
  whereabouts,
  hub,
  isDevelopment,
  locate,
  nextId,
  print,
  trace,
  type AnyFunction,
  type DatabaseSubject,
  type Violation,
} from '../../core/src/index.ts';
import {
  brokenLink,
  createReader,
  endCheckId,
  isKnex,
  isRecorded,
  linkChecks,
  LiveChecks,
  observe,
  type Call,
  type Check,
} from '../../database/src/index.ts';
import { createIs, type Is } from '../../is/src/index.ts';
import type { TieIn } from './api.ts';
import { define } from './component.ts';
import { connect } from './connect.ts';
import { get, getRels } from './get.ts';
import { defineRel } from './link-table.ts';
import { createRels, delRels } from './links.ts';
import { Registry } from './registry.ts';
import { compileRule, type RuleCheck } from './rules/rules.ts';
import { Session } from './session.ts';
import type { Filters, Instance, Rels, Rule, TieInOptions } from './types.ts';
import { createMany, del, update } from './write.ts';

function checkArguments(tablePrefix: unknown, options: TieInOptions): void {
  if (typeof tablePrefix !== 'string')
    throw new TypeError(`The table prefix must be a string, got ${print(tablePrefix).text}`);
  checkOptions('tieIn', options, ['idType', 'maxRecords']);
  const { idType = 'integer', maxRecords = 1 } = options;
  if (!['integer', 'bigint', 'string'].includes(idType))
    throw new TypeError("idType must be 'integer', 'bigint' or 'string'");
  if (!Number.isSafeInteger(maxRecords) || maxRecords < 1)
    throw new TypeError('maxRecords must be a positive integer');
}

/** Opens a store of linked records on a knex config or instance. It returns at once; `register` makes the tables. */
export function tieIn(
  database: Knex.Config | Knex,
  tablePrefix = '',
  is?: Is | null,
  options: TieInOptions = {},
): TieIn {
  checkArguments(tablePrefix, options);
  const knex = connect(database);
  const rel = defineRel(options.idType);
  const registry = new Registry(knex, tablePrefix, rel);
  const observer = observe(knex);
  const rules: RuleCheck[] = [];
  const [id, name] = [nextId(), tablePrefix ? `tie-in ${tablePrefix}` : 'tie-in'];
  let checks: Check[] | undefined;
  const live = new LiveChecks(knex, {
    subject: name,
    subjectId: id,
    isWanted: () => isDevelopment() && registry.isReady,
    checks() {
      if (checks) return checks;
      const [links] = registry.model().linkTables;
      return (checks = [
        ...linkChecks(knex, links),
        ...rules.map((rule, index) => rule(knex, links, `rule ${index}`)),
      ]);
    },
  });
  const subject: DatabaseSubject = {
    kind: 'database',
    id,
    connectionId: observer.id,
    name,
    origin: whereabouts(framesOf(trace(tieIn, 4))).stack,
    reader: createReader(knex, () => registry.model()),
    checks: live,
    refresh: () => live.checkAll(),
  };

  /** Makes a method whose last parameter is a transaction, which may also stand in for the optional one before it. */
  function method<T>(
    name: string,
    parameters: number,
    work: (session: Session, ...args: never[]) => Promise<T>,
  ): AnyFunction {
    return async function call(...args: unknown[]): Promise<T> {
      const early = parameters === 2 && isKnex(args[1]);
      const trx = args[early ? 1 : parameters] ?? knex;
      if (!isKnex(trx))
        throw new TypeError(
          `The last argument of ${name} must be a knex transaction, got ${print(trx).text}`,
        );
      const first = (Array.isArray(args[0]) ? args[0][0] : args[0]) as Instance | undefined;
      const label: Call = { name: `${name}(${first?.name ?? ''})` };
      const isShown = isRecorded(hub.request?.());
      // A write's line is needed for blame, even when the call is not shown.
      if (isShown || (hub.listeners.length && !name.startsWith('get'))) label.site = trace(call, 4);
      if (isShown) label.shown = { id: nextId(), name: label.name, location: locate(label.site) };
      const session = new Session(trx, registry, options.maxRecords ?? 250_000, label);
      return work(session, ...([args[0], early ? undefined : args[1], args[2]] as never[]));
    };
  }

  const api = {
    knex,
    is: is ?? createIs({ throw: true }),
    rel,
    define,
    diagnostics: async (): Promise<Violation[]> => (await live.checkAll()).violations,
    async register(components: readonly unknown[] = []): Promise<void> {
      await registry.register(components);
      checks = undefined;
      await live.restart(async () => isDevelopment() && registry.isEmpty());
      observer.subjects.add(subject);
      addSubject(subject);
    },
    rule(this: void, rule: Rule): void {
      rules.push(...compileRule(rule, locate(trace(api.rule, 2))));
      checks = undefined;
      live.request();
    },
    create: method(
      'create',
      2,
      async (session, record: unknown, rels?: Rels) => (await createMany(session, [record], rels ?? {}))[0],
    ),
    createMany: method('createMany', 2, (session, records: unknown[], rels?: Rels) =>
      createMany(session, records, rels ?? {}),
    ),
    createRels: method('createRels', 2, createRels),
    delRels: method('delRels', 2, delRels),
    getRels: method('getRels', 2, (session, search: unknown, filters?: Filters) =>
      getRels(session, search, filters ?? {}),
    ),
    get: method('get', 2, (session, search: unknown, filters?: Filters) =>
      get(session, search, filters ?? {}, (link, side) => {
        const [links] = registry.model().linkTables;
        return live.report(endCheckId(links, side, link[`${side}_comp`]), brokenLink(links, link, side));
      }),
    ),
    update: method('update', 3, (session, target: unknown, filters: Filters | null, source: unknown) =>
      update(session, target, filters ?? {}, source),
    ),
    del: method('del', 2, (session, search: unknown, filters?: Filters) =>
      del(session, search, filters ?? {}),
    ),
  };
  // The implementation works on unknown rows; the generics of the public face exist for the caller alone.
  return api as unknown as TieIn;
}
