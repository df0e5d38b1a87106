/**
 * A verdict for a model that is infeasible by less than the precision, or whose verdict is hidden by the rounding of its
 * data. The rows are widened, and the basis of the widened model is tried on the true one. Where the violations then
 * land depends on the costs, and so does whether the check tolerates them. But whether a model is feasible must not, so
 * that is decided first, on the model without its costs.
 */
import type { Model } from '../../model/model.js';
import type { Optimum } from '../../model/result.js';
import type { SimplexRun } from '../lp/run.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { DATA_ROUNDING, WITHIN_PRECISION } from '../lp/tolerances.js';
import { Checkpointer } from '../progress/checkpointer.js';
import type { SolveSettings } from '../progress/settings.js';
import { runSimplex } from '../search.js';
import {
  type Attempt,
  isStrict,
  limitReached,
  plainAttempt,
  preciseAttempt,
  refinedAttempt,
  withTolerated,
} from './attempt.js';
import { type DecimalLp, recoverDecimals, widened } from './decimal-lp.js';
import { violationsIn } from './hidden-violations.js';
import { rowMagnitudes } from './precise-solver.js';
import { Refinement } from './refinement.js';
import { isSlightlyInfeasible } from './shortfall.js';

/** How far the bounds of variable k move outwards, in scaled units. */
type Width = (k: number) => number;

export function tolerateViolations(best: Attempt, run: SimplexRun<ScaledLp>, settings: SolveSettings): Attempt {
  const { lp } = run.state;
  const widening = new Widening(run, settings);
  const feasibility = solveWithoutCosts(lp.model, settings);
  const { outcome } = feasibility;
  if (outcome.status === 'limit-reached') return limitReached(lp, run, settings.monitor);
  if (outcome.status === 'infeasible') return isStrict(best.outcome) ? best : feasibility;
  return widening.withinPrecision() ?? (outcome.status === 'optimal' ? widening.asFarAs(outcome) : undefined) ?? best;
}

/** Takes the same steps for all models that have the same constraints, whichever engine or basis led here. */
function solveWithoutCosts(model: Model, given: SolveSettings): Attempt {
  const settings: SolveSettings = { ...given, engine: 'sparse', mayReduce: true, checkpoints: new Checkpointer() };
  const cost = new Float64Array(model.cost.length);
  const run = runSimplex({ ...model, sense: 'minimize', constant: 0, cost }, settings);
  const best = refinedAttempt(plainAttempt(run, settings), run, settings);
  if (best.outcome.status !== 'failed' && !isSlightlyInfeasible(model, best.outcome, settings.precision)) return best;
  return new Widening(run, settings).withinPrecision() ?? best;
}

/** Each method gives a verdict with a point that passes the check against the true model, or a limit, or nothing. */
class Widening {
  private readonly run: SimplexRun<ScaledLp>;
  private readonly settings: SolveSettings;
  private readonly decimals: DecimalLp;
  /** What rounding the data may do to each row. */
  private readonly rounding: Width;

  constructor(run: SimplexRun<ScaledLp>, settings: SolveSettings) {
    const { lp, value } = run.state;
    const magnitude = rowMagnitudes(lp, value);
    this.run = run;
    this.settings = settings;
    this.decimals = recoverDecimals(lp);
    this.rounding = (k) => (k < lp.n ? 0 : DATA_ROUNDING * magnitude[k - lp.n]);
  }

  /**
   * The widened rows choose the basis. Its point is taken on the true bounds, so the objective gains nothing. But that
   * moves all the violations to the basic variables, where they can be too large. Rows that were widened only by their
   * rounding may then keep their own.
   */
  withinPrecision(): Attempt | undefined {
    const { n, unit } = this.run.state.lp;
    const tolerance = WITHIN_PRECISION * 10 ** -this.settings.precision;
    const wider: Width = (k) => this.rounding(k) + (k < n ? 0 : tolerance / unit[k]);
    return this.solve(this.rounding, ['true', 'widened']) ?? this.solve(wider, ['true']);
  }

  /** Allows only the violations of a point that the check has tolerated. */
  asFarAs({ values, activities }: Optimum): Attempt | undefined {
    const { n, unit, lower, upper } = this.run.state.lp;
    const violation: Width = (k) => {
      const z = (k < n ? values[k] : -activities[k - n]) / unit[k];
      return this.rounding(k) + Math.max(0, lower[k] - z, z - upper[k]);
    };
    return this.solve(violation, ['widened']);
  }

  private solve(width: Width, pointOn: readonly ('true' | 'widened')[]): Attempt | undefined {
    const { decimals, settings } = this;
    const bounds = widened(decimals.bounds, width);
    const refined = new Refinement(decimals, bounds, settings.monitor).refine(this.run);
    if (refined.kind === 'infeasible') return undefined;
    for (const on of pointOn) {
      const attempt = preciseAttempt(decimals, refined, on === 'true' ? decimals.bounds : bounds, settings);
      if (attempt.outcome.status !== 'failed') return withTolerated(attempt, violationsIn(decimals, refined));
    }
    return undefined;
  }
}
