/**
 * Farkas multipliers y combine the rows into one, which demands (A'y)'x >= Sum(y_i side_i). Its shortfall is by how much
 * that exceeds the most that the bounds allow. These sums only guide the search; the check makes its own.
 */
import type { Model } from '../../model/model.js';
import { ROUNDING_ERROR } from '../lp/tolerances.js';

export interface Total {
  readonly total: number;
  /** The summed sizes of the terms. */
  readonly magnitude: number;
}

/** Sum(y_i side_i). It is -Infinity if a row lacks the side that its multiplier calls for. */
export function demanded({ rowLower, rowUpper }: Model, y: Float64Array): Total {
  let total = 0;
  let magnitude = 0;
  for (let i = 0; i < y.length; i++) {
    const term = y[i] === 0 ? 0 : y[i] * (y[i] > 0 ? rowLower[i] : rowUpper[i]);
    total += term;
    magnitude += Math.abs(term);
  }
  return { total, magnitude };
}

/** The largest (A'y)'x within the bounds, without the columns that should have cancelled. */
export function allowed({ matrix, columnLower, columnUpper }: Model, y: Float64Array): Total {
  const { start, index, value } = matrix;
  let total = 0;
  let magnitude = 0;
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
    total += sum * bound;
    magnitude += size * Math.abs(bound);
  }
  return { total, magnitude };
}
