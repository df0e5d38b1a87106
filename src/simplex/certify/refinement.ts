/**
 * Iterative refinement of an LP (Gleixner, Steffy and Wolter, "Iterative refinement for linear programming", 2016).
 * The simplex method cannot see a violation below its tolerances. So each round measures the violations of the basis
 * precisely, moves the origin to its solution, and magnifies the LP until they are plain to see. The simplex method
 * then goes on from the same basis with the same tolerances, and leaves violations that are smaller by the factor of
 * magnification. Only the basis is carried over, so rounding errors do not add up from round to round.
 * Infeasibility is refined in the same way, as the optimum of the LP that minimises the total violation.
 */

import { AT_LOWER, AT_UPPER, AT_ZERO, BASIC } from '../../model/result.js';
import { copyOf, floatsBy } from '../../runtime/arena.js';
import type { Lp } from '../lp/lp.js';
import { type BasisView, largestOf, type SimplexRun } from '../lp/run.js';
import { DATA_ROUNDING, MAGNIFIED_VIOLATION, NEGLIGIBLE_ENTRY, PRECISE } from '../lp/tolerances.js';
import type { Monitor } from '../progress/monitor.js';
import { runPrimal } from '../search.js';
import { type Bounds, type DecimalLp, exactly } from './decimal-lp.js';
import { difference, isNoise, PreciseSolver, type PreciseVector, withoutNoise } from './precise-solver.js';

/** A round gains several digits or takes a step that was hidden before. Few models need more than three. */
const MOST_ROUNDS = 30;
/** A round can recover from a run that stalled. If the next stalls too, the bases are beyond what doubles can factor. */
const MOST_STALLS = 2;

/** What the last basis proves. Its point is left to the caller, who may put it on other bounds. */
export type Refined = { readonly run: SimplexRun } & (
  | { readonly kind: 'optimal' | 'infeasible'; readonly reduced: PreciseVector }
  | { readonly kind: 'unbounded'; readonly edge: PreciseVector }
  | { readonly kind: 'limit' | 'stalled' }
);

export class Refinement {
  /** Of the distances to the bounds. It never falls, so that no round brings back a violation that one has removed. */
  private magnification = 1;
  private negligibleEntry: number = NEGLIGIBLE_ENTRY.refinement;
  /** How many of the last runs stalled, one after another. */
  private stalls = 0;

  constructor(
    private readonly decimals: DecimalLp,
    private readonly bounds: Bounds,
    private readonly monitor: Monitor,
  ) {}

  refine(start: SimplexRun): Refined {
    const { decimals } = this;
    let run = start;
    for (let round = 0; round < MOST_ROUNDS && run.stop.kind !== 'limit' && this.stalls < MOST_STALLS; round++) {
      const solver = new PreciseSolver(decimals, run.state);
      const point = solver.point(this.bounds);
      if (!point.converged) break;
      const shifted = this.shiftTo(point, run.state);
      const violated = floatsBy(shifted.lower.length, (k) =>
        shifted.lower[k] > 0 ? -1 : shifted.upper[k] < 0 ? 1 : 0,
      );
      const feasible = largestOf(violated) === 0;
      if (!feasible && run.stop.kind !== 'infeasible') {
        run = this.solve(shifted, run.state);
        continue;
      }

      // A step of phase 1 that rests on the last bit of the data would lead to a basis that doubles cannot factor.
      const uncertainty = feasible ? decimals.uncertainty : DATA_ROUNDING;
      const reduced = solver.reducedCosts(feasible ? decimals.cost : exactly(violated));
      if (!reduced.converged) break;
      const cost = withoutNoise(reduced, uncertainty);
      for (const k of run.state.head) cost[k] = 0;
      const q = this.chooseColumn(cost, run);
      if (q < 0) return { kind: feasible ? 'optimal' : 'infeasible', reduced, run };

      const factor = magnify(Math.abs(cost[q]));
      const magnified = { ...shifted, cost: floatsBy(cost.length, (k) => factor * cost[k]) };
      const correction = feasible ? magnified : keepingViolations(magnified, violated);
      const edge = solver.edge(q, -Math.sign(cost[q]));
      const pivot = blockingPivot(correction, edge);
      if (pivot === undefined) return feasible ? { kind: 'unbounded', edge, run } : { kind: 'stalled', run };
      this.negligibleEntry = Math.min(this.negligibleEntry, pivot / largestOf(edge.high) / 16);
      run = this.solve(correction, run.state);
      if (!feasible) run = afterPhaseOne(run, violated);
    }
    return { kind: run.stop.kind === 'limit' ? 'limit' : 'stalled', run };
  }

