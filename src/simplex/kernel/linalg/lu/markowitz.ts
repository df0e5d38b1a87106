/**
 * Eliminates what the singletons left. Each pivot has a small Markowitz count (r - 1)(c - 1), which bounds its fill,
 * among entries that are large enough in their column; the search is cut short as in Suhl and Suhl (1990).
 */

import {
  type Floats,
  type Ints,
  type int,
  maxInt,
  newFloats,
  newInts,
  toFloat,
} from '../../../../runtime/kernel-language.js';
import { FIRST_MARKOWITZ_THRESHOLD, LU_CANCELLATION } from '../../../lp/tolerances.js';
import type { ColumnMatrix } from '../../lp-arrays.js';
import type { DenseTail } from './dense-tail.js';
import type { Elimination } from './elimination.js';
import { LengthLists } from './length-lists.js';
import { SparseLines } from './lines.js';
import type { Singletons } from './singletons.js';

const LINES_TO_SEARCH = 4;
const SPARE_ENTRIES = 4;

export class Markowitz {
  /** A pivot is at least this fraction of the largest entry in its column. */
  threshold: number = FIRST_MARKOWITZ_THRESHOLD;
  /** The active submatrix, which has no pivots yet. */
  private readonly columns: SparseLines;
  private readonly rows: SparseLines;
  private activeEntries: int = 0;
  private activeColumns: int = 0;
  private readonly columnLists: LengthLists;
  private readonly rowLists: LengthLists;
  /** The largest size in each column; -1 where it is not known. */
  private readonly largest: Floats;
  /** By row: the multiplier of the present pivot, or 0. */
  private readonly multiplier: Floats;
  /** By row: the stamp of the last column update that found an entry in it. The other rows get fill-in. */
  private readonly lastUpdate: Ints;
  private stamp: int = 0;
  private chosenRow: int = -1;
  private chosenColumn: int = -1;

  constructor(
    private readonly matrix: ColumnMatrix,
    private readonly out: Elimination,
  ) {
    const longest = maxInt(out.rows, out.mostColumns);
    this.columns = new SparseLines(out.mostColumns, true);
    this.rows = new SparseLines(out.rows, false);
    this.columnLists = new LengthLists(out.mostColumns, longest);
    this.rowLists = new LengthLists(out.rows, longest);
    this.largest = newFloats(out.mostColumns);
    this.multiplier = newFloats(out.rows);
    this.lastUpdate = newInts(out.rows);
  }

  /** Stops when no pivot above `smallestPivot` is left; the columns that then have none are dependent. */
  eliminate(candidates: Ints, count: int, left: Singletons, tail: DenseTail, smallestPivot: number): void {
    const out = this.out;
    if (out.steps === out.rows) return;
    this.load(candidates, count, left);
    while (out.steps < out.rows) {
      if (tail.pays(this.activeColumns, this.activeEntries)) {
        tail.eliminate(this.columns, this.columnLists, smallestPivot);
        return;
      }
      if (!this.choosePivot(smallestPivot)) return;
      this.pivotOn(this.chosenRow, this.chosenColumn);
    }
  }

  private load(candidates: Ints, count: int, left: Singletons): void {
    const columns = this.columns;
    const rows = this.rows;
    const matrix = this.matrix;
    const stepOfRow = this.out.stepOfRow;
    columns.reset();
    rows.reset();
    this.columnLists.reset();
    this.rowLists.reset();
    this.stamp = 0;
    this.activeEntries = 0;
    this.activeColumns = 0;
    for (let i = 0; i < matrix.m; i++) {
      if (stepOfRow[i] >= 0) continue;
      rows.open(i, left.rowCount[i] + SPARE_ENTRIES);
      this.rowLists.link(i, left.rowCount[i]);
      this.lastUpdate[i] = 0;
    }
    for (let c = 0; c < count; c++) {
      if (this.out.stepOfColumn[c] >= 0) continue;
      columns.open(c, left.columnCount[c] + SPARE_ENTRIES);
      for (let e = matrix.start[candidates[c]], end = matrix.start[candidates[c] + 1]; e < end; e++) {
        const i = matrix.index[e];
        if (stepOfRow[i] >= 0) continue;
        columns.push(c, i, matrix.value[e]);
        rows.index[rows.end[i]++] = c;
      }
      this.columnLists.link(c, columns.length(c));
      this.largest[c] = -1;
      this.activeEntries += columns.length(c);
      this.activeColumns++;
    }
    this.out.work += 50 * this.activeColumns;
  }

  private leastPivotIn(c: int, smallestPivot: number): number {
    let largest = this.largest[c];
    if (largest < 0) {
      const value = this.columns.value;
      for (let e = this.columns.start[c], end = this.columns.end[c]; e < end; e++) {
        const size = Math.abs(value[e]);
        if (size > largest) largest = size;
      }
      this.largest[c] = largest;
    }
    return Math.max(this.threshold * largest, smallestPivot);
  }

