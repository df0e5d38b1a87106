/** Every numerical tolerance of the core. Unless a comment says otherwise, they apply to the scaled LP. */

/** The part of a sum's magnitude that the core takes for rounding error. */
export const ROUNDING_ERROR = 2 ** -46;
/** How far a variable may lie outside its bounds. Refinement removes what is left. */
export const PRIMAL_TOLERANCE = 1e-9;
/** How far a reduced cost may have the wrong sign, in either phase. */
export const DUAL_TOLERANCE = 1e-9;
/** A tableau entry below this, relative to the largest beside it, blocks no step and is no pivot. */
export const NEGLIGIBLE_ENTRY = { firstRun: 1e-12, refinement: 1e-24 } as const;

// Scaling

/** In the model's units: a number this small, both in itself and beside its neighbours, has no say in the scaling. */
export const NEGLIGIBLE_IN_SCALING = 1e-7;

// Linear algebra

/**
 * Added to each sum in a sparse vector, this keeps an entry that cancels to 0 nonzero, so that its index is not listed
 * again. It is too small to change any other entry, but its products do not underflow, which would be slow.
 */
export const NONZERO_MARK = 1e-250;
/** A drop tolerance that keeps every true entry, and removes only the `NONZERO_MARK` of a cancelled one. */
export const KEEP_ALL = 1e-200;
/** In Gaussian elimination, a difference below this fraction of its terms is taken for an exact zero. */
export const LU_CANCELLATION = 2 ** -50;
/** A pivot of the LU is at least this fraction of its column's largest entry. Higher is more stable, and fills more. */
export const FIRST_MARKOWITZ_THRESHOLD = 0.05;
export const HIGHEST_MARKOWITZ_THRESHOLD = 0.8;
/** Iterative refinement stops after a relative correction this small, as the next would be near its square. */
export const REFINEMENT_CONVERGED = 1e-11;
/** The pivot is computed both in its row and in its column. A larger relative difference forces a refactorisation. */
export const PIVOT_AGREEMENT = 1e-7;
/** The same for fresh factors, where refactoring would not help and the dual simplex has to give up. */
export const FRESH_PIVOT_AGREEMENT = 1e-3;

// The primal simplex

/** A pivot below this fraction of its column may be rounding error. It is postponed, and recomputed before use. */
export const SMALL_PRIMAL_PIVOT = 1e-7;
/** In phase 2, a smaller violation is removed by shifting its bound, and not by going back to phase 1. */
export const WORTH_PRIMAL_PHASE_ONE = 1e-6;
/** Devex weights only grow; past this they say little, and start again. */
export const LARGEST_DEVEX_WEIGHT = 1e8;
/** Bounds are perturbed by this multiple of the primal tolerance, so that ties are broken by more than it. */
export const BOUND_PERTURBATION = 200;
/** In the ratio test of phase 1, a slope that has fallen to this fraction of its first value counts as zero. */
export const FLAT_SLOPE = 1e-12;
/** In phase 1, a blocking pivot below this fraction of the largest breakpoint's pivot gives way to a breakpoint. */
export const WEAK_BLOCKING_PIVOT = 0.01;
/** Both ratio tests shorten the step sooner than take a pivot below this fraction of the largest that they passed. */
export const BREAKPOINT_PIVOT = 0.1;

// The dual simplex

/** How far a reduced cost may have the wrong sign while the costs are perturbed. */
export const PERTURBED_DUAL_TOLERANCE = 1e-7;
/** The relative size of the random change to a column's cost. */
export const COST_PERTURBATION = 5e-6;
/** The absolute size of the random change to a logical variable's cost. */
export const LOGICAL_COST_PERTURBATION = 1e-12;
/** A smaller dual infeasibility is cheaper to remove by shifting costs than by running phase 1. */
export const WORTH_PHASE_ONE = 1e-4;
/** In a run that began at a refined optimum, a larger violation is not put down to rounding error. */
export const CLEAR_VIOLATION = 1e-4;
/** The ratio test ignores smaller entries of the pivot row. Factors with many updates are trusted less. */
export const FRESH_DUAL_PIVOT_FLOOR = 1e-9;
export const DUAL_PIVOT_FLOOR = 3e-8;
/** A row that offers only a pivot below this is postponed while other rows are violated. */
export const SMALL_DUAL_PIVOT = 1e-7;
/** The first trial step of the ratio test is at least this long, so that multiplying it makes it grow. */
export const SHORTEST_TRIAL_STEP = 1e-7;
/** The relative amount by which a step is lengthened when rounding makes it miss its own breakpoint. */
export const STEP_ROUNDING = 1e-14;
/** Cancellation can drive an updated edge weight to zero, which would make its row look the best for ever. */
export const SMALLEST_WEIGHT = 1e-4;

// Presolve and sifting

/** Bounds that differ or cross by this little count as equal. */
export const PRESOLVE_TOLERANCE = 1e-9;
/** In a substitution, a difference below this fraction of its terms is taken for an exact zero. */
export const PRESOLVE_CANCELLATION = 1e-12;
/** The entry that a substitution divides by is at least this fraction of its row's largest. */
export const SUBSTITUTION_PIVOT = 0.01;
/** A reduced cost or dual must be bounded away from zero by this much before its sign is relied on. */
export const DOMINATION_MARGIN = 1e-7;
/** A term of this size would swamp the rest of a row's activity in rounding error, so it counts as infinite. */
export const HUGE_TERM = 1e7;
/** Sifting leaves a smaller reduced cost or violation to the last pass over the whole LP. */
export const SIFTING_TOLERANCE = 1e-9;

// Refinement

/** In a solution in doubles, an entry below this fraction of the largest is taken for a zero. */
export const SOLUTION_NOISE = 1e-15;
/** Refinement shrinks a vector whose true entries are all zero until its solves drop them, and may leave this much. */
export const REMAINS_OF_ZERO = 1e-180;
/** The relative error of a number that was rounded to a double, with a margin for adding up several. */
export const DATA_ROUNDING = 2 ** -48;
/** Solutions in twice the working precision. */
export const PRECISE = {
  /** Their relative rounding error, with a wide margin. */
  rounding: 2 ** -90,
  /** If the corrections stop shrinking above this fraction of the solution, the basis counts as singular. */
  converged: 2 ** -56,
  /** The fraction of the last correction that may remain as an error in any entry. */
  errorLeft: 2 ** -10,
} as const;
/** The size to which a violation is magnified. Larger, it would make long steps lose the tolerances in rounding. */
export const MAGNIFIED_VIOLATION = 2 ** -10;
/** An infeasibility below this fraction of its proof's terms may come from the rounding of the data alone. */
export const SLIGHT_SHORTFALL = 2 ** -40;
/** A slack, value or dual below this fraction of the largest may be a zero but for rounding. */
export const DEGENERATE = 1e-9;
/** A variable that moves by less than this when a number of the model moves by 1 does so by rounding error alone. */
export const NEGLIGIBLE_MOVE = 1e-11;
/** Two objectives are the same if they differ by less than this fraction of their size, or of 1 if that is larger. */
export const SAME_OBJECTIVE = 1e-9;
/** A violation counts as below 10^-p up to this fraction of it, so that rounding does not decide one of just 10^-p. */
export const WITHIN_PRECISION = 0.999;

// Ranging

/** A smaller entry of the tableau is taken for a zero with rounding error. */
export const RANGING_ZERO = 1e-11;
/** An end of a range below this fraction of the number that it is the range of is reported as zero. */
export const RANGING_CANCELLATION = 1e-13;
