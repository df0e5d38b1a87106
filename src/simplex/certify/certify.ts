/**
 * From the end of a simplex run to a verified verdict. Most runs end with one that passes the check as it is. The rest
 * are refined to the true verdict of the model. Only where that is infeasibility by less than the precision, or is
 * hidden by the rounding of the data, are the rows widened to find a verdict that tolerates small violations.
 */

import type { Model } from '../../model/model.js';
import type { Basis, Failure, LimitReached, Tolerated, Verdict } from '../../model/result.js';
import { basisOf, largestOf, pointOf, type SimplexRun } from '../lp/run.js';
import { objectiveAt, type ScaledLp } from '../lp/scaled-lp.js';
import { DATA_ROUNDING, PRECISE, SAME_OBJECTIVE, SLIGHT_SHORTFALL, WITHIN_PRECISION } from '../lp/tolerances.js';
import type { Monitor } from '../progress/monitor.js';
import type { SolveSettings } from '../progress/settings.js';
import { plainCertificate, preciseCertificate } from './certificates.js';
import { type Bounds, type DecimalLp, recoverDecimals, widenRows } from './decimal-lp.js';
import { hiddenViolations } from './hidden-violations.js';
import { PreciseSolver } from './precise-solver.js';
import { type Refined, Refinement } from './refinement.js';
import { rowMagnitudes } from './sensitivity.js';
import { allowed, demanded } from './shortfall.js';
import { mayHideViolations } from './ties.js';

export interface Attempt {
  readonly outcome: Verdict | LimitReached | Failure;
  readonly basis: Basis;
}

/** The verdict together with what it tolerates, or a failure that gives the checker's objection. */
export function verified(model: Model, verdict: Verdict | undefined, settings: SolveSettings): Verdict | Failure {
  if (!verdict) return { status: 'failed', objective: null, reason: 'the search made no progress' };
  const finding = settings.check(model, verdict, settings.precision);
  if (finding.holds) return finding.tolerated.length > 0 ? { ...verdict, tolerated: finding.tolerated } : verdict;
  const reason = `the verdict "${verdict.status}" failed its check: ${finding.objection}`;
  return { status: 'failed', objective: null, reason };
}

/** Whether no further work could change this outcome. */
export function isFinal(
  model: Model,
  outcome: Attempt['outcome'],
  precision: number,
  run?: SimplexRun<ScaledLp>,
): boolean {
  return (
    isStrict(outcome) && !isSlightlyInfeasible(model, outcome, precision) && !mayHideViolations(model, outcome, run)
  );
}

/** Whether this is a verdict that tolerates nothing. */
export function isStrict(outcome: Attempt['outcome']): outcome is Verdict & { tolerated?: undefined } {
  return outcome.status !== 'failed' && outcome.status !== 'limit-reached' && !('tolerated' in outcome);
}

export function certify(run: SimplexRun<ScaledLp>, settings: SolveSettings): Attempt {
  const { lp } = run.state;
  const { precision, monitor } = settings;
  if (run.stop.kind === 'limit') return limitReached(lp, run, monitor);
  const plain: Attempt = { outcome: verified(lp.model, plainCertificate(run), settings), basis: basisOf(run.state) };
  if (isFinal(lp.model, plain.outcome, precision, run)) return plain;

  const decimals = recoverDecimals(lp);
  if (isStrict(plain.outcome) && plain.outcome.status !== 'infeasible') return confirm(plain, decimals, run, monitor);

  const refine = (bounds: Bounds): Refined => new Refinement(decimals, bounds, monitor).refine(run);
  const attempt = (refined: Refined, bounds: Bounds): Attempt =>
    refined.kind === 'limit'
      ? limitReached(lp, refined.run, monitor)
      : {
          outcome: verified(lp.model, preciseCertificate(decimals, refined, bounds), settings),
          basis: basisOf(refined.run.state),
        };

  let best = isStrict(plain.outcome) ? plain : better(attempt(refine(decimals.bounds), decimals.bounds), plain);
  const magnitude = rowMagnitudes(lp, run.state.value);
  const rounding = (i: number): number => DATA_ROUNDING * magnitude[i];
  const withinPrecision = (i: number): number =>
    rounding(i) + (WITHIN_PRECISION * 10 ** -precision) / lp.unit[lp.n + i];
  for (const width of [rounding, withinPrecision]) {
    if (best.outcome.status !== 'failed' && !isSlightlyInfeasible(lp.model, best.outcome, precision)) break;
    const widened = widenRows(decimals, width);
    const refined = refine(widened);
    // The widened rows choose the basis. Its point is taken on the true bounds, so that the objective gains nothing.
    let tolerant = attempt(refined, decimals.bounds);
    if (tolerant.outcome.status === 'failed' && width === rounding) tolerant = attempt(refined, widened);
    if (tolerant.outcome.status !== 'failed') best = listing(tolerant, hiddenIn(decimals, refined));
  }
  return best;
}

/**
 * For a verdict that passed the check, but may rest on violations below rounding error. They are listed, unless
 * refinement removes them and reaches the same verdict. Another verdict of the refinement is not taken, since it may
 * hang on digits that the model never had, such as the last one of a third.
 */
function confirm(plain: Attempt, written: DecimalLp, run: SimplexRun, monitor: Monitor): Attempt {
  const decimals = { ...written, uncertainty: PRECISE.rounding };
  const { state, stop } = run;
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
  return isSame && hiddenIn(decimals, refined).length === 0 ? plain : listing(plain, hidden);
}

function hiddenIn(decimals: DecimalLp, refined: Refined): Tolerated[] {
  if (refined.kind === 'unbounded') return hiddenViolations(decimals, refined.run, refined.edge);
  return refined.kind === 'optimal' ? hiddenViolations(decimals, refined.run) : [];
}

/** Gives the list to a verdict for which the check made none. */
function listing({ outcome, basis }: Attempt, tolerated: readonly Tolerated[]): Attempt {
  return { outcome: isStrict(outcome) && tolerated.length > 0 ? { ...outcome, tolerated } : outcome, basis };
}

/** A strict verdict comes before one that tolerates something, and that before a failure. A tie goes to the first. */
export function better(first: Attempt, second: Attempt): Attempt {
  const rank = ({ outcome }: Attempt): number => (outcome.status === 'failed' ? 0 : isStrict(outcome) ? 2 : 1);
  return rank(second) > rank(first) ? second : first;
}

/** Whether violations that count as zero might undo this proof: one below the precision, or any within rounding. */
function isSlightlyInfeasible(model: Model, outcome: Attempt['outcome'], precision: number): boolean {
  if (outcome.status !== 'infeasible' || outcome.proof.kind !== 'farkas') return false;
  const y = outcome.proof.multipliers;
  const [rows, bounds] = [demanded(model, y), allowed(model, y)];
  const [shortfall, terms] = [rows.total - bounds.total, rows.magnitude + bounds.magnitude];
  return shortfall < Math.max(WITHIN_PRECISION * 10 ** -precision * largestOf(y), SLIGHT_SHORTFALL * terms);
}

/** The objective and the total violation at the basis where a limit stopped the run. */
function limitReached(lp: ScaledLp, { state }: SimplexRun, monitor: Monitor): Attempt {
  const z = pointOf(state, lp);
  let violation = 0;
  for (const k of state.head) violation += Math.max(0, lp.lower[k] - z[k], z[k] - lp.upper[k]) * lp.unit[k];
  const progress = { objective: objectiveAt(lp, z), violation };
  const limit = monitor.limit() ?? 'time';
  return { outcome: { status: 'limit-reached', objective: null, limit, progress }, basis: basisOf(state) };
}
