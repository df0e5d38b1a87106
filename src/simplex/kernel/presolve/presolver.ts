/** Presolve within the kernel: it takes an LP in the engines' form, and gives a smaller one in that form. */
import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import { type Bytes, copyFloats, copyInts } from '../../../runtime/kernel-language.js';
import type { BasisState } from '../basis-state.js';
import type { LpArrays } from '../lp-arrays.js';
import { compact } from './compact.js';
import { Postsolve } from './postsolve.js';
import { ReducedLp } from './reduced-lp.js';
import { Rounds } from './rounds.js';
import { buildRows } from './two-way-matrix.js';

export class Presolver {
  readonly lp: ReducedLp;
  private readonly rounds: Rounds;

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
    this.rounds = new Rounds(lp, matrix.entries);
  }

  /** Returns whether another round should follow. */
  nextRound(): boolean {
    return this.rounds.next();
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
