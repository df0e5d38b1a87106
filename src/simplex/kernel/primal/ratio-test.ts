/**
 * How far the entering variable may move. Harris's two passes (1973): find the longest step that keeps every basic
 * variable within its tolerance, then take the largest pivot among those that block by then. In phase 1 the step
 * also passes the points where violated variables become feasible, while the total violation still falls.
 */

import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import { floats, ints } from '../../../runtime/arena.js';
import type { BasisState } from '../../lp/basis-state.js';
import { BREAKPOINT_PIVOT, FLAT_SLOPE, PRIMAL_TOLERANCE, WEAK_BLOCKING_PIVOT } from '../../lp/tolerances.js';
import type { SparseVector } from '../linalg/sparse-vector.js';

/** The entering variable reaches its own other bound first. */
export const FLIP = -1;
/** Nothing blocks. */
export const RAY = -2;

export class PrimalRatioTest {
  /** The position that leaves, FLIP or RAY. */
  position = RAY;
  leavesTo = AT_LOWER;
  /** Slightly negative where the leaving variable is already past its bound. */
  length = 0;
  private readonly state: BasisState;
  private readonly violated: Float64Array;
  private readonly blockers: Int32Array;
  /** The positions of the violated variables that the step moves towards their bounds. */
  private readonly breakpoints: Int32Array;
  private readonly distance: Float64Array;

  constructor(state: BasisState, violated: Float64Array) {
    this.state = state;
    this.violated = violated;
    this.blockers = ints(state.lp.m);
    this.breakpoints = ints(state.lp.m);
    this.distance = floats(state.lp.m);
  }

  /** With `bland`, the first blocker leaves, ties going to the lowest variable. */
  chooseRow(q: number, direction: number, column: SparseVector, negligible: number, bland: boolean): void {
    const { head, value, lower, upper, reduced } = this.state;
    const { violated, blockers, breakpoints, distance } = this;
    const { index, value: alpha, count } = column;
    const span = upper[q] - lower[q];
    let longest = span;
    let blocking = 0;
    let breakpointCount = 0;
    for (let t = 0; t < count; t++) {
      const p = index[t];
      const rate = -direction * alpha[p];
      const k = head[p];
      // Most variables are far from blocking. Testing both bounds avoids a branch on the sign, which cannot be
      // predicted.
      const reach = longest * rate;
      if (violated[k] === 0 && reach < upper[k] - value[k] && reach > lower[k] - value[k]) continue;
      const pivotSize = Math.abs(rate);
      if (pivotSize <= negligible) continue;
      if (violated[k] * rate > 0) continue;
      let room = rate > 0 ? upper[k] - value[k] : value[k] - lower[k];
      if (violated[k] !== 0) {
        if (bland) room = rate > 0 ? lower[k] - value[k] : value[k] - upper[k];
        else breakpoints[breakpointCount++] = p;
      }
      if (room > longest * pivotSize || room === Infinity) continue;
      const slack = bland ? Math.max(room, 0) : room + PRIMAL_TOLERANCE;
      if (slack < longest * pivotSize) longest = Math.max(0, slack / pivotSize);
      distance[p] = room / pivotSize;
      blockers[blocking++] = p;
    }

    this.position = span === Infinity ? RAY : FLIP;
    this.length = span;
    let best = -Infinity;
    for (let t = 0; t < blocking && longest < span; t++) {
      const p = blockers[t];
      const merit = bland ? -head[p] : Math.abs(alpha[p]);
      if (distance[p] > longest || merit <= best) continue;
      best = merit;
      const rising = direction * alpha[p] < 0;
      this.take(p, rising !== (bland && violated[head[p]] !== 0) ? AT_UPPER : AT_LOWER, distance[p]);
    }
    if (breakpointCount > 0) this.stopAtBreakpoint(breakpointCount, alpha, Math.abs(reduced[q]));
  }

  private take(position: number, leavesTo: number, length: number): void {
    this.position = position;
    this.leavesTo = leavesTo;
    this.length = length;
  }

  /** Each variable that becomes feasible takes its rate off the slope; the step ends where no slope is left. */
  private stopAtBreakpoint(breakpointCount: number, alpha: Float64Array, slope: number): void {
    const { head, value, lower, upper } = this.state;
    const { violated, breakpoints, distance } = this;
    let reached = 0;
    for (let t = 0; t < breakpointCount; t++) {
      const p = breakpoints[t];
      const k = head[p];
      distance[p] = (violated[k] > 0 ? value[k] - upper[k] : lower[k] - value[k]) / Math.abs(alpha[p]);
      if (distance[p] <= this.length) breakpoints[reached++] = p;
    }
    if (reached === 0) return;
    if (reached > 1) breakpoints.subarray(0, reached).sort((p, other) => distance[p] - distance[other]);
    let left = slope;
    let largest = 0;
    let last = -1;
    while (last + 1 < reached && left > FLAT_SLOPE * slope) {
      const pivotSize = Math.abs(alpha[breakpoints[++last]]);
      left -= pivotSize;
      largest = Math.max(largest, pivotSize);
    }
    const blockedWell =
      this.position === FLIP || (this.position >= 0 && Math.abs(alpha[this.position]) >= WEAK_BLOCKING_PIVOT * largest);
    if (left > FLAT_SLOPE * slope && blockedWell) return;
    // Go back to an earlier breakpoint if this one has a much smaller pivot.
    while (Math.abs(alpha[breakpoints[last]]) < BREAKPOINT_PIVOT * largest) last--;
    const p = breakpoints[last];
    this.take(p, violated[head[p]] > 0 ? AT_UPPER : AT_LOWER, distance[p]);
  }
}
