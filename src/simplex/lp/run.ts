/** What a run of the simplex method leaves, on either engine. */
import { AT_LOWER, AT_UPPER, AT_ZERO, BASIC, type Basis } from '../../model/result.js';
import type { Workspace } from '../../runtime/kernel.js';
import type { Lp } from './lp.js';
import { addColumns } from './rounding-error.js';
import { largestEntry, type sumObjective, type Unscaler } from './unscaler.js';

/**
 * A factored basis B and its solution. The arrays are views of the engine's own state, and hold until it runs again.
 * Three index spaces occur throughout the core: a variable k < n + m, a row i < m, and a position p < m in the basis.
 */
export interface BasisView<Form extends Lp = Lp> {
  readonly lp: Form;
  /** The kernel that holds the arrays. */
  readonly space: Workspace<{ Unscaler: typeof Unscaler; sumObjective: typeof sumObjective }>;
  /** BASIC, AT_LOWER, AT_UPPER or AT_ZERO for each variable. */
  readonly status: Uint8Array;
  /** The variable at each position. */
  readonly head: Int32Array;
  readonly value: Float64Array;
  /** y with B'y = cost_B. After the stop 'infeasible', the costs are its `violated`. */
  readonly duals: Float64Array;
  /** The reduced cost of each variable. */
  readonly reduced: Float64Array;
  /** FTRAN: v := B^-1 v, from rows to positions. */
  ftran(v: Float64Array): void;
  /** BTRAN: v := B^-T v, from positions to rows. */
  btran(v: Float64Array): void;
}

/** Why a simplex method stopped. The first three have yet to be verified. */
export type Stop =
  | { readonly kind: 'optimal' | 'limit' | 'stalled' }
  /** No move lessens Sum(violated[k] * z_k), where violated is 1 above the upper bound and -1 below the lower. */
  | { readonly kind: 'infeasible'; readonly violated: Float64Array }
  /** `edge` is the change of every variable as `entering` moves by `direction`, with zero for rounding error. */
  | { readonly kind: 'unbounded'; readonly entering: number; readonly direction: number; readonly edge: Float64Array };

export interface SimplexRun<Form extends Lp = Lp> {
  readonly state: BasisView<Form>;
  readonly stop: Stop;
}

/** A row or column of the tableau, whose zeros may be left out: value[t] belongs to index[t]. It holds until the next. */
export interface TableauLine {
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** A basis that also gives the lines of its tableau B^-1 [A I]. */
export interface TableauSource<Form extends Lp = Lp> extends BasisView<Form> {
  /** By nonbasic variable. A fixed column may be left out. */
  row(position: number): TableauLine;
  /** By basic variable. */
  column(q: number): TableauLine;
}

/** Where a method can go on from: a basis, and the rest of its state, such as edge weights and shifts. */
export interface SavePoint {
  readonly basis: Basis;
  readonly methodState?: Float64Array;
}

/** The dense tableau or the sparse revised simplex, on one LP. */
export interface SimplexEngine<Form extends Lp = Lp> {
  /** From the basis that the engine was given. */
  solve(): SimplexRun<Form>;
  /** In place of `solve`: goes on with the method that a limit stopped at that basis. */
  resume(methodState?: Float64Array): SimplexRun<Form>;
  /** For a run that a limit stopped. */
  savePoint(): SavePoint;
  /** Takes a basis that is optimal, or nearly so, for the numbers that the LP has now. */
  load(basis: Basis): void;
  /** Call when the entries of these columns have been changed in place. */
  takeColumns(columns: readonly number[]): void;
  /** Goes on after the LP's numbers have been changed in place. Undefined if that would take more than so much work. */
  reoptimize(mostWork: number): SimplexRun<Form> | undefined;
  /** Returns a function that brings the engine back to the present basis. Only the latest may be used. */
  save(): () => void;
}

/** By status: BASIC, AT_LOWER, AT_UPPER and AT_ZERO, with the two bounds exchanged. */
const MIRRORED = Uint8Array.of(BASIC, AT_UPPER, AT_LOWER, AT_ZERO);

/**
 * Converts between a public `Basis`, which gives the status of each row's activity, and the statuses of the logicals. A
 * logical is the negated activity, so one is at its lower bound when the other is at its upper.
 */
export function swapRowBounds(status: Uint8Array, n: number): Uint8Array {
  const mirrored = new Uint8Array(status);
  for (let k = n; k < mirrored.length; k++) mirrored[k] = MIRRORED[status[k]];
  return mirrored;
}

export function basisOf({ status, lp }: BasisView): Basis {
  return swapRowBounds(status, lp.n);
}

/** The point of a basis under the bounds of this LP, whichever ones its engine was working with. */
export function pointOf(state: BasisView, { n, m, matrix, lower, upper }: Lp): Float64Array {
  const { status, head } = state;
  const z = new Float64Array(n + m);
  for (let k = 0; k < n + m; k++) {
    if (status[k] !== AT_LOWER && status[k] !== AT_UPPER) continue;
    const bound = (status[k] === AT_LOWER ? lower[k] > -Infinity : upper[k] === Infinity) ? lower[k] : upper[k];
    if (Number.isFinite(bound)) z[k] = bound;
  }
  // The second pass removes the rounding error of the first.
  for (let pass = 0; pass < 2; pass++) {
    const [residual, low] = [z.slice(n), new Float64Array(m)];
    addColumns(matrix.start, matrix.index, matrix.value, n, z, residual, low);
    for (let i = 0; i < m; i++) residual[i] += low[i];
    state.ftran(residual);
    for (let p = 0; p < m; p++) z[head[p]] -= residual[p];
  }
  return z;
}

export function largestOf(vector: Float64Array): number {
  return largestEntry(vector, vector.length);
}
