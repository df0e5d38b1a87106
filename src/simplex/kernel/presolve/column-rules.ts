/** Reductions that start from a column. A column that shows unboundedness is left to the engine. */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import type { int } from '../../../runtime/kernel-language.js';
import { PRESOLVE_TOLERANCE, SUBSTITUTION_PIVOT } from '../../lp/tolerances.js';
import type { ActivityBounds } from './activities.js';
import { difference, type ReducedLp, sideOfMultiple } from './reduced-lp.js';
import { COST_TRANSFER, EITHER_SIDE, FREEING_COLUMN } from './steps.js';
import { substitute, subtractFromCosts } from './substitution.js';

/** A substitution may add this many entries more than it removes. */
const MOST_FILL = 12;

/** Results of `blockingEntry`. */
const NO_ROW = -1;
const SEVERAL_ROWS = -2;

/** The entry of the one row that can keep column j from moving towards `side`, if its cost does not. */
function blockingEntry(lp: ReducedLp, j: int, side: int): int {
  if (side === AT_LOWER ? lp.cost[j] < 0 : lp.cost[j] > 0) return SEVERAL_ROWS;
  const columns = lp.columns;
  let found = NO_ROW;
  for (let e = columns.start[j], end = columns.end[j]; e < end; e++) {
    if (Math.abs(lp.bound(lp.n + columns.index[e], sideOfMultiple(side, columns.value[e]))) === Infinity) continue;
    if (found !== NO_ROW) return SEVERAL_ROWS;
    found = e;
  }
  return found;
}

/** Removes a column whose bounds are equal, or which its cost and all its rows push towards the same bound. */
export function fixColumn(lp: ReducedLp, j: int): void {
  if (lp.upper[j] - lp.lower[j] <= PRESOLVE_TOLERANCE) {
    lp.fixColumn(j, EITHER_SIDE);
    return;
  }
  const mayFall = blockingEntry(lp, j, AT_LOWER) === NO_ROW;
  const mayRise = blockingEntry(lp, j, AT_UPPER) === NO_ROW;
  if (mayFall && lp.lower[j] > -Infinity) lp.fixColumn(j, AT_LOWER);
  else if (mayRise && lp.upper[j] < Infinity) lp.fixColumn(j, AT_UPPER);
  else if ((mayFall || mayRise) && lp.cost[j] === 0) removeFreeingColumn(lp, j, mayFall ? AT_LOWER : AT_UPPER);
}

function removeFreeingColumn(lp: ReducedLp, j: int, side: int): void {
  const columns = lp.columns;
  lp.record(FREEING_COLUMN, j).side = side;
  lp.detachColumn(j, 0);
  for (let e = columns.start[j], end = columns.end[j]; e < end; e++) lp.removeRedundantRow(columns.index[e]);
}

/** Substitutes an implied free column, or merges a singleton column into its row. */
export function eliminateColumn(lp: ReducedLp, activities: ActivityBounds, j: int): void {
  const columns = lp.columns;
  let best = -1;
  let shortest = lp.n + 1;
  for (let e = columns.start[j], end = columns.end[j]; e < end; e++) {
    const i = columns.index[e];
    if (!lp.isEquation(i) || lp.rows.count(i) >= shortest || !isGoodPivot(lp, activities, j, e)) continue;
    best = e;
    shortest = lp.rows.count(i);
  }
  lp.work += columns.count(j);
  if (best >= 0 && activities.isImpliedFree(j)) substitute(lp, columns.index[best], columns.twin[best]);
  if (lp.removed[j] === 0) substituteFromInequality(lp, activities, j, AT_LOWER);
  if (lp.removed[j] === 0) substituteFromInequality(lp, activities, j, AT_UPPER);
  if (lp.removed[j] === 0 && columns.count(j) === 1) removeSlackColumn(lp, j);
}

/** Whether substituting column j from the row of its entry e is stable and adds few entries. */
function isGoodPivot(lp: ReducedLp, activities: ActivityBounds, j: int, e: int): boolean {
  const i = lp.columns.index[e];
  const length = lp.columns.count(j);
  if (length === 1) return true;
  const others: number = lp.rows.count(i) - 2;
  if (others * (length - 2) - 2 > MOST_FILL) return false;
  if (lp.current[i] === 0) activities.recompute(i);
  return Math.abs(lp.columns.value[e]) >= SUBSTITUTION_PIVOT * activities.largestEntry[i];
}

/** An implied free column that only one row keeps from moving towards `side` can be moved until that row is tight. */
function substituteFromInequality(lp: ReducedLp, activities: ActivityBounds, j: int, side: int): void {
  const columns = lp.columns;
  const e = blockingEntry(lp, j, side);
  if (e < 0) return;
  const i = columns.index[e];
  if (lp.isEquation(i) || !isGoodPivot(lp, activities, j, e) || !activities.isImpliedFree(j)) return;
  lp.makeEquation(i, sideOfMultiple(side, columns.value[e]));
  substitute(lp, i, columns.twin[e]);
}

/** A singleton column without cost only widens its row. In an equation, its cost can first be passed on to the others. */
function removeSlackColumn(lp: ReducedLp, j: int): void {
  const i = lp.columns.index[lp.columns.start[j]];
  const a = lp.columns.value[lp.columns.start[j]];
  if (lp.cost[j] !== 0) {
    const factor = lp.cost[j] / a;
    if (!lp.isEquation(i) || !keepsCostsFeasible(lp, i, factor)) return;
    lp.record(COST_TRANSFER, lp.n + i).factor = factor;
    subtractFromCosts(lp, i, factor);
  }
  lp.mergeColumn(j, lp.n + i, -a);
}

/**
 * Whether the costs that are dual feasible stay so when a multiple of row i is subtracted from them. If not, the dual
 * simplex's phase 1 tends to lose more than presolve gains.
 */
function keepsCostsFeasible(lp: ReducedLp, i: int, factor: number): boolean {
  const rows = lp.rows;
  for (let e = rows.start[i], end = rows.end[i]; e < end; e++) {
    const j = rows.index[e];
    lp.work++;
    const cost = difference(lp.cost[j], factor * rows.value[e]);
    if (!isDualFeasible(lp, j, cost) && isDualFeasible(lp, j, lp.cost[j])) return false;
  }
  return true;
}

function isDualFeasible(lp: ReducedLp, j: int, cost: number): boolean {
  return cost === 0 || (cost > 0 ? lp.lower[j] > -Infinity : lp.upper[j] < Infinity);
}
