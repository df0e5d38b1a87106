/**
 * Basic solutions from the original data, by iterative refinement with residuals in twice the working precision
 * (Dekker's exact product, Knuth's exact sum). However the algebra has drifted, while the corrections shrink the result
 * is the solution of the original equations, rounded once.
 */

import { floats } from '../../../runtime/arena.js';
import type { BasisState } from '../../lp/basis-state.js';
import { addColumns, columnResidual } from '../../lp/rounding-error.js';
import { DATA_ROUNDING, REFINEMENT_CONVERGED } from '../../lp/tolerances.js';
import type { BasisAlgebra } from './basis-algebra.js';
import { priceAll } from './price-all.js';
import { rowMagnitudes, sensitivities } from './sensitivity.js';
import { largestOf, SparseVector } from './sparse-vector.js';

const PASSES = { estimate: 1, refined: 8 } as const;

/** An estimate takes one solve with the basis. A refined solution repeats the solve until it converges. */
export type Accuracy = 'estimate' | 'refined';

export class BasicSolver {
  private readonly state: BasisState;
  private readonly algebra: BasisAlgebra;
  private readonly residual: SparseVector;
  private readonly low: Float64Array;

  constructor(state: BasisState, algebra: BasisAlgebra) {
    this.state = state;
    this.algebra = algebra;
    this.residual = new SparseVector(state.lp.m);
    this.low = floats(state.lp.m);
  }

  /** Corrects the basic part of z until [A I] z = 0. Returns whether it converged. */
  values(z: Float64Array, accuracy: Accuracy = 'refined'): boolean {
    const { head } = this.state;
    const { residual } = this;
    for (let pass = 0; pass < PASSES[accuracy]; pass++) {
      this.rowResiduals(z);
      this.algebra.ftran(residual);
      for (let t = 0; t < residual.count; t++) z[head[residual.index[t]]] -= residual.value[residual.index[t]];
      if (residual.largest() <= REFINEMENT_CONVERGED * largestOf(z)) return true;
    }
    return false;
  }

  /** Sets y to the solution of B'y = cost_B. Returns whether it converged. */
  duals(cost: Float64Array, y: Float64Array): boolean {
    const { head } = this.state;
    const { residual } = this;
    y.fill(0);
    for (let pass = 0; pass < PASSES.refined; pass++) {
      for (let p = 0; p < head.length; p++) {
        residual.value[p] = pass === 0 ? cost[head[p]] : this.columnResidual(head[p], cost[head[p]], y);
      }
      residual.relist();
      this.algebra.btran(residual);
      for (let t = 0; t < residual.count; t++) y[residual.index[t]] += residual.value[residual.index[t]];
      if (residual.largest() <= REFINEMENT_CONVERGED * largestOf(y)) return true;
    }
    return false;
  }

  reducedCosts(cost: Float64Array, y: Float64Array, reduced: Float64Array): void {
    const { n, m, matrix } = this.state.lp;
    priceAll(matrix.start, matrix.index, matrix.value, n, m, this.state.status, cost, y, reduced);
  }

  /** The change of every variable when the nonbasic q moves by `direction`, with zero for rounding error. */
  edge(q: number, direction: number): Float64Array {
    const edge = floats(this.state.value.length);
    edge[q] = direction;
    this.values(edge);
    const { head, lp } = this.state;
    const sensitivity = sensitivities(rowMagnitudes(lp, edge), this.residual, (v) => this.algebra.ftran(v));
    for (let p = 0; p < head.length; p++)
      if (Math.abs(edge[head[p]]) <= DATA_ROUNDING * sensitivity[p]) edge[head[p]] = 0;
    return edge;
  }

  private rowResiduals(z: Float64Array): void {
    const { n, m, matrix } = this.state.lp;
    const { start, index, value } = matrix;
    const high = this.residual.value;
    const { low } = this;
    for (let i = 0; i < m; i++) {
      high[i] = z[n + i];
      low[i] = 0;
    }
    addColumns(start, index, value, n, z, high, low);
    for (let i = 0; i < m; i++) high[i] += low[i];
    this.residual.relist();
  }

  private columnResidual(k: number, cost: number, y: Float64Array): number {
    const { n, matrix } = this.state.lp;
    return k >= n ? cost - y[k - n] : columnResidual(matrix.start, matrix.index, matrix.value, k, cost, y);
  }
}
