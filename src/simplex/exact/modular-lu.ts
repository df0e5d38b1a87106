/**
 * Sparse Gaussian elimination modulo a prime. Nothing is rounded, so any nonzero will do as a pivot, and pivots are
 * chosen for sparsity alone (Markowitz). The matrix is the sum over the steps of column * row / pivot, where the column
 * and row are those that were left when the step took them out.
 */
import type { Modulus } from './modulus.js';

/** The nonzeros of a row or column. */
export interface Line {
  readonly index: number[];
  readonly value: number[];
}

/** For each step, the number of its pivot's row (or column), and the other entries of that line. */
class PivotLines {
  readonly pivots: number[] = [];
  readonly start = [0];
  readonly index: number[] = [];
  readonly value: number[] = [];

  add(pivot: number, { index, value }: Line): void {
    this.pivots.push(pivot);
    for (let e = 0; e < index.length; e++) {
      this.index.push(index[e]);
      this.value.push(value[e]);
    }
    this.start.push(this.index.length);
  }
}

export class ModularLu {
  readonly rows = new PivotLines();
  readonly columns = new PivotLines();
  private readonly inverses: number[] = [];
  private readonly modulus: Modulus;

  /** The matrix may be singular or not square. Then some rows or columns get no pivot, and `solve` must not be used. */
  constructor(columns: readonly Line[], rowCount: number, modulus: Modulus, checkTime: () => void) {
    this.modulus = modulus;
    const active = new ActiveMatrix(columns, rowCount, modulus);
    for (let pivot = active.choosePivot(); pivot; pivot = active.choosePivot()) {
      checkTime();
      const step = active.eliminate(...pivot);
      this.rows.add(pivot[0], step.row);
      this.columns.add(pivot[1], step.column);
      this.inverses.push(step.inverse);
    }
  }

  /** Solves B x = right, or B'x = right. It overwrites `right`. */
  solve(right: Float64Array, x: Int32Array, form: 'plain' | 'transposed'): void {
    const { modulus, inverses } = this;
    const [rows, columns] = form === 'plain' ? [this.rows, this.columns] : [this.columns, this.rows];
    for (let t = 0; t < inverses.length; t++) {
      const entry = modulus.reduce(modulus.reduce(right[rows.pivots[t]]) * inverses[t]);
      x[columns.pivots[t]] = entry;
      if (entry === 0) continue;
      const { start, index, value } = columns;
      for (let e = start[t], end = start[t + 1]; e < end; e++) right[index[e]] -= value[e] * entry;
    }
    const { start, index, value } = rows;
    for (let t = inverses.length - 1; t >= 0; t--) {
      let sum = 0;
      for (let e = start[t], end = start[t + 1]; e < end; e++) sum += value[e] * x[index[e]];
      if (sum !== 0) x[columns.pivots[t]] = modulus.reduce(x[columns.pivots[t]] - modulus.reduce(sum) * inverses[t]);
    }
  }
}

/** The part of the matrix that is still to be eliminated. */
class ActiveMatrix {
  private readonly modulus: Modulus;
  private readonly rows: Line[];
  /** The rows in which each column has, or once had, an entry. */
  private readonly rowsOfColumn: number[][];
  private readonly columnCounts: number[];
  /** Lines that may have exactly one entry. */
  private readonly singletonRows: number[];
  private readonly singletonColumns: number[];
  /** Lines that may have any entry. */
  private openRows: number[];
  private openColumns: number[];
  /** For each column, its position in the row that is being updated, or -1. */
  private readonly slots: Int32Array;

  constructor(columns: readonly Line[], rowCount: number, modulus: Modulus) {
    this.modulus = modulus;
    this.rows = Array.from({ length: rowCount }, () => ({ index: [], value: [] }));
    columns.forEach(({ index, value }, j) => {
      index.forEach((i, e) => {
        this.rows[i].index.push(j);
        this.rows[i].value.push(value[e]);
      });
    });
    this.rowsOfColumn = columns.map(({ index }) => [...index]);
    this.columnCounts = columns.map(({ index }) => index.length);
    this.openRows = [...this.rows.keys()];
    this.openColumns = [...columns.keys()];
    this.singletonRows = [...this.openRows];
    this.singletonColumns = [...this.openColumns];
    this.slots = new Int32Array(columns.length).fill(-1);
  }

