/**
 * What the sparse engine counts, for the benchmark and for tests of its efficiency. The counts are the cells of one
 * array, so that a kernel can add to them, and the constants here are their places.
 */

// Iterations.
export const DUAL_PHASE_ONE = 0;
export const DUAL_PHASE_TWO = 1;
export const PRIMAL = 2;

// Factorisations, by their reason. The first is for a starting basis, and for a solution that could not be refined.
export const ON_REQUEST = 3;
export const UPDATES_TOO_COSTLY = 4;
export const NO_SLOT_LEFT = 5;
export const PIVOTS_DISAGREE = 6;
export const ONLY_SMALL_PIVOTS = 7;
export const TO_CONFIRM_INFEASIBILITY = 8;

// Sums over the dual iterations.
export const RHO_NONZEROS = 9;
export const COLUMN_NONZEROS = 10;
export const BOUND_FLIPS = 11;
/** Rows that were chosen and then rejected, because their updated weight was far too small. */
export const WRONG_WEIGHTS = 12;

/** The sum over the factorisations of the entries in L and U. */
export const FACTOR_ENTRIES = 13;

// Work, in steps of an inner loop. It stands for time wherever a choice must be the same on every machine.
export const ENTRIES_PRICED = 14;
export const SOLVE_WORK = 15;
export const OTHER_WORK = 16;

export const COUNTERS = 17;

/** The work of an iteration, however sparse its vectors are. */
export const STEP_WORK = 400;

export function workIn(counts: ArrayLike<number>): number {
  return counts[ENTRIES_PRICED] + counts[SOLVE_WORK] + counts[OTHER_WORK];
}
