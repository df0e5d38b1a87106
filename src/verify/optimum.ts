import type { Model } from '../model/model.js';
import type { Optimum } from '../model/result.js';
import { checkFeasible, checkVector, type Objection } from './point.js';
import { columnSums, negligible, ROUNDING, rowSums, Sum, type Sums } from './sums.js';

/** However coarse the precision, the gap stays within this part of the objective (of 1, for smaller objectives). */
const LARGEST_GAP = 1e-8;

/** The point is feasible, the duals are feasible, the two objectives meet, and every figure follows from them. */
export function checkOptimum(model: Model, claim: Optimum, tolerance: number): Objection {
  const columns = model.cost.length;
  const rows = model.rowLower.length;
  const malformed =
    checkVector('values', claim.values, columns) ??
    checkVector('reduced costs', claim.reducedCosts, columns) ??
    checkVector('activities', claim.activities, rows) ??
    checkVector('duals', claim.duals, rows);
  if (malformed) return malformed;
  const activities = rowSums(model, claim.values);
  const prices = columnSums(model, claim.duals);
  return (
    checkFeasible(model, claim.values, activities, tolerance) ??
    checkFigures(model, claim, activities, prices, tolerance) ??
    checkDuality(model, claim, activities, prices, tolerance)
  );
}

function checkFigures(model: Model, claim: Optimum, activities: Sums, prices: Sums, tolerance: number): Objection {
  const objective = new Sum();
  objective.add(model.constant);
  for (let j = 0; j < model.cost.length; j++) {
    objective.add(model.cost[j] * claim.values[j]);
    const reduced = model.cost[j] - prices.total[j];
    const magnitude = Math.abs(model.cost[j]) + prices.magnitude[j];
    if (!negligible(Math.abs(reduced - claim.reducedCosts[j]), magnitude, tolerance)) {
      return `the reduced cost of ${model.columnNames[j]} is ${reduced}, not ${claim.reducedCosts[j]}`;
    }
  }
  for (let i = 0; i < claim.activities.length; i++) {
    if (!negligible(Math.abs(activities.total[i] - claim.activities[i]), activities.magnitude[i], tolerance)) {
      return `the activity of row ${model.rowNames[i]} is ${activities.total[i]}, not ${claim.activities[i]}`;
    }
  }
  if (!negligible(Math.abs(objective.total - claim.objective), objective.magnitude, 0)) {
    return `the values give the objective ${objective.total}, not ${claim.objective}`;
  }
  return undefined;
}

/**
 * For a minimum, with d = c - A'y, the gap between the objective and the dual's bound on it is
 *   Sum(y_i (activity_i - side_i)) + Sum(d_j (x_j - bound_j)),
 * where a positive multiplier takes the lower side and a negative one the upper. Dual feasibility is that each such
 * side is finite. A term is negative only by a violation that was forgiven, and may not offset the others.
 * At a far point those terms drown in rounding error, so the objective is also held against the bound itself,
 * constant + Sum(y_i side_i) + Sum(d_j bound_j), which does not depend on the point.
 */
function checkDuality(model: Model, claim: Optimum, activities: Sums, prices: Sums, tolerance: number): Objection {
  const sign = model.sense === 'maximize' ? -1 : 1;
  let gap = 0;
  let magnitude = 0;
  const dualBound = new Sum();
  dualBound.add(sign * model.constant);
  let leeway = LARGEST_GAP * Math.max(1, Math.abs(claim.objective));
  for (let i = 0; i < claim.duals.length; i++) {
    const dual = sign * claim.duals[i];
    if (dual === 0) continue;
    const side = dual > 0 ? model.rowLower[i] : model.rowUpper[i];
    if (!Number.isFinite(side)) return `the dual of row ${model.rowNames[i]} has the wrong sign: ${claim.duals[i]}`;
    gap += Math.max(0, dual * (activities.total[i] - side));
    magnitude += Math.abs(dual) * activities.magnitude[i];
    dualBound.add(dual * side);
    leeway += Math.abs(dual) * Math.min(tolerance, Math.abs(activities.total[i] - side));
  }
  for (let j = 0; j < model.cost.length; j++) {
    const reduced = sign * (model.cost[j] - prices.total[j]);
    if (Math.abs(reduced) <= ROUNDING * (Math.abs(model.cost[j]) + prices.magnitude[j])) continue;
    const bound = reduced > 0 ? model.columnLower[j] : model.columnUpper[j];
    if (Number.isFinite(bound)) {
      gap += Math.max(0, reduced * (claim.values[j] - bound));
      magnitude += Math.abs(reduced * claim.values[j]);
      dualBound.add(reduced * bound);
      leeway += Math.abs(reduced) * Math.min(tolerance, Math.abs(claim.values[j] - bound));
      leeway += ROUNDING * prices.magnitude[j] * Math.abs(bound);
    } else if (!(Math.abs(reduced) < tolerance)) {
      return `moving ${model.columnNames[j]} would improve the objective by ${Math.abs(reduced)} a unit`;
    }
  }
  const allowed = Math.min(tolerance, LARGEST_GAP) * Math.max(1, Math.abs(claim.objective));
  if (!negligible(gap, magnitude, allowed)) return `the duals leave a gap of ${gap} in the objective`;
  if (negligible(Math.abs(sign * claim.objective - dualBound.total), dualBound.magnitude, leeway)) return undefined;
  return `the duals put the objective at ${sign * dualBound.total}, not ${claim.objective}`;
}
