/** What the stages of certify.ts hand to each other. */
import type { Model } from '../../model/model.js';
import type { Basis, Failure, LimitReached, Tolerated, Verdict } from '../../model/result.js';
import { basisOf, pointOf, type SimplexRun } from '../lp/run.js';
import { objectiveAt, type ScaledLp } from '../lp/scaled-lp.js';
import type { Monitor } from '../progress/monitor.js';
import type { SolveSettings } from '../progress/settings.js';
import { plainCertificate, preciseCertificate } from './certificates.js';
import { type Bounds, type DecimalLp, recoverDecimals } from './decimal-lp.js';
import { type Refined, Refinement } from './refinement.js';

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

/** From the doubles that a run ended with. */
export function plainAttempt(run: SimplexRun<ScaledLp>, settings: SolveSettings): Attempt {
  const { lp } = run.state;
  if (run.stop.kind === 'limit') return limitReached(lp, run, settings.monitor);
  return { outcome: verified(lp.model, plainCertificate(run), settings), basis: basisOf(run.state) };
}

/** The attempt that a run gave, or a better one from refining its basis. */
export function refinedAttempt(plain: Attempt, run: SimplexRun<ScaledLp>, settings: SolveSettings): Attempt {
  if (isStrict(plain.outcome) || plain.outcome.status === 'limit-reached') return plain;
  const decimals = recoverDecimals(run.state.lp);
  const refined = new Refinement(decimals, decimals.bounds, settings.monitor).refine(run);
  return better(preciseAttempt(decimals, refined, decimals.bounds, settings), plain);
}

/** From the precise solution of a refined basis, with its nonbasic variables on `bounds`. */
export function preciseAttempt(
  decimals: DecimalLp,
  refined: Refined,
  bounds: Bounds,
  settings: SolveSettings,
): Attempt {
  const { lp } = decimals;
  if (refined.kind === 'limit') return limitReached(lp, refined.run, settings.monitor);
  const outcome = verified(lp.model, preciseCertificate(decimals, refined, bounds), settings);
  return { outcome, basis: basisOf(refined.run.state) };
}

/** The objective and the total violation at the basis where a limit stopped the run. */
export function limitReached(lp: ScaledLp, { state }: SimplexRun, monitor: Monitor): Attempt {
  const z = pointOf(state, lp);
  let violation = 0;
  for (const k of state.head) violation += Math.max(0, lp.lower[k] - z[k], z[k] - lp.upper[k]) * lp.unit[k];
  const progress = { objective: objectiveAt(lp, z), violation };
  const limit = monitor.limit() ?? 'time';
  return { outcome: { status: 'limit-reached', objective: null, limit, progress }, basis: basisOf(state) };
}

/** Whether this is a verdict that tolerates nothing. */
export function isStrict(outcome: Attempt['outcome']): outcome is Verdict & { tolerated?: undefined } {
  return outcome.status !== 'failed' && outcome.status !== 'limit-reached' && !('tolerated' in outcome);
}

/** Lists violations that are too small for the check to see, unless it has listed larger ones. */
export function withTolerated({ outcome, basis }: Attempt, tolerated: readonly Tolerated[]): Attempt {
  return { outcome: isStrict(outcome) && tolerated.length > 0 ? { ...outcome, tolerated } : outcome, basis };
}

/**
 * A strict verdict comes before one that tolerates something, and that before a failure. A tie goes to the first. A
 * limit comes before all, since it leaves the other verdict in doubt.
 */
export function better(first: Attempt, second: Attempt): Attempt {
  const rank = ({ outcome }: Attempt): number => {
    if (outcome.status === 'limit-reached') return 3;
    return outcome.status === 'failed' ? 0 : isStrict(outcome) ? 2 : 1;
  };
  return rank(second) > rank(first) ? second : first;
}
