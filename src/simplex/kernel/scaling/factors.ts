/** Choosing and applying the factors of scaling. The arrays `row` and `column` first hold exponents, and in the end the factors. */
import { type Floats, type Ints, type int, newFloats, newInts, toFloat } from '../../../runtime/kernel-language.js';
import { MeanExponent, nearest, powerOfTwo, sumExponents } from './exponents.js';

const MOST_PASSES = 20;
/** A pass that moves the exponents by less than this, as a root mean square, ends the search. */
const SETTLED: number = 0.12;

/** Minimises Sum((log|a_ij| + row_i + column_j)^2) (Curtis and Reid, 1972), one side at a time. */
export function balance(n: int, m: int, start: Ints, index: Ints, value: Floats, row: Floats, column: Floats): void {
  const sums = newFloats(n + m);
  const counts = newInts(n + m);
  const columnPart = newFloats(m);
  sumExponents(n, start, index, value, 1, sums, counts);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    let moved: number = 0;
    for (let i = 0; i < m; i++) {
      const exponent: number = counts[n + i] === 0 ? 0 : -(sums[n + i] + columnPart[i]) / toFloat(counts[n + i]);
      moved += (exponent - row[i]) * (exponent - row[i]);
      row[i] = exponent;
      columnPart[i] = 0;
    }
    if (pass > 0 && moved < SETTLED * SETTLED * toFloat(m)) return;
    for (let j = 0; j < n; j++) {
      if (counts[j] === 0) continue;
      const end = start[j + 1];
      let sum = sums[j];
      for (let e = start[j]; e < end; e++) sum += row[index[e]];
      const exponent = -sum / toFloat(counts[j]);
      column[j] = exponent;
      for (let e = start[j]; e < end; e++) columnPart[index[e]] += exponent;
    }
  }
}

/** A row's bounds are multiplied by its factor, and a column's divided, so `sign` is 1 or -1. */
export function addBounds(
  mean: MeanExponent,
  count: int,
  lower: Floats,
  upper: Floats,
  exponent: Floats,
  sign: number,
): void {
  for (let k = 0; k < count; k++) {
    mean.add(lower[k], sign * exponent[k]);
    mean.add(upper[k], sign * exponent[k]);
  }
}

/**
 * Rounds the exponents to factors, and returns the factor of the costs. Adding t to every row's exponent and -t to
 * every column's changes no entry, which is used to bring the bounds near 1.
 */
export function takeFactors(bounds: MeanExponent, n: int, m: int, cost: Floats, row: Floats, column: Floats): number {
  const shift = bounds.typical();
  const costs = new MeanExponent();
  for (let i = 0; i < m; i++) row[i] = powerOfTwo(nearest(row[i]) - shift);
  for (let j = 0; j < n; j++) {
    costs.add(cost[j], column[j] + toFloat(shift));
    column[j] = powerOfTwo(nearest(column[j]) + shift);
  }
  return powerOfTwo(-costs.typical());
}

export function scaleEntries(n: int, start: Ints, index: Ints, value: Floats, row: Floats, column: Floats): void {
  for (let j = 0; j < n; j++) {
    const factor = column[j];
    for (let e = start[j], end = start[j + 1]; e < end; e++) value[e] *= row[index[e]] * factor;
  }
}
