export { tieIn } from './tie-in.ts';
export type { TieIn } from './api.ts';
export type { Component, Filters, Instance, LinkRow, RecordNode, Rels, Rule, TieInOptions } from './types.ts';
