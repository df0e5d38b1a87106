/** What each reduction records for postsolve. Variable k < n is a column, and variable n + i the activity of row i. */
import type { int } from '../../../runtime/kernel-language.js';

/** The row `variable` was removed, as it cannot be violated. */
export const REDUNDANT_ROW = 0;
/** The column `variable` was fixed at its bound `side`, or at both if that is EITHER_SIDE. */
export const FIXED_COLUMN = 1;
/** The row `variable` was made an equation at its bound `side`. */
export const TIGHT_ROW = 2;
/** The row `variable` can only be met at its bound `side`, and the next steps fix all its columns. */
export const FORCING_ROW = 3;
/** The column `variable` can satisfy all its rows at no cost, by moving without end towards `side`. */
export const FREEING_COLUMN = 4;
/** The column `variable` was substituted from the equation `other`, in which its entry is `factor`. */
export const SUBSTITUTION = 5;
/**
 * `variable` equals `factor` times `other` plus a constant, so `other` took over its bounds. `side` has a bit for each
 * bound of `other` that this made tighter.
 */
export const BOUND_TRANSFER = 6;
/** `other`, which had the bounds `lower` and `upper`, now stands for itself plus `factor` times the column `variable`. */
export const MERGED_COLUMN = 7;
/** `factor` times the equation `variable` was subtracted from the objective. */
export const COST_TRANSFER = 8;

export const EITHER_SIDE = 0;

/** The entries, cost and bounds of a removed row or column never change again, so a step need not hold them. */
export class Step {
  side: int = EITHER_SIDE;
  other: int = -1;
  factor: number = 0;
  lower: number = 0;
  upper: number = 0;

  constructor(
    readonly kind: int,
    readonly variable: int,
    readonly previous: Step | null,
  ) {}
}
