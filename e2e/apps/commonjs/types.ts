import { watch, type Violation } from 'holdfast';
import { explore } from 'holdfast/explore';
import { inferReferences } from 'holdfast/infer';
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

const board = { tasks: [{ id: 1, ownerId: 2 }], users: new Map<number, { name: string }>(), pinned: [1] };
watch(board, { references: { 'pinned.*': 'tasks', 'tasks.*.ownerId': { to: 'users', required: true } } });
watch({ open() {} }, { state: () => board.tasks, references: { '*.ownerId': '' } });
// @ts-expect-error -- no such field
watch(board, { references: { 'tasks.*.ownerID': 'users' } });
// @ts-expect-error -- no such target
watch(board, { references: { 'pinned.*': 'task' } });
watch<typeof board>(board, { state: () => board.pinned });
watch(board, { references: inferReferences(board) });

export const all = [watch({ n: 1 }).n.toFixed(), explore, audit, watched, tie, name, age, violations];
