/**
 * The condensed tableau T = B^-1 N, by which x_B = -T x_N. It has a row for each position in the basis, and a column
 * for each nonbasic variable. It holds B^-1 too: column i of the inverse is the column of row i's logical, or a unit
 * vector while that is basic.
 *
 * Sifting may leave out the columns of structural variables and the rows of logicals. Neither takes anything from the
 * inverse, so they can be made again from the matrix (see part.ts).
 *
 * From a `pivot` until `settle`, the cells may be read only by `readRow` and `readColumn`.
 */
import {
  clearFloats,
  type Floats,
  floatsFrom,
  type int,
  loadPair,
  newFloats,
  type Pair,
  storePair,
} from '../../../runtime/kernel-language.js';
import { DUAL_TOLERANCE, PRIMAL_TOLERANCE } from '../../lp/tolerances.js';
import { DelayedPivots } from './delayed-pivots.js';
import type { DenseLp } from './dense-lp.js';
import { NONE, TableauLines } from './lines.js';
import { addProduct, Combination, dot, padded, scale, squaredLength } from './vectors.js';

export class Cells {
  readonly rows: TableauLines;
  readonly columns: TableauLines;
  /** Column s begins at s * height. The cells below the last row are zero. */
  readonly cells: Floats;
  height: int = 0;
  readonly terms: Combination;
  /** The row that `readRow` has copied out. */
  readonly pivotRow: Floats;
  private readonly delayed: DelayedPivots;
  private positionRead: int = NONE;
  private backwards: boolean = false;

  constructor(readonly lp: DenseLp) {
    this.rows = new TableauLines(lp.m, PRIMAL_TOLERANCE);
    this.columns = new TableauLines(lp.n, DUAL_TOLERANCE);
    // The sweep takes four columns at a time, so they are padded like the rows.
    this.cells = newFloats(padded(lp.n) * padded(lp.m));
    this.terms = new Combination(lp.m);
    this.pivotRow = newFloats(padded(lp.n));
    this.delayed = new DelayedPivots(lp.n, lp.m);
  }

  column(s: int): Floats {
    return floatsFrom(this.cells, s * this.height);
  }

  readColumn(s: int): Floats {
    const column = this.column(s);
    this.delayed.applyToColumn(s, column);
    return column;
  }

  readRow(position: int): Floats {
    if (position === this.positionRead) return this.pivotRow;
    this.positionRead = position;
    const cells = this.cells;
    const row = this.pivotRow;
    const count = this.columns.count;
    const height = this.height;
    for (let s = 0, at = position; s < count; s++, at += height) row[s] = cells[at];
    this.delayed.correctRow(position, row, count);
    for (let s = count; s < padded(count); s++) row[s] = 0;
    return row;
  }

  /** out_s := weights' T_s for each column. The weights must be padded with zeros. */
  combineRows(weights: Floats, out: Floats): void {
    for (let s = 0; s < this.columns.count; s++) out[s] = dot(this.column(s), weights, this.height);
  }

  /** Sets the norms of the rows or of the columns. */
  measure(lines: TableauLines): void {
    const height = this.height;
    const norm = lines.norm;
    clearFloats(norm, padded(lines.count));
    for (let s = 0; s < this.columns.count; s++) {
      const column = this.column(s);
      if (lines === this.columns) norm[s] = squaredLength(column, height);
      else for (let i = 0; i < height; i += 2) addSquares(norm, i, loadPair(column, i));
    }
  }

  /** Makes the norm of one line exact. While pivots are delayed, the norms are otherwise estimates. */
  measureLine(lines: TableauLines, line: int): void {
    if (this.delayed.count === 0) return;
    if (lines === this.columns) lines.norm[line] = squaredLength(this.readColumn(line), this.height);
    else lines.norm[line] = squaredLength(this.readRow(line), this.columns.count);
  }

  /**
   * Exchanges the variables of row r and column s, which must have been read. It keeps the norms of `priced`.
   *   t_rj := t_rj / t_rs;   t_ij := t_ij - t_is * t_rj;   t_is := -t_is / t_rs;   t_rs := 1 / t_rs.
   * The row and the column are written at once, and the change of the other cells is delayed.
   */
  pivot(r: int, s: int, priced: TableauLines): void {
    const cells = this.cells;
    const height = this.height;
    const count = this.columns.count;
    const row = this.pivotRow;
    const column = this.column(s);
    const inverse = 1 / column[r];
    const isLast = this.delayed.count + 1 === this.delayed.depth;
    if (!isLast) priced.estimateNorms(priced === this.rows ? r : s, priced === this.rows ? column : row);
    scale(row, inverse, count);
    this.delayed.add(r, s, column, row, count);
    scale(column, -inverse, height);
    row[s] = inverse;
    for (let j = 0, at = r; j < count; j++, at += height) cells[at] = row[j];
    this.positionRead = NONE;
    if (priced === this.columns) priced.norm[s] = squaredLength(column, height);
    const entering = this.columns.variable[s];
    this.columns.variable[s] = this.rows.variable[r];
    this.rows.variable[r] = entering;
    if (isLast) this.settle(priced);
  }

  /** Applies the delayed pivots, and makes the norms of `priced` exact again. */
  settle(priced: TableauLines): void {
    const delayed = this.delayed;
    if (delayed.count === 0) return;
    const count = padded(this.columns.count);
    const byColumns = priced === this.columns;
    if (!byColumns) clearFloats(priced.norm, this.height);
    // Going back the way that the last sweep came starts on the columns that are still in the cache.
    this.backwards = !this.backwards;
    for (let t = 0; t < count; t += 4) {
      delayed.sweep(this.cells, this.backwards ? count - 4 - t : t, priced.norm, byColumns);
    }
    delayed.count = 0;
  }

  /** Call after the number of rows or columns changes. */
  close(): void {
    const count = this.columns.count;
    clearFloats(this.column(count), (padded(count) - count) * this.height);
    this.positionRead = NONE;
    this.delayed.start(this.height, count);
  }
}

function addSquares(sums: Floats, at: int, cells: Pair): void {
  storePair(sums, at, addProduct(loadPair(sums, at), cells, cells));
}
