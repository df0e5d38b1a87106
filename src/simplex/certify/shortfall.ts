/**
 * Farkas multipliers y combine the rows into one, which demands (A'y)'x >= Sum(y_i side_i). Its shortfall is by how much
 * that exceeds the most that the bounds allow. These sums only guide the search; the check makes its own.
 */

import type { Model } from '../../model/model.js';
import { largestOf } from '../lp/run.js';
import { ROUNDING_ERROR, SLIGHT_SHORTFALL, WITHIN_PRECISION } from '../lp/tolerances.js';
import type { Attempt } from './attempt.js';

export interface Total {
  readonly total: number;
  /** The summed sizes of the terms. */
  readonly magnitude: number;
  /** The summed sizes of the factors by which the sides or bounds are multiplied. */
  readonly weight: number;
}

/** Sum(y_i side_i). It is -Infinity if a row lacks the side that its multiplier calls for. */
export function demanded({ rowLower, rowUpper }: Model, y: Float64Array): Total {
  let total = 0;
  let magnitude = 0;
  let weight = 0;
  for (let i = 0; i < y.length; i++) {
    const term = y[i] === 0 ? 0 : y[i] * (y[i] > 0 ? rowLower[i] : rowUpper[i]);
    total += term;
    magnitude += Math.abs(term);
    weight += Math.abs(y[i]);
  }
  return { total, magnitude, weight };
}

/** The largest (A'y)'x within the bounds, without the columns that should have cancelled. */
export function allowed({ matrix, columnLower, columnUpper }: Model, y: Float64Array): Total {
  const { start, index, value } = matrix;
  const most = { total: 0, magnitude: 0, weight: 0 };
  for (let j = 0; j < columnLower.length; j++) {
    let sum = 0;
    let size = 0;
    for (let e = start[j], end = start[j + 1]; e < end; e++) {
      const term = value[e] * y[index[e]];
      sum += term;
      size += Math.abs(term);
    }
    const bound = sum > 0 ? columnUpper[j] : columnLower[j];
    if (Math.abs(sum) <= ROUNDING_ERROR * size || !Number.isFinite(bound)) continue;
    most.total += sum * bound;
    most.magnitude += size * Math.abs(bound);
    most.weight += Math.abs(sum);
  }
  return most;
}

/** Whether violations that count as zero might undo this proof: one below the precision, or any within rounding. */
export function isSlightlyInfeasible(model: Model, outcome: Attempt['outcome'], precision: number): boolean {
  return isUndoneBy(model, outcome, (y) => WITHIN_PRECISION * 10 ** -precision * largestOf(y));
}

/** Whether any number of such violations might. If not, no other proof or point can change the verdict. */
export function mayBeSlightlyInfeasible(model: Model, outcome: Attempt['outcome'], precision: number): boolean {
  return isUndoneBy(model, outcome, (_, weight) => 10 ** -precision * weight);
}

function isUndoneBy(model: Model, outcome: Attempt['outcome'], worth: (y: Float64Array, weight: number) => number) {
  if (outcome.status !== 'infeasible' || outcome.proof.kind !== 'farkas') return false;
  const y = outcome.proof.multipliers;
  const [rows, bounds] = [demanded(model, y), allowed(model, y)];
  const rounding = SLIGHT_SHORTFALL * (rows.magnitude + bounds.magnitude);
  return rows.total - bounds.total < Math.max(worth(y, rows.weight + bounds.weight), rounding);
}
