/** From the result of an integer model's relaxation to its own result, with a search only where one is needed. */
import { type IntegerOutcome, type IntegerResult, integerColumns, relativeGap } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Optimum, Result, Run, Unboundedness } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { checkVerdict } from '../verify/verify.js';
import { checkBest } from './check-plan.js';
import { fixAndSolve } from './fix-integers.js';
import { type Found, findBestPlan, type SearchOptions } from './search.js';

/** A relaxation that is this near to whole numbers is worth rounding. The check then decides. */
const NEARLY_WHOLE = 1e-9;

/** The result that needs no search: the relaxation has no verdict, is infeasible, or has a whole optimum. */
export function settledByRelaxation(model: Model, relaxed: Result, options: SolveOptions): IntegerResult | undefined {
  if (relaxed.status === 'unbounded') return undefined;
  if (relaxed.status !== 'optimal') return resultOf(relaxed, relaxed, relaxed.status === 'infeasible');
  const { values } = relaxed;
  if (integerColumns(model).some((j) => Math.abs(values[j] - Math.round(values[j])) > NEARLY_WHOLE)) return undefined;
  const plan = fixAndSolve(model, values, options);
  if (plan?.status !== 'optimal') return undefined;
  const result = optimumOf(
    model,
    relaxed,
    plan,
    { bound: plan.objective, nodes: 0, iterations: plan.iterations },
    options,
  );
  return result.verified ? result : undefined;
}

/** What is known of a model that `settledByRelaxation` left open, before any search. */
export function unsearched(relaxed: Result): IntegerResult {
  const bound = relaxed.objective ?? Infinity;
  return incomplete(relaxed, { bound, nodes: 0, iterations: 0 }, 'time');
}

/** Searches a model that `settledByRelaxation` left open. */
export async function searched(model: Model, relaxed: Result, options: SearchOptions): Promise<IntegerResult> {
  // With rational numbers, a model whose relaxation is unbounded is itself unbounded as soon as it has any plan.
  const anyPlan: Model = { ...model, cost: new Float64Array(model.cost.length), constant: 0 };
  const found = await (relaxed.status === 'optimal'
    ? findBestPlan(model, relaxed, options)
    : findBestPlan(anyPlan, { objective: 0, values: anyPlan.cost }, options));
  const { plan, stop } = found;
  if (relaxed.status === 'unbounded' && plan) return unboundedFrom(model, relaxed, plan, found, options);
  if (stop) return incomplete(relaxed, relaxed.status === 'optimal' ? found : { ...found, bound: Infinity }, stop);
  if (relaxed.status === 'optimal' && plan) return optimumOf(model, relaxed, plan, found, options);
  return resultOf({ status: 'infeasible', objective: null, proof: null }, relaxed, false, found);
}

function optimumOf(
  model: Model,
  relaxed: Optimum & Run,
  plan: Optimum & Run,
  found: Found,
  options: SolveOptions,
): IntegerResult {
  const objection = checkBest(model, plan, relaxed.duals, options.precision ?? model.precision);
  if (objection) return resultOf(plan, relaxed, false, found);
  return resultOf({ ...plan, relaxedDuals: relaxed.duals }, relaxed, true, { ...found, bound: plan.objective });
}

/** Some multiple of the relaxation's ray moves every integer variable by a whole number, so it leads from plan to plan. */
function unboundedFrom(
  model: Model,
  relaxed: Unboundedness & Run,
  { values }: Optimum,
  found: Found,
  options: SolveOptions,
): IntegerResult {
  const verdict: Unboundedness = { status: 'unbounded', objective: null, values, ray: relaxed.ray };
  const finding = checkVerdict(model, verdict, options.precision ?? model.precision);
  const outcome = finding.holds ? { ...verdict, tolerated: finding.tolerated } : failure(finding.objection);
  return resultOf(outcome, relaxed, finding.holds, { ...found, bound: Infinity });
}

function incomplete(relaxed: Result, found: Found, stop: NonNullable<Found['stop']>): IntegerResult {
  if (typeof stop === 'object') return resultOf(failure(stop.fault), relaxed, false, found);
  const best = found.plan ?? { objective: null };
  return resultOf({ ...best, status: 'limit-reached', limit: stop }, relaxed, false, found);
}

function failure(cause: string): IntegerOutcome {
  return { status: 'failed', objective: null, reason: `The search for whole numbers by HiGHS failed: ${cause}.` };
}

/** The basis is that of the plan if there is one, and else that of the relaxation. */
function resultOf(outcome: IntegerOutcome, relaxed: Run, verified: boolean, found?: Found): IntegerResult {
  const { engine, route, basis } = relaxed;
  const bound = found && Number.isFinite(found.bound) ? found.bound + 0 : null;
  const gap = relativeGap(outcome.objective, bound);
  return {
    ...{ engine, route, basis },
    ...outcome,
    iterations: relaxed.iterations + (found?.iterations ?? 0),
    verified,
    integer: { planVerified: 'duals' in outcome, bound, gap, nodes: found?.nodes ?? 0 },
  };
}
