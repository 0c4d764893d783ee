import { watch, type Violation } from 'holdfast';
import { explore } from 'holdfast/explore';
import { audit } from 'holdfast/inspect';
import is, { type Infer } from 'holdfast/is';
import { holdfast } from 'holdfast/jest';
import { watched } from 'holdfast/redux';
import { sqljs } from 'holdfast/sqljs';
import tieIn, { type TieIn } from 'holdfast/tie-in';
import 'virtual:holdfast';

const tie: TieIn = tieIn(sqljs());
const name: Infer<typeof is.string> = 'Ada';
// @ts-expect-error -- the types are there, and are not `any`
const age: Infer<typeof is.number> = 'old';
const violations: Violation[] = holdfast.violations();

export const all = [watch({ n: 1 }).n.toFixed(), explore, audit, watched, tie, name, age, violations];
