/**
 * B = L U for a basis B of columns of [A I], with the update of Forrest and Tomlin (1972).
 *
 * Rows and columns are both numbered by the step that pivots on them, which is called their slot. So the factors are
 * truly triangular, and solves work in place. Both are kept by columns and by rows, so both solves can skip zeros.
 *
 * An update gives the entering column a new last slot, and retires the slot p of the leaving one. U gains a column, the
 * spike L^-1 a_q, whose diagonal is u_pp alpha. L gains the row -u_pp e_p'U^-1, which carries row p to the new slot and
 * clears its other entries. Both are by-products of the iteration's own FTRAN and BTRAN. The entries of a retired slot
 * stay where they are, but its inverse pivot becomes 0, which cancels whatever they add up to.
 */

import { BASIC } from '../../../../model/result.js';
import {
  type Bytes,
  bit,
  copyInts,
  type Floats,
  type Ints,
  type int,
  minInt,
  newFloats,
  newInts,
  toFloat,
} from '../../../../runtime/kernel-language.js';
import { HIGHEST_MARKOWITZ_THRESHOLD } from '../../../lp/tolerances.js';
import type { ColumnMatrix } from '../../lp-arrays.js';
import { type IndexedVector, PackedVector } from '../indexed-vector.js';
import { DenseTail } from './dense-tail.js';
import { Elimination } from './elimination.js';
import { Markowitz } from './markowitz.js';
import { Singletons } from './singletons.js';
import { DOWNWARDS, TriangularFactor, UPWARDS } from './triangular-factor.js';

export class Lu {
  readonly mostSlots: int;
  /** The basic variable in each slot; -1 in a retired one. */
  readonly head: Ints;
  /** The first m slots are also the rows. FTRAN takes its vector by them, and BTRAN gives its result by them. */
  readonly rowOfSlot: Ints;
  readonly slotOfRow: Ints;
  updates: int = 0;
  factorizations: number = 0;
  /** How many columns the last factorisation found dependent or surplus. */
  columnsLeftOut: int = 0;
  /** Roughly the steps that the last factorisation took, in the unit of `updateWork`. */
  factorWork: number = 0;
  private readonly matrix: ColumnMatrix;
  private readonly elimination: Elimination;
  private readonly singletons: Singletons;
  private readonly markowitz: Markowitz;
  private readonly tail: DenseTail;
  private readonly candidates: Ints;
  private readonly inversePivot: Floats;
  /** `head` at the last factorisation. */
  private readonly factoredHead: Ints;
  private readonly lColumns: TriangularFactor;
  private readonly lRows: TriangularFactor;
  private readonly uColumns: TriangularFactor;
  private readonly uRows: TriangularFactor;
  private readonly spike: PackedVector;
  private readonly rowOfL: PackedVector;

  /** `mostColumns` bounds how many columns of A are ever offered at once. */
  constructor(matrix: ColumnMatrix, mostColumns: int) {
    const m = matrix.m;
    const slots = m + minInt(100 + (m >> 2), 5000);
    const elimination = new Elimination(m, mostColumns);
    const tail = new DenseTail(elimination);
    const inversePivot = newFloats(slots);
    const ones = newFloats(slots);
    for (let slot = 0; slot < slots; slot++) ones[slot] = 1;
    this.mostSlots = slots;
    this.head = newInts(slots);
    this.rowOfSlot = elimination.pivotRow;
    this.slotOfRow = elimination.stepOfRow;
    this.matrix = matrix;
    this.elimination = elimination;
    this.singletons = new Singletons(matrix, elimination);
    this.markowitz = new Markowitz(matrix, elimination);
    this.tail = tail;
    this.candidates = newInts(mostColumns);
    this.inversePivot = inversePivot;
    this.factoredHead = newInts(m);
    this.lColumns = new TriangularFactor(slots, UPWARDS, false, ones, tail);
    this.lRows = new TriangularFactor(slots, DOWNWARDS, true, ones, tail);
    this.uColumns = new TriangularFactor(slots, DOWNWARDS, false, inversePivot, tail);
    this.uRows = new TriangularFactor(slots, UPWARDS, true, inversePivot, tail);
    this.spike = new PackedVector(slots);
    this.rowOfL = new PackedVector(slots);
  }

  get slots(): int {
    return this.matrix.m + this.updates;
  }

  /** The number of entries off the diagonals of L and U at the last factorisation. */
  get entries(): int {
    return this.elimination.lower.count + this.elimination.upper.count + this.tail.size * (this.tail.size - 1);
  }

  /** The steps of all solves since the last call. */
  takeSolveWork(): number {
    const work = this.lColumns.work + this.lRows.work + this.uColumns.work + this.uRows.work;
    this.lColumns.work = this.lRows.work = this.uColumns.work = this.uRows.work = 0;
    return work;
  }

  /** The steps that the updates have added to the solves since the last factorisation. */
  get updateWork(): number {
    return this.lColumns.updateWork + this.lRows.updateWork + this.uColumns.updateWork + this.uRows.updateWork;
  }

