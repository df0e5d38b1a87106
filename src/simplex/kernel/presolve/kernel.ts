/** The entry of presolve's kernel: it takes an LP in the engines' form, and gives a smaller one in that form. */
import { BASIC } from '../../../model/result.js';
import type { Bytes, Floats, Ints, int } from '../../../runtime/kernel-language.js';
import { LpArrays } from './compact.js';
import { Postsolve } from './postsolve.js';
import { ReducedLp } from './reduced-lp.js';
import { Rounds } from './rounds.js';
import { buildRows } from './two-way-matrix.js';

export { compact } from './compact.js';

export function columnCount(lp: LpArrays): int {
  return lp.n;
}
export function rowCount(lp: LpArrays): int {
  return lp.m;
}
export function startOf(lp: LpArrays): Ints {
  return lp.start;
}
export function indexOf(lp: LpArrays): Ints {
  return lp.index;
}
export function entriesOf(lp: LpArrays): Floats {
  return lp.value;
}
export function costOf(lp: LpArrays): Floats {
  return lp.cost;
}
export function lowerOf(lp: LpArrays): Floats {
  return lp.lower;
}
export function upperOf(lp: LpArrays): Floats {
  return lp.upper;
}

export function newLp(n: int, m: int, entries: int): ReducedLp {
  return new ReducedLp(n, m, entries);
}

export function inputOf(lp: ReducedLp): LpArrays {
  const columns = lp.columns;
  return new LpArrays(lp.n, lp.m, columns.start, columns.index, columns.value, lp.cost, lp.lower, lp.upper);
}

/** Call once the input is filled. */
export function begin(lp: ReducedLp): Rounds {
  buildRows(lp.columns, lp.n, lp.rows, lp.m);
  // A logical is the negated activity.
  for (let k = lp.n; k < lp.n + lp.m; k++) {
    const lower = lp.lower[k];
    lp.lower[k] = -lp.upper[k];
    lp.upper[k] = -lower;
  }
  return new Rounds(lp, lp.columns.start[lp.n]);
}

export function nextRound(rounds: Rounds): boolean {
  return rounds.next();
}
export function removedRows(lp: ReducedLp): int {
  return lp.removedRows;
}
export function removedColumns(lp: ReducedLp): int {
  return lp.removedColumns;
}

export function newPostsolve(lp: ReducedLp): Postsolve {
  return new Postsolve(lp);
}
export function statusOf(solution: Postsolve): Bytes {
  return solution.status;
}
export function valuesOf(solution: Postsolve): Floats {
  return solution.value;
}
export function reducedCostsOf(solution: Postsolve): Floats {
  return solution.reduced;
}

/** Call once the solution's arrays begin with the basis of the compact LP, and its variables' values and reduced costs. */
export function postsolve(lp: ReducedLp, solution: Postsolve): void {
  let t = lp.n - lp.removedColumns + lp.m - lp.removedRows;
  for (let k = lp.n + lp.m - 1; k >= 0; k--) {
    const isKept = lp.removed[k] === 0;
    const sign: number = k < lp.n ? 1 : -1;
    if (isKept) t--;
    solution.status[k] = isKept ? solution.status[t] : BASIC;
    solution.value[k] = isKept ? sign * solution.value[t] : 0;
    solution.reduced[k] = isKept ? sign * solution.reduced[t] : 0;
  }
  solution.run();
}
