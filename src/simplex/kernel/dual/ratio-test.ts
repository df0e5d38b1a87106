/**
 * Choosing the entering column (CHUZC) by the bound-flipping ratio test (Fourer, 1994; Koberstein, 2005). The slope of
 * the dual objective starts as the leaving variable's violation. Each breakpoint passed flips a boxed variable and
 * takes |alpha| * (upper - lower) off the slope, and the step ends where none is left. Breakpoints that Harris's
 * tolerance cannot tell apart form a group. The entering variable has the largest pivot of the last group that has an
 * acceptable one.
 * The two stages, a coarse selection by growing trial steps and then the groups, and their constants follow HiGHS
 * (Huangfu and Hall, 2018).
 */

import {
  bit,
  type Floats,
  type Ints,
  type int,
  loadPair,
  multiplyPairs,
  newFloats,
  newInts,
  splat,
  whereGreater,
} from '../../../runtime/kernel-language.js';
import { BREAKPOINT_PIVOT, PERTURBED_DUAL_TOLERANCE, SHORTEST_TRIAL_STEP, STEP_ROUNDING } from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import type { PivotRow } from '../linalg/price.js';
import type { ReducedCosts } from './reduced-costs.js';

const SMALLEST_DOUBLE: number = 5e-324;

export class RatioTest {
  /** The candidates. After `chooseColumn`, the first `flipCount` of them go to their other bound. */
  readonly variable: Ints;
  flipCount: int = 0;
  private readonly row: PivotRow;
  private readonly state: BasisState;
  private readonly reduced: Floats;
  private readonly tolerance: number;
  private readonly shortestTrialStep: number;
  /** For each candidate: |alpha|, and how far its reduced cost is from changing sign. */
  private readonly pivotSize: Floats;
  private readonly slack: Floats;
  private count: int = 0;
  private readonly groupEnd: Ints;
  private slope: number = 0;
  /** The longest step that passes no breakpoint by more than the tolerance. */
  private harrisStep: number = 0;
  /** The same for the breakpoints that use up the slope alone. No later one matters. */
  private longestStep: number = 0;

  constructor(row: PivotRow, state: BasisState, costs: ReducedCosts, columns: int) {
    this.row = row;
    this.state = state;
    this.reduced = costs.reduced;
    this.tolerance = PERTURBED_DUAL_TOLERANCE * costs.unit;
    this.shortestTrialStep = SHORTEST_TRIAL_STEP * costs.unit;
    this.variable = newInts(columns + 1);
    this.pivotSize = newFloats(columns);
    this.slack = newFloats(columns);
    this.groupEnd = newInts(columns + 1);
  }

  /** `excess` is positive above the upper bound, negative below the lower. Returns -1 where the dual is unbounded. */
  chooseColumn(excess: number, smallestPivot: number): int {
    const direction: number = excess > 0 ? 1 : -1;
    this.flipCount = 0;
    this.count = 0;
    this.slope = Math.abs(excess);
    this.harrisStep = Infinity;
    this.longestStep = Infinity;
    if (this.row.isDense) this.filterAll(direction, smallestPivot);
    else this.filterListed(direction, smallestPivot);
    if (this.count === 0) return -1;
    if (this.count > 8) this.narrow();
    return this.chooseLargestPivot(this.group());
  }

  /** Nearly every entry has the wrong sign or lies past the longest step, so the one branch is predicted well. */
  private filterListed(direction: number, smallestPivot: number): void {
    const index = this.row.alpha.index;
    const alpha = this.row.alpha.value;
    const move = this.state.move;
    const reduced = this.reduced;
    for (let t = 0, entries = this.row.alpha.count; t < entries; t++) {
      const k = index[t];
      const size = alpha[k] * direction * move[k];
      if (bit(smallestPivot > size) | bit(reduced[k] * move[k] > this.longestStep * size)) continue;
      this.addBreakpoint(k, direction, smallestPivot);
    }
  }

