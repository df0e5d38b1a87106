/**
 * Choosing the leaving row (CHUZR). This keeps the basic values x_B = -B^-1 N x_N by slot, and scores each by its
 * squared violation per squared unit of edge length and per unit of time. A step changes only the slots in its column, so
 * it costs no more than that column's nonzeros to find the best score again.
 */
import { BASIC } from '../../../model/result.js';
import {
  bit,
  dividePairs,
  type Floats,
  type int,
  loadPair,
  maxPairs,
  multiplyPairs,
  newFloats,
  splat,
  storePair,
  subtractPairs,
} from '../../../runtime/kernel-language.js';
import { KEEP_ALL, PRIMAL_TOLERANCE } from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import type { IndexedVector } from '../linalg/indexed-vector.js';
import type { SparseBasis } from '../linalg/sparse-basis.js';
import { Tournament } from '../linalg/tournament.js';
import type { EdgeWeights } from './edge-weights.js';

/** Stands for a missing bound in arithmetic that infinities would turn into NaN. */
const HUGE: number = 1e300;

export class BasicValues {
  readonly value: Floats;
  /** The bounds, widened by the tolerance. */
  private readonly least: Floats;
  private readonly most: Floats;
  private readonly scores: Tournament;

  constructor(
    private readonly basis: SparseBasis,
    private readonly state: BasisState,
    private readonly weights: EdgeWeights,
  ) {
    const slots = basis.lu.mostSlots + 1;
    this.value = newFloats(slots);
    this.least = newFloats(slots);
    this.most = newFloats(slots);
    this.scores = new Tournament(slots);
  }

  /** Solves for the basic values. */
  recompute(): void {
    const basis = this.basis;
    const nonbasic = this.state.value;
    const sum = basis.work;
    sum.clear();
    for (let k = 0, size = this.state.size; k < size; k++)
      if (nonbasic[k] !== 0 && basis.status[k] !== BASIC) basis.addColumn(sum, k, -nonbasic[k]);
    basis.lu.ftran(sum, KEEP_ALL);
    for (let slot = 0; slot < basis.lu.mostSlots; slot++) {
      if (slot < basis.lu.slots && basis.lu.head[slot] >= 0) this.set(slot, sum.value[slot]);
      else this.retire(slot);
    }
  }

  /** Takes the basic values from `state.value`. */
  load(): void {
    const head = this.basis.lu.head;
    const given = this.state.value;
    const slots = this.basis.lu.slots;
    for (let slot = 0, most = this.basis.lu.mostSlots; slot < most; slot++) {
      if (slot < slots && head[slot] >= 0) this.set(slot, given[head[slot]]);
      else this.retire(slot);
    }
  }

  /** Records the value of the variable that is now in a slot. */
  set(slot: int, x: number): void {
    const k = this.basis.lu.head[slot];
    const least = this.state.lower[k] - PRIMAL_TOLERANCE;
    const most = this.state.upper[k] + PRIMAL_TOLERANCE;
    const excess: number = x < least ? least - x : x > most ? x - most : 0;
    this.value[slot] = x;
    this.least[slot] = Math.max(least, -HUGE);
    this.most[slot] = Math.min(most, HUGE);
    this.scores.set(slot, (excess * excess) / (this.weights.weight[slot] * this.weights.time[slot]));
  }

  retire(slot: int): void {
    this.least[slot] = -HUGE;
    this.most[slot] = HUGE;
    this.ignore(slot);
  }

  /** Leaves a slot out of the choice, at the longest until its value next changes. */
  ignore(slot: int): void {
    this.scores.set(slot, 0);
  }

  /** x_B -= step * column. The weights must be up to date. */
  move(column: IndexedVector, step: number): void {
    if (this.basis.isDense(column)) this.moveAll(column.value, step);
    else this.moveListed(column, step);
  }

  private moveListed(column: IndexedVector, step: number): void {
    const value = this.value;
    const least = this.least;
    const most = this.most;
    const weight = this.weights.weight;
    const time = this.weights.time;
    const score = this.scores.score;
    const changed = this.scores.changed;
    const index = column.index;
    const alpha = column.value;
    for (let t = 0, count = column.count; t < count; t++) {
      const p = index[t];
      const x = value[p] - step * alpha[p];
      value[p] = x;
      const below = least[p] - x;
      const above = x - most[p];
      // max(0, below, above), without a branch.
      const excess = 0.5 * (below + Math.abs(below) + (above + Math.abs(above)));
      changed[p >> 9] |= bit(excess + score[p] > 0) << (p >> 4);
      score[p] = (excess * excess) / (weight[p] * time[p]);
    }
  }

  private moveAll(alpha: Floats, step: number): void {
    const value = this.value;
    const least = this.least;
    const most = this.most;
    const weight = this.weights.weight;
    const time = this.weights.time;
    const score = this.scores.score;
    const slots = this.basis.lu.slots;
    const steps = splat(step);
    const zero = splat(0);
    for (let p = 0; p < slots; p += 2) {
      const x = subtractPairs(loadPair(value, p), multiplyPairs(steps, loadPair(alpha, p)));
      storePair(value, p, x);
      const excess = maxPairs(
        maxPairs(subtractPairs(loadPair(least, p), x), subtractPairs(x, loadPair(most, p))),
        zero,
      );
      const divisor = multiplyPairs(loadPair(weight, p), loadPair(time, p));
      storePair(score, p, dividePairs(multiplyPairs(excess, excess), divisor));
    }
    this.scores.markFirst(slots);
  }

  /** The slot with the best score, or -1. */
  chooseRow(): int {
    return this.scores.winner();
  }
}
