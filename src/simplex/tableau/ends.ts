/** How an iteration of the tableau's kernel ends. */

export const STEP_TAKEN = 0;
/** No line that the method prices is violated. */
export const PHASE_DONE = 1;
/** No row in the tableau blocks the entering column of the primal simplex. */
export const COLUMN_UNBLOCKED = 2;
/** No column in the tableau can bring the leaving row of the dual simplex to its bound. */
export const ROW_UNBLOCKED = 3;
/** The pivot is so small that it may be rounding error. */
export const SMALL_PIVOT = 4;
/** A step is due, but no more are allowed. */
export const PAUSED = 5;
