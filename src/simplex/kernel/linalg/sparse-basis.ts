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
import { COUNTERS, FACTOR_ENTRIES, SOLVE_WORK } from '../../lp/counters.js';
import type { ColumnMatrix } from './column-matrix.js';
import { IndexedVector } from './indexed-vector.js';
import { Lu } from './lu/lu.js';
import { PivotRow } from './price.js';
import { priceAll } from './price-all.js';

/**
 * Where updates are undone, refactoring counts this many times: it takes another to get the saved factors back, and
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
  dropTolerance: number = 0;
  smallestPivot: number = 0;
  /** Whether PRICE covers just the nonbasic columns. The dual simplex also leaves out the fixed ones. */
  pricesNonbasics: boolean = false;
  private undoesUpdates: boolean = false;

  constructor(matrix: ColumnMatrix, mostColumns: int) {
    const lu = new Lu(matrix, mostColumns);
    this.matrix = matrix;
    this.status = newBytes(matrix.n + matrix.m);
    this.lu = lu;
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
    this.count(FACTOR_ENTRIES, this.lu.entries);
    this.takeBasisOfFactors();
    if (this.lu.columnsLeftOut === 0) return false;
    for (let j = 0; j < this.matrix.n; j++) if (status[j] === BASIC) status[j] = AT_ZERO;
    for (let p = 0; p < m; p++) status[head[p]] = BASIC;
    this.pricesNonbasics = false;
    this.lu.raisePivotThreshold();
    return true;
  }

  /** Goes back to the basis of the last factorisation. The nonbasic statuses must be those of that basis already. */
  undoUpdates(): void {
    this.lu.undoUpdates();
    this.undoesUpdates = true;
    this.takeBasisOfFactors();
    this.pricesNonbasics = false;
  }

  private takeBasisOfFactors(): void {
    const head = this.lu.head;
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

  /** The duals may lie in the logicals' cells of `reduced`. */
  price(cost: Floats, duals: Floats, reduced: Floats): void {
    const matrix = this.matrix;
    priceAll(matrix.start, matrix.index, matrix.value, matrix.n, matrix.m, this.status, cost, duals, reduced);
  }

  /** Makes PRICE cover just the columns that can move, for which `move` is not zero. */
  priceMovable(move: Floats): void {
    const wanted = this.row.wanted;
    for (let j = 0, n = this.matrix.n; j < n; j++) wanted[j] = bit(move[j] !== 0);
    this.row.partition();
    this.pricesNonbasics = false;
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
    const matrix = this.matrix;
    const cost = this.lu.factorWork + 1.5 * toFloat(matrix.entries) + 10 * toFloat(matrix.n + matrix.m);
    return this.lu.updateWork > (this.undoesUpdates ? COST_IN_A_SWEEP * cost : cost);
  }
}
