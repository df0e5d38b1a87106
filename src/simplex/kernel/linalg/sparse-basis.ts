/**
 * A basis in the kernel: its statuses, its factors and the pivot row. The kernel numbers basic variables by their slots
 * in the LU. For the rest of the core each also has a position, which an entering variable inherits from the leaving one.
 */
import { AT_ZERO, BASIC } from '../../../model/result.js';
import {
  type Bytes,
  bit,
  type Floats,
  type Ints,
  type int,
  newBytes,
  newFloats,
  newInts,
  toFloat,
} from '../../../runtime/kernel-language.js';
import { COUNTERS, ENTRIES_PRICED, FACTOR_ENTRIES, OTHER_WORK, SOLVE_WORK } from '../../lp/counters.js';
import { KEEP_ALL, ROUNDING_ERROR } from '../../lp/tolerances.js';
import type { ColumnMatrix } from '../lp-arrays.js';
import { IndexedVector, type PackedVector } from './indexed-vector.js';
import { Lu } from './lu/lu.js';
import { PivotRow } from './price.js';

/**
 * After updates were undone, the first refactoring counts this many times: it takes another to get the saved factors back, and
 * the run is likely to end before it has paid.
 */
const COST_IN_A_SWEEP: number = 3;

export class SparseBasis {
  readonly matrix: ColumnMatrix;
  readonly status: Bytes;
  readonly lu: Lu;
  readonly row: PivotRow;
  /** By slot, for any computation that needs a vector for a moment. */
  readonly work: IndexedVector;
  /** The variable at each position. */
  readonly head: Ints;
  readonly slotOfPosition: Ints;
  readonly positionOfSlot: Ints;
  readonly counts: Floats = newFloats(COUNTERS);
  /** The solves within an iteration drop entries up to this size. */
  readonly dropTolerance: number;
  readonly smallestPivot: number;
  private undoesUpdates: boolean = false;
  /** The part of the LU's `updateWork` that came from solves for callers, which must not change the method's steps. */
  private workForCallers: number = 0;

  constructor(matrix: ColumnMatrix, mostColumns: int, smallestPivot: number) {
    const lu = new Lu(matrix, mostColumns);
    this.matrix = matrix;
    this.status = newBytes(matrix.n + matrix.m);
    this.lu = lu;
    this.smallestPivot = smallestPivot;
    this.dropTolerance = smallestPivot / 100;
    this.row = new PivotRow(matrix);
    this.work = new IndexedVector(lu.mostSlots);
    this.head = newInts(matrix.m);
    this.slotOfPosition = newInts(matrix.m);
    this.positionOfSlot = newInts(lu.mostSlots);
  }

  /** Returns whether columns had to leave the basis. Their status is then AT_ZERO, and they are yet to be put on a bound. */
  refactor(reason: int): boolean {
    const status = this.status;
    const head = this.lu.head;
    const m = this.matrix.m;
    this.countSolves();
    this.lu.factor(status, this.smallestPivot);
    this.count(reason, 1);
    this.undoesUpdates = false;
    this.count(FACTOR_ENTRIES, this.lu.entries);
    this.counts[OTHER_WORK] += this.refactorWork();
    this.takeBasisOfFactors();
    if (this.lu.columnsLeftOut === 0) return false;
    for (let j = 0; j < this.matrix.n; j++) if (status[j] === BASIC) status[j] = AT_ZERO;
    for (let p = 0; p < m; p++) status[head[p]] = BASIC;
    this.lu.raisePivotThreshold();
    return true;
  }

  /** Goes back to the basis of the last factorisation. The nonbasic statuses must be those of that basis already. */
  undoUpdates(): void {
    this.lu.undoUpdates();
    this.undoesUpdates = true;
    this.takeBasisOfFactors();
  }

  private takeBasisOfFactors(): void {
    const head = this.lu.head;
    this.workForCallers = 0;
    for (let p = 0, m = this.matrix.m; p < m; p++) {
      this.head[p] = head[p];
      this.slotOfPosition[p] = p;
      this.positionOfSlot[p] = p;
      this.status[head[p]] = BASIC;
    }
  }

  count(counter: int, amount: int): void {
    this.counts[counter] += toFloat(amount);
  }

  countSolves(): void {
    this.counts[SOLVE_WORK] += this.lu.takeSolveWork();
  }

  /** v += factor * the column of variable k, with rows numbered by slot. */
  addColumn(v: IndexedVector, k: int, factor: number): void {
    const matrix = this.matrix;
    const slotOfRow = this.lu.slotOfRow;
    if (k >= matrix.n) v.add(slotOfRow[k - matrix.n], factor);
    else
      for (let e = matrix.start[k], end = matrix.start[k + 1]; e < end; e++)
        v.add(slotOfRow[matrix.index[e]], factor * matrix.value[e]);
  }

  /** z_B -= step * column, where z is numbered by variable and the column by slot. */
  subtractFromBasics(z: Floats, column: IndexedVector, step: number): void {
    const head = this.lu.head;
    const index = column.index;
    const alpha = column.value;
    for (let t = 0, count = column.count; t < count; t++) z[head[index[t]]] -= step * alpha[index[t]];
  }

  /** y += step * change, where y is numbered by row and the change by slot. */
  addToRows(y: Floats, change: IndexedVector, step: number): void {
    const rowOfSlot = this.lu.rowOfSlot;
    const index = change.index;
    const value = change.value;
    for (let t = 0, count = change.count; t < count; t++) y[rowOfSlot[index[t]]] += step * value[index[t]];
  }

