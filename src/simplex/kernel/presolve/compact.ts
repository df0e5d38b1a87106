import { newFloats, newInts } from '../../../runtime/kernel-language.js';
import { ColumnMatrix, LpArrays } from '../lp-arrays.js';
import type { ReducedLp } from './reduced-lp.js';

/** What is left, with new numbers in the old order. The entries of each column are sorted by row. */
export function compact(lp: ReducedLp): LpArrays {
  const n = lp.n - lp.removedColumns;
  const m = lp.m - lp.removedRows;
  const start = newInts(n + 1);
  const cost = newFloats(n + m);
  const lower = newFloats(n + m);
  const upper = newFloats(n + m);
  const next = lp.place;
  let t = 0;
  for (let j = 0; j < lp.n; j++) {
    if (lp.removed[j] === 1) continue;
    next[j] = start[t];
    start[t + 1] = start[t] + lp.columns.count(j);
    cost[t] = lp.cost[j];
    lower[t] = lp.lower[j];
    upper[t] = lp.upper[j];
    t++;
  }
  const index = newInts(start[n]);
  const value = newFloats(start[n]);
  const rows = lp.rows;
  for (let i = 0; i < lp.m; i++) {
    if (lp.removed[lp.n + i] === 1) continue;
    lower[t] = -lp.upper[lp.n + i];
    upper[t] = -lp.lower[lp.n + i];
    for (let e = rows.start[i], end = rows.end[i]; e < end; e++) {
      const at = next[rows.index[e]];
      next[rows.index[e]] = at + 1;
      index[at] = t - n;
      value[at] = rows.value[e];
    }
    t++;
  }
  return new LpArrays(new ColumnMatrix(n, m, start, index, value), cost, lower, upper);
}
