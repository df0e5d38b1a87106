/** A variable's status in a basis. */
export const BASIC = 0;
export const AT_LOWER = 1;
export const AT_UPPER = 2;
/** Nonbasic and free, with the value zero. */
export const AT_ZERO = 3;

/** The status of each of the n columns, then of each of the m rows' activities. */
export type Basis = Uint8Array;

/** A violation that a verdict rests on. Without it, the model might have another status or another optimum. */
export interface Tolerated {
  /** What is violated: a row, a variable's bound, or the sign that a variable's reduced cost must have. */
  readonly kind: 'row' | 'bound' | 'reduced-cost';
  /** The name of that row or variable. */
  readonly name: string;
  /** The size of the violation, in the units of the model. */
  readonly amount: number;
}

interface Checked {
  /** What the check found that the verdict rests on. Absent or empty where there is nothing. */
  readonly tolerated?: readonly Tolerated[];
}

export interface Optimum extends Checked {
  readonly status: 'optimal';
  readonly objective: number;
  readonly values: Float64Array;
  /** cost - A'duals. */
  readonly reducedCosts: Float64Array;
  /** A values. */
  readonly activities: Float64Array;
  /** The change of the objective per unit of right-hand side. */
  readonly duals: Float64Array;
}

export type InfeasibilityProof =
  /**
   * The rows, each times its multiplier, add up to one that no x within its bounds can meet.
   * A positive multiplier takes the row's lower side, a negative one its upper side.
   */
  | { readonly kind: 'farkas'; readonly multipliers: Float64Array }
  /** One lower bound lies above its own upper bound. */
  | { readonly kind: 'crossed-bounds'; readonly of: 'column' | 'row'; readonly index: number };

export interface Infeasibility extends Checked {
  readonly status: 'infeasible';
  readonly objective: null;
  readonly proof: InfeasibilityProof;
}

/** values + t * ray is feasible for every t >= 0, and improves the objective without end. */
export interface Unboundedness extends Checked {
  readonly status: 'unbounded';
  readonly objective: null;
  readonly values: Float64Array;
  readonly ray: Float64Array;
}

/** An answer together with all that is needed to check it. */
export type Verdict = Optimum | Infeasibility | Unboundedness;

/** A verdict's proof in fractions, each in lowest terms and written as "-47/3" or "5010". */
export type ExactProof =
  | { readonly kind: 'optimum'; readonly objective: string; readonly values: string[]; readonly duals: string[] }
  /**
   * The rows and the variables' bounds, each times its multiplier, add up to 0 >= something positive. A positive
   * multiplier takes the lower side, a negative one the upper.
   */
  | {
      readonly kind: 'farkas';
      readonly objective: null;
      readonly multipliers: string[];
      readonly boundMultipliers: string[];
    }
  | { readonly kind: 'crossed-bounds'; readonly objective: null; readonly of: 'column' | 'row'; readonly index: number }
  | {
      readonly kind: 'ray';
      readonly objective: null;
      readonly values: string[];
      readonly ray: string[];
      readonly objectiveRate: string;
    };

export interface LimitReached {
  readonly status: 'limit-reached';
  readonly objective: null;
  readonly limit: 'time' | 'iterations';
  /** The point at which the search stopped. It is not verified. */
  readonly progress: { readonly objective: number; readonly violation: number };
}

/** No verdict passed the check. */
export interface Failure {
  readonly status: 'failed';
  readonly objective: null;
  readonly reason: string;
}

export type Engine = 'tableau' | 'sparse';
export type Route = 'primal' | 'dual';

/**
 * A condensed tableau in the manual's layout and the model's own units. With N_j the j-th variable outside the basis,
 * row 0 reads objective = cells[0][0] - Sum(cells[0][j] * N_j), and row i reads B_i = cells[i][0] - Sum(cells[i][j] * N_j).
 * A row's name stands for its slack: right-hand side less activity.
 */
export interface TableauView {
  readonly basic: readonly string[];
  readonly nonbasic: readonly string[];
  readonly cells: readonly Float64Array[];
}

export interface TraceStep {
  readonly iteration: number;
  /** 1 while looking for a feasible start (in the dual simplex, feasible reduced costs), 2 from there on. */
  readonly phase: 1 | 2;
  /** The problem whose names and objective this step uses. */
  readonly route: Route;
  readonly entering: string;
  /** Equal to `entering` where a variable only moved to its other bound. */
  readonly leaving: string;
  readonly objective: number;
  /** The tableau after the step, for small models. */
  readonly tableau?: TableauView;
}

export interface Trace {
  readonly steps: readonly TraceStep[];
  /** How many further steps were not recorded. */
  readonly omittedSteps: number;
}

export interface Run {
  readonly engine: Engine;
  readonly route: Route;
  readonly iterations: number;
  /** The last basis of the model as given. Pass it as `basis` to go on from there. */
  readonly basis: Basis;
  /** The last tableau, where it was asked for and the model is small enough. */
  readonly tableau?: TableauView;
  readonly trace?: Trace;
  /** With a verdict under the option `exact`. The result's doubles are then these fractions, rounded. */
  readonly exact?: ExactProof;
}

/** A verdict in a result has always passed the independent check. */
export type Result = (Verdict | LimitReached | Failure) & Run;

/** Sizes past which a result leaves out what `tableau` and `trace` ask for; a tableau has (m + 1)(n + 1) cells. */
export const DISPLAY_LIMITS = { tableauCells: 250_000, traceTableauCells: 400, traceSteps: 2_000 } as const;