  /**
   * reduced := cost - [A I]'y, with zero for basic variables and for what is only rounding error. y may lie in the
   * logicals' cells of `reduced`.
   */
  priceAll(cost: Floats, y: Floats, reduced: Floats): void {
    const n = this.matrix.n;
    const start = this.matrix.start;
    const index = this.matrix.index;
    const value = this.matrix.value;
    const status = this.status;
    for (let j = 0; j < n; j++) {
      reduced[j] = 0;
      if (status[j] === BASIC) continue;
      let sum = cost[j];
      let magnitude = Math.abs(sum);
      for (let e = start[j], end = start[j + 1]; e < end; e++) {
        const term = value[e] * y[index[e]];
        sum -= term;
        magnitude += Math.abs(term);
      }
      if (Math.abs(sum) > ROUNDING_ERROR * magnitude) reduced[j] = sum;
    }
    for (let i = 0, m = this.matrix.m; i < m; i++) reduced[n + i] = status[n + i] === BASIC ? 0 : cost[n + i] - y[i];
  }

  /** PRICE: `row` := rho'[A I]. */
  priceRow(rho: IndexedVector): void {
    this.row.price(rho, this.lu.rowOfSlot);
    this.count(ENTRIES_PRICED, this.row.work);
    this.count(OTHER_WORK, this.row.isDense ? 2 * this.row.alpha.size : 6 * this.row.alpha.count);
  }

  /** Call when the entries of a column have changed their values, and then refactor. */
  takeColumn(j: int): void {
    this.row.takeColumn(j);
  }

  /** Makes PRICE cover just the columns that can move, for which `move` is not zero. */
  priceMovable(move: Floats): void {
    const wanted = this.row.wanted;
    for (let j = 0, n = this.matrix.n; j < n; j++) wanted[j] = bit(move[j] !== 0);
    this.row.partition();
  }

  /** The same where most columns are held for many steps, which is worth copying the rows for. */
  priceOnly(move: Floats): void {
    const wanted = this.row.wanted;
    const n = this.matrix.n;
    for (let j = 0; j < n; j++) wanted[j] = bit(move[j] !== 0) | bit(this.status[j] === BASIC);
    this.row.copyRows(true);
    for (let p = 0; p < this.matrix.m; p++) this.row.setWanted(this.head[p], false);
    this.count(OTHER_WORK, 4 * this.matrix.entries + 10 * n);
  }

  /** out := B^-1 a_q, for the variable that is to enter. */
  ftranColumn(q: int, out: IndexedVector): void {
    out.clear();
    this.addColumn(out, q, 1);
    this.lu.ftranEntering(out, this.dropTolerance);
  }

  /** Brings q in for the variable in slot p, which is yet to be put on a bound. Returns the slot of q. */
  exchange(p: int, q: int, alpha: number): int {
    const position = this.positionOfSlot[p];
    const slot = this.lu.update(p, q, alpha);
    this.status[this.head[position]] = AT_ZERO;
    this.status[q] = BASIC;
    this.head[position] = q;
    this.slotOfPosition[position] = slot;
    this.positionOfSlot[slot] = position;
    return slot;
  }

  /** Whether a pass over all slots, two at a time, is faster than one over the vector's list. */
  isDense(v: IndexedVector): boolean {
    return v.count > this.lu.slots >> 2;
  }

  isFull(): boolean {
    return this.lu.slots === this.lu.mostSlots;
  }

  /** Whether the updates have cost the solves more than it takes to refactor and to recompute values and reduced costs. */
  updatesAreTooCostly(): boolean {
    const cost = this.undoesUpdates ? COST_IN_A_SWEEP * this.refactorWork() : this.refactorWork();
    return this.lu.updateWork - this.workForCallers > cost;
  }

  private refactorWork(): number {
    const matrix = this.matrix;
    return this.lu.factorWork + 1.5 * toFloat(matrix.entries) + 10 * toFloat(matrix.n + matrix.m);
  }

  /** For callers outside the kernel: v := B^-1 v from rows to positions, or else B^-T v from positions to rows. */
  solve(v: Floats, isTransposed: boolean): void {
    const work = this.work;
    const from = isTransposed ? this.slotOfPosition : this.lu.slotOfRow;
    const to = isTransposed ? this.lu.slotOfRow : this.slotOfPosition;
    const before = this.lu.updateWork;
    work.clear();
    for (let i = 0, m = this.matrix.m; i < m; i++) work.pushUnlessZero(from[i], v[i]);
    if (isTransposed) this.lu.btran(work, KEEP_ALL);
    else this.lu.ftran(work, KEEP_ALL);
    for (let i = 0, m = this.matrix.m; i < m; i++) v[i] = work.value[to[i]];
    this.workForCallers += this.lu.updateWork - before;
  }

  /** The column of the tableau for the nonbasic q, by variable. */
  packColumn(q: int, out: PackedVector): void {
    this.ftranColumn(q, this.work);
    out.take(this.work, 1);
    for (let t = 0; t < out.count; t++) out.index[t] = this.lu.head[out.index[t]];
  }

  /** The row of the tableau at a position, for the nonbasic variables that PRICE covers. */
  packRow(position: int, out: PackedVector): void {
    const alpha = this.row.alpha;
    this.lu.btranLeaving(this.slotOfPosition[position], this.work, this.dropTolerance);
    this.priceRow(this.work);
    out.count = 0;
    for (let t = 0, count = this.row.listNonzeros(); t < count; t++) {
      const k = alpha.index[t];
      out.index[out.count] = k;
      out.value[out.count] = alpha.value[k];
      out.count += bit(Math.abs(alpha.value[k]) > KEEP_ALL) & bit(this.status[k] !== BASIC);
    }
  }
}
