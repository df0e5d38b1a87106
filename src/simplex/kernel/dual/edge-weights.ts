/**
 * Dual steepest-edge pricing.
 * w_p = |e_p' B^-1|^2, the squared length of the dual edge along which slot p would leave. Computing them all takes
 * m solves; the update of Forrest and Goldfarb (1992) takes one. With r leaving, rho = B^-T e_r and tau = B^-1 rho:
 *   w_p += (alpha_p / alpha_r) ((alpha_p / alpha_r) w_r - 2 tau_p),   w_r /= alpha_r^2.
 * They start at 1, which is exact for the logical basis; each is made exact whenever its row is chosen.
 * A run that begins near its end does not win that solve back, and takes the estimate of Devex (Harris, 1973):
 *   w_p = max(w_p, (alpha_p / alpha_r)^2 w_r).
 *
 * The time of a step grows with the nonzeros of its rho, so a row is scored by its gain for that time. A step adds a
 * multiple of rho to each row of the inverse in its column, and such a row is then taken to be at least as dense.
 */

import {
  absPair,
  addPairs,
  clearFloats,
  type Floats,
  type int,
  larger,
  loadPair,
  maxPairs,
  multiplyPairs,
  newFloats,
  splat,
  storePair,
  toFloat,
  zeroWhereGreater,
} from '../../../runtime/kernel-language.js';
import { KEEP_ALL, SMALLEST_WEIGHT } from '../../lp/tolerances.js';
import type { IndexedVector } from '../linalg/indexed-vector.js';
import type { SparseBasis } from '../linalg/sparse-basis.js';

/** Over a longer run, Devex can take several times as many steps as steepest edge. */
const MOST_DEVEX_STEPS = 1000;
/** The time of a step whose rho is empty is that of so many nonzeros. */
const FIXED_TIME: number = 500;

export class EdgeWeights {
  /** By slot. */
  readonly weight: Floats;
  /** By slot: the estimated time of its step, as a multiple of the least. */
  readonly time: Floats;
  /** Refactoring moves variables to other slots, so both are kept here across it, and for a save point. */
  readonly weightOf: Floats;
  readonly timeOf: Floats;
  private devexStepsLeft: int = 0;

  constructor(private readonly basis: SparseBasis) {
    const variables = basis.matrix.n + basis.matrix.m;
    this.weight = newFloats(basis.lu.mostSlots + 1);
    this.time = newFloats(basis.lu.mostSlots + 1);
    this.weightOf = newFloats(variables);
    this.timeOf = newFloats(variables);
    for (let slot = 0; slot <= basis.lu.mostSlots; slot++) this.weight[slot] = this.time[slot] = 1;
  }

  /** Forgets all weights, which may be of another basis. A short run estimates them for its first steps. */
  restart(isShort: boolean): void {
    this.devexStepsLeft = isShort ? MOST_DEVEX_STEPS : 0;
    clearFloats(this.weightOf, this.basis.matrix.n + this.basis.matrix.m);
  }

  save(): void {
    const head = this.basis.lu.head;
    for (let slot = 0, slots = this.basis.lu.slots; slot < slots; slot++) {
      if (head[slot] < 0) continue;
      this.weightOf[head[slot]] = this.weight[slot];
      this.timeOf[head[slot]] = this.time[slot];
    }
  }

  /** A variable that has no weight yet gets 1. */
  restore(): void {
    const head = this.basis.lu.head;
    for (let slot = 0, slots = this.basis.lu.slots; slot < slots; slot++) {
      const saved: number = head[slot] >= 0 ? this.weightOf[head[slot]] : 0;
      this.weight[slot] = saved > 0 && saved < Infinity ? saved : 1;
      this.time[slot] = saved > 0 ? larger(1, this.timeOf[head[slot]]) : 1;
    }
  }

  /**
   * Replaces the updated weight by the exact one. Returns false if it was so far too small that the row must be chosen
   * again, a safeguard from Huangfu and Hall.
   */
  correct(p: int, rho: IndexedVector): boolean {
    const index = rho.index;
    const value = rho.value;
    let exact: number = 0;
    for (let t = 0, count = rho.count; t < count; t++) exact += value[index[t]] * value[index[t]];
    const estimate = this.weight[p];
    this.weight[p] = exact;
    return !(estimate < exact / 4);
  }

  /** Call before the exchange, which gives the entering variable the next slot. It may overwrite rho. */
  update(p: int, column: IndexedVector, rho: IndexedVector): void {
    const entering = this.weight[p] / (column.value[p] * column.value[p]);
    const stepTime: number = this.devexStepsLeft > 0 ? 1 : 1 + toFloat(rho.count) / FIXED_TIME;
    if (this.devexStepsLeft > 0) this.estimate(column, entering);
    else this.updateExactly(p, column, rho, entering, stepTime);
    this.weight[this.basis.lu.slots] = Math.max(entering, SMALLEST_WEIGHT);
    this.time[this.basis.lu.slots] = stepTime;
  }

  private estimate(column: IndexedVector, entering: number): void {
    this.devexStepsLeft--;
    const weight = this.weight;
    const index = column.index;
    const alpha = column.value;
    for (let t = 0, count = column.count; t < count; t++) {
      const i = index[t];
      weight[i] = larger(weight[i], entering * alpha[i] * alpha[i]);
    }
  }

  private updateExactly(p: int, column: IndexedVector, rho: IndexedVector, entering: number, stepTime: number): void {
    const basis = this.basis;
    const weight = this.weight;
    const alpha = column.value;
    const tau = rho.value;
    const time = this.time;
    const cross = -2 / alpha[p];
    if (column.count > 1) basis.lu.ftranUnlisted(rho, basis.dropTolerance);
    if (basis.isDense(column)) {
      for (let i = 0, slots = basis.lu.slots; i < slots; i += 2) {
        const a = loadPair(alpha, i);
        const rate = addPairs(multiplyPairs(splat(entering), a), multiplyPairs(splat(cross), loadPair(tau, i)));
        storePair(weight, i, maxPairs(splat(SMALLEST_WEIGHT), addPairs(loadPair(weight, i), multiplyPairs(a, rate))));
        const timeIfChanged = zeroWhereGreater(splat(KEEP_ALL), absPair(a), splat(stepTime));
        storePair(time, i, maxPairs(loadPair(time, i), timeIfChanged));
      }
    } else {
      const index = column.index;
      for (let t = 0, count = column.count; t < count; t++) {
        const i = index[t];
        weight[i] = larger(SMALLEST_WEIGHT, weight[i] + alpha[i] * (entering * alpha[i] + cross * tau[i]));
        time[i] = larger(time[i], stepTime);
      }
    }
  }
}
