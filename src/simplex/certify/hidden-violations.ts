/**
 * Rows whose numbers were rounded to many digits can disagree by less than the rounding error of a solution in doubles.
 * The check has to let that pass, so the solver looks for it in the precise solution of its basis, and lists it.
 */

import { AT_LOWER, AT_UPPER, BASIC, type Tolerated } from '../../model/result.js';
import { largestOf, type SimplexRun } from '../lp/run.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { PRECISE, SAME_OBJECTIVE } from '../lp/tolerances.js';
import type { Monitor } from '../progress/monitor.js';
import { type Attempt, limitReached, withTolerated } from './attempt.js';
import { preciseCertificate } from './certificates.js';
import { type DecimalLp, recoverDecimals } from './decimal-lp.js';
import { difference, isNoise, PreciseSolver, type PreciseVector, withoutNoise } from './precise-solver.js';
import { type Refined, Refinement } from './refinement.js';

/**
 * For a verdict that passed the check. Its hidden violations are listed, unless refinement removes them and reaches the
 * same verdict. Another verdict of the refinement is not taken, since it may hang on digits that the model never had,
 * such as the last one of a third.
 */
export function listHiddenViolations(plain: Attempt, run: SimplexRun<ScaledLp>, monitor: Monitor): Attempt {
  const { state, stop } = run;
  const decimals = { ...recoverDecimals(state.lp), uncertainty: PRECISE.rounding };
  const solver = new PreciseSolver(decimals, state);
  const edge = stop.kind === 'unbounded' ? solver.edge(stop.entering, stop.direction) : undefined;
  const hidden = hiddenViolations(decimals, run, edge);
  if (hidden.length === 0) return plain;

  const refined = new Refinement(decimals, decimals.bounds, monitor).refine(run);
  if (refined.kind === 'limit') return limitReached(decimals.lp, refined.run, monitor);
  const [before, after] = [plain.outcome, preciseCertificate(decimals, refined, decimals.bounds)];
  const change = Math.abs((before.objective ?? 0) - (after?.objective ?? 0));
  const size = Math.max(Math.abs(before.objective ?? 0), Math.abs(decimals.lp.objectiveUnit));
  const isSame = before.status === after?.status && change <= SAME_OBJECTIVE * size;
  return isSame && violationsIn(decimals, refined).length === 0 ? plain : withTolerated(plain, hidden);
}

export function violationsIn(decimals: DecimalLp, refined: Refined): Tolerated[] {
  if (refined.kind === 'unbounded') return hiddenViolations(decimals, refined.run, refined.edge);
  return refined.kind === 'optimal' ? hiddenViolations(decimals, refined.run) : [];
}

/** What the precise solution of a basis violates. The verdict is an optimum, or else unboundedness along `edge`. */
function hiddenViolations(decimals: DecimalLp, run: SimplexRun, edge?: PreciseVector): Tolerated[] {
  const { lp, bounds } = decimals;
  const { head, status } = run.state;
  const solver = new PreciseSolver(decimals, run.state);
  const nameOf = (k: number): string => (k < lp.n ? lp.model.columnNames[k] : lp.model.rowNames[k - lp.n]);
  const isFixed = (k: number): boolean => lp.lower[k] === lp.upper[k];
  const violations: Tolerated[] = [];

  const point = solver.point(bounds);
  const rayLength = edge ? largestOf(edge.high.subarray(0, lp.n).map((rate, j) => rate * lp.unit[j])) : 0;
  for (const k of head) {
    const outside = Math.max(0, difference(bounds.lower, point, k), -difference(bounds.upper, point, k));
    let amount = isNoise(point, k, outside, PRECISE.rounding) ? 0 : outside;
    if (edge && isFixed(k) && !isNoise(edge, k, edge.high[k], PRECISE.rounding)) {
      amount = Math.max(amount, Math.abs(edge.high[k]) / rayLength);
    }
    if (amount > 0) violations.push({ kind: k < lp.n ? 'bound' : 'row', name: nameOf(k), amount: amount * lp.unit[k] });
  }

  const reduced = edge ? [] : withoutNoise(solver.reducedCosts(decimals.cost), decimals.uncertainty);
  for (let k = 0; k < reduced.length; k++) {
    const d = reduced[k];
    if (d === 0 || status[k] === BASIC || isFixed(k) || status[k] === (d > 0 ? AT_LOWER : AT_UPPER)) continue;
    violations.push({ kind: 'reduced-cost', name: nameOf(k), amount: Math.abs((d * lp.objectiveUnit) / lp.unit[k]) });
  }
  return violations.sort((a, b) => b.amount - a.amount);
}
