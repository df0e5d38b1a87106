/**
 * PRICE: the pivot row rho'[A I]. It is a sum of rows from a copy of A by rows. Each row has the columns that may enter
 * first, so the product touches few others; when a column enters or leaves the basis, its entry in each row is moved
 * across the split.
 */

import {
  type Bytes,
  bit,
  clearFloats,
  type Floats,
  type Ints,
  type int,
  lowestBit,
  newBytes,
  newFloats,
  newInts,
} from '../../../runtime/kernel-language.js';
import { NONZERO_MARK } from '../../lp/tolerances.js';
import type { ColumnMatrix } from '../lp-arrays.js';
import { IndexedVector } from './indexed-vector.js';
import { subtractMultiple } from './lu/dense-tail.js';

/** Finding an entry in a longer row would cost more than its split saves, so it has none. */
const LONGEST_SPLIT_ROW = 400;

export class PivotRow {
  /** By variable. Only the entries of wanted columns and of logicals count. */
  readonly alpha: IndexedVector;
  /** Whether so many entries are nonzero that they are not listed. */
  isDense: boolean = false;
  /** The entries of A that the last product used. */
  work: int = 0;
  /** Set this for each column, and then call `partition`. */
  readonly wanted: Bytes;
  private readonly inFront: Bytes;
  private built: boolean = false;
  /** Whether even the long rows leave out the columns that were not wanted when the rows were copied. */
  private isNarrow: boolean = false;
  private readonly start: Ints;
  private readonly split: Ints;
  /** A bit for each row, which is zero between uses. */
  private readonly marks: Ints;
  private index: Ints = newInts(0);
  private value: Floats = newFloats(0);

  constructor(private readonly matrix: ColumnMatrix) {
    this.alpha = new IndexedVector(matrix.n + matrix.m);
    this.wanted = newBytes(matrix.n);
    this.inFront = newBytes(matrix.n);
    this.start = newInts(matrix.m + 1);
    this.split = newInts(matrix.m);
    this.marks = newInts((matrix.m >> 5) + 1);
  }

  /** The first call makes the copy by rows, which a basis that is already optimal never needs. */
  partition(): void {
    const n = this.matrix.n;
    let changes = 0;
    for (let j = 0; j < n; j++) changes += this.wanted[j] ^ this.inFront[j];
    if (!this.built || this.isNarrow || changes > n >> 4) this.copyRows(false);
    else if (changes > 0) for (let j = 0; j < n; j++) if (this.wanted[j] !== this.inFront[j]) this.toggle(j);
  }

  setWanted(k: int, wanted: boolean): void {
    if (this.built && k < this.matrix.n && this.inFront[k] !== bit(wanted)) this.toggle(k);
  }

  /**
   * The entries of each row are then in an order that depends on `wanted` alone. With `isNarrow`, a column that is not
   * wanted now stays out until the next `partition`.
   */
  copyRows(isNarrow: boolean): void {
    this.isNarrow = isNarrow;
    const matrix = this.matrix;
    const start = this.start;
    const split = this.split;
    if (!this.built) {
      this.built = true;
      this.index = newInts(matrix.entries);
      this.value = newFloats(matrix.entries);
      for (let e = 0; e < matrix.entries; e++) start[matrix.index[e] + 1]++;
      for (let i = 0; i < matrix.m; i++) start[i + 1] += start[i];
    }
    // The list of the pivot row is free to count the places that are filled from the back of each row.
    this.clear();
    const back = this.alpha.index;
    for (let i = 0; i < matrix.m; i++) {
      split[i] = start[i];
      back[i] = start[i + 1];
    }
    for (let j = 0; j < matrix.n; j++) {
      const wanted = this.wanted[j];
      this.inFront[j] = wanted;
      if (isNarrow && wanted === 0) continue;
      for (let e = matrix.start[j], end = matrix.start[j + 1]; e < end; e++) {
        const i = matrix.index[e];
        const at = wanted === 1 || start[i + 1] - start[i] > LONGEST_SPLIT_ROW ? split[i]++ : --back[i];
        this.index[at] = j;
        this.value[at] = matrix.value[e];
      }
    }
  }

