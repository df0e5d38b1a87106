/** The order in which the rules are applied, and when to stop. */
import type { int } from '../../../runtime/kernel-language.js';
import { ActivityBounds } from './activities.js';
import { eliminateColumn, fixColumn } from './column-rules.js';
import { DualBounds } from './dual-bounds.js';
import { ParallelLines } from './parallel.js';
import type { ReducedLp } from './reduced-lp.js';
import { reduceRow } from './row-rules.js';

/** Presolve stops once it has visited each entry and variable this many times on average. */
const MOST_WORK = 60;
/** The rules that search the whole LP are repeated if it has shrunk by this fraction since they last began. */
const WORTH_ANOTHER_SEARCH = 0.03;

export class Rounds {
  private readonly lp: ReducedLp;
  private readonly activities: ActivityBounds;
  private readonly duals: DualBounds;
  private readonly parallel: ParallelLines;
  private readonly mostWork: number;
  private sizeAtLastSearch: number = Infinity;

  constructor(lp: ReducedLp, entries: int) {
    const size: number = entries + lp.n + lp.m;
    this.lp = lp;
    this.activities = new ActivityBounds(lp);
    this.duals = new DualBounds(lp);
    this.parallel = new ParallelLines(lp);
    this.mostWork = MOST_WORK * size;
  }

  /** Takes one round, and returns whether another should follow. */
  next(): boolean {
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
}