  /** The LP in terms of magnification * (z - point). A variable that is on a bound but for noise is put on it. */
  private shiftTo(point: PreciseVector, { status }: BasisView): Lp {
    const [lower, upper] = [this.bounds.lower, this.bounds.upper].map((bound) =>
      floatsBy(status.length, (k) => {
        const distance = difference(bound, point, k);
        return status[k] === BASIC && isNoise(point, k, distance, PRECISE.rounding) ? 0 : distance;
      }),
    );
    let violation = 0;
    for (let k = 0; k < lower.length; k++) violation = Math.max(violation, lower[k], -upper[k]);
    if (violation > 0) this.magnification = Math.max(this.magnification, magnify(violation));
    for (let k = 0; k < lower.length; k++) {
      lower[k] *= this.magnification;
      upper[k] *= this.magnification;
    }
    const { n, m, matrix, cost } = this.decimals.lp;
    return { n, m, matrix, cost, lower, upper };
  }

  /** A variable whose reduced cost has the wrong sign, or -1: the one whose ray the run stopped at, or else the worst. */
  private chooseColumn(reduced: Float64Array, { state: { status }, stop }: SimplexRun): number {
    if (stop.kind === 'unbounded' && reduced[stop.entering] * stop.direction < 0) return stop.entering;
    const { lower, upper } = this.bounds;
    let best = -1;
    let largest = 0;
    for (let k = 0; k < status.length; k++) {
      const gain = status[k] === AT_ZERO ? Math.abs(reduced[k]) : status[k] === AT_LOWER ? -reduced[k] : reduced[k];
      if (gain <= largest || lower.high[k] === upper.high[k]) continue;
      best = k;
      largest = gain;
    }
    return best;
  }

  /** The LP is rarely more than a few steps from its end, so sparse factors serve whichever engine ran first. */
  private solve(lp: Lp, from: BasisView): SimplexRun {
    const run = runPrimal(lp, from.status, this.negligibleEntry, this.monitor);
    this.stalls = run.stop.kind === 'stalled' ? this.stalls + 1 : 0;
    return run;
  }
}

/** The power of two, 1 at least, that makes a violation plain to see. */
function magnify(violation: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(MAGNIFIED_VIOLATION / violation)));
}

/** The LP of phase 1, which is feasible: a violated variable stays beyond its bound, and may move up to it. */
function keepingViolations(lp: Lp, violated: Float64Array): Lp {
  const [lower, upper] = [copyOf(lp.lower), copyOf(lp.upper)];
  violated.forEach((side, k) => {
    if (side > 0) [lower[k], upper[k]] = [lp.upper[k], Infinity];
    if (side < 0) [lower[k], upper[k]] = [-Infinity, lp.lower[k]];
  });
  return { ...lp, lower, upper };
}

/** Reads a run on the LP of `keepingViolations` as one on the LP itself. */
function afterPhaseOne(run: SimplexRun, violated: Float64Array): SimplexRun {
  const { status } = run.state;
  violated.forEach((side, k) => {
    if (side !== 0 && status[k] !== BASIC) status[k] = side > 0 ? AT_UPPER : AT_LOWER;
  });
  return run.stop.kind === 'limit' ? run : { ...run, stop: { kind: 'infeasible', violated } };
}

/**
 * The size of the edge's entry for the variable that first meets a bound on the way from the origin. Undefined if none
 * does, or only by the rounding of the data.
 */
function blockingPivot({ lower, upper }: Lp, edge: PreciseVector): number | undefined {
  let pivot: number | undefined;
  let shortest = Infinity;
  edge.high.forEach((rate, k) => {
    if (isNoise(edge, k, rate, DATA_ROUNDING)) return;
    const length = (rate > 0 ? upper[k] : lower[k]) / rate;
    if (length < shortest || (length === shortest && Math.abs(rate) > (pivot ?? Infinity))) {
      [shortest, pivot] = [length, Math.abs(rate)];
    }
  });
  return pivot;
}
