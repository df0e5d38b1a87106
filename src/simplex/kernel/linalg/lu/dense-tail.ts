/**
 * The last steps of the elimination, once the active submatrix has filled in. They are taken on a full array with
 * partial pivoting, and the solves use that array too. With no indices to follow, both work on two numbers at once.
 */
import {
  addPairs,
  clearFloats,
  type Floats,
  floatsFrom,
  type Ints,
  type int,
  loadPair,
  multiplyPairs,
  newFloats,
  newInts,
  splat,
  storePair,
  subtractPairs,
  toFloat,
} from '../../../../runtime/kernel-language.js';
import type { Elimination } from './elimination.js';
import type { LengthLists } from './length-lists.js';
import type { SparseLines } from './lines.js';

const LEAST_DENSITY: number = 0.25;
const FEWEST_ROWS = 16;
/** The two arrays of this size take 400 MB, with their room to grow. A larger tail starts with sparse steps. */
const MOST_ROWS = 4096;

export class DenseTail {
  /** The tail is the `size` steps from `first` on. */
  first: int = 0;
  size: int = 0;
  /** L below the diagonal and U above it, by columns and by rows. Line t begins at t * stride. */
  byColumns: Floats = newFloats(0);
  byRows: Floats = newFloats(0);
  stride: int = 0;
  private capacity: int = 0;
  /** The row of the basis that each row of the array is, and the inverse of that. */
  private readonly row: Ints;
  private readonly placeOfRow: Ints;

  constructor(private readonly out: Elimination) {
    this.row = newInts(out.rows);
    this.placeOfRow = newInts(out.rows);
  }

  get end(): int {
    return this.first + this.size;
  }

  /** A solve that reaches the tail passes over all later pivots, so a small tail does not pay in a large basis. */
  pays(columns: int, entries: int): boolean {
    const rows = this.out.rows - this.out.steps;
    const cells = toFloat(rows) * toFloat(rows);
    return (
      rows >= FEWEST_ROWS &&
      rows <= MOST_ROWS &&
      cells >= toFloat(this.out.rows) &&
      toFloat(entries) >= LEAST_DENSITY * cells &&
      2 * columns >= rows
    );
  }

  /** Takes the active columns from the shortest to the longest, and passes over those that have no pivot. */
  eliminate(columns: SparseLines, lists: LengthLists, smallestPivot: number): void {
    const out = this.out;
    this.begin();
    const rows = this.stride;
    for (let length = 1; length <= rows; length++) {
      for (let c = lists.first[length]; c >= 0 && this.size < rows; c = lists.next[c]) {
        const column = floatsFrom(this.byColumns, this.size * rows);
        clearFloats(column, rows);
        for (let e = columns.start[c]; e < columns.end[c]; e++)
          column[this.placeOfRow[columns.index[e]]] = columns.value[e];
        this.applyEarlierSteps(column);
        this.pivotIn(column, c, smallestPivot);
      }
    }
    for (let t = 0; t < this.size; t++) {
      for (let i = 0; i < this.size; i++) this.byRows[i * rows + t] = this.byColumns[t * rows + i];
      // The rows that got no pivot lie outside the tail, so their multipliers are ordinary entries.
      out.lower.reserve(rows - this.size);
      for (let i = this.size; i < rows; i++) out.lower.add(this.row[i], this.first + t, this.byColumns[t * rows + i]);
    }
    out.work += toFloat(rows) * toFloat(rows) * (4 + toFloat(rows) / 16);
  }

  private begin(): void {
    const out = this.out;
    let rows = 0;
    for (let i = 0; i < out.rows; i++) {
      if (out.stepOfRow[i] >= 0) continue;
      this.row[rows] = i;
      this.placeOfRow[i] = rows++;
    }
    this.first = out.steps;
    this.stride = rows;
    if (rows * rows <= this.capacity) return;
    this.capacity = rows * (rows + (rows >> 1));
    this.byColumns = newFloats(this.capacity);
    this.byRows = newFloats(this.capacity);
  }

  /** column := L^-1 column. Four steps go together, so that the column is read and written a quarter as often. */
  private applyEarlierSteps(column: Floats): void {
    const cells = this.byColumns;
    const rows = this.stride;
    let t = 0;
    for (; t + 4 <= this.size; t += 4) {
      for (let s = t; s < t + 3; s++) for (let i = s + 1; i < t + 4; i++) column[i] -= column[s] * cells[s * rows + i];
      if (column[t] === 0 && column[t + 1] === 0 && column[t + 2] === 0 && column[t + 3] === 0) continue;
      subtractFour(column, cells, rows, t);
    }
    for (; t < this.size; t++) subtractMultiple(column, cells, t * rows, t + 1, rows, column[t]);
  }

  private pivotIn(column: Floats, c: int, smallestPivot: number): void {
    const cells = this.byColumns;
    const rows = this.stride;
    const step = this.size;
    let best = step;
    for (let i = step + 1; i < rows; i++) if (Math.abs(column[i]) > Math.abs(column[best])) best = i;
    const pivot = column[best];
    if (!(Math.abs(pivot) > smallestPivot)) return;
    for (let at = 0; at <= step * rows && best !== step; at += rows) {
      const cell = cells[at + best];
      cells[at + best] = cells[at + step];
      cells[at + step] = cell;
    }
    const pivotRow = this.row[best];
    this.row[best] = this.row[step];
    this.placeOfRow[this.row[best]] = best;
    this.row[step] = pivotRow;
    this.placeOfRow[pivotRow] = step;
    for (let i = step + 1; i < rows; i++) column[i] /= pivot;
    this.out.addPivot(pivotRow, c, pivot);
    this.size++;
  }
}

/** x[i] -= factor * cells[offset + i], for i from `from` up to `to`. */
export function subtractMultiple(x: Floats, cells: Floats, offset: int, from: int, to: int, factor: number): void {
  const times = splat(factor);
  let i = from;
  for (; i + 4 <= to; i += 4) {
    storePair(x, i, subtractPairs(loadPair(x, i), multiplyPairs(times, loadPair(cells, offset + i))));
    storePair(x, i + 2, subtractPairs(loadPair(x, i + 2), multiplyPairs(times, loadPair(cells, offset + i + 2))));
  }
  for (; i < to; i++) x[i] -= factor * cells[offset + i];
}

/** Below row t + 3, subtracts from x the columns t to t + 3, each times its own entry of x. */
function subtractFour(x: Floats, cells: Floats, rows: int, t: int): void {
  const a = splat(x[t]);
  const b = splat(x[t + 1]);
  const c = splat(x[t + 2]);
  const d = splat(x[t + 3]);
  let i = t + 4;
  let at = t * rows + i;
  for (; i + 2 <= rows; i += 2, at += 2) {
    const front = addPairs(multiplyPairs(a, loadPair(cells, at)), multiplyPairs(b, loadPair(cells, at + rows)));
    const back = addPairs(
      multiplyPairs(c, loadPair(cells, at + 2 * rows)),
      multiplyPairs(d, loadPair(cells, at + 3 * rows)),
    );
    storePair(x, i, subtractPairs(loadPair(x, i), addPairs(front, back)));
  }
  if (i < rows) for (let s = 0; s < 4; s++) x[i] -= x[t + s] * cells[at + s * rows];
}
