/** Changes in place which rows and columns the tableau holds, and solves with the whole basis whichever they are. */
import { BASIC } from '../../../model/result.js';
import {
  type Bytes,
  bit,
  clearFloats,
  copyFloats,
  type Floats,
  floatsFrom,
  type Ints,
  type int,
  minInt,
  newBytes,
  newFloats,
  newInts,
} from '../../../runtime/kernel-language.js';
import type { Cells } from './cells.js';
import type { TableauLines } from './lines.js';
import { padded } from './vectors.js';

/** New rows are made this many at a time, so that their entries in the basic columns stay in the cache. */
const ROW_BLOCK = 64;

export class Part {
  /** For each variable, 1 if it is in the tableau, or the next `reshape` is to bring it there. */
  readonly wanted: Bytes;
  /** The lines that `list` has found. */
  private readonly listed: Ints;
  private readonly block: Floats;
  private readonly sums: Floats;

  constructor(private readonly tableau: Cells) {
    const n = tableau.lp.n;
    const m = tableau.lp.m;
    this.wanted = newBytes(n + m);
    this.listed = newInts(m);
    this.block = newFloats(minInt(m, ROW_BLOCK) * minInt(n, m) + 4);
    this.sums = newFloats(padded(m));
  }

  /**
   * Starts again from the logical basis, and pivots in the columns whose status is basic. One that offers no pivot
   * above `smallestPivot` stays out. Unless the tableau is to be whole, it gets only the lines that the inverse needs.
   */
  rebuild(status: Bytes, smallestPivot: number, whole: boolean): void {
    const tableau = this.tableau;
    const rows = tableau.rows;
    const n = tableau.lp.n;
    const m = tableau.lp.m;
    rows.count = tableau.columns.count = tableau.height = 0;
    for (let j = 0; j < n; j++) tableau.columns.variable[j] = j;
    for (let i = 0; i < m; i++) rows.variable[i] = n + i;
    for (let k = 0; k < n + m; k++) this.wanted[k] = bit(whole || (status[k] === BASIC) === k < n);
    this.reshape();
    for (let s = 0; s < tableau.columns.count; s++) {
      if (status[tableau.columns.variable[s]] !== BASIC) continue;
      const column = tableau.readColumn(s);
      let best = -1;
      let largest = smallestPivot;
      for (let r = 0; r < rows.count; r++) {
        if (!(Math.abs(column[r]) > largest) || status[rows.variable[r]] === BASIC) continue;
        best = r;
        largest = Math.abs(column[r]);
      }
      if (best < 0) continue;
      tableau.readRow(best);
      tableau.pivot(best, s, tableau.columns);
    }
    tableau.settle(tableau.columns);
  }

  /** Brings in all that is left out. Every variable keeps its position or column. */
  complete(): void {
    for (let k = 0; k < this.tableau.lp.n + this.tableau.lp.m; k++) this.wanted[k] = 1;
    this.reshape();
  }

  /** Basic structural variables and nonbasic logicals must be wanted. */
  reshape(): void {
    const tableau = this.tableau;
    this.dropColumns();
    this.dropRows();
    this.addRows(this.bringForward(tableau.rows));
    this.addColumns(this.bringForward(tableau.columns));
    tableau.close();
  }

  /** FTRAN: out := B^-1 v, from rows to positions. */
  ftran(v: Floats, out: Floats): void {
    const tableau = this.tableau;
    const lp = tableau.lp;
    const head = tableau.rows.variable;
    const inside = tableau.rows.count;
    this.ftranWithin(v, this.list(tableau.columns, true), out);
    if (inside === lp.m) return;
    const sums = this.sums;
    copyFloats(sums, v, lp.m);
    for (let r = 0; r < inside; r++) if (head[r] < lp.n) tableau.terms.include(head[r] * lp.m, -out[r]);
    tableau.terms.addTo(sums, lp.matrix, lp.m);
    for (let r = inside; r < lp.m; r++) out[r] = sums[head[r] - lp.n];
  }

  /** FTRAN for the positions in the tableau. `list` must have found the `count` columns of logicals. */
  private ftranWithin(v: Floats, count: int, out: Floats): void {
    const tableau = this.tableau;
    const n = tableau.lp.n;
    const head = tableau.rows.variable;
    const inside = tableau.rows.count;
    for (let r = 0; r < inside; r++) out[r] = head[r] < n ? 0 : v[head[r] - n];
    for (let r = inside; r < tableau.height; r++) out[r] = 0;
    for (let t = 0; t < count; t++) {
      const s = this.listed[t];
      tableau.terms.include(s * tableau.height, v[tableau.columns.variable[s] - n]);
    }
    tableau.terms.addTo(out, tableau.cells, tableau.height);
  }

