// Keeps the cost of recording in proportion. Rules are always checked; what gives way is the evidence for a failure:
// first stacks and snapshots, and then the recording of writes. Costs are counted, not timed, so that a busy machine
// records the same as an idle one.
import { context } from '../rules/context.ts';
import { currentTurn, runLater, soon } from '../rules/scheduling.ts';

/** Roughly in microseconds. A write from outside counts for less than it takes, since it is the best evidence. */
export const COST = {
  stack: 10,
  timelineEntry: 20,
  writeInCall: 3,
  writeFromOutside: 1,
  skippedWrite: 0.3,
  newObject: 30,
  valueCopied: 0.3,
  objectSubscribed: 3,
};

const DETAIL_PER_TURN = 10_000;
const DETAIL_PER_SECOND = 75_000;
const COST_PER_TURN = 25_000;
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

function setRecording(state: 'on' | 'paused'): void {
  const paused = state === 'paused';
  if (paused === recording.paused) return;
  recording.paused = paused;
  recording.pauses++;
  context.tracer?.recordingChanged();
}

function startSecondIfDue(): void {
  const now = performance.now();
  if (Math.abs(now - recording.secondStartedAt) < 1000) return;
  [recording.secondStartedAt, recording.costInSecond] = [now, 0];
}

function endTurn(): void {
  startSecondIfDue();
  recording.costInSecond += recording.costInTurn;
  recording.costInTurn = 0;
  recording.isCharged = false;
  if (recording.costInSecond <= COST_PER_SECOND) return setRecording('on');
  setRecording('paused');
  runLater(() => setRecording('on'), PAUSE_MS);
}

/** Counts work that was done to record something, across all watched objects. */
export function charge(cost: number): void {
  if (recording.paused) return;
  if (!recording.isCharged) soon(endTurn);
  recording.isCharged = true;
  if ((recording.costInTurn += cost) > COST_PER_TURN) setRecording('paused');
}

/** Resets the cost so far. It is called at each new failure, since the next one will need its evidence too. */
export function refund(): void {
  recording.costInTurn = recording.costInSecond = 0;
}

/** Whether there is time for a stack, a snapshot or an entry on a timeline. */
export function hasRoomForDetail(): boolean {
  if (recording.paused || recording.costInTurn > DETAIL_PER_TURN) return false;
  if (recording.costInSecond > DETAIL_PER_SECOND && !recording.isCharged) {
    startSecondIfDue();
    // Charging nothing marks the turn, so that the clock is read once in it.
    charge(0);
  }
  return recording.costInSecond <= DETAIL_PER_SECOND;
}
