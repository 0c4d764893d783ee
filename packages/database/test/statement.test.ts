import { expect, test } from 'vitest';
import { readQuery } from '../src/observing/statement.ts';

function effectOf(sql, bindings = []) {
  const { effect } = readQuery(sql, bindings);
  if (!effect || effect.opaque) return effect ? 'any table' : 'nothing';
  const { table, actions, rows, calls, changesSchema } = effect;
  const parts = [
    actions.join('+'),
    table,
    rows && `${rows.column}=${rows.ids}`,
    ...calls.map((name) => `${name}()`),
  ];
  return [...parts, changesSchema && 'schema'].filter(Boolean).join(' ');
}

test.each([
  ['select count(*) from "delete" where a in (1) for update', 'nothing'],
  ["select 'a; delete from t' -- ; drop table t", 'nothing'],
  ['pragma foreign_keys = off;', 'nothing'],
  ['with a as (select 1) select * from a', 'nothing'],
  ['select app.purge($1)', 'purge()'],
  ['/* why */ insert into "app"."User" ("a") values ($1)', 'insert user'],
  ['insert into t (a) values (1) on conflict do nothing', 'insert t'],
  ['insert into t set a = 1 on duplicate key update a = 2', 'insert+update t'],
  ['insert or replace into t values (1)', 'insert+update+delete t'],
  ['delete from `my table` where `id` in (?, ?)', 'delete my table id=4,5', [4, '5']],
  ['update t set a = $1 where t.id = $2 returning *', 'update t id=7', ['x', 7]],
  ['delete from t where id = 1 or 1 = 1', 'delete t'],
  ['delete from t where id = ?', 'delete t', ['abc']],
  ['create unique index i on t (a)', 'schema'],
  ['select 1; delete from t', 'any table'],
  ['with gone as (delete from t returning id) select * from gone', 'any table'],
  ['explain analyze delete from t', 'any table'],
  ['update a, b set b.id = 1', 'any table'],
  ['delete a from a join b', 'any table'],
  ['delete from a, b using a join b', 'any table'],
  ["select 'it\\'s'; delete from t where a = ''", 'any table'],
  ['truncate t cascade', 'any table'],
  ['call tidy()', 'any table'],
  ['do $$ begin delete from t; end $$', 'any table'],
])('%s changes %s', (sql, expected, bindings) => expect(effectOf(sql, bindings)).toBe(expected));