  /** Lists the tableau's lines of logicals, or else those of structural variables. Returns their number. */
  private list(lines: TableauLines, logicals: boolean): int {
    let count = 0;
    for (let line = 0; line < lines.count; line++) {
      if (lines.variable[line] >= this.tableau.lp.n === logicals) this.listed[count++] = line;
    }
    return count;
  }

  /** Moves the wanted variables among those left out to just past the tableau's. Returns where they end. */
  private bringForward(lines: TableauLines): int {
    let end = lines.count;
    for (let line = end; line < lines.capacity; line++) {
      if (this.wanted[lines.variable[line]] === 1) swap(lines.variable, line, end++);
    }
    return end;
  }

  private dropColumns(): void {
    const tableau = this.tableau;
    const columns = tableau.columns;
    for (let s = columns.count - 1; s >= 0; s--) {
      if (this.wanted[columns.variable[s]] === 1) continue;
      columns.count--;
      swap(columns.variable, s, columns.count);
      copyFloats(tableau.column(s), tableau.column(columns.count), tableau.height);
    }
  }

  private dropRows(): void {
    const tableau = this.tableau;
    const rows = tableau.rows;
    const cells = tableau.cells;
    for (let r = rows.count - 1; r >= 0; r--) {
      if (this.wanted[rows.variable[r]] === 1) continue;
      rows.count--;
      swap(rows.variable, r, rows.count);
      const last = rows.count;
      const height = tableau.height;
      for (let top = 0, end = tableau.columns.count * height; top < end; top += height)
        cells[top + r] = cells[top + last];
    }
  }

  /** Moves the columns together or apart, so that they have room for this many rows and lie without gaps. */
  private setHeight(rowCount: int): void {
    const tableau = this.tableau;
    const height = padded(rowCount);
    const count = tableau.columns.count;
    for (let t = 0; t < count; t++) {
      const s = height > tableau.height ? count - 1 - t : t;
      const column = floatsFrom(tableau.cells, s * height);
      if (height !== tableau.height) copyFloats(column, tableau.column(s), tableau.rows.count);
      for (let r = rowCount; r < height; r++) column[r] = 0;
    }
    tableau.height = height;
  }

  private addRows(end: int): void {
    const rows = this.tableau.rows;
    this.setHeight(end);
    const structurals = this.list(rows, false);
    for (let first = rows.count; first < end; first += ROW_BLOCK) {
      this.fillRows(first, minInt(end - first, ROW_BLOCK), structurals);
    }
    rows.count = end;
  }

  /** The row of the logical of row i is t_s = a_is - Sum(a_ik * t_rs), over the basic columns k at their positions r. */
  private fillRows(first: int, count: int, structurals: int): void {
    const tableau = this.tableau;
    const listed = this.listed;
    for (let t = 0; t < structurals; t++) {
      this.gather(tableau.rows.variable[listed[t]], first, count, floatsFrom(this.block, t * count));
    }
    for (let s = 0; s < tableau.columns.count; s++) {
      const column = tableau.column(s);
      this.gather(tableau.columns.variable[s], first, count, this.sums);
      for (let t = 0; t < structurals; t++) tableau.terms.include(t * count, -column[listed[t]]);
      tableau.terms.addTo(this.sums, this.block, count);
      copyFloats(floatsFrom(column, first), this.sums, count);
    }
  }

  /** The entries of variable k in the rows whose logicals are at `count` positions from `first` on. */
  private gather(k: int, first: int, count: int, out: Floats): void {
    const n = this.tableau.lp.n;
    const head = this.tableau.rows.variable;
    if (k >= n) clearFloats(out, count);
    else {
      const column = this.tableau.lp.column(k);
      for (let t = 0; t < count; t++) out[t] = column[head[first + t] - n];
    }
  }

  private addColumns(end: int): void {
    const tableau = this.tableau;
    const columns = tableau.columns;
    const logicals = this.list(columns, true);
    for (let s = columns.count; s < end; s++) {
      this.ftranWithin(tableau.lp.column(columns.variable[s]), logicals, tableau.column(s));
    }
    columns.count = end;
  }
}

function swap(list: Ints, a: int, b: int): void {
  const kept = list[a];
  list[a] = list[b];
  list[b] = kept;
}
