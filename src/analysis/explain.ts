import { exactConflict } from '../model/exact-proof.js';
import type { Explanation } from '../model/explanation.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import { findConflict } from './conflict.js';
import { findRanges } from './ranging.js';

/**
 * Finds the ranges of an optimum, or the conflict of an infeasible model, within a time limit. An unbounded model is
 * explained by its ray already.
 */
export function explain(model: Model, result: Result, seconds: number): Explanation | undefined {
  const deadline = performance.now() + 1000 * seconds;
  const secondsLeft = (): number => Math.max(0, deadline - performance.now()) / 1000;
  if (result.status === 'optimal') return findRanges(model, result, secondsLeft);
  if (result.exact) return exactConflict(result.exact);
  return result.status === 'infeasible' ? findConflict(model, result.proof, secondsLeft) : undefined;
}

/** Like `explain`, but without the ranges of an optimum, which take many times as long as a scenario's solve. */
export function explainConflict(model: Model, result: Result, seconds: number): Explanation | undefined {
  return result.status === 'infeasible' ? explain(model, result, seconds) : undefined;
}