  private toggle(j: int): void {
    const matrix = this.matrix;
    const start = this.start;
    const split = this.split;
    const index = this.index;
    const value = this.value;
    const toBack = this.inFront[j] === 1;
    this.inFront[j] = bit(!toBack);
    for (let e = matrix.start[j], end = matrix.start[j + 1]; e < end; e++) {
      const i = matrix.index[e];
      if (start[i + 1] - start[i] > LONGEST_SPLIT_ROW) continue;
      let from = toBack ? start[i] : split[i];
      while (index[from] !== j) from++;
      const to = toBack ? --split[i] : split[i]++;
      index[from] = index[to];
      value[from] = value[to];
      index[to] = j;
      value[to] = matrix.value[e];
    }
  }

  clear(): void {
    if (this.isDense) clearFloats(this.alpha.value, this.alpha.size);
    else this.alpha.clear();
    this.isDense = false;
  }

  /** rho is numbered by slot. */
  price(rho: IndexedVector, rowOfSlot: Ints): void {
    const n = this.matrix.n;
    const alpha = this.alpha;
    const rows = alpha.index;
    this.clear();
    // The list begins with the logicals, whose entries are rho itself.
    let work = 0;
    for (let t = 0, count = rho.count; t < count; t++) {
      const i = rowOfSlot[rho.index[t]];
      rows[t] = n + i;
      alpha.value[n + i] = rho.value[rho.index[t]];
      work += this.split[i] - this.start[i];
    }
    if (rho.count > 32 + (this.matrix.m >> 7)) this.sortRows(rho.count);
    this.work = work;
    this.isDense = work + rho.count > alpha.size >> 2;
    if (this.isDense) this.addRows(rho.count);
    else this.addRowsAndList(rho.count);
  }

  /** Lists the nonzeros of a dense row too, and returns how many places are listed. */
  listNonzeros(): int {
    if (!this.isDense) return this.alpha.count;
    const alpha = this.alpha.value;
    const list = this.alpha.index;
    let count = 0;
    for (let k = 0, size = this.alpha.size; k < size; k++) {
      list[count] = k;
      count += bit(alpha[k] !== 0);
    }
    return count;
  }

  /** Call when the entries of a column have changed their values. */
  takeColumn(j: int): void {
    const matrix = this.matrix;
    for (let e = matrix.start[j]; e < matrix.start[j + 1] && this.built && !this.isNarrow; e++) {
      let at = this.start[matrix.index[e]];
      while (this.index[at] !== j) at++;
      this.value[at] = matrix.value[e];
    }
  }

  /** vector -= times * alpha. */
  subtractFrom(vector: Floats, times: number): void {
    const alpha = this.alpha.value;
    const index = this.alpha.index;
    if (this.isDense) subtractMultiple(vector, alpha, 0, 0, this.alpha.size, times);
    else for (let t = 0, count = this.alpha.count; t < count; t++) vector[index[t]] -= times * alpha[index[t]];
  }

  /** Many rows are best read in the order of the memory. Even a full rho is then faster by rows than by columns. */
  private sortRows(rows: int): void {
    const n = this.matrix.n;
    const list = this.alpha.index;
    const marks = this.marks;
    for (let t = 0; t < rows; t++) marks[(list[t] - n) >> 5] |= 1 << (list[t] - n);
    for (let word = 0, t = 0; t < rows; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) list[t++] = n + (word << 5) + lowestBit(bits);
      marks[word] = 0;
    }
  }

  private addRows(rows: int): void {
    const row = this.alpha.value;
    const index = this.index;
    const value = this.value;
    for (let t = 0; t < rows; t++) {
      const logical = this.alpha.index[t];
      const i = logical - this.matrix.n;
      const weight = row[logical];
      for (let e = this.start[i], end = this.split[i]; e < end; e++) row[index[e]] += weight * value[e];
    }
  }

  private addRowsAndList(rows: int): void {
    const row = this.alpha.value;
    const list = this.alpha.index;
    const index = this.index;
    const value = this.value;
    let count = rows;
    for (let t = 0; t < rows; t++) {
      const i = list[t] - this.matrix.n;
      const weight = row[list[t]];
      for (let e = this.start[i], end = this.split[i]; e < end; e++) {
        const j = index[e];
        const before = row[j];
        list[count] = j;
        count += bit(before === 0);
        row[j] = before + weight * value[e] + NONZERO_MARK;
      }
    }
    this.alpha.count = count;
  }
}
