/** Uses an equation to take a column out of the objective and the other rows. */
import type { int } from '../../../runtime/kernel-language.js';
import { difference, type ReducedLp } from './reduced-lp.js';
import { SUBSTITUTION } from './steps.js';
import { addEntry, removeEntry, type TwinnedLines } from './two-way-matrix.js';

/** Removes the equation i and the column of its entry e. The column's bounds must follow from those that remain. */
export function substitute(lp: ReducedLp, i: int, e: int): void {
  const rows = lp.rows;
  const columns = lp.columns;
  const j = rows.index[e];
  const pivot = rows.value[e];
  const step = lp.record(SUBSTITUTION, j);
  step.other = lp.n + i;
  step.factor = pivot;
  removeEntry(rows, i, columns, e);
  lp.detachRow(i);
  lp.detachColumn(j, lp.lower[lp.n + i] / pivot);
  if (lp.cost[j] !== 0) subtractFromCosts(lp, i, lp.cost[j] / pivot);
  // The entries to change lie where the column's rows cross the row's columns. The shorter of the two are searched.
  const byRows = crossingEntries(columns, j, rows);
  const byColumns = crossingEntries(rows, i, columns);
  lp.work += Math.min(byRows, byColumns);
  if (byRows <= byColumns) eliminate(lp, rows, i, columns, j, pivot);
  else eliminate(lp, columns, j, rows, i, pivot);
}

export function subtractFromCosts(lp: ReducedLp, i: int, factor: number): void {
  const rows = lp.rows;
  for (let e = rows.start[i], end = rows.end[i]; e < end; e++) {
    lp.cost[rows.index[e]] = difference(lp.cost[rows.index[e]], factor * rows.value[e]);
  }
}

/** The number of entries in all the lines that cross this one. */
function crossingEntries(lines: TwinnedLines, line: int, crossing: TwinnedLines): number {
  let sum = 0;
  for (let e = lines.start[line], end = lines.end[line]; e < end; e++) sum += crossing.count(lines.index[e]);
  return sum;
}

/** A step of Gaussian elimination, by rows or by columns. The two lines of the pivot have been detached. */
function eliminate(
  lp: ReducedLp,
  lines: TwinnedLines,
  source: int,
  crossing: TwinnedLines,
  factors: int,
  pivot: number,
): void {
  const place = lp.place;
  const first = lines.start[source];
  const end = lines.end[source];
  for (let s = first; s < end; s++) place[lines.index[s]] = s + 1;
  for (let f = crossing.start[factors]; f < crossing.end[factors]; f++) {
    const target = crossing.index[f];
    const factor = crossing.value[f] / pivot;
    for (let e = lines.end[target] - 1, start = lines.start[target]; e >= start; e--) {
      const s = place[lines.index[e]] - 1;
      if (s < 0) continue;
      // This marks the entries that the target has already.
      place[lines.index[e]] = 0;
      const value = difference(lines.value[e], factor * lines.value[s]);
      lines.value[e] = value;
      crossing.value[lines.twin[e]] = value;
      if (value === 0) removeEntry(lines, target, crossing, e);
    }
    for (let s = first; s < end; s++) {
      if (place[lines.index[s]] === 0) place[lines.index[s]] = s + 1;
      else addEntry(lines, target, crossing, lines.index[s], -factor * lines.value[s]);
    }
  }
  for (let s = first; s < end; s++) place[lines.index[s]] = 0;
}
