/**
 * Basic solutions from the original data, by iterative refinement with residuals in twice the working precision
 * (Dekker's exact product, Knuth's exact sum). However the factors have drifted, while the corrections shrink the result
 * is the solution of the original equations, rounded once.
 */
import {
  clearFloats,
  copyFloats,
  type Floats,
  floatsFrom,
  type int,
  larger,
  newFloats,
} from '../../../runtime/kernel-language.js';
import { OTHER_WORK } from '../../lp/counters.js';
import { Random } from '../../lp/random.js';
import { addColumns, columnResidual } from '../../lp/rounding-error.js';
import { DATA_ROUNDING, KEEP_ALL, REFINEMENT_CONVERGED } from '../../lp/tolerances.js';
import type { SparseBasis } from './sparse-basis.js';

const MOST_CORRECTIONS = 8;
/** One sample of a sensitivity can be small by chance; the larger of two rarely is. */
const SAMPLES = 2;

export class BasicSolver {
  /** By row: the two parts of a compensated sum. */
  private readonly high: Floats;
  private readonly low: Floats;
  private readonly random: Random = new Random();

  constructor(private readonly basis: SparseBasis) {
    this.high = newFloats(basis.matrix.m);
    this.low = newFloats(basis.matrix.m);
  }

  /** Corrects the basic part of z until [A I] z = 0. Returns whether it converged. */
  refineValues(z: Floats): boolean {
    for (let pass = 0; pass < MOST_CORRECTIONS; pass++) {
      this.correctValues(z);
      if (this.isNegligibleBeside(z, this.basis.matrix.n + this.basis.matrix.m)) return true;
    }
    return false;
  }

  /** Corrects y until B'y = cost_B. Returns whether it converged. */
  refineDuals(cost: Floats, y: Floats): boolean {
    for (let pass = 0; pass < MOST_CORRECTIONS; pass++) {
      this.correctDuals(cost, y);
      if (this.isNegligibleBeside(y, this.basis.matrix.m)) return true;
    }
    return false;
  }

  correctValues(z: Floats): void {
    const basis = this.basis;
    const matrix = basis.matrix;
    const slotOfRow = basis.lu.slotOfRow;
    const high = this.high;
    const low = this.low;
    const residuals = basis.work;
    copyFloats(high, floatsFrom(z, matrix.n), matrix.m);
    clearFloats(low, matrix.m);
    addColumns(matrix.start, matrix.index, matrix.value, matrix.n, z, high, low);
    residuals.clear();
    for (let i = 0, m = matrix.m; i < m; i++) residuals.pushUnlessZero(slotOfRow[i], high[i] + low[i]);
    basis.count(OTHER_WORK, matrix.n + 8 * matrix.m);
    if (residuals.count === 0) return;
    basis.lu.ftran(residuals, KEEP_ALL);
    basis.subtractFromBasics(z, residuals, 1);
  }

  correctDuals(cost: Floats, y: Floats): void {
    const basis = this.basis;
    const matrix = basis.matrix;
    const head = basis.lu.head;
    const residuals = basis.work;
    residuals.clear();
    for (let slot = 0, slots = basis.lu.slots; slot < slots; slot++) {
      const k = head[slot];
      if (k < 0) continue;
      const residual =
        k >= matrix.n
          ? cost[k] - y[k - matrix.n]
          : columnResidual(matrix.start, matrix.index, matrix.value, k, cost[k], y);
      residuals.pushUnlessZero(slot, residual);
    }
    basis.count(OTHER_WORK, 8 * matrix.m);
    basis.lu.btran(residuals, KEEP_ALL);
    basis.addToRows(y, residuals, 1);
  }

  /**
   * Writes the change of every variable when the nonbasic q moves by `direction`, with zero for rounding error. A solve
   * with a random right-hand side of the size of each row's terms tells how far the rounding of the data could move each
   * entry, whatever its units (Kenney and Laub, 1994).
   */
  findEdge(q: int, direction: number, edge: Floats): void {
    const basis = this.basis;
    const matrix = basis.matrix;
    const magnitude = this.high;
    const sensitivity = this.low;
    const sample = basis.work;
    clearFloats(edge, matrix.n + matrix.m);
    edge[q] = direction;
    this.refineValues(edge);
    clearFloats(magnitude, matrix.m);
    clearFloats(sensitivity, matrix.m);
    for (let j = 0; j < matrix.n; j++) {
      if (edge[j] === 0) continue;
      for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
        magnitude[matrix.index[e]] += Math.abs(matrix.value[e] * edge[j]);
      }
    }
    this.random.restart();
    for (let count = 0; count < SAMPLES; count++) {
      sample.clear();
      for (let i = 0; i < matrix.m; i++) {
        sample.pushUnlessZero(basis.lu.slotOfRow[i], magnitude[i] * (2 * this.random.next() - 1));
      }
      basis.lu.ftran(sample, KEEP_ALL);
      for (let p = 0; p < matrix.m; p++) {
        sensitivity[p] = larger(sensitivity[p], Math.abs(sample.value[basis.slotOfPosition[p]]));
      }
    }
    for (let p = 0; p < matrix.m; p++) {
      if (Math.abs(edge[basis.head[p]]) <= DATA_ROUNDING * sensitivity[p]) edge[basis.head[p]] = 0;
    }
  }

  /** Whether the last correction is negligible beside the largest entry of this vector. */
  private isNegligibleBeside(vector: Floats, length: int): boolean {
    const largest = this.basis.work.largest();
    if (largest === 0) return true;
    for (let k = 0; k < length; k++) if (largest <= REFINEMENT_CONVERGED * Math.abs(vector[k])) return true;
    return false;
  }
}
