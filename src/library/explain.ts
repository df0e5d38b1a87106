import { explain as findExplanation } from '../analysis/explain.js';
import { type IntegerResult, linearPart } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import { validModel } from '../model/valid-model.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { type NamedResult, namedResult } from '../report/json.js';
import { findObjection } from '../verify/verify.js';
import { fieldsOf } from './arguments.js';
import type { ScenarioResult } from './sweep.js';

interface ExplainOptions {
  /** Seconds to spend on ranges or a conflict; `explanation` says if they ran out. Default: 10. */
  readonly timeLimit?: number;
}

/**
 * A result by name, as the JSON report has it: with the ranges of an optimum, the conflict of an infeasible model, or
 * the runaway variables of an unbounded one. A result of `sweep` is explained with its scenario's changes.
 */
export function explain(
  model: Model,
  given: Result | ScenarioResult | IntegerResult,
  options: ExplainOptions = {},
): NamedResult {
  const valid = validModel(model);
  const { timeLimit = 10 } = fieldsOf(() => 'options', options, ['timeLimit']);
  if (typeof timeLimit !== 'number' || !(timeLimit >= 0)) throw wrongArgument('timeLimit', '0 or more', timeLimit);
  if (!given?.status || given.basis?.length !== model.columnNames.length + model.rowNames.length) {
    throw wrongArgument('result', 'what solve, solveInteger or sweep gave for this model', given);
  }
  // `solve` and `sweep` take an integer model only to solve its relaxation.
  const whole = 'model' in given ? given.model : 'integer' in given ? valid : { ...valid, integer: undefined };
  const linear = linearPart(whole, given);
  if (!linear) return namedResult(whole, given);
  const { model: solved, result } = linear;
  if (result.status === 'limit-reached' || result.status === 'failed') return namedResult(whole, given);

  // The result may have been found at a coarser precision than the model's, and an exact one holds in fractions only.
  const objection =
    !result.exact && findObjection(solved, result, solved.precision) && findObjection(solved, result, 0);
  if (objection) throw new RangeError(`result belongs to another model: ${objection}.`);

  const deadline = performance.now() + 1000 * timeLimit;
  const found = findExplanation(solved, result, timeLimit);
  return namedResult(whole, given, { found, outOfTime: performance.now() >= deadline });
}
