import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import is from 'holdfast/is';
import type * as holdfast from 'holdfast';
import type { TieIn } from 'holdfast/tie-in';

// Keyed by the real exports, so that the type checker keeps these lists complete.
const EXPORTS: Record<keyof typeof holdfast, string> = {
  assert: '(condition, message?)',
  checkAll: '()',
  configure: '({ mode, secretKeys, generateCode })',
  contract: '({ args, requires, old, ensures, returns }, fn)',
  createIs: '({ throw, log, logLevel })',
  each: '(tracked, (item, key) => …)',
  enableChecks: '()',
  is: '.valid(…checks, arguments)',
  ObjectDiagnostics: '().addTo(object)',
  onViolation: '(listener, onRecovery?)',
  raw: '(value)',
  track: '(state)',
  ViolationError: '',
  watch: '(target, { name, invariants, mode, state, graph })',
  watchStore: '(store, { name, invariants })',
};

const OTHER_EXPORTS = {
  audit: '(knex)',
  explore: '(create, { calls, seed, runs })',
  exportDatabase: '(knex)',
  inspect: '(knex)',
  sqljs: '({ data, persist })',
  tieIn: '(knexConfig, tablePrefix?)',
};

const TIE_IN: Record<keyof TieIn, string> = {
  create: '(record, rels?, trx?)',
  createMany: '(records, rels?, trx?)',
  createRels: '(search, rels, trx?)',
  define: '(name, schema, data)',
  del: '(search, filters?, trx?)',
  delRels: '(search, rels, trx?)',
  diagnostics: '()',
  get: '(search, filters?, trx?)',
  getRels: '(search, filters?, trx?)',
  is: '',
  knex: '',
  register: '(components)',
  rel: '(fields?)',
  rule: '(rule)',
  update: '(target, filters, source, trx?)',
};

const toOptions = (details: Record<string, string>): Completion[] =>
  Object.entries(details).map(([label, detail]) => ({ label, detail, type: 'function', boost: 1 }));

const MEMBERS = new Map([
  ['is', Object.keys(is).map((label): Completion => ({ label, type: 'function' }))],
  ['tie', toOptions(TIE_IN)],
]);

export function completeHoldfast(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/[\w$]*/)!;
  const owner = /([\w$]*)\.$/.exec(context.state.sliceDoc(Math.max(0, word.from - 40), word.from))?.[1];
  const options =
    owner === undefined
      ? (word.text || context.explicit) && toOptions({ ...EXPORTS, ...OTHER_EXPORTS })
      : MEMBERS.get(owner);
  return options ? { from: word.from, options, validFor: /^[\w$]*$/ } : null;
}
