/**
 * Postsolve turns a basis of the reduced LP into a basis of the whole LP, by undoing the reductions in reverse order.
 * It restores values and reduced costs only to decide the statuses. The simplex method computes them again on the whole
 * LP, and continues if the basis is not optimal, so a mistake in presolve can cost time but cannot make a verdict wrong.
 */
import { AT_LOWER, AT_UPPER, AT_ZERO, BASIC } from '../../../model/result.js';
import { type Bytes, type Floats, type int, newBytes, newFloats } from '../../../runtime/kernel-language.js';
import { nonbasicStatus } from '../../lp/nonbasic-status.js';
import { PRESOLVE_TOLERANCE } from '../../lp/tolerances.js';
import { type ReducedLp, sideOfMultiple } from './reduced-lp.js';
import {
  BOUND_TRANSFER,
  COST_TRANSFER,
  EITHER_SIDE,
  FIXED_COLUMN,
  FORCING_ROW,
  FREEING_COLUMN,
  MERGED_COLUMN,
  REDUNDANT_ROW,
  type Step,
  SUBSTITUTION,
  TIGHT_ROW,
} from './steps.js';

/** A basic solution of the LP as it was after the step that is to be undone next. */
export class Postsolve {
  readonly status: Bytes;
  readonly value: Floats;
  /** The reduced cost of a row's activity is the row's dual. */
  readonly reduced: Floats;
  /** Of the substitution that was undone last. */
  private equation: int = -1;
  private pivot: number = 0;

  constructor(private readonly lp: ReducedLp) {
    this.status = newBytes(lp.n + lp.m);
    this.value = newFloats(lp.n + lp.m);
    this.reduced = newFloats(lp.n + lp.m);
  }

  run(): void {
    const lp = this.lp;
    for (let k = 0; k < lp.n + lp.m; k++) {
      if (this.status[k] === BASIC) this.reduced[k] = 0;
      else if (lp.lower[k] === lp.upper[k]) this.takeOptimalSide(k);
    }
    let step = lp.lastStep;
    while (step !== null) {
      this.undo(step);
      step = step.previous;
    }
  }

  private undo(step: Step): void {
    const k = step.variable;
    if (step.kind === REDUNDANT_ROW) this.value[k] = this.activity(k);
    else if (step.kind === FIXED_COLUMN) this.undoFixedColumn(k, step.side);
    else if (step.kind === TIGHT_ROW && this.status[k] !== BASIC) this.status[k] = step.side;
    else if (step.kind === FORCING_ROW) this.undoForcingRow(k, step.side);
    else if (step.kind === FREEING_COLUMN) this.undoFreeingColumn(k, step.side);
    else if (step.kind === SUBSTITUTION) this.undoSubstitution(k, step.other, step.factor);
    else if (step.kind === BOUND_TRANSFER) this.undoBoundTransfer(step);
    else if (step.kind === MERGED_COLUMN) this.undoMergedColumn(step);
    else if (step.kind === COST_TRANSFER) {
      this.reduced[k] += step.factor;
      if (this.status[k] !== BASIC) this.takeOptimalSide(k);
    }
  }

  private undoFixedColumn(j: int, side: int): void {
    this.value[j] = this.lp.bound(j, side);
    this.reduced[j] = this.attachColumn(j, this.value[j]);
    if (side === EITHER_SIDE) this.takeOptimalSide(j);
    else this.status[j] = side;
  }

  /** The row gets the smallest dual that gives all its columns' reduced costs the right sign. */
  private undoForcingRow(k: int, side: int): void {
    const rows = this.lp.rows;
    const first = rows.start[k - this.lp.n];
    const end = rows.end[k - this.lp.n];
    const sign: number = side === AT_LOWER ? 1 : -1;
    let dual: number = 0;
    let basic = -1;
    for (let e = first; e < end; e++) {
      const ratio = this.reduced[rows.index[e]] / rows.value[e];
      if (sign * ratio <= sign * dual + PRESOLVE_TOLERANCE) continue;
      dual = ratio;
      basic = rows.index[e];
    }
    if (basic < 0) return;
    for (let e = first; e < end; e++) this.reduced[rows.index[e]] -= rows.value[e] * dual;
    this.reduced[k] = dual;
    this.status[basic] = BASIC;
    this.status[k] = side;
  }

