import { type Floats, fillInts, type Ints, type int, newFloats, newInts } from '../../../../runtime/kernel-language.js';
import { Entries } from './entries.js';

/** What Gaussian elimination has produced so far. Its columns are numbered as the candidates were listed. */
export class Elimination {
  steps: int = 0;
  /** By step. */
  readonly pivotRow: Ints;
  readonly pivot: Floats;
  /** The step that pivots on each row and on each column, or -1. */
  readonly stepOfRow: Ints;
  readonly stepOfColumn: Ints;
  /** Multipliers: (row, step). */
  readonly lower: Entries = new Entries();
  /** The rest of each pivot row: (step, column). */
  readonly upper: Entries = new Entries();
  /** A count of inner-loop steps, to weigh against the cost of updates. */
  work: number = 0;

  constructor(
    readonly rows: int,
    readonly mostColumns: int,
  ) {
    this.pivotRow = newInts(rows);
    this.pivot = newFloats(rows);
    this.stepOfRow = newInts(rows);
    this.stepOfColumn = newInts(mostColumns);
  }

  reset(): void {
    this.steps = 0;
    this.work = 0;
    this.lower.count = 0;
    this.upper.count = 0;
    fillInts(this.stepOfRow, this.rows, -1);
    fillInts(this.stepOfColumn, this.mostColumns, -1);
  }

  /** The column of a logical is -1. Returns the step. */
  addPivot(row: int, column: int, pivot: number): int {
    const step = this.steps++;
    this.pivotRow[step] = row;
    this.pivot[step] = pivot;
    this.stepOfRow[row] = step;
    if (column >= 0) this.stepOfColumn[column] = step;
    return step;
  }
}
