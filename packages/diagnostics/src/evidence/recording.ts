// Keeps the cost of recording in proportion. Rules are always checked; what gives way is the evidence for a failure:
// first stacks and snapshots, and then the recording of writes. Costs are counted, not timed, so that a busy machine
// records the same as an idle one.
import { context } from '../rules/context.ts';
import { currentTurn, later, soon } from '../rules/scheduling.ts';

/** Roughly in microseconds. A write from outside counts for less than it takes, since it is the best evidence. */
export const COST = {
  stack: 5,
  timelineEntry: 10,
  writeInCall: 2,
  writeFromOutside: 0.5,
  skippedWrite: 0.2,
  valueCopied: 0.1,
  objectSubscribed: 1,
};

const DETAIL_PER_TURN = 10_000;
const DETAIL_PER_SECOND = 75_000;
const WRITES_PER_TURN = 25_000;
const COST_PER_SECOND = 150_000;
const PAUSE_MS = 1000;

/** A quantity that may be spent each second. */
export class Allowance {
  private readonly perSecond: number;
  private left = 0;
  private since = -Infinity;
  /** In a hot loop, only one refusal in many reads the clock. */
  private refusals = 0;
  private refusedInTurn = -1;

  constructor(perSecond: number) {
    this.perSecond = perSecond;
  }

  /** Says whether any was left. */
  spend(amount = 1): boolean {
    if (this.left <= 0) {
      if (this.refusedInTurn === context.turn.number && ++this.refusals % 256) return false;
      const now = performance.now();
      if (Math.abs(now - this.since) < 1000) {
        this.refusedInTurn = currentTurn();
        return false;
      }
      [this.since, this.left] = [now, this.perSecond];
    }
    this.left -= amount;
    return true;
  }
}

const { recording } = context;
const detail = new Allowance(DETAIL_PER_SECOND);

function setPaused(paused: boolean): void {
  if (paused === recording.paused) return;
  recording.paused = paused;
  recording.pauses++;
  context.tracer?.recordingChanged();
}

function endTurn(): void {
  const now = performance.now();
  if (Math.abs(now - recording.secondStartedAt) > 1000)
    [recording.secondStartedAt, recording.costInSecond] = [now, 0];
  recording.costInSecond += recording.costInTurn;
  recording.costInTurn = 0;
  if (recording.costInSecond <= COST_PER_SECOND) return setPaused(false);
  setPaused(true);
  later(() => setPaused(false), PAUSE_MS);
}

/** Counts work that was done to record something, across all watched objects. */
export function charge(cost: number): void {
  if (recording.paused || !cost) return;
  if (!recording.costInTurn) soon(endTurn);
  detail.spend(cost);
  if ((recording.costInTurn += cost) > WRITES_PER_TURN) setPaused(true);
}

/** Whether there is time for a stack, a snapshot or an entry on a timeline. */
export const hasRoomForDetail = (): boolean =>
  !recording.paused && recording.costInTurn < DETAIL_PER_TURN && detail.spend(0);
