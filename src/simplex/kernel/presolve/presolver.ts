/** Presolve within the kernel: the order in which the rules are applied to an LP, and when to stop. */
import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import { type Bytes, copyFloats, copyInts, toFloat } from '../../../runtime/kernel-language.js';
import type { BasisState } from '../basis-state.js';
import type { LpArrays } from '../lp-arrays.js';
import { ActivityBounds } from './activities.js';
import { eliminateColumn, fixColumn } from './column-rules.js';
import { compact } from './compact.js';
import { DualBounds } from './dual-bounds.js';
import { ParallelLines } from './parallel.js';
import { Postsolve } from './postsolve.js';
import { ReducedLp } from './reduced-lp.js';
import { reduceRow } from './row-rules.js';
import { buildRows } from './two-way-matrix.js';

/** Presolve stops once it has visited each entry and variable this many times on average. */
const MOST_WORK = 60;
/** The rules that search the whole LP are repeated if it has shrunk by this fraction since they last began. */
const WORTH_ANOTHER_SEARCH = 0.03;

export class Presolver {
  readonly lp: ReducedLp;
  private readonly activities: ActivityBounds;
  private readonly duals: DualBounds;
  private readonly parallel: ParallelLines;
  private readonly mostWork: number;
  private sizeAtLastSearch: number = Infinity;

  constructor(whole: LpArrays) {
    const matrix = whole.matrix;
    const n = matrix.n;
    const lp = new ReducedLp(n, matrix.m, matrix.entries);
    copyInts(lp.columns.start, matrix.start, n + 1);
    copyInts(lp.columns.index, matrix.index, matrix.entries);
    copyFloats(lp.columns.value, matrix.value, matrix.entries);
    copyFloats(lp.cost, whole.cost, n);
    copyFloats(lp.lower, whole.lower, n);
    copyFloats(lp.upper, whole.upper, n);
    // A logical is the negated activity.
    for (let k = n; k < n + matrix.m; k++) {
      lp.lower[k] = -whole.upper[k];
      lp.upper[k] = -whole.lower[k];
    }
    buildRows(lp.columns, n, lp.rows, matrix.m);
    this.lp = lp;
    this.activities = new ActivityBounds(lp);
    this.duals = new DualBounds(lp);
    this.parallel = new ParallelLines(lp);
    this.mostWork = MOST_WORK * toFloat(matrix.entries + n + matrix.m);
  }

  /** Takes one round, and returns whether another should follow. */
  nextRound(): boolean {
    const lp = this.lp;
    const before = lp.steps;
    this.examineChanges();
    if (lp.work > this.mostWork) return false;
    if (lp.steps > before) return true;
    const size: number = lp.n - lp.removedColumns + lp.m - lp.removedRows;
    if (size >= (1 - WORTH_ANOTHER_SEARCH) * this.sizeAtLastSearch) return false;
    this.sizeAtLastSearch = size;
    this.duals.fixDominated();
    this.parallel.removeRows();
    this.parallel.removeColumns();
    return lp.steps > before;
  }

  private examineChanges(): void {
    const lp = this.lp;
    const n = lp.n;
    const examined = lp.examined;
    const removed = lp.removed;
    lp.work += (n + lp.m) >> 1;
    for (let k = n, end = n + lp.m; k < end; k++) {
      if ((examined[k] | removed[k]) === 1 || lp.work > this.mostWork) continue;
      examined[k] = 1;
      reduceRow(lp, this.activities, k - n);
    }
    for (let j = 0; j < n; j++) if ((examined[j] | removed[j]) === 0) fixColumn(lp, j);
    for (let j = 0; j < n; j++) {
      if ((examined[j] | removed[j]) === 1 || lp.work > this.mostWork) continue;
      examined[j] = 1;
      eliminateColumn(lp, this.activities, j);
    }
  }

  /** What is left to solve. */
  compact(): LpArrays {
    return compact(this.lp);
  }

  /** The public `Basis` of the whole LP that corresponds to a basic solution of the compact one. */
  postsolve(solved: BasisState): Bytes {
    const lp = this.lp;
    const solution = new Postsolve(lp);
    let t = 0;
    for (let k = 0; k < lp.n + lp.m; k++) {
      solution.status[k] = BASIC;
      if (lp.removed[k] === 1) continue;
      const status = solved.status[t];
      const sign: number = k < lp.n ? 1 : -1;
      const isMirrored = k >= lp.n && (status === AT_LOWER || status === AT_UPPER);
      solution.status[k] = isMirrored ? AT_LOWER + AT_UPPER - status : status;
      solution.value[k] = sign * solved.value[t];
      solution.reduced[k] = sign * solved.reduced[t];
      t++;
    }
    solution.run();
    return solution.status;
  }
}
