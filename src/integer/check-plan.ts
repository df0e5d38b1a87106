/** What the independent check can prove of an integer model. `verify` uses this too, so it must not import the solver. */
import { integerColumns, wholeRange, withIntegersFixed } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Optimum } from '../model/result.js';
import { type Finding, type Objection, rejected } from '../verify/finding.js';
import { columnSums } from '../verify/sums.js';
import { checkVerdict } from '../verify/verify.js';

/** Each integer variable must be a whole number within its bounds. There is no tolerance for a fraction. */
export function checkWhole(model: Model, values: ArrayLike<number>): Objection {
  for (const j of integerColumns(model)) {
    const [least, greatest] = wholeRange(model, j);
    const fact = `the integer variable ${model.columnNames[j]} is ${values[j]}`;
    if (!Number.isInteger(values[j])) return `${fact}, which is not a whole number`;
    if (values[j] < least || values[j] > greatest) return `${fact}, which is outside its bounds`;
  }
  return undefined;
}

/** Proves that the plan meets the model, and that it is the best of those with the same whole numbers. */
export function checkPlan(model: Model, plan: Optimum, precision: number): Finding {
  const objection = checkWhole(model, plan.values);
  return objection ? rejected(objection) : checkVerdict(withIntegersFixed(model, plan.values), plan, precision);
}

/** Proves by duals of the relaxation that nothing is better than the plan, even with fractions allowed. */
export function checkBest(model: Model, plan: Optimum, duals: Float64Array, precision: number): Objection {
  if (duals.length !== model.rowNames.length)
    return `there are ${duals.length} duals for ${model.rowNames.length} rows`;
  const prices = columnSums(model, duals).total;
  const reducedCosts = model.cost.map((cost, j) => cost - prices[j]);
  const finding = checkVerdict(model, { ...plan, duals, reducedCosts }, precision);
  if (!finding.holds) return finding.objection;
  return finding.tolerated.length > 0
    ? 'the duals of the relaxation prove the optimum only with a violation'
    : undefined;
}
