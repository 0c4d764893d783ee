import {
  hub,
  liveSubjects,
  preview,
  previewText,
  print,
  raw,
  record,
  tagOf,
  type Preview,
  type Write,
} from '../../core/src/index.ts';
import { childrenOf, isBranch } from './state-tree.ts';

/** Comparing states costs time in every call, so it stops for an object that holds more values than this. */
const MAX_VALUES = 1000;
const MAX_CHANGES = 20;
/** In a burst it also pauses for the rest of a second, once it has taken this much of it. */
const BURST = { snapshots: 30, ms: 25 };

/** A state as the previews of its values, by path. Branches are there so that a new one shows as one change. */
type Snapshot = Map<string, { branch: boolean; value: Preview }>;

function takeSnapshot(root: unknown): Snapshot | undefined {
  const snapshot: Snapshot = new Map();
  const ancestors = new Set<unknown>();
  let budget = MAX_VALUES;

  function visit(value: unknown, path: string): boolean {
    if (--budget < 0) return false;
    // A Set's members have no names, so it is compared whole.
    const branch = isBranch(value) && !ancestors.has(value) && tagOf(value) !== 'Set';
    const shown = branch
      ? { text: print(value, { depth: 2, items: 6, characters: 80 }).text }
      : preview(value);
    snapshot.set(path, { branch, value: shown });
    if (!branch) return true;
    ancestors.add(value);
    for (const child of childrenOf(value))
      if (!child.standIn && !visit(child.value, path + child.code)) return false;
    return ancestors.delete(value);
  }
  return visit(raw(root), '') ? snapshot : undefined;
}

function compare(before: Snapshot, after: Snapshot): Write[] {
  const changes: Write[] = [];
  const whole: string[] = [];
  for (const path of new Set([...after.keys(), ...before.keys()])) {
    const [was, is] = [before.get(path), after.get(path)];
    if (was && is && ((was.branch && is.branch) || previewText(was.value) === previewText(is.value)))
      continue;
    if (whole.some((outer) => path.startsWith(outer) && /^[.[]/.test(path.slice(outer.length)))) continue;
    whole.push(path);
    if (
      changes.push({ path: path.replace(/^\./, '') || 'state', before: was?.value, after: is?.value }) ===
      MAX_CHANGES
    )
      break;
  }
  return changes;
}

/**
 * Fills in what each call changed, by comparing the state with that after the entry before. Methods run on the raw
 * object, so nothing else can tell. Start it before any listener that copies events. Returns how to stop.
 */
export function followStateChanges(): () => void {
  const known = new WeakMap<object, { snapshot: Snapshot | undefined; sequence?: number }>();

  let second = { start: 0, spent: 0, snapshots: 0 };

  function look(subjectId: string, sequence?: number): Write[] | undefined {
    const subject = hub.subjects.get(subjectId)?.deref();
    if (subject?.kind !== 'object') return undefined;
    const last = known.get(subject);
    if (last && !last.snapshot) return undefined;
    const start = performance.now();
    if (start - second.start > 1000) second = { start, spent: 0, snapshots: 0 };
    if (++second.snapshots > BURST.snapshots && second.spent > BURST.ms) return void known.delete(subject);
    let snapshot: Snapshot | undefined;
    try {
      snapshot = takeSnapshot(subject.state());
    } catch {
      // The user's `state` function may need what is not set up yet. The state tree shows its error.
      return undefined;
    }
    second.spent += performance.now() - start;
    known.set(subject, { snapshot, sequence });
    const follows = last?.sequence === undefined || last.sequence + 1 === sequence;
    return last?.snapshot && snapshot && follows ? compare(last.snapshot, snapshot) : undefined;
  }

  for (const { id } of liveSubjects().slice(0, 200)) look(id);
  return record((event) => {
    if (event.type === 'subject') look(event.subjectId);
    if (event.type !== 'activity') return;
    const { activity } = event;
    const changes = look(activity.subjectId, activity.sequence);
    if (activity.kind === 'call') activity.writes = changes;
  });
}
