/**
 * Choosing the entering column of the primal simplex, by projected steepest edge (Forrest and Goldfarb, 1992).
 * Each variable that would gain is scored d_k^2 / w_k, where w_k is the squared length of its edge, counting only the
 * variables of a reference set. With the nonbasic variables as that set, every weight starts at 1. With q entering at
 * the pivot alpha_q, r = alpha_k / alpha_q, and v = B^-T times the reference part of the entering column:
 *   w_k += r (r w_q - 2 a_k'v).
 * A run that begins near its end does not win the solve for v back, and takes the estimate of Devex (Harris, 1973):
 *   w_k = max(w_k, r^2 w_q).
 */
import { BASIC } from '../../../model/result.js';
import {
  type Bytes,
  bit,
  dividePairs,
  type Floats,
  type int,
  larger,
  loadPair,
  maxPairs,
  multiplyPairs,
  newBytes,
  newFloats,
  splat,
  storePair,
  toFloat,
  zeroWhereGreater,
} from '../../../runtime/kernel-language.js';
import { OTHER_WORK } from '../../lp/counters.js';
import { DUAL_TOLERANCE, LARGEST_DEVEX_WEIGHT, SMALLEST_WEIGHT } from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import type { IndexedVector } from '../linalg/indexed-vector.js';
import type { SparseBasis } from '../linalg/sparse-basis.js';
import { Tournament } from '../linalg/tournament.js';

export class PrimalPricing {
  readonly weight: Floats;
  private readonly basis: SparseBasis;
  private readonly inReference: Bytes;
  private readonly scores: Tournament;
  /** v by row, and zero between steps. */
  private readonly products: Floats;
  devexStepsLeft: int = 0;

  constructor(private readonly state: BasisState) {
    this.basis = state.basis;
    this.weight = newFloats(state.size + 1);
    this.inReference = newBytes(state.size);
    this.scores = new Tournament(state.size);
    this.products = newFloats(state.basis.matrix.m);
  }

  /** Starts a new reference set, and estimates the weights for so many steps. */
  restart(devexSteps: int): void {
    const status = this.state.status;
    const inReference = this.inReference;
    this.devexStepsLeft = devexSteps;
    for (let k = 0, size = this.state.size; k < size; k += 2) storePair(this.weight, k, splat(1));
    for (let k = 0, size = this.state.size; k < size; k++) inReference[k] = bit(status[k] !== BASIC);
  }

