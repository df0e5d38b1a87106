import type { Model } from '../../model/model.js';
import type { Infeasibility } from '../../model/result.js';
import { findObjection } from '../../verify/verify.js';

/** Whether the lower bound of variable k exceeds its upper by `tolerance` or more. The rows come after the columns. */
export function isCrossed(
  { columnLower, columnUpper, rowLower, rowUpper }: Model,
  k: number,
  tolerance: number,
): boolean {
  const i = k - columnLower.length;
  const excess = i < 0 ? columnLower[k] - columnUpper[k] : rowLower[i] - rowUpper[i];
  return excess > 0 && excess >= tolerance;
}

export function crossedVariables(model: Model, tolerance: number): number[] {
  const crossed: number[] = [];
  const size = model.cost.length + model.rowLower.length;
  for (let k = 0; k < size; k++) if (isCrossed(model, k, tolerance)) crossed.push(k);
  return crossed;
}

/** The verified proof of infeasibility for a model that has such a variable. */
export function crossedBounds(model: Model, tolerance: number): Infeasibility | undefined {
  const n = model.cost.length;
  for (const k of crossedVariables(model, tolerance)) {
    const proof = { kind: 'crossed-bounds', of: k < n ? 'column' : 'row', index: k < n ? k : k - n } as const;
    const verdict: Infeasibility = { status: 'infeasible', objective: null, proof };
    if (!findObjection(model, verdict, model.precision)) return verdict;
  }
  return undefined;
}
