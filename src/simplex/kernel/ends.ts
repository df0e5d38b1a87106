/** Why `iterate` returned, in the primal or the dual simplex. */

export const STEPS_TAKEN = 0;
export const NO_STEP_ALLOWED = 1;
export const OPTIMAL = 2;
export const INFEASIBLE = 3;
export const UNBOUNDED = 4;
/** The primal simplex reached an optimum, which turned out to lie slightly outside the LP's own bounds. */
export const OUTSIDE_BOUNDS = 5;
export const STALLED = 6;
