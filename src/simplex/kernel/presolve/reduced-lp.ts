/**
 * The LP while presolve reduces it: minimise cost'x subject to Ax = r, with bounds on x and on the activities r.
 * Variable k < n is a column, and variable n + i the activity of row i. All keep their numbers to the end.
 */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import {
  type Bytes,
  type Floats,
  type Ints,
  type int,
  newBytes,
  newFloats,
  newInts,
} from '../../../runtime/kernel-language.js';
import { PRESOLVE_CANCELLATION, PRESOLVE_TOLERANCE } from '../../lp/tolerances.js';
import { BOUND_TRANSFER, FIXED_COLUMN, MERGED_COLUMN, REDUNDANT_ROW, Step, TIGHT_ROW } from './steps.js';
import { TwinnedLines } from './two-way-matrix.js';

export class ReducedLp {
  readonly n: int;
  readonly m: int;
  readonly rows: TwinnedLines;
  readonly columns: TwinnedLines;
  readonly cost: Floats;
  readonly lower: Floats;
  readonly upper: Floats;
  /** 1 for each variable whose row or column has been removed. */
  readonly removed: Bytes;
  /** 1 for each variable whose row or column has not changed since the rules last looked at it. */
  readonly examined: Bytes;
  /** By row: 1 if its activity bounds can be used as they are. */
  readonly current: Bytes;
  /** Scratch space by row or column: the place of an entry plus one, and 0 between uses. */
  readonly place: Ints;
  lastStep: Step | null = null;
  steps: int = 0;
  removedRows: int = 0;
  removedColumns: int = 0;
  /** The number of entries visited. It is limited, because long rows or columns could make presolve quadratic. */
  work: number = 0;

  constructor(n: int, m: int, entries: int) {
    this.n = n;
    this.m = m;
    this.rows = new TwinnedLines(m, entries);
    this.columns = new TwinnedLines(n, entries);
    this.cost = newFloats(n);
    this.lower = newFloats(n + m);
    this.upper = newFloats(n + m);
    this.removed = newBytes(n + m);
    this.examined = newBytes(n + m);
    this.current = newBytes(m);
    this.place = newInts(n + m);
  }

  record(kind: int, variable: int): Step {
    const step = new Step(kind, variable, this.lastStep);
    this.lastStep = step;
    this.steps++;
    return step;
  }

  bound(k: int, side: int): number {
    return side === AT_UPPER ? this.upper[k] : this.lower[k];
  }

  isEquation(i: int): boolean {
    return this.lower[this.n + i] === this.upper[this.n + i];
  }

  /** Takes the row out of its columns. It keeps its own entries, for postsolve. */
  detachRow(i: int): void {
    const rows = this.rows;
    for (let e = rows.start[i], end = rows.end[i]; e < end; e++) {
      this.columns.remove(rows.index[e], rows.twin[e], rows);
      this.examined[rows.index[e]] = 0;
    }
    this.removed[this.n + i] = 1;
    this.removedRows++;
  }

  /** Takes the column out of its rows, whose bounds are shifted by its part at the value x. It keeps its own entries. */
  detachColumn(j: int, x: number): void {
    const columns = this.columns;
    for (let e = columns.start[j], end = columns.end[j]; e < end; e++) {
      const i = columns.index[e];
      const k = this.n + i;
      this.rows.remove(i, columns.twin[e], columns);
      this.lower[k] -= columns.value[e] * x;
      this.upper[k] -= columns.value[e] * x;
      this.examined[k] = 0;
      this.current[i] = 0;
    }
    this.removed[j] = 1;
    this.removedColumns++;
  }

  removeRedundantRow(i: int): void {
    this.record(REDUNDANT_ROW, this.n + i);
    this.detachRow(i);
  }

  fixColumn(j: int, side: int): void {
    this.record(FIXED_COLUMN, j).side = side;
    this.detachColumn(j, this.bound(j, side));
  }

  makeEquation(i: int, side: int): void {
    const k = this.n + i;
    this.record(TIGHT_ROW, k).side = side;
    this.setBounds(k, this.bound(k, side), this.bound(k, side));
  }

  /**
   * Where z_k = factor * z_other + constant, gives `other` the bounds that those of k imply. Returns false, with nothing
   * changed, where they would cross its own.
   */
  transferBounds(k: int, other: int, factor: number, constant: number): boolean {
    const least = ((factor > 0 ? this.lower[k] : this.upper[k]) - constant) / factor;
    const most = ((factor > 0 ? this.upper[k] : this.lower[k]) - constant) / factor;
    let lower = this.lower[other];
    let upper = this.upper[other];
    if (least > upper + PRESOLVE_TOLERANCE || most < lower - PRESOLVE_TOLERANCE) return false;
    let tightened = 0;
    if (least > lower + PRESOLVE_TOLERANCE) {
      lower = least > upper - PRESOLVE_TOLERANCE ? upper : least;
      tightened |= AT_LOWER;
    }
    if (most < upper - PRESOLVE_TOLERANCE) {
      upper = most < lower + PRESOLVE_TOLERANCE ? lower : most;
      tightened |= AT_UPPER;
    }
    if (tightened === 0) return true;
    const step = this.record(BOUND_TRANSFER, k);
    step.other = other;
    step.factor = factor;
    step.side = tightened;
    this.setBounds(other, lower, upper);
    return true;
  }

  /** Where column j and its cost are `factor` times those of `other`, lets `other` stand for z_other + factor * x_j. */
  mergeColumn(j: int, other: int, factor: number): void {
    const step = this.record(MERGED_COLUMN, j);
    step.other = other;
    step.factor = factor;
    step.lower = this.lower[other];
    step.upper = this.upper[other];
    this.detachColumn(j, 0);
    const least = factor * (factor > 0 ? this.lower[j] : this.upper[j]);
    const most = factor * (factor > 0 ? this.upper[j] : this.lower[j]);
    this.setBounds(other, step.lower + least, step.upper + most);
  }

  /** New bounds may let a rule apply to any line that crosses that of k. */
  private setBounds(k: int, lower: number, upper: number): void {
    this.lower[k] = lower;
    this.upper[k] = upper;
    this.examined[k] = 0;
    const isColumn = k < this.n;
    const lines = isColumn ? this.columns : this.rows;
    const line = isColumn ? k : k - this.n;
    const first = isColumn ? this.n : 0;
    for (let e = lines.start[line], end = lines.end[line]; e < end; e++) this.examined[first + lines.index[e]] = 0;
    this.work += lines.count(line);
  }
}

/** from - taken, or zero where only rounding error is left. */
export function difference(from: number, taken: number): number {
  return Math.abs(from - taken) <= PRESOLVE_CANCELLATION * Math.abs(from) ? 0 : from - taken;
}

/** The side towards which factor * z moves when z moves towards `side`. */
export function sideOfMultiple(side: int, factor: number): int {
  return factor > 0 ? side : AT_LOWER + AT_UPPER - side;
}