  private choosePivot(smallestPivot: number): boolean {
    const columns = this.columns;
    const rows = this.rows;
    let best: number = Infinity;
    let searched = 0;
    for (let length = 1; length <= this.columnLists.longest; length++) {
      const others = toFloat(length - 1);
      for (let c = this.columnLists.first[length]; c >= 0; c = this.columnLists.next[c]) {
        const least = this.leastPivotIn(c, smallestPivot);
        for (let e = columns.start[c], end = e + length; e < end; e++) {
          const merit = others * toFloat(rows.length(columns.index[e]) - 1);
          if (merit >= best || !(Math.abs(columns.value[e]) >= least)) continue;
          best = merit;
          this.chosenRow = columns.index[e];
          this.chosenColumn = c;
        }
        if (best <= others * others || (++searched >= LINES_TO_SEARCH && best < Infinity)) return true;
      }
      for (let i = this.rowLists.first[length]; i >= 0; i = this.rowLists.next[i]) {
        for (let e = rows.start[i], end = e + length; e < end; e++) {
          const c = rows.index[e];
          const merit = others * toFloat(columns.length(c) - 1);
          if (merit >= best) continue;
          if (!(Math.abs(columns.value[columns.find(c, i)]) >= this.leastPivotIn(c, smallestPivot))) continue;
          best = merit;
          this.chosenRow = i;
          this.chosenColumn = c;
        }
        if (best <= others * (others + 1) || (++searched >= LINES_TO_SEARCH && best < Infinity)) return true;
      }
    }
    return best < Infinity;
  }

  private pivotOn(row: int, column: int): void {
    const columns = this.columns;
    const rows = this.rows;
    const multiplier = this.multiplier;
    const lower = this.out.lower;
    this.columnLists.unlink(column);
    this.rowLists.unlink(row);
    const pivot = columns.value[columns.find(column, row)];
    const step = this.out.addPivot(row, column, pivot);
    lower.reserve(columns.length(column));
    this.out.upper.reserve(rows.length(row));
    this.activeEntries -= columns.length(column);
    this.activeColumns--;
    const from = lower.count;
    for (let e = columns.start[column], end = columns.end[column]; e < end; e++) {
      const i = columns.index[e];
      this.removeFromRow(i, column);
      if (i === row) continue;
      this.rowLists.unlink(i);
      multiplier[i] = columns.value[e] / pivot;
      lower.add(i, step, multiplier[i]);
    }
    for (let t = 0; t < rows.length(row); t++) this.updateColumn(rows.index[rows.start[row] + t], row, from);
    for (let t = from; t < lower.count; t++) {
      multiplier[lower.row[t]] = 0;
      this.rowLists.link(lower.row[t], rows.length(lower.row[t]));
    }
  }

  /** a_ic -= multiplier_i * a_row,c, for the multipliers listed in L since `from`. */
  private updateColumn(c: int, row: int, from: int): void {
    const columns = this.columns;
    const multiplier = this.multiplier;
    const lastUpdate = this.lastUpdate;
    const out = this.out;
    const index = columns.index;
    const value = columns.value;
    const stamp = ++this.stamp;
    const lengthBefore = columns.length(c);
    let end = columns.end[c] - 1;
    const place = columns.find(c, row);
    const factor = value[place];
    index[place] = index[end];
    value[place] = value[end];
    out.upper.add(out.steps - 1, c, factor);
    let fill = out.lower.count - from;
    out.work += 2 * (lengthBefore + fill);
    for (let e = columns.start[c]; e < end && fill > 0; e++) {
      const i = index[e];
      if (multiplier[i] === 0) continue;
      lastUpdate[i] = stamp;
      fill--;
      const before = value[e];
      const after = before - multiplier[i] * factor;
      if (Math.abs(after) > LU_CANCELLATION * Math.abs(before)) value[e] = after;
      else {
        this.removeFromRow(i, c);
        end--;
        index[e] = index[end];
        value[e] = value[end];
        e--;
      }
    }
    columns.end[c] = end;
    if (fill > 0) this.fillIn(c, fill, factor, from);
    this.largest[c] = -1;
    this.activeEntries += columns.length(c) - lengthBefore;
    this.columnLists.unlink(c);
    this.columnLists.link(c, columns.length(c));
  }

  private fillIn(c: int, fill: int, factor: number, from: int): void {
    const rows = this.rows;
    const lower = this.out.lower;
    this.columns.makeRoom(c, fill);
    for (let t = from; t < lower.count; t++) {
      const i = lower.row[t];
      if (this.lastUpdate[i] === this.stamp || lower.value[t] === 0) continue;
      this.columns.push(c, i, -lower.value[t] * factor);
      rows.makeRoom(i, 1);
      rows.index[rows.end[i]++] = c;
    }
  }

  private removeFromRow(i: int, c: int): void {
    const rows = this.rows;
    const at = rows.find(i, c);
    rows.end[i]--;
    rows.index[at] = rows.index[rows.end[i]];
  }
}
