/**
 * What the sparse engine counts, for the benchmark and for tests of its efficiency. The counts are the cells of one
 * array, so that a kernel can add to them, and the constants here are their places. A sweep does not collect them.
 */

// Iterations.
export const DUAL_PHASE_ONE = 0;
export const DUAL_PHASE_TWO = 1;
export const PRIMAL = 2;

// Factorisations, by their reason. The first is for the starting basis, and for whatever `PrimalSimplex` needs.
export const ON_REQUEST = 3;
export const UPDATES_TOO_COSTLY = 4;
export const NO_SLOT_LEFT = 5;
export const PIVOTS_DISAGREE = 6;
export const ONLY_SMALL_PIVOTS = 7;
export const TO_CONFIRM_INFEASIBILITY = 8;

// Sums over the dual iterations.
export const RHO_NONZEROS = 9;
export const COLUMN_NONZEROS = 10;
export const ENTRIES_PRICED = 11;
export const BOUND_FLIPS = 12;
/** Rows that were chosen and then rejected, because their updated weight was far too small. */
export const WRONG_WEIGHTS = 13;

// Sums over the factorisations, of the entries in L and U and of the steps that the solves with them took.
export const FACTOR_ENTRIES = 14;
export const SOLVE_WORK = 15;

export const COUNTERS = 16;
