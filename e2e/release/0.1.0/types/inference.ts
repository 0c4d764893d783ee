import { assert, contract, each, is, track, watch, type Infer } from 'holdfast';
import defaultIs from 'holdfast/is';
import { sqljs } from 'holdfast/sqljs';
import tieIn from 'holdfast/tie-in';
import { watched } from 'holdfast/zustand';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';
import { create } from 'zustand';

declare const value: unknown;

export const person = is.objectWithProps({
  id: is.integer,
  role: is.literal('admin', 'guest'),
  born: is.maybeDate,
  tags: is.arrayOf(is.oneOf(is.string, is.bigint)),
  'address.zip': z.string(),
});
expectTypeOf<Infer<typeof person>>().toEqualTypeOf<{
  id: number;
  role: 'admin' | 'guest';
  born?: Date | null | undefined;
  tags: (string | bigint)[];
  address: { zip: string };
}>();
if (person(value)) expectTypeOf(value.id).toBeNumber();
if (defaultIs.stringBetween(1, 2)(value)) expectTypeOf(value).toBeString();

export const optional = is.objectWithProps({ a: is.maybeNumber });
expectTypeOf<Infer<typeof optional>>().toEqualTypeOf<{ a?: number | null | undefined } | null | undefined>();
export const both = is.allOf(is.instanceOf(Error), (error: Error) => error.message !== '');
expectTypeOf<Infer<typeof both>>().toEqualTypeOf<Error>();
// @ts-expect-error The argument list is missing.
is.valid(is.string);

export function narrow(name: string | undefined): string {
  assert(name);
  return name;
}

const half = contract(
  { requires: (n) => n > 0, old: (n) => `${n}`, ensures: (result, old, n) => result < n && old.length > 0 },
  async (n: number) => n / 2,
);
expectTypeOf(half).toEqualTypeOf<(n: number) => Promise<number>>();

export class Box {
  size = 1;
  @contract({ requires: (by: number) => by > 0 })
  grow(by: number): number {
    return (this.size += by);
  }
}
expectTypeOf(watch(new Box(), { invariants: { positive: (box) => box.size > 0 } })).toEqualTypeOf<Box>();
each(track(new Map<string, Date>()), (date, key) =>
  expectTypeOf([date, key] as const).toEqualTypeOf<readonly [Date, string]>(),
);

const tie = tieIn(sqljs());
const user = tie.define(
  'user',
  () => {},
  (input?: { id?: number; firstName?: string }) => ({ id: input?.id, first_name: input?.firstName }),
);
expectTypeOf(await tie.create(user({ firstName: 'Ada', relType: 'author' }))).toBeNumber();
expectTypeOf((await tie.get(user())).user[0].self.firstName).toBeString();
expectTypeOf((await tie.get(user())).user[0].post?.[0].self.relType).toEqualTypeOf<
  string | null | undefined
>();
expectTypeOf(
  (await tie.get(user(), { aggregate: [{ fn: 'count', args: '*' }] })).user[0].aggregate.count,
).toBeUnknown();
expectTypeOf((await tie.get(tie.rel({ type: 'author' }))).rel[0].self.sourceComp).toBeString();
// @ts-expect-error A misspelt field.
user({ fristName: 'Ada' });

const useCount = create<{ count: number }>()(
  watched(() => ({ count: 0 }), { invariants: { positive: ({ count }) => count >= 0 } }),
);
expectTypeOf(useCount.getState().count).toBeNumber();
