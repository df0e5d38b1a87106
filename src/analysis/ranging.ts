/**
 * Sensitivity of an optimal basis. With alpha = B^-1 [A I]:
 *   adding t to the cost of the variable at position p makes the reduced costs d_k - t alpha_pk, which must keep their signs;
 *   adding t to the value of a nonbasic logical k makes the basic values x_p - t alpha_pk, which must keep their bounds.
 */

import { type Intervals, nearestSide, type Ranges } from '../model/explanation.js';
import type { Model } from '../model/model.js';
import { AT_LOWER, AT_UPPER, BASIC, type Optimum, type Run } from '../model/result.js';
import { withArena } from '../runtime/arena.js';
import { swapRowBounds, type TableauSource } from '../simplex/lp/run.js';
import type { ScaledLp } from '../simplex/lp/scaled-lp.js';
import { RANGING_CANCELLATION, RANGING_ZERO } from '../simplex/lp/tolerances.js';
import { tableauSource } from './tableau-source.js';

export function findRanges(model: Model, optimum: Optimum & Run, secondsLeft: () => number): Ranges {
  const costs = unknown(model.cost.length);
  const sides = unknown(model.rowLower.length);
  // Outside the arena, the factors of each model would get a WebAssembly instance of their own.
  const complete = withArena(() => {
    const ranging = secondsLeft() > 0 ? new Ranging(model, optimum) : undefined;
    return Boolean(ranging?.keptBasis() && ranging.sides(sides, secondsLeft) && ranging.costs(costs, secondsLeft));
  });
  return { kind: 'ranges', costs, sides, complete };
}

function unknown(length: number): Intervals {
  return { lower: new Float64Array(length).fill(Number.NaN), upper: new Float64Array(length).fill(Number.NaN) };
}

class Ranging {
  private readonly state: TableauSource<ScaledLp>;
  private readonly optimum: Optimum;
  private readonly status: Uint8Array;
  /** The steps t that are still allowed. */
  private least = 0;
  private most = 0;

  /** Values and reduced costs are taken from the verified optimum, not worked out again. */
  constructor(model: Model, optimum: Optimum & Run) {
    this.state = tableauSource(model, optimum.basis);
    const { n, m, unit, objectiveUnit } = this.state.lp;
    this.optimum = optimum;
    this.status = swapRowBounds(optimum.basis, n);
    const { value, reduced } = this.state;
    for (let k = 0; k < n + m; k++) {
      value[k] = (k < n ? optimum.values[k] : -optimum.activities[k - n]) / unit[k];
      reduced[k] = ((k < n ? optimum.reducedCosts[k] : -optimum.duals[k - n]) * unit[k]) / objectiveUnit;
    }
  }

  /** False if refactoring found the basis singular and replaced a column, so that it is no longer the optimal basis. */
  keptBasis(): boolean {
    return this.state.status.every((varStatus, k) => (varStatus === BASIC) === (this.status[k] === BASIC));
  }

  costs(out: Intervals, secondsLeft: () => number): boolean {
    const { head, lp } = this.state;
    const { n, m, model, unit, objectiveUnit } = lp;
    for (let j = 0; j < n; j++) {
      if (this.status[j] === BASIC) continue;
      this.begin();
      this.keepSign(j, -1);
      this.record(out, j, model.cost[j], objectiveUnit / unit[j]);
    }
    for (let p = 0; p < m; p++) {
      const j = head[p];
      if (j >= n) continue;
      if (secondsLeft() === 0) return false;
      const row = this.state.row(p);
      this.begin();
      for (let t = 0; t < row.index.length; t++) this.keepSign(row.index[t], row.value[t]);
      this.record(out, j, model.cost[j], objectiveUnit / unit[j]);
    }
    return true;
  }

  sides(out: Intervals, secondsLeft: () => number): boolean {
    const { n, m, model, unit } = this.state.lp;
    for (let i = 0; i < m; i++) {
      const [lower, upper, activity] = [model.rowLower[i], model.rowUpper[i], this.optimum.activities[i]];
      const side = nearestSide(lower, upper, activity);
      if (!Number.isFinite(side)) continue;
      if (this.status[n + i] !== AT_LOWER && this.status[n + i] !== AT_UPPER) {
        out.lower[i] = lower === upper ? side : side === lower ? -Infinity : Math.min(side, activity);
        out.upper[i] = lower === upper ? side : side === upper ? Infinity : Math.max(side, activity);
        continue;
      }
      if (secondsLeft() === 0) return false;
      const column = this.state.column(n + i);
      this.begin();
      for (let t = 0; t < column.index.length; t++) this.keepBounds(column.index[t], column.value[t]);
      this.record(out, i, side, -unit[n + i]);
      // One side of a ranged row may not pass the other.
      if (side < upper) out.upper[i] = Math.min(out.upper[i], upper);
      if (side > lower) out.lower[i] = Math.max(out.lower[i], lower);
    }
    return true;
  }

  private begin(): void {
    this.least = -Infinity;
    this.most = Infinity;
  }

  /** Allows only the t with t * rate <= room. A violation that counted as zero leaves no room. */
  private limit(rate: number, room: number): void {
    if (rate > RANGING_ZERO) this.most = Math.min(this.most, Math.max(0, room) / rate);
    else if (rate < -RANGING_ZERO) this.least = Math.max(this.least, Math.max(0, room) / rate);
  }

  private keepSign(k: number, alpha: number): void {
    const { reduced, lp } = this.state;
    const varStatus = this.status[k];
    if (varStatus === BASIC || lp.lower[k] === lp.upper[k]) return;
    if (varStatus !== AT_UPPER) this.limit(alpha, reduced[k]);
    if (varStatus !== AT_LOWER) this.limit(-alpha, -reduced[k]);
  }

  private keepBounds(k: number, alpha: number): void {
    const { value, lp } = this.state;
    this.limit(alpha, value[k] - lp.lower[k]);
    this.limit(-alpha, lp.upper[k] - value[k]);
  }

  private record(out: Intervals, at: number, datum: number, unit: number): void {
    const [one, other] = [moved(datum, this.least * unit), moved(datum, this.most * unit)];
    out.lower[at] = Math.min(one, other);
    out.upper[at] = Math.max(one, other);
  }
}

/** An end that is zero but for rounding is given as zero. */
function moved(datum: number, change: number): number {
  return Math.abs(datum + change) <= RANGING_CANCELLATION * Math.abs(datum) ? 0 : datum + change;
}
