/** Reductions that start from a row (Andersen and Andersen, 1995). A row that shows infeasibility is left to the engine. */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import type { int } from '../../../runtime/kernel-language.js';
import { PRESOLVE_TOLERANCE, SUBSTITUTION_PIVOT } from '../../lp/tolerances.js';
import type { ActivityBounds } from './activities.js';
import { type ReducedLp, sideOfMultiple } from './reduced-lp.js';
import { FORCING_ROW } from './steps.js';
import { substitute } from './substitution.js';

/** When a row of up to this length changes, its columns are examined again, as it may now imply their bounds. */
const SHORT_ROW = 20;

export function reduceRow(lp: ReducedLp, activities: ActivityBounds, i: int): void {
  const rows = lp.rows;
  const k = lp.n + i;
  if (rows.count(i) === 1) {
    // A row with one entry becomes bounds on its column.
    const e = rows.start[i];
    if (lp.transferBounds(k, rows.index[e], rows.value[e], 0)) lp.removeRedundantRow(i);
    return;
  }
  activities.recompute(i);
  const least = activities.least(i);
  const most = activities.most(i);
  if (least >= lp.lower[k] - PRESOLVE_TOLERANCE && most <= lp.upper[k] + PRESOLVE_TOLERANCE) lp.removeRedundantRow(i);
  else if (Math.abs(least - lp.upper[k]) <= PRESOLVE_TOLERANCE) removeForcingRow(lp, i, AT_UPPER);
  else if (Math.abs(most - lp.lower[k]) <= PRESOLVE_TOLERANCE) removeForcingRow(lp, i, AT_LOWER);
  else if (rows.count(i) === 2 && lp.isEquation(i)) removeDoubletonEquation(lp, i);
  else if (rows.count(i) <= SHORT_ROW) {
    for (let e = rows.start[i], end = rows.end[i]; e < end; e++) lp.examined[rows.index[e]] = 0;
  }
}

/** The row can be met only with every column at the bound that moves its activity towards `side`, so all are fixed. */
function removeForcingRow(lp: ReducedLp, i: int, side: int): void {
  const rows = lp.rows;
  lp.record(FORCING_ROW, lp.n + i).side = side;
  lp.removeRedundantRow(i);
  for (let e = rows.start[i], end = rows.end[i]; e < end; e++) {
    lp.fixColumn(rows.index[e], sideOfMultiple(side, -rows.value[e]));
  }
}

/** a x_j + b x_k = side: x_k takes over the bounds of x_j, which is then substituted. */
function removeDoubletonEquation(lp: ReducedLp, i: int): void {
  const index = lp.rows.index;
  const value = lp.rows.value;
  const first = lp.rows.start[i];
  const both = 2 * first + 1;
  const shorter = lp.columns.count(index[first]) <= lp.columns.count(index[first + 1]) ? first : first + 1;
  const e = Math.abs(value[shorter]) >= SUBSTITUTION_PIVOT * Math.abs(value[both - shorter]) ? shorter : both - shorter;
  const a = value[e];
  if (lp.transferBounds(index[e], index[both - e], -value[both - e] / a, lp.lower[lp.n + i] / a)) substitute(lp, i, e);
}
