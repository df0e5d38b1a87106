import type { SparseVector } from './sparse-vector.js';

/** The linear algebra of the state's basis B: all that differs between a tableau and LU factors. */
export interface BasisAlgebra {
  /** Basis changes since the last `refactor`. */
  readonly updates: number;
  /** The squared length of each nonbasic variable's edge, or an estimate of it. */
  readonly edgeWeight: Float64Array;
  /**
   * Rebuilds from the original data, for the variables whose status is basic, and sets `head`. Dependent or surplus
   * columns leave the basis, and logicals fill the gaps. Call it before anything else.
   */
  refactor(): void;
  /** FTRAN: v := B^-1 v, from rows to positions. */
  ftran(v: SparseVector): void;
  /** BTRAN: v := B^-T v, from positions to rows. */
  btran(v: SparseVector): void;
  /** out := B^-1 a_q, by position. */
  column(q: number, out: SparseVector): void;
  /** out := e_p' B^-1 [A I], the tableau's row at a position, by variable; only the nonbasic entries count. */
  row(position: number, out: SparseVector): void;
  /** out := weights' B^-1 [A I], by variable; only the nonbasic entries count. It overwrites the weights. */
  combineRows(weights: SparseVector, out: SparseVector): void;
  /**
   * Brings q in at a position. `column` and `row` must be the latest results of the methods of those names, and the
   * state must still show the old basis. Returns false when it is time to refactor.
   */
  pivot(position: number, q: number, column: SparseVector, row: SparseVector): boolean;
}
