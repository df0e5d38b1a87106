import type { Basis } from '../../model/result.js';
import type { BasisAlgebra } from '../kernel/linalg/basis-algebra.js';

/** Where a method can go on from: a basis, and notes of what else it needs. */
export interface SavePoint {
  readonly basis: Basis;
  readonly notes?: Float64Array;
}

/** Why a simplex method stopped. The first three have yet to be verified. */
export type Stop =
  | { readonly kind: 'optimal' }
  /** No move lessens Sum(violated[k] * z_k), where violated is 1 above the upper bound and -1 below the lower. */
  | { readonly kind: 'infeasible'; readonly violated: Float64Array }
  | { readonly kind: 'unbounded'; readonly entering: number; readonly direction: number }
  /** The primal simplex has no save point, since it needs only the state's basis to go on. */
  | { readonly kind: 'limit'; readonly savePoint?: () => SavePoint }
  | { readonly kind: 'stalled' };

export interface SimplexEngine {
  readonly algebra: BasisAlgebra;
  /** Continues from the state's basis. */
  run(): Stop;
  /** In place of the first `run`: goes on with the method that a limit stopped at the state's basis. */
  resume?(notes?: Float64Array): Stop;
}

/** An engine whose LP may have its costs and bounds changed in place between runs. */
export interface ReusableEngine {
  readonly algebra: BasisAlgebra;
  /** `changed` lists every variable whose numbers may differ from those of the last run, or of the restored basis. */
  run(changed: readonly number[]): Stop;
  /** Returns a function that brings the engine and its state back to the present basis. Only the latest may be used. */
  save(): () => void;
}