  /** A singleton if there is one. Otherwise the better of the best entries in the shortest row and shortest column. */
  choosePivot(): [row: number, column: number] | undefined {
    const rowCount = (i: number): number => this.rows[i].index.length;
    const columnCount = (j: number): number => this.columnCounts[j];
    const inRow = (i: number): [number, number] => [i, least(this.rows[i].index, columnCount)];
    const inColumn = (j: number): [number, number] => {
      const rows = this.rowsOfColumn[j].filter((i) => this.rows[i].index.includes(j));
      return [least(rows, rowCount), j];
    };
    for (let j = this.singletonColumns.pop(); j !== undefined; j = this.singletonColumns.pop()) {
      if (columnCount(j) === 1) return inColumn(j);
    }
    for (let i = this.singletonRows.pop(); i !== undefined; i = this.singletonRows.pop()) {
      if (rowCount(i) === 1) return inRow(i);
    }
    this.openRows = this.openRows.filter(rowCount);
    this.openColumns = this.openColumns.filter(columnCount);
    if (this.openRows.length === 0) return undefined;
    const candidates = [inRow(least(this.openRows, rowCount)), inColumn(least(this.openColumns, columnCount))];
    return least(candidates, ([i, j]) => (rowCount(i) - 1) * (columnCount(j) - 1));
  }

  eliminate(pivotRow: number, pivotColumn: number): { row: Line; column: Line; inverse: number } {
    const row = this.rows[pivotRow];
    this.rows[pivotRow] = { index: [], value: [] };
    const inverse = this.modulus.inverse(removeAt(row, row.index.indexOf(pivotColumn)));
    const column: Line = { index: [], value: [] };
    for (const i of this.rowsOfColumn[pivotColumn]) {
      const target = this.rows[i];
      const slot = target.index.indexOf(pivotColumn);
      if (slot < 0) continue;
      const entry = removeAt(target, slot);
      column.index.push(i);
      column.value.push(entry);
      if (row.index.length > 0) this.subtract(i, this.modulus.reduce(entry * inverse), row);
      if (target.index.length === 1) this.singletonRows.push(i);
    }
    this.columnCounts[pivotColumn] = 0;
    for (const j of row.index) if (--this.columnCounts[j] === 1) this.singletonColumns.push(j);
    return { row, column, inverse };
  }

  private subtract(i: number, factor: number, pivotRow: Line): void {
    const { slots, modulus, columnCounts } = this;
    const target = this.rows[i];
    const { index, value } = target;
    for (let e = 0; e < index.length; e++) slots[index[e]] = e;
    for (let e = 0; e < pivotRow.index.length; e++) {
      const j = pivotRow.index[e];
      const change = -factor * pivotRow.value[e];
      if (slots[j] >= 0) value[slots[j]] = modulus.reduce(value[slots[j]] + change);
      else {
        index.push(j);
        value.push(modulus.reduce(change));
        this.rowsOfColumn[j].push(i);
        columnCounts[j]++;
      }
    }
    for (let e = index.length - 1; e >= 0; e--) {
      slots[index[e]] = -1;
      if (value[e] !== 0) continue;
      columnCounts[index[e]]--;
      removeAt(target, e);
    }
  }
}

/** Removes an entry by moving the last one into its place, and returns its value. */
function removeAt({ index, value }: Line, slot: number): number {
  const removed = value[slot];
  index[slot] = index[index.length - 1];
  value[slot] = value[value.length - 1];
  index.pop();
  value.pop();
  return removed;
}

function least<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item {
  return items.reduce((best, item) => (sizeOf(item) < sizeOf(best) ? item : best));
}
