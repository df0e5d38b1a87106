/**
 * From the end of a simplex run to a verified verdict. Most runs end with one that passes the check as it is. The rest
 * go through the `STAGES` that apply to them, in order, each of which takes the best attempt so far and may improve it.
 */

import { findLongNumbers } from '../../model/digits.js';
import type { Model } from '../../model/model.js';
import { floatsBy } from '../../runtime/arena.js';
import { fitsExactSolver, solveExactly } from '../exact/solve-exactly.js';
import type { SimplexRun } from '../lp/run.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { NEGLIGIBLE_ENTRY } from '../lp/tolerances.js';
import type { SolveSettings } from '../progress/settings.js';
import { runPrimal, runSimplex } from '../search.js';
import { type Attempt, better, isStrict, plainAttempt, refinedAttempt, verified } from './attempt.js';
import { crossedBounds } from './crossed-bounds.js';
import { withoutFarBounds } from './far-bounds.js';
import { listHiddenViolations } from './hidden-violations.js';
import { mayBeSlightlyInfeasible } from './shortfall.js';
import { mayHideViolations } from './ties.js';
import { tolerateViolations } from './tolerate.js';

export type { Attempt };

/** The run whose verdict is in doubt. */
interface Doubt {
  readonly model: Model;
  readonly run: SimplexRun<ScaledLp>;
  readonly settings: SolveSettings;
  readonly first: Attempt;
}

interface Stage {
  applies(best: Attempt, doubt: Doubt): boolean;
  improve(best: Attempt, doubt: Doubt): Attempt;
}

/** Unless the user asks for it, the exact solver gets a model of up to so many numbers, and so many steps. */
const EXACT_EFFORT = { numbers: 100_000, steps: 500 };

/** A power of two that brings the simplex method's tolerances below what the check takes for rounding error. */
const TIGHTER = 2 ** 14;

const STAGES: Record<string, Stage> = {
  /** The verdict passed, but long numbers may hide violations below rounding error. */
  confirm: {
    applies: ({ outcome }) => isStrict(outcome) && outcome.status !== 'infeasible',
    improve: (best, { run, settings }) => listHiddenViolations(best, run, settings.monitor),
  },
  /** The optimum rests on violations below the simplex method's tolerances, which a few more steps usually remove. */
  tighten: {
    applies: (_, { first, run }) => run.stop.kind === 'optimal' && !isStrict(first.outcome),
    improve: tighten,
  },
  /** The verdict failed its check or rests on a violation, so the basis is refined to that of the true verdict. */
  refine: {
    applies: (best, { first }) => best === first && !isStrict(first.outcome),
    improve: (best, { run, settings }) => refinedAttempt(best, run, settings),
  },
  /** Refinement needs a basis that doubles can factor, and a point that they can hold. Another start may give both. */
  restart: {
    applies: ({ outcome, basis }, { model, settings }) =>
      outcome.status === 'failed' || (!isStrict(outcome) && !!withoutFarBounds(model, basis, settings.precision)),
    improve: restart,
  },
  /** Doubles could not find the true verdict. */
  exact: {
    applies: ({ outcome }, { model }) => !isStrict(outcome) && suitsExactSolver(model),
    improve: settleExactly,
  },
  /** The model is infeasible by less than the precision, or has no verdict as it is written. */
  tolerate: {
    applies: ({ outcome }, { model, settings }) =>
      outcome.status === 'failed' || mayBeSlightlyInfeasible(model, outcome, settings.precision),
    improve: (best, { run, settings }) => tolerateViolations(best, run, settings),
  },
};

/** How often each stage has run in this process. Tests and `npm run check:models` read it. */
export const stageCounts = Object.fromEntries(Object.keys(STAGES).map((name) => [name, 0]));

export function certify(run: SimplexRun<ScaledLp>, settings: SolveSettings): Attempt {
  const { model } = run.state.lp;
  const first = plainAttempt(run, settings);
  if (isFinal(model, first.outcome, settings.precision, run)) return first;
  const doubt = { model, run, settings, first };
  let best = first;
  for (const [name, { applies, improve }] of Object.entries(STAGES)) {
    if (best.outcome.status === 'limit-reached' || !applies(best, doubt)) continue;
    stageCounts[name]++;
    best = improve(best, doubt);
  }
  return best;
}

/** Whether no stage could change this outcome. */
export function isFinal(
  model: Model,
  outcome: Attempt['outcome'],
  precision: number,
  run?: SimplexRun<ScaledLp>,
): boolean {
  return (
    isStrict(outcome) && !mayBeSlightlyInfeasible(model, outcome, precision) && !mayHideViolations(model, outcome, run)
  );
}

/** Goes on in smaller units, which costs a fraction of a round of refinement. */
function tighten(best: Attempt, { model, run: { state }, settings }: Doubt): Attempt {
  const { monitor, precision } = settings;
  const [cost, lower, upper] = [state.lp.cost, state.lp.lower, state.lp.upper].map((numbers) =>
    floatsBy(numbers.length, (k) => TIGHTER * numbers[k]),
  );
  const unit = floatsBy(cost.length, (k) => state.lp.unit[k] / TIGHTER);
  const lp = { ...state.lp, cost, lower, upper, unit, objectiveUnit: state.lp.objectiveUnit / TIGHTER ** 2 };
  const run = runPrimal(lp, state.status, NEGLIGIBLE_ENTRY.firstRun, monitor) as SimplexRun<ScaledLp>;
  const attempt = plainAttempt(run, settings);
  if (attempt.outcome.status !== 'optimal' || !isStrict(attempt.outcome)) return best;
  return isFinal(model, attempt.outcome, precision, run) ? attempt : listHiddenViolations(attempt, run, monitor);
}

/** Solves the whole model from the logical basis, without the far bounds that the point lay on. */
function restart(best: Attempt, { model, settings }: Doubt): Attempt {
  // Bounds that cross by less than the precision were taken as equal, which the check does not always tolerate.
  const crossed = best.outcome.status === 'failed' && crossedBounds(model, 0);
  if (crossed) return { ...best, outcome: crossed };
  const near = withoutFarBounds(model, best.basis, settings.precision) ?? model;
  const run = runSimplex(near, { ...settings, mayReduce: false });
  const { outcome, basis } = refinedAttempt(plainAttempt(run, settings), run, settings);
  // The earlier verdict is unconfirmed and is not reported, but a later solve can continue from its basis.
  if (outcome.status === 'limit-reached') return { outcome, basis: best.basis };
  if (outcome.status === 'failed') return best;
  return better({ outcome: near === model ? outcome : verified(model, outcome, settings), basis }, best);
}

/** With long numbers, the exact verdict may hang on digits that the model never had, such as the last one of a third. */
function suitsExactSolver(model: Model): boolean {
  const { costs, limits, inMatrix } = findLongNumbers(model);
  return fitsExactSolver(model, EXACT_EFFORT.numbers) && costs.length + limits.length === 0 && !inMatrix;
}

function settleExactly(best: Attempt, { model, settings }: Doubt): Attempt {
  const exact = solveExactly(model, best, settings.monitor, EXACT_EFFORT.steps);
  // A point whose violations are all below the precision shows that the model counts as feasible.
  const hasPoint = best.outcome.status === 'optimal' || best.outcome.status === 'unbounded';
  return hasPoint && exact.outcome.status === 'infeasible' ? best : better(best, exact);
}