  private filterAll(direction: number, smallestPivot: number): void {
    const alpha = this.row.alpha.value;
    const move = this.state.move;
    const reduced = this.reduced;
    const directions = splat(direction);
    const smallest = splat(smallestPivot);
    let longest = splat(this.longestStep);
    for (let k = 0, variables = this.state.size; k < variables; k += 2) {
      const moves = loadPair(move, k);
      const size = multiplyPairs(multiplyPairs(loadPair(alpha, k), directions), moves);
      const tooFar = whereGreater(multiplyPairs(loadPair(reduced, k), moves), multiplyPairs(longest, size));
      const passedOver = whereGreater(smallest, size) | tooFar;
      if (passedOver === 3) continue;
      if ((passedOver & 1) === 0) this.addBreakpoint(k, direction, smallestPivot);
      if ((passedOver & 2) === 0) this.addBreakpoint(k + 1, direction, smallestPivot);
      longest = splat(this.longestStep);
    }
  }

  private addBreakpoint(k: int, direction: number, smallestPivot: number): void {
    const alpha = this.row.alpha.value[k] * direction;
    const size = Math.abs(alpha);
    if (!(size > smallestPivot) || this.state.move[k] === 0) return;
    // The quotient is the direction in which the variable would move, 1 or -1.
    const slack = (alpha / size) * this.reduced[k];
    const step = (slack + this.tolerance) / size;
    const at = this.count++;
    this.variable[at] = k;
    this.pivotSize[at] = size;
    this.slack[at] = slack;
    if (step < this.harrisStep) this.harrisStep = step;
    if (this.slopeTakenBy(at) >= this.slope && step < this.longestStep) this.longestStep = step;
  }

  private slopeTakenBy(t: int): number {
    const k = this.variable[t];
    return this.pivotSize[t] * (this.state.upper[k] - this.state.lower[k]);
  }

  /** Lengthens the step tenfold until the slope is used up, and keeps only the candidates within it. */
  private narrow(): void {
    const pivotSize = this.pivotSize;
    const slack = this.slack;
    const count = this.count;
    let kept = 0;
    let used: number = 0;
    let step = 10 * Math.max(this.harrisStep, 0) + this.shortestTrialStep;
    for (; used < this.slope && kept < count && step < Infinity; step *= 10) {
      for (let t = kept; t < count; t++) {
        if (slack[t] > step * pivotSize[t]) continue;
        used += this.slopeTakenBy(t);
        this.swap(t, kept++);
      }
    }
    if (kept > 0) this.count = kept;
  }

  /** Sorts candidates into groups until the slope is used up; returns how many groups there are. */
  private group(): int {
    const pivotSize = this.pivotSize;
    const slack = this.slack;
    const count = this.count;
    let groups = 0;
    let taken = 0;
    let used: number = 0;
    let step = this.harrisStep;
    while (taken < count && (used < this.slope || groups === 0)) {
      let next: number = Infinity;
      const before = taken;
      for (let t = taken; t < count; t++) {
        if (slack[t] <= step * pivotSize[t]) {
          used += this.slopeTakenBy(t);
          this.swap(t, taken++);
        } else if (slack[t] + this.tolerance < next * pivotSize[t]) {
          next = (slack[t] + this.tolerance) / pivotSize[t];
        }
      }
      // With huge reduced costs the tolerance is lost in rounding, and the nearest breakpoint may miss its own step.
      if (taken === before && next < Infinity)
        next = Math.max(next, step) + Math.abs(next) * STEP_ROUNDING + SMALLEST_DOUBLE;
      else {
        if (taken === before) taken = count;
        this.groupEnd[++groups] = taken;
      }
      step = next;
    }
    return groups;
  }

  private chooseLargestPivot(groups: int): int {
    const groupEnd = this.groupEnd;
    const acceptable = Math.min(BREAKPOINT_PIVOT * this.pivotSize[this.largestAmong(0, groupEnd[groups])], 1);
    let group = groups;
    let best = 0;
    do {
      group--;
      best = this.largestAmong(groupEnd[group], groupEnd[group + 1]);
    } while (this.pivotSize[best] < acceptable && group > 0);
    this.flipCount = groupEnd[group];
    return this.variable[best];
  }

  private largestAmong(from: int, to: int): int {
    const pivotSize = this.pivotSize;
    let best = from;
    for (let t = from + 1; t < to; t++) if (pivotSize[t] > pivotSize[best]) best = t;
    return best;
  }

  private swap(t: int, other: int): void {
    const k = this.variable[t];
    const size = this.pivotSize[t];
    const slack = this.slack[t];
    this.variable[t] = this.variable[other];
    this.pivotSize[t] = this.pivotSize[other];
    this.slack[t] = this.slack[other];
    this.variable[other] = k;
    this.pivotSize[other] = size;
    this.slack[other] = slack;
  }
}
