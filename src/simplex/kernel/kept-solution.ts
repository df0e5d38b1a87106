/**
 * The point, the duals and the reduced costs of the kernel's basis, which last from one run to the next. A change of a
 * few bounds or costs moves them by one sparse solve. `refineValues` and `refineDuals` then correct them against the
 * original data, as `BasicSolver` does, so that no rounding error is carried on.
 */
import { BASIC } from '../../model/result.js';
import {
  clearFloats,
  copyFloats,
  type Floats,
  floatsFrom,
  type int,
  newFloats,
} from '../../runtime/kernel-language.js';
import { addColumns, columnResidual } from '../lp/rounding-error.js';
import { KEEP_ALL, PRIMAL_TOLERANCE, REFINEMENT_CONVERGED } from '../lp/tolerances.js';
import type { WorkingBounds } from './dual/working-bounds.js';
import { IndexedVector } from './linalg/indexed-vector.js';
import type { SparseBasis } from './linalg/sparse-basis.js';

/** From factors that are fit to end with, the second correction is negligible at the latest. */
const MOST_CORRECTIONS = 3;

export class KeptSolution {
  readonly cost: Floats;
  readonly duals: Floats;
  /**
   * cost - [A I]'duals. A basic variable has one only between `setCost` and `updateDuals`. Until `refineDuals` it may be
   * out of date for the fixed variables.
   */
  readonly reduced: Floats;
  /** Whether the corrections have converged, with no change since. */
  hasRefinedValues: boolean = false;
  hasRefinedDuals: boolean = false;
  private readonly basis: SparseBasis;
  /** These hold the point too. */
  private readonly bounds: WorkingBounds;
  private readonly high: Floats;
  private readonly low: Floats;
  /** A times the moves of the nonbasic variables since `updateValues`. */
  private readonly moves: IndexedVector;

  constructor(basis: SparseBasis, bounds: WorkingBounds) {
    this.basis = basis;
    this.bounds = bounds;
    this.cost = newFloats(bounds.size);
    this.duals = newFloats(basis.matrix.m);
    this.reduced = newFloats(bounds.size + 1);
    this.high = newFloats(basis.matrix.m);
    this.low = newFloats(basis.matrix.m);
    this.moves = new IndexedVector(basis.lu.mostSlots);
  }

  /** Computes everything anew, for the present bounds, costs and statuses. */
  reset(): void {
    clearFloats(this.duals, this.basis.matrix.m);
    this.bounds.placeAll();
    this.refineValues();
    this.refineDuals();
  }

  /** Call after a step of either simplex method. */
  markMoved(): void {
    this.hasRefinedValues = false;
    this.hasRefinedDuals = false;
  }

  /** A nonbasic variable moves with its bound. The basic ones are left to `updateValues`. */
  setBounds(k: int, lower: number, upper: number): void {
    const basis = this.basis;
    const bounds = this.bounds;
    if (lower === bounds.lower[k] && upper === bounds.upper[k]) return;
    bounds.lower[k] = lower;
    bounds.upper[k] = upper;
    if (basis.status[k] === BASIC) return;
    const before = bounds.value[k];
    bounds.place(k, basis.status[k]);
    if (bounds.value[k] !== before) basis.addColumn(this.moves, k, bounds.value[k] - before);
  }

  /** Returns whether the point is still feasible. */
  updateValues(): boolean {
    if (this.moves.count > 0) this.hasRefinedValues = false;
    this.subtractFromValues(this.moves);
    this.moves.clear();
    return this.isFeasible();
  }

  /** The duals are left to `updateDuals`. */
  setCost(k: int, cost: number): void {
    if (cost === this.cost[k]) return;
    this.reduced[k] += cost - this.cost[k];
    this.cost[k] = cost;
    this.hasRefinedDuals = false;
  }

  isFeasible(): boolean {
    const head = this.basis.head;
    const lower = this.bounds.lower;
    const upper = this.bounds.upper;
    const value = this.bounds.value;
    for (let p = 0, m = this.basis.matrix.m; p < m; p++) {
      const k = head[p];
      if (!(lower[k] - value[k] <= PRIMAL_TOLERANCE && value[k] - upper[k] <= PRIMAL_TOLERANCE)) return false;
    }
    return true;
  }

