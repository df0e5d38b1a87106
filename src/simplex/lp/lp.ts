import type { SparseMatrix } from '../../model/model.js';

/**
 * The form on which both engines work: minimise cost'z subject to [A I] z = 0 and lower <= z <= upper.
 * Variable j < n is column j. Variable n + i is row i's logical, its negated activity; the identity is never stored.
 */
export interface Lp {
  readonly n: number;
  readonly m: number;
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}
