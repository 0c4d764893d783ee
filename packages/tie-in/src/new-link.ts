/** What links have in common when they differ only in their ids. */
export interface LinkKind {
  source_comp: string;
  target_comp: string;
  type: string | null;
}

export type NewLink = [kind: LinkKind, sourceId: unknown, targetId: unknown];
