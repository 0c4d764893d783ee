import { deepStrictEqual } from 'node:assert';
import { type } from 'arktype';
import original from 'fn-arg-validator';
import { configure, is } from 'holdfast';
import * as v from 'valibot';
import { z } from 'zod';
import { perCall, race, ratio } from './measure.js';

const users = Array.from({ length: 1024 }, (_, id) => ({
  id,
  firstName: `First${id}`,
  lastName: `Last${id * 7}`,
  birthDate: new Date(id * 1e9),
}));
const wrong = [
  { ...users[0], id: '1' },
  { ...users[0], lastName: null },
  { ...users[0], birthDate: '1971' },
  {},
];

const build = (lib) =>
  lib.objectWithProps({ id: lib.number, firstName: lib.string, lastName: lib.string, birthDate: lib.date });

configure({ generateCode: false });
const interpreted = build(is);
users.forEach((user) => interpreted(user));
configure({ generateCode: true });

const [ours, theirs] = [build(is), build(original)];
const zod = z.object({ id: z.number(), firstName: z.string(), lastName: z.string(), birthDate: z.date() });
const valibot = v.object({
  id: v.number(),
  firstName: v.string(),
  lastName: v.string(),
  birthDate: v.date(),
});
const arktype = type({ id: 'number', firstName: 'string', lastName: 'string', birthDate: 'Date' });
is.config.logLevel = original.config.logLevel = 'OFF';

const checks = {
  check: (user) => ours(user),
  'check, no generated code': (user) => interpreted(user),
  'is.valid': (user) => is.valid(ours, [user]),
  'is.valid, inline': (user) =>
    is.valid(
      is.objectWithProps({ id: is.number, firstName: is.string, lastName: is.string, birthDate: is.date }),
      [user],
    ),
  'fn-arg-validator': (user) => original.valid(theirs, [user]),
  'fn-arg-validator, inline': (user) => original.valid(build(original), [user]),
  zod: (user) => zod.safeParse(user).success,
  valibot: (user) => v.is(valibot, user),
  arktype: (user) => arktype.allows(user),
  'hand-written': (user) =>
    typeof user.id === 'number' &&
    typeof user.firstName === 'string' &&
    typeof user.lastName === 'string' &&
    user.birthDate instanceof Date,
};

const contenders = Object.entries(checks).map(([name, check]) => [
  name,
  perCall(check, users, name.startsWith('fn-') ? 50 : 500),
]);
const times = await race('Check a four-field object', 'ns', Object.fromEntries(contenders), 15);
for (const [name, check] of Object.entries(checks))
  deepStrictEqual(
    wrong.map((user) => check(user)),
    [false, false, false, false],
    name,
  );

ratio('zod / check', times.zod, times.check, { atLeast: 1 });
ratio('arktype / check', times.arktype, times.check);
ratio('hand-written / check', times['hand-written'], times.check);
ratio('valibot / check with no generated code', times.valibot, times['check, no generated code'], {
  atLeast: 1,
});
ratio('fn-arg-validator / is.valid', times['fn-arg-validator'], times['is.valid'], { atLeast: 30 });
ratio('the same, inline', times['fn-arg-validator, inline'], times['is.valid, inline'], { atLeast: 10 });
