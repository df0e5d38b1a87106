/**
 * How far the entering variable may move. Harris's two passes (1973): find the longest step that keeps every basic
 * variable within its tolerance, then take the largest pivot among those that block by then. In phase 1 the step
 * also passes the points where violated variables become feasible, while the total violation still falls.
 */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import {
  bit,
  type Floats,
  type Ints,
  type int,
  newFloats,
  newInts,
  toFloat,
} from '../../../runtime/kernel-language.js';
import { BREAKPOINT_PIVOT, FLAT_SLOPE, PRIMAL_TOLERANCE, WEAK_BLOCKING_PIVOT } from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import type { IndexedVector } from '../linalg/indexed-vector.js';

/** The entering variable reaches its own other bound first. */
export const FLIP = -1;
/** Nothing blocks. */
export const RAY = -2;

export class PrimalRatioTest {
  /** The slot that leaves, FLIP or RAY. */
  slot: int = RAY;
  leavesTo: int = AT_LOWER;
  /** Slightly negative where the leaving variable is already past its bound. */
  length: number = 0;
  private readonly blockers: Ints;
  /** The slots of the violated variables that the step moves towards their bounds. */
  private readonly breakpoints: Ints;
  /** By slot. */
  private readonly distance: Floats;

  constructor(
    private readonly state: BasisState,
    private readonly violated: Floats,
  ) {
    this.blockers = newInts(state.basis.matrix.m);
    this.breakpoints = newInts(state.basis.matrix.m);
    this.distance = newFloats(state.basis.lu.mostSlots);
  }

  /** With `bland`, the first blocker leaves, ties going to the lowest variable. */
  chooseRow(q: int, direction: number, column: IndexedVector, negligible: number, phase: int, bland: boolean): void {
    const head = this.state.basis.lu.head;
    const value = this.state.value;
    const lower = this.state.lower;
    const upper = this.state.upper;
    const violated = this.violated;
    const index = column.index;
    const alpha = column.value;
    const span = upper[q] - lower[q];
    let longest = span;
    let blocking = 0;
    let breakpointCount = 0;
    for (let t = 0, count = column.count; t < count; t++) {
      const p = index[t];
      const k = head[p];
      const rate = -direction * alpha[p];
      const reach = longest * rate;
      // Most variables are far from blocking. Testing both bounds avoids a branch on the sign, which cannot be predicted.
      if (bit(reach < upper[k] - value[k]) & bit(reach > lower[k] - value[k]) && (phase === 2 || violated[k] === 0))
        continue;
      const pivotSize = Math.abs(rate);
      if (pivotSize <= negligible) continue;
      let room = rate > 0 ? upper[k] - value[k] : value[k] - lower[k];
      if (phase === 1 && violated[k] !== 0) {
        if (violated[k] * rate > 0) continue;
        if (bland) room = rate > 0 ? lower[k] - value[k] : value[k] - upper[k];
        else this.breakpoints[breakpointCount++] = p;
      }
      if (room > longest * pivotSize || room === Infinity) continue;
      const slack = bland ? Math.max(room, 0) : room + PRIMAL_TOLERANCE;
      if (slack < longest * pivotSize) longest = Math.max(0, slack / pivotSize);
      this.distance[p] = room / pivotSize;
      this.blockers[blocking++] = p;
    }

    this.take(span === Infinity ? RAY : FLIP, AT_LOWER, span);
    const position = this.state.basis.positionOfSlot;
    let best: number = -Infinity;
    for (let t = 0; t < blocking && longest < span; t++) {
      const p = this.blockers[t];
      const merit = bland ? -toFloat(head[p]) : Math.abs(alpha[p]);
      if (!(this.distance[p] <= longest && merit >= best)) continue;
      // Of equal pivots the first in the tableau is taken, as one would by hand.
      if (merit === best && position[p] > position[this.slot]) continue;
      best = merit;
      const rising = direction * alpha[p] < 0;
      this.take(p, rising !== (bland && violated[head[p]] !== 0) ? AT_UPPER : AT_LOWER, this.distance[p]);
    }
    if (breakpointCount > 0) this.stopAtBreakpoint(breakpointCount, alpha, Math.abs(this.state.reduced[q]));
  }

  private take(slot: int, leavesTo: int, length: number): void {
    this.slot = slot;
    this.leavesTo = leavesTo;
    this.length = length;
  }

  /** Each variable that becomes feasible takes its rate off the slope; the step ends where no slope is left. */
  private stopAtBreakpoint(breakpointCount: int, alpha: Floats, slope: number): void {
    const state = this.state;
    const head = state.basis.lu.head;
    const breakpoints = this.breakpoints;
    let reached = 0;
    for (let t = 0; t < breakpointCount; t++) {
      const p = breakpoints[t];
      const k = head[p];
      const violation = this.violated[k] > 0 ? state.value[k] - state.upper[k] : state.lower[k] - state.value[k];
      this.distance[p] = violation / Math.abs(alpha[p]);
      if (this.distance[p] <= this.length) breakpoints[reached++] = p;
    }
    if (reached === 0) return;
    this.sortBreakpoints(reached);
    let left = slope;
    let largest: number = 0;
    let last = -1;
    do {
      last++;
      left -= Math.abs(alpha[breakpoints[last]]);
      largest = Math.max(largest, Math.abs(alpha[breakpoints[last]]));
    } while (last + 1 < reached && left > FLAT_SLOPE * slope);
    const blockedWell =
      this.slot === FLIP || (this.slot >= 0 && Math.abs(alpha[this.slot]) >= WEAK_BLOCKING_PIVOT * largest);
    if (left > FLAT_SLOPE * slope && blockedWell) return;
    // Go back to an earlier breakpoint if this one has a much smaller pivot.
    while (Math.abs(alpha[breakpoints[last]]) < BREAKPOINT_PIVOT * largest) last--;
    const p = breakpoints[last];
    this.take(p, this.violated[head[p]] > 0 ? AT_UPPER : AT_LOWER, this.distance[p]);
  }

  /** Shell's sort, by distance and then by position. */
  private sortBreakpoints(count: int): void {
    const slots = this.breakpoints;
    const distance = this.distance;
    const position = this.state.basis.positionOfSlot;
    for (let gap = count >> 1; gap > 0; gap = gap === 2 ? 1 : (3 * gap) >> 3) {
      for (let t = gap; t < count; t++) {
        const p = slots[t];
        let at = t;
        for (; at >= gap; at -= gap) {
          const other = slots[at - gap];
          if (distance[other] < distance[p] || (distance[other] === distance[p] && position[other] < position[p]))
            break;
          slots[at] = other;
        }
        slots[at] = p;
      }
    }
  }
}