  /** After the costs or the basis have changed, moves the duals so that no basic variable has a reduced cost. */
  updateDuals(): void {
    // Then neither has changed.
    if (this.hasRefinedDuals) return;
    const basis = this.basis;
    const head = basis.lu.head;
    const reduced = this.reduced;
    const change = basis.work;
    change.clear();
    for (let slot = 0, slots = basis.lu.slots; slot < slots; slot++) {
      if (head[slot] >= 0 && reduced[head[slot]] !== 0) change.push(slot, reduced[head[slot]]);
    }
    if (change.count === 0) return;
    this.addToDuals();
    if (basis.isDense(change)) {
      // Most columns must be priced anyway. If no step follows, this spares doing it twice.
      this.refineDuals();
      return;
    }
    basis.priceMovable(this.bounds.move);
    basis.row.price(change, basis.lu.rowOfSlot);
    basis.row.subtractFrom(reduced, 1);
    for (let p = 0, m = basis.matrix.m; p < m; p++) reduced[basis.head[p]] = 0;
  }

  /** duals += step * change, which is numbered by slot. */
  moveDuals(change: IndexedVector, step: number): void {
    const rowOfSlot = this.basis.lu.rowOfSlot;
    const duals = this.duals;
    const index = change.index;
    const value = change.value;
    for (let t = 0, count = change.count; t < count; t++) duals[rowOfSlot[index[t]]] += step * value[index[t]];
  }

  refineValues(): void {
    const basis = this.basis;
    const matrix = basis.matrix;
    const value = this.bounds.value;
    const slotOfRow = basis.lu.slotOfRow;
    const high = this.high;
    const low = this.low;
    const residuals = basis.work;
    let converged = false;
    for (let pass = 0; pass < MOST_CORRECTIONS && !converged; pass++) {
      copyFloats(high, floatsFrom(value, matrix.n), matrix.m);
      clearFloats(low, matrix.m);
      addColumns(matrix.start, matrix.index, matrix.value, matrix.n, value, high, low);
      residuals.clear();
      for (let i = 0, m = matrix.m; i < m; i++) residuals.pushUnlessZero(slotOfRow[i], high[i] + low[i]);
      this.subtractFromValues(residuals);
      converged = this.isNegligibleBeside(value, this.bounds.size);
    }
    this.hasRefinedValues = converged;
  }

  /** It prices every column. */
  refineDuals(): void {
    const basis = this.basis;
    const matrix = basis.matrix;
    const head = basis.lu.head;
    const cost = this.cost;
    const duals = this.duals;
    const residuals = basis.work;
    let converged = false;
    for (let pass = 0; pass < MOST_CORRECTIONS && !converged; pass++) {
      residuals.clear();
      for (let slot = 0, slots = basis.lu.slots; slot < slots; slot++) {
        const k = head[slot];
        if (k < 0) continue;
        const residual =
          k >= matrix.n
            ? cost[k] - duals[k - matrix.n]
            : columnResidual(matrix.start, matrix.index, matrix.value, k, cost[k], duals);
        residuals.pushUnlessZero(slot, residual);
      }
      this.addToDuals();
      converged = this.isNegligibleBeside(duals, matrix.m);
    }
    basis.price(cost, duals, this.reduced);
    this.hasRefinedDuals = converged;
  }

  /** Solves for a vector in place, and takes the result from the basic values. */
  private subtractFromValues(vector: IndexedVector): void {
    if (vector.count === 0) return;
    this.basis.lu.ftran(vector, KEEP_ALL);
    this.bounds.moveBasics(this.basis.lu.head, vector, 1);
  }

  /** Solves for `basis.work`, and adds the result to the duals. */
  private addToDuals(): void {
    this.basis.lu.btran(this.basis.work, KEEP_ALL);
    this.moveDuals(this.basis.work, 1);
  }

  /** Whether the correction in `basis.work` is negligible beside the largest entry of this vector. */
  private isNegligibleBeside(vector: Floats, length: int): boolean {
    const largest = this.basis.work.largest();
    if (largest === 0) return true;
    for (let k = 0; k < length; k++) if (largest <= REFINEMENT_CONVERGED * Math.abs(vector[k])) return true;
    return false;
  }
}
