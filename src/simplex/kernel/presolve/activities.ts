/** The least and the most that each row's activity can be within the columns' bounds, and what that implies for them. */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import { type Floats, type Ints, type int, newFloats, newInts } from '../../../runtime/kernel-language.js';
import { HUGE_TERM, PRESOLVE_TOLERANCE } from '../../lp/tolerances.js';
import type { ReducedLp } from './reduced-lp.js';

const BOTH_BOUNDS = AT_LOWER | AT_UPPER;
/** A longer row changes often and seldom implies a bound, so once changed it is passed over until its next turn. */
const LONG_ROW = 50;

export class ActivityBounds {
  /**
   * Index 2i is for the least activity of row i, and 2i + 1 for the most: the sum of the finite terms, and the number
   * of infinite ones. A huge term of the opposite sign is counted as two, which disables the row's implied bounds.
   */
  private readonly sum: Floats;
  private readonly infiniteTerms: Ints;
  readonly largestEntry: Floats;

  constructor(private readonly lp: ReducedLp) {
    this.sum = newFloats(2 * lp.m);
    this.infiniteTerms = newInts(2 * lp.m);
    this.largestEntry = newFloats(lp.m);
  }

  recompute(i: int): void {
    const lp = this.lp;
    const lower = lp.lower;
    const upper = lp.upper;
    const index = lp.rows.index;
    const value = lp.rows.value;
    let least: number = 0;
    let most: number = 0;
    let largest: number = 0;
    let infiniteBelow = 0;
    let infiniteAbove = 0;
    for (let e = lp.rows.start[i], end = lp.rows.end[i]; e < end; e++) {
      const a = value[e];
      const j = index[e];
      const low = a * (a > 0 ? lower[j] : upper[j]);
      const high = a * (a > 0 ? upper[j] : lower[j]);
      if (Math.abs(low) < HUGE_TERM) least += low;
      else infiniteBelow += low < 0 ? 1 : 2;
      if (Math.abs(high) < HUGE_TERM) most += high;
      else infiniteAbove += high > 0 ? 1 : 2;
      if (Math.abs(a) > largest) largest = Math.abs(a);
    }
    this.sum[2 * i] = least;
    this.sum[2 * i + 1] = most;
    this.infiniteTerms[2 * i] = infiniteBelow;
    this.infiniteTerms[2 * i + 1] = infiniteAbove;
    this.largestEntry[i] = largest;
    lp.current[i] = 1;
    lp.work += lp.rows.count(i);
  }

  least(i: int): number {
    return this.infiniteTerms[2 * i] > 0 ? -Infinity : this.sum[2 * i];
  }

  most(i: int): number {
    return this.infiniteTerms[2 * i + 1] > 0 ? Infinity : this.sum[2 * i + 1];
  }

  /**
   * The bits AT_LOWER and AT_UPPER for the bounds of column j that row i, where its entry is a, keeps it within.
   * Activity bounds from before a column's were tightened can miss such a bound, but never invent one.
   */
  private impliedBy(i: int, j: int, a: number): int {
    const lp = this.lp;
    const lower = lp.lower[j];
    const upper = lp.upper[j];
    if (lp.current[i] === 0) this.recompute(i);
    const low = (lp.lower[lp.n + i] - this.activityWithout(2 * i + 1, a * (a > 0 ? upper : lower), Infinity)) / a;
    const high = (lp.upper[lp.n + i] - this.activityWithout(2 * i, a * (a > 0 ? lower : upper), -Infinity)) / a;
    const lowerImplied = (a > 0 ? low : high) >= lower - PRESOLVE_TOLERANCE;
    const upperImplied = (a > 0 ? high : low) <= upper + PRESOLVE_TOLERANCE;
    return (lowerImplied ? AT_LOWER : 0) | (upperImplied ? AT_UPPER : 0);
  }

  /** Whether the rows alone keep a column within its bounds. */
  isImpliedFree(j: int): boolean {
    const lp = this.lp;
    const columns = lp.columns;
    let implied = (lp.lower[j] === -Infinity ? AT_LOWER : 0) | (lp.upper[j] === Infinity ? AT_UPPER : 0);
    for (let e = columns.start[j], end = columns.end[j]; e < end && implied !== BOTH_BOUNDS; e++) {
      const i = columns.index[e];
      if (lp.current[i] === 1 || lp.rows.count(i) <= LONG_ROW) implied |= this.impliedBy(i, j, columns.value[e]);
    }
    return implied === BOTH_BOUNDS;
  }

  /** An activity bound without one column's own term, or `unbounded` if another term is infinite. */
  private activityWithout(at: int, own: number, unbounded: number): number {
    if (Math.abs(own) < HUGE_TERM) return this.infiniteTerms[at] === 0 ? this.sum[at] - own : unbounded;
    return this.infiniteTerms[at] === 1 ? this.sum[at] : unbounded;
  }
}
