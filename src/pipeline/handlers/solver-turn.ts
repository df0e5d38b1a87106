// How the jobs of one invocation of the solver function share its time.
import type { Delivery } from './queue-handler.js';
import type { ScheduleSolve } from './solve-scheduler.js';

/** The fraction of the invocation that one solve may use: 5 s of 120, so that ten slow jobs use under half. */
const SOLVE_FRACTION = 1 / 24;
/** When less than this fraction of the invocation is left, the jobs still waiting go back to the queue. */
const RESERVE_FRACTION = 1 / 3;
/** The first crash may have been caused by any job of the invocation. The second is traced to its job. */
const MAX_CRASHES = 2;

export interface SolverTurn {
  /** In seconds, for one solve. */
  readonly timeLimit: number;
  readonly maxCrashes: number;
  /** Runs `work` when the job's turn comes. It throws `OutOfTime` instead if the invocation is short of time by then. */
  takeTurn<T>(work: () => T | Promise<T>): Promise<T>;
}

export class OutOfTime extends Error {
  constructor() {
    super("The invocation ran short of time before this job's turn");
  }
}

/** @throws OutOfTime if the job should not even begin. */
export function solverTurn({ totalSeconds, secondsLeft }: Delivery, scheduleSolve: ScheduleSolve): SolverTurn {
  const timeLimit = totalSeconds * SOLVE_FRACTION;
  function checkTime(): void {
    if (secondsLeft() < totalSeconds * RESERVE_FRACTION) throw new OutOfTime();
  }
  checkTime();
  return {
    timeLimit,
    maxCrashes: MAX_CRASHES,
    takeTurn: (work) =>
      scheduleSolve(timeLimit, () => {
        checkTime();
        return work();
      }),
  };
}