  /** The column moves from its other bound towards `side` until all its rows hold. The last of them is then tight. */
  private undoFreeingColumn(j: int, side: int): void {
    const lp = this.lp;
    const columns = lp.columns;
    const from = sideOfMultiple(side, -1);
    let x = lp.bound(j, from);
    let tight = -1;
    for (let e = columns.start[j], end = columns.end[j]; e < end; e++) {
      const k = lp.n + columns.index[e];
      const needed = (lp.bound(k, sideOfMultiple(from, columns.value[e])) - this.value[k]) / columns.value[e];
      if (side === AT_UPPER ? needed <= x : needed >= x) continue;
      x = needed;
      tight = e;
    }
    if (tight >= 0) this.status[lp.n + columns.index[tight]] = sideOfMultiple(from, columns.value[tight]);
    else this.status[j] = Math.abs(x) < Infinity ? from : AT_ZERO;
    this.value[j] = this.status[j] === AT_ZERO ? 0 : x;
    this.attachColumn(j, this.value[j]);
  }

  /** The column becomes basic, and the equation k gets the dual that makes the column's reduced cost zero. */
  private undoSubstitution(j: int, k: int, pivot: number): void {
    const side = this.lp.lower[k];
    this.value[j] = (side - this.activity(k)) / pivot;
    this.value[k] = side;
    this.reduced[k] = this.attachColumn(j, side / pivot) / pivot;
    this.takeOptimalSide(k);
    this.equation = k;
    this.pivot = pivot;
  }

  /** If `other` is at a bound that came from the basic variable k, the two change places in the basis. */
  private undoBoundTransfer(step: Step): void {
    const k = step.variable;
    const other = step.other;
    const factor = step.factor;
    const status = this.status[other];
    if (status === AT_ZERO || (status & step.side) === 0) return;
    this.status[k] = sideOfMultiple(status, factor);
    this.reduced[k] = this.reduced[other] / factor;
    if (k < this.lp.n) {
      // The reduced cost of k was zero, and only the dual of its doubleton equation can change it.
      this.reduced[this.equation] -= this.reduced[k] / this.pivot;
      this.takeOptimalSide(this.equation);
    }
    this.status[other] = BASIC;
    this.reduced[other] = 0;
  }

  /** Splits z_other + factor * x_j into its two parts, of which at most one is basic. */
  private undoMergedColumn(step: Step): void {
    const lp = this.lp;
    const j = step.variable;
    const other = step.other;
    const sum = this.value[other];
    const status = this.status[other];
    const isFree = step.lower === -Infinity && step.upper === Infinity;
    const otherSide = step.lower > -Infinity ? AT_LOWER : AT_UPPER;
    // The value of x_j if `other` is at that bound.
    let x = isFree ? 0 : (sum - (otherSide === AT_LOWER ? step.lower : step.upper)) / step.factor;
    let side = BASIC;
    if (status === AT_LOWER || status === AT_UPPER) side = sideOfMultiple(status, step.factor);
    else if (isFree || status === AT_ZERO) side = nonbasicStatus(lp.lower[j], lp.upper[j], AT_LOWER);
    else if (step.lower < step.upper && x <= lp.lower[j]) side = AT_LOWER;
    else if (step.lower < step.upper && x >= lp.upper[j]) side = AT_UPPER;
    else this.status[other] = otherSide;
    if (side === AT_LOWER || side === AT_UPPER) x = lp.bound(j, side);
    this.status[j] = side;
    this.value[j] = x;
    this.reduced[j] = step.factor * this.reduced[other];
    this.value[other] = sum - step.factor * this.value[j];
  }

  /** The bound at which a fixed variable is dual feasible, should an earlier step have kept its bounds apart. */
  private takeOptimalSide(k: int): void {
    this.status[k] = this.reduced[k] < 0 ? AT_UPPER : AT_LOWER;
  }

  private activity(k: int): number {
    const rows = this.lp.rows;
    const i = k - this.lp.n;
    let sum: number = 0;
    for (let e = rows.start[i], end = rows.end[i]; e < end; e++) sum += rows.value[e] * this.value[rows.index[e]];
    return sum;
  }

  /** Gives the rows back what `detachColumn` took from them, and returns the column's reduced cost. */
  private attachColumn(j: int, x: number): number {
    const columns = this.lp.columns;
    let reduced = this.lp.cost[j];
    for (let e = columns.start[j], end = columns.end[j]; e < end; e++) {
      const k = this.lp.n + columns.index[e];
      this.value[k] += columns.value[e] * x;
      reduced -= columns.value[e] * this.reduced[k];
    }
    return reduced;
  }
}