  /** At the basis of the logicals the edges are the columns of A, so their whole lengths are known. */
  startFromLogicals(): void {
    const matrix = this.basis.matrix;
    this.restart(0);
    for (let i = 0; i < matrix.m; i++) this.inReference[matrix.n + i] = 1;
    for (let j = 0; j < matrix.n; j++) {
      for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) this.weight[j] += matrix.value[e] * matrix.value[e];
    }
  }

  /** The variable with the best score, or -1. */
  steepest(): int {
    return this.scores.winner();
  }

  /** For Bland's rule: the first variable that would gain, or -1. */
  first(): int {
    for (let k = 0; k < this.state.size; k++) if (this.scores.score[k] > 0) return k;
    return -1;
  }

  /** Leaves a variable out of the choice until it is scored again. */
  ignore(k: int): void {
    this.scores.set(k, 0);
  }

  score(k: int): void {
    const reduced = this.state.reduced[k];
    const gains = bit(Math.abs(reduced) >= DUAL_TOLERANCE) & bit(!(reduced * this.state.move[k] > -DUAL_TOLERANCE));
    if (gains === 1) this.scores.set(k, (reduced * reduced) / this.weight[k]);
    else if (this.scores.score[k] !== 0) this.scores.set(k, 0);
  }

  /** Scores the variables of the pivot row. Whether one gains cannot be predicted, so this takes no branch. */
  private scoreRow(): void {
    const row = this.basis.row;
    if (row.isDense) {
      this.scoreAll();
      return;
    }
    const list = row.alpha.index;
    const reduced = this.state.reduced;
    const move = this.state.move;
    const weight = this.weight;
    const score = this.scores.score;
    const changed = this.scores.changed;
    for (let t = 0, count = row.alpha.count; t < count; t++) {
      const k = list[t];
      const cost = reduced[k];
      const gains = bit(Math.abs(cost) >= DUAL_TOLERANCE) & bit(!(cost * move[k] > -DUAL_TOLERANCE));
      changed[k >> 9] |= (gains | bit(score[k] !== 0)) << (k >> 4);
      score[k] = (toFloat(gains) * cost * cost) / weight[k];
    }
  }

  scoreAll(): void {
    const reduced = this.state.reduced;
    const move = this.state.move;
    const weight = this.weight;
    const score = this.scores.score;
    const least = splat(DUAL_TOLERANCE * DUAL_TOLERANCE);
    for (let k = 0, size = this.state.size; k < size; k += 2) {
      const costs = loadPair(reduced, k);
      const squares = multiplyPairs(costs, costs);
      const merits = zeroWhereGreater(least, squares, dividePairs(squares, loadPair(weight, k)));
      storePair(score, k, zeroWhereGreater(multiplyPairs(costs, loadPair(move, k)), splat(-DUAL_TOLERANCE), merits));
    }
    this.scores.markFirst(this.state.size);
  }

  /**
   * Updates the reduced costs, the weights and the scores along the pivot row. Call it before the exchange, and score
   * the entering and the leaving variable afterwards.
   */
  update(q: int, p: int, column: IndexedVector): void {
    const basis = this.basis;
    const reduced = this.state.reduced;
    const leaving = basis.lu.head[p];
    const pivot = column.value[p];
    const step = reduced[q] / pivot;
    const entering = this.project(q, column) / (pivot * pivot);
    if (this.devexStepsLeft > 0) this.estimate(entering);
    else this.updateExactly(q, pivot, entering);
    this.basis.row.subtractFrom(reduced, step);
    this.scoreRow();
    reduced[q] = 0;
    reduced[leaving] = -step;
    this.weight[leaving] = larger(this.devexStepsLeft > 0 ? 1 : SMALLEST_WEIGHT, entering);
  }

  /** Call after the exchange. Estimates only grow, so they start again when they are huge, and before they become exact. */
  afterExchange(q: int, leaving: int): void {
    if (this.devexStepsLeft > 0 && (--this.devexStepsLeft === 0 || this.weight[leaving] > LARGEST_DEVEX_WEIGHT)) {
      this.restart(this.devexStepsLeft);
      this.scoreAll();
    }
    this.score(q);
    this.score(leaving);
  }

  /** Leaves the reference part of the column in `basis.work`, and returns the exact weight of q. */
  private project(q: int, column: IndexedVector): number {
    const head = this.basis.lu.head;
    const part = this.basis.work;
    const inReference = this.inReference;
    const index = column.index;
    const alpha = column.value;
    let weight = toFloat(inReference[q]);
    part.clear();
    for (let t = 0, count = column.count; t < count; t++) {
      const entry = alpha[index[t]] * toFloat(inReference[head[index[t]]]);
      part.pushUnlessZero(index[t], entry);
      weight += entry * entry;
    }
    return weight;
  }

  private estimate(entering: number): void {
    const row = this.basis.row;
    const index = row.alpha.index;
    const alpha = row.alpha.value;
    const weight = this.weight;
    for (let k = 0, size = row.isDense ? this.state.size : 0; k < size; k += 2) {
      const squares = multiplyPairs(loadPair(alpha, k), loadPair(alpha, k));
      storePair(weight, k, maxPairs(loadPair(weight, k), multiplyPairs(splat(entering), squares)));
    }
    for (let t = 0, count = row.isDense ? 0 : row.alpha.count; t < count; t++) {
      const k = index[t];
      weight[k] = larger(weight[k], entering * alpha[k] * alpha[k]);
    }
  }

  private updateExactly(q: int, pivot: number, entering: number): void {
    const basis = this.basis;
    const row = basis.row;
    const n = basis.matrix.n;
    const start = basis.matrix.start;
    const index = basis.matrix.index;
    const value = basis.matrix.value;
    const alpha = row.alpha.value;
    const weight = this.weight;
    const inReference = this.inReference;
    const v = this.products;
    const ownPart = toFloat(inReference[q]) / (pivot * pivot);
    basis.lu.btran(basis.work, basis.dropTolerance);
    basis.addToRows(v, basis.work, -2 / pivot);
    const list = row.alpha.index;
    const count = row.listNonzeros();
    let work = 0;
    for (let t = 0; t < count; t++) {
      const k = list[t];
      const a = alpha[k];
      let product: number = 0;
      if (k >= n) product = v[k - n];
      else {
        work += start[k + 1] - start[k];
        for (let e = start[k], end = start[k + 1]; e < end; e++) product += value[e] * v[index[e]];
      }
      // Whatever cancels, the edge keeps its entries for k and for q.
      const least = larger(SMALLEST_WEIGHT, toFloat(inReference[k]) + ownPart * a * a);
      weight[k] = larger(least, weight[k] + a * (entering * a + product));
    }
    for (let t = 0; t < basis.work.count; t++) v[basis.lu.rowOfSlot[basis.work.index[t]]] = 0;
    basis.count(OTHER_WORK, work + 8 * count);
  }
}
