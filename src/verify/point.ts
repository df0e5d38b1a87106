import type { Model } from '../model/model.js';
import { negligible, type Sums } from './sums.js';

/** Why a check failed; undefined where it passed. */
export type Objection = string | undefined;

export function checkVector(what: string, vector: Float64Array, length: number): Objection {
  if (vector.length !== length) return `there are ${vector.length} ${what} where the model needs ${length}`;
  for (let k = 0; k < length; k++) {
    if (!Number.isFinite(vector[k])) return `entry ${k + 1} of the ${what} is ${vector[k]}`;
  }
  return undefined;
}

/** x lies within its bounds, and its activities within the rows' sides. */
export function checkFeasible(model: Model, x: Float64Array, activities: Sums, tolerance: number): Objection {
  for (let j = 0; j < x.length; j++) {
    const violation = Math.max(model.columnLower[j] - x[j], x[j] - model.columnUpper[j]);
    if (!negligible(violation, Math.abs(x[j]), tolerance)) {
      return `variable ${model.columnNames[j]} is outside its bounds by ${violation}`;
    }
  }
  const { total, magnitude } = activities;
  for (let i = 0; i < total.length; i++) {
    const violation = Math.max(model.rowLower[i] - total[i], total[i] - model.rowUpper[i]);
    if (!negligible(violation, magnitude[i], tolerance)) return `row ${model.rowNames[i]} is violated by ${violation}`;
  }
  return undefined;
}
