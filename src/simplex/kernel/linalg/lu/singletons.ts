/** Pivots on columns and rows that have one entry left. They cause no fill, and make up most of a typical basis. */

import { fillInts, type Ints, type int, maxInt, newInts } from '../../../../runtime/kernel-language.js';
import type { ColumnMatrix } from '../../lp-arrays.js';
import type { Elimination } from './elimination.js';
import { SparseLines } from './lines.js';

export class Singletons {
  /** The entries that each row and column has left. */
  readonly rowCount: Ints;
  readonly columnCount: Ints;
  private readonly rows: SparseLines;
  private readonly queue: Ints;

  constructor(
    private readonly matrix: ColumnMatrix,
    private readonly out: Elimination,
  ) {
    this.rowCount = newInts(out.rows);
    this.columnCount = newInts(out.mostColumns);
    this.rows = new SparseLines(out.rows, true);
    this.queue = newInts(maxInt(out.rows, out.mostColumns));
  }

  /** Rows that have their pivot already (the logicals') are left out. */
  eliminate(columns: Ints, count: int, smallestPivot: number): void {
    const start = this.matrix.start;
    let entries = 0;
    for (let c = 0; c < count; c++) entries += start[columns[c] + 1] - start[columns[c]];
    this.out.upper.reserve(entries);
    this.out.work += 4 * entries;
    this.countEntries(columns, count);
    this.listRows(columns, count);
    // Taking a column singleton changes no other row's count, and taking a row singleton no other column's count. So
    // one round of each finds them all.
    this.takeColumns(columns, count, smallestPivot);
    this.takeRows(columns, smallestPivot);
  }

  private countEntries(columns: Ints, count: int): void {
    const rowCount = this.rowCount;
    const start = this.matrix.start;
    const index = this.matrix.index;
    const value = this.matrix.value;
    const stepOfRow = this.out.stepOfRow;
    const upper = this.out.upper;
    fillInts(rowCount, this.out.rows, 0);
    for (let c = 0; c < count; c++) {
      let active = 0;
      for (let e = start[columns[c]], end = start[columns[c] + 1]; e < end; e++) {
        const i = index[e];
        if (stepOfRow[i] >= 0) upper.add(stepOfRow[i], c, value[e]);
        else {
          rowCount[i]++;
          active++;
        }
      }
      this.columnCount[c] = active;
    }
  }

  private listRows(columns: Ints, count: int): void {
    const rows = this.rows;
    rows.reset();
    for (let i = 0; i < this.out.rows; i++) rows.open(i, this.rowCount[i]);
    const start = this.matrix.start;
    const index = this.matrix.index;
    const value = this.matrix.value;
    const stepOfRow = this.out.stepOfRow;
    for (let c = count - 1; c >= 0; c--) {
      for (let e = start[columns[c]], end = start[columns[c] + 1]; e < end; e++) {
        if (stepOfRow[index[e]] < 0) rows.push(index[e], c, value[e]);
      }
    }
  }

  private takeColumns(columns: Ints, count: int, smallestPivot: number): void {
    const columnCount = this.columnCount;
    const queue = this.queue;
    const matrix = this.matrix;
    const out = this.out;
    let top = 0;
    for (let c = 0; c < count; c++) if (columnCount[c] === 1) queue[top++] = c;
    for (let next = 0; next < top; next++) {
      const c = queue[next];
      if (columnCount[c] !== 1) continue;
      let e = matrix.start[columns[c]];
      while (out.stepOfRow[matrix.index[e]] >= 0) e++;
      if (Math.abs(matrix.value[e]) <= smallestPivot) continue;
      const i = matrix.index[e];
      const step = out.addPivot(i, c, matrix.value[e]);
      for (let t = this.rows.start[i], end = this.rows.end[i]; t < end; t++) {
        const other = this.rows.index[t];
        if (other === c) continue;
        out.upper.add(step, other, this.rows.value[t]);
        if (--columnCount[other] === 1) queue[top++] = other;
      }
    }
  }

  private takeRows(columns: Ints, smallestPivot: number): void {
    const rowCount = this.rowCount;
    const queue = this.queue;
    const matrix = this.matrix;
    const out = this.out;
    let top = 0;
    for (let i = 0; i < out.rows; i++) if (rowCount[i] === 1 && out.stepOfRow[i] < 0) queue[top++] = i;
    for (let next = 0; next < top; next++) {
      const i = queue[next];
      if (rowCount[i] !== 1) continue;
      let t = this.rows.start[i];
      while (out.stepOfColumn[this.rows.index[t]] >= 0) t++;
      const pivot = this.rows.value[t];
      if (Math.abs(pivot) <= smallestPivot) continue;
      const c = this.rows.index[t];
      const step = out.addPivot(i, c, pivot);
      out.lower.reserve(this.columnCount[c]);
      for (let e = matrix.start[columns[c]], end = matrix.start[columns[c] + 1]; e < end; e++) {
        const other = matrix.index[e];
        if (out.stepOfRow[other] >= 0) continue;
        out.lower.add(other, step, matrix.value[e] / pivot);
        if (--rowCount[other] === 1) queue[top++] = other;
      }
    }
  }
}