  /**
   * Factors the variables whose status is basic, and sets `head`. It leaves out those that depend on the others, and
   * takes the logical of each row that then has no pivot.
   */
  factor(status: Bytes, smallestPivot: number): void {
    const n = this.matrix.n;
    const m = this.matrix.m;
    const elimination = this.elimination;
    const candidates = this.candidates;
    elimination.reset();
    this.tail.first = this.tail.size = 0;
    let columns = 0;
    for (let j = 0; j < n; j++) if (status[j] === BASIC) candidates[columns++] = j;
    for (let i = 0; i < m; i++) if (status[n + i] === BASIC) elimination.addPivot(i, -1, 1);
    this.singletons.eliminate(candidates, columns, smallestPivot);
    this.markowitz.eliminate(candidates, columns, this.singletons, this.tail, smallestPivot);
    for (let i = 0; i < m && elimination.steps < m; i++) if (this.slotOfRow[i] < 0) elimination.addPivot(i, -1, 1);
    for (let slot = 0; slot < m; slot++) {
      this.head[slot] = n + this.rowOfSlot[slot];
      this.inversePivot[slot] = 1 / elimination.pivot[slot];
    }
    this.columnsLeftOut = 0;
    for (let c = 0; c < columns; c++) {
      if (elimination.stepOfColumn[c] < 0) this.columnsLeftOut++;
      else this.head[elimination.stepOfColumn[c]] = candidates[c];
    }
    copyInts(this.factoredHead, this.head, m);
    this.loadFactors();
    this.updates = 0;
    this.factorizations++;
    this.factorWork =
      30 * toFloat(m) + 12 * toFloat(elimination.lower.count + elimination.upper.count) + elimination.work;
  }

  /** Numbers the entries by slot, without those of the columns that were left out, and sorts them into lines. */
  private loadFactors(): void {
    const m = this.matrix.m;
    const lower = this.elimination.lower;
    const upper = this.elimination.upper;
    const offered = upper.count;
    for (let e = 0; e < lower.count; e++) lower.row[e] = this.slotOfRow[lower.row[e]];
    upper.count = 0;
    for (let e = 0; e < offered; e++) {
      const slot = this.elimination.stepOfColumn[upper.column[e]];
      if (slot >= 0) upper.add(upper.row[e], slot, upper.value[e]);
    }
    this.lColumns.load(m, lower);
    this.lRows.load(m, lower);
    this.uColumns.load(m, upper);
    this.uRows.load(m, upper);
  }

  /** Later factorisations put stability before sparsity. */
  raisePivotThreshold(): void {
    this.markowitz.threshold = Math.min(HIGHEST_MARKOWITZ_THRESHOLD, 2 * this.markowitz.threshold);
  }

  /** FTRAN: v := B^-1 v. */
  ftran(v: IndexedVector, dropTolerance: number): void {
    this.lColumns.solve(v, dropTolerance);
    this.uColumns.solve(v, dropTolerance);
  }

  /** FTRAN that may drop the list, and leave any value in a retired slot. */
  ftranUnlisted(v: IndexedVector, dropTolerance: number): void {
    this.lColumns.solveUnlistedBy(this.lRows, v, dropTolerance);
    this.uColumns.solveUnlisted(v, dropTolerance);
  }

  /** FTRAN of the column that the next `update` brings in. */
  ftranEntering(v: IndexedVector, dropTolerance: number): void {
    this.lColumns.solve(v, dropTolerance);
    this.spike.take(v, 1);
    this.uColumns.solve(v, dropTolerance);
  }

  /** BTRAN: v := B^-T v. */
  btran(v: IndexedVector, dropTolerance: number): void {
    this.uRows.solve(v, dropTolerance);
    this.solveRowsOfL(v, dropTolerance);
  }

  /** out := B^-T e_p, for the slot that the next `update` retires. */
  btranLeaving(p: int, out: IndexedVector, dropTolerance: number): void {
    out.clear();
    out.push(p, 1);
    this.uRows.solve(out, dropTolerance);
    this.rowOfL.take(out, -1 / this.inversePivot[p]);
    this.solveRowsOfL(out, dropTolerance);
  }

  /** The slots that updates added hold only intermediate results. They are found first, and taken off the list. */
  private solveRowsOfL(v: IndexedVector, dropTolerance: number): void {
    this.lRows.solve(v, dropTolerance);
    const list = v.index;
    let added = 0;
    for (; added < v.count && list[added] >= this.matrix.m; added++) v.value[list[added]] = 0;
    const kept = v.count - added;
    for (let t = 0; t < minInt(added, kept); t++) list[t] = list[v.count - 1 - t];
    v.count = kept;
  }

  /**
   * Replaces the variable in slot p by q, whose pivot is alpha, and returns the slot of q. `btranLeaving` and
   * `ftranEntering` must have prepared it, and `slots` must be below `mostSlots`.
   */
  update(p: int, q: int, alpha: number): int {
    const slot = this.slots;
    const spike = this.spike;
    this.inversePivot[slot] = this.inversePivot[p] / alpha;
    this.inversePivot[p] = 0;
    this.head[slot] = q;
    this.head[p] = -1;
    let live = 0;
    for (let t = 0; t < spike.count; t++) {
      spike.index[live] = spike.index[t];
      spike.value[live] = spike.value[t];
      live += bit(this.head[spike.index[t]] >= 0);
    }
    this.uColumns.extend(spike.index, spike.value, live);
    this.uRows.extend(spike.index, spike.value, live);
    this.lColumns.extend(this.rowOfL.index, this.rowOfL.value, this.rowOfL.count);
    this.lRows.extend(this.rowOfL.index, this.rowOfL.value, this.rowOfL.count);
    this.updates++;
    return slot;
  }

  /** Updates only add to the factors and retire slots, so taking them all back is far cheaper than factoring again. */
  undoUpdates(): void {
    const m = this.matrix.m;
    if (this.updates === 0) return;
    for (let slot = 0; slot < m; slot++) {
      if (this.head[slot] >= 0) continue;
      this.head[slot] = this.factoredHead[slot];
      this.inversePivot[slot] = 1 / this.elimination.pivot[slot];
    }
    this.lColumns.undoExtensions(m);
    this.lRows.undoExtensions(m);
    this.uColumns.undoExtensions(m);
    this.uRows.undoExtensions(m);
    this.updates = 0;
  }
}
