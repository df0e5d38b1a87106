import { BASIC } from '../../../model/result.js';
import type { Bytes, Floats, Ints, int } from '../../../runtime/kernel-language.js';
import { ROUNDING_ERROR } from '../../lp/tolerances.js';

/**
 * reduced := cost - [A I]'y, with zero for basic variables and for what is only rounding error. A has n columns and m
 * rows, and is stored as in `SparseMatrix`.
 */
export function priceAll(
  start: Ints,
  index: Ints,
  value: Floats,
  n: int,
  m: int,
  status: Bytes,
  cost: Floats,
  y: Floats,
  reduced: Floats,
): void {
  for (let j = 0; j < n; j++) {
    reduced[j] = 0;
    if (status[j] === BASIC) continue;
    let sum = cost[j];
    let magnitude = Math.abs(sum);
    for (let e = start[j], end = start[j + 1]; e < end; e++) {
      const term = value[e] * y[index[e]];
      sum -= term;
      magnitude += Math.abs(term);
    }
    if (Math.abs(sum) > ROUNDING_ERROR * magnitude) reduced[j] = sum;
  }
  for (let i = 0; i < m; i++) reduced[n + i] = status[n + i] === BASIC ? 0 : cost[n + i] - y[i];
}
