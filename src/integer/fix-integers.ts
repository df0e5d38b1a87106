/** Turns a point whose integer variables are nearly whole into a checked plan. */
import { integerColumns, withIntegersFixed } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { solve } from '../simplex/solve.js';
import { checkPlan, checkWhole } from './check-plan.js';

/**
 * Fixes each integer variable at the whole number nearest to the point, and solves for the others. The result is
 * optimal only if it has passed the check as a plan of the model. It is undefined if rounding leaves the bounds.
 */
export function fixAndSolve(model: Model, point: Float64Array, options: SolveOptions): Result | undefined {
  // Adding 0 turns -0 into 0.
  const whole = point.map((value) => Math.round(value) + 0);
  if (checkWhole(model, whole)) return undefined;
  const result = solve(withIntegersFixed(model, whole), { ...options, route: 'primal', basis: undefined });
  // A verdict that only fractions could prove has been checked in fractions, in which the fixed values are exact.
  if (result.status !== 'optimal' || result.exact) return result;

  // A fixed variable in the basis is computed, and may be off by rounding error.
  for (const j of integerColumns(model)) result.values[j] = whole[j];
  return checkPlan(model, result, options.precision ?? model.precision).holds ? result : undefined;
}
