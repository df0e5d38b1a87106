/** The entry of the sparse kernel. Scaling, presolve, the factors and both simplex methods share its one memory. */
export { newFloats, newInts } from '../../runtime/kernel-language.js';
export { sumObjective, Unscaler } from '../lp/unscaler.js';
export { BasisState, SavedState } from './basis-state.js';
export { DualSimplex } from './dual/dual-simplex.js';
export { EdgeWeights } from './dual/edge-weights.js';
export { ReducedCosts } from './dual/reduced-costs.js';
export { PackedVector } from './linalg/indexed-vector.js';
export { SparseBasis } from './linalg/sparse-basis.js';
export { ColumnMatrix, LpArrays } from './lp-arrays.js';
export { Presolver } from './presolve/presolver.js';
export { ReducedLp } from './presolve/reduced-lp.js';
export { PrimalSimplex } from './primal/primal-simplex.js';
export { MeanExponent } from './scaling/exponents.js';
export { addBounds, balance, scaleEntries, takeFactors } from './scaling/factors.js';
