/**
 * Stops a reader when the user's time limit has passed. Reading is synchronous and runs one file at a time, so the clock
 * is kept here and not handed through every scanner.
 */

/** A step is a token or a line. So many take some milliseconds, and a smaller file is always read to its end. */
const STEPS_PER_LOOK = 2 ** 18;

export class OutOfReadingTime extends Error {
  readonly code = 'time-limit';
  override readonly message = 'The time limit was reached while the file was being read.';
}

let clock: { readonly started: number; readonly given: number; limit: number } | undefined;
let steps = 0;

/** Calls `read`, which throws `OutOfReadingTime` if it takes more than about `seconds`. */
export function readWithin<Result>(seconds: number, read: () => Result): Result {
  clock = { started: process.uptime(), given: seconds, limit: seconds };
  steps = 0;
  try {
    return read();
  } finally {
    clock = undefined;
  }
}

/** For a limit in the file's own comments, which holds unless one was given from outside. */
export function suggestReadingLimit(seconds: number): void {
  if (clock?.given === Infinity) clock.limit = seconds;
}

export function countReadingStep(count = 1): void {
  steps += count;
  if (steps < STEPS_PER_LOOK) return;
  steps = 0;
  if (clock && process.uptime() - clock.started > clock.limit) throw new OutOfReadingTime();
}
