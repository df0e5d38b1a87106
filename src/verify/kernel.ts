/**
 * The check's passes over all rows or all columns. They add up in ordinary precision and find the lines that need a
 * closer look. Their compensated sums repeat the core's on purpose, so that one mistake cannot affect both.
 * A pass that looks for a fault returns the first place that has one, or -1.
 */
import { bit, clearFloats, type Floats, type Ints, type int } from '../runtime/kernel-language.js';
import { NOISE, ROUNDING, SUM_ERROR } from './rounding.js';

export { newFloats, newInts } from '../runtime/kernel-language.js';

/** In a shorter column, passing over the zeros of a vector saves nothing. */
const LONG_COLUMN = 16;

/** a + b less its rounded value, exactly (Knuth). */
export function sumError(a: number, b: number): number {
  const sum = a + b;
  const taken = sum - a;
  return a - (sum - taken) + (b - taken);
}

/** Whether an amount is below the absolute tolerance, or within rounding error at this magnitude. NaN never is. */
export function negligible(amount: number, magnitude: number, tolerance: number): boolean {
  return magnitude < Infinity && (amount < tolerance || amount <= ROUNDING * magnitude);
}

/**
 * Whether the ordinary sums show that a line holds, though they may be off by `error`. `miss` is how far their total
 * lies beyond a limit, and is negative within it.
 */
export function surelyHolds(miss: number, error: number, magnitude: number, cap: number): boolean {
  // A line that is safely within its limit passes the first test too, so that branch is predicted well.
  return (miss <= NOISE * magnitude && miss + error <= cap) || miss + error <= 0;
}

export function findNotFinite(length: int, vector: Floats): int {
  for (let k = 0; k < length; k++) if (!(Math.abs(vector[k]) < Infinity)) return k;
  return -1;
}

/** The largest absolute value below `limit`, or 0. */
export function largestBelow(length: int, vector: Floats, limit: number): number {
  let largest: number = 0;
  for (let k = 0; k < length; k++) {
    const size = Math.abs(vector[k]);
    if (bit(size > largest) & bit(size < limit)) largest = size;
  }
  return largest;
}

/** Looks from `from` on for a value outside its bounds. */
export function findOutside(from: int, n: int, x: Floats, lower: Floats, upper: Floats): int {
  for (let j = from; j < n; j++) if (!(x[j] >= lower[j] && x[j] <= upper[j])) return j;
  return -1;
}

/** constant + c'x. Its total and its magnitude go into `result`. */
export function sumObjective(n: int, constant: number, cost: Floats, x: Floats, result: Floats): void {
  let high = constant;
  let low: number = 0;
  let magnitude = Math.abs(constant);
  for (let j = 0; j < n; j++) {
    const term = cost[j] * x[j];
    low += sumError(high, term);
    high += term;
    magnitude += Math.abs(term);
  }
  result[0] = high + low;
  result[1] = magnitude;
}

/** A x. Returns the largest coefficient of any variable that is not zero. */
export function sumRows(
  n: int,
  m: int,
  start: Ints,
  index: Ints,
  value: Floats,
  x: Floats,
  total: Floats,
  magnitude: Floats,
  low: Floats,
): number {
  let largestCoefficient: number = 0;
  clearFloats(total, m);
  clearFloats(magnitude, m);
  clearFloats(low, m);
  for (let j = 0; j < n; j++) {
    const xj = x[j];
    if (xj === 0) continue;
    for (let e = start[j], end = start[j + 1]; e < end; e++) {
      const i = index[e];
      const entry = value[e];
      const term = entry * xj;
      const before = total[i];
      if (Math.abs(entry) > largestCoefficient) largestCoefficient = Math.abs(entry);
      low[i] += sumError(before, term);
      total[i] = before + term;
      magnitude[i] += Math.abs(term);
    }
  }
  for (let i = 0; i < m; i++) total[i] += low[i];
  return largestCoefficient;
}

/** A'y. `used` is room for m numbers. */
export function sumColumns(
  n: int,
  m: int,
  start: Ints,
  index: Ints,
  value: Floats,
  y: Floats,
  total: Floats,
  magnitude: Floats,
  used: Ints,
): void {
  let usedCount = -1;
  for (let j = 0; j < n; j++) {
    const first = start[j];
    const end = start[j + 1];
    let high: number = 0;
    let low: number = 0;
    let size: number = 0;
    const isFull = end - first === m && m >= LONG_COLUMN;
    if (isFull && usedCount < 0) usedCount = listNonzeros(m, y, used);
    // A full column usually lists its rows in order, and then only those with a multiplier need be visited.
    const skipsZeros = isFull && hasRowsInOrder(index, first, used, usedCount);
    for (let t = 0, count = skipsZeros ? usedCount : end - first; t < count; t++) {
      const e = first + (skipsZeros ? used[t] : t);
      const term = value[e] * y[index[e]];
      low += sumError(high, term);
      high += term;
      size += Math.abs(term);
    }
    total[j] = high + low;
    magnitude[j] = size;
  }
}

export function listNonzeros(length: int, vector: Floats, list: Ints): int {
  let count = 0;
  for (let k = 0; k < length; k++) if (vector[k] !== 0) list[count++] = k;
  return count;
}

function hasRowsInOrder(index: Ints, first: int, rows: Ints, count: int): boolean {
  for (let t = 0; t < count; t++) if (index[first + rows[t]] !== rows[t]) return false;
  return true;
}

/** Lists the rows that may not hold, with the cap factor * min(2 SUM_ERROR scale, absolute). Returns their number. */
export function listDoubtfulRows(
  m: int,
  lower: Floats,
  upper: Floats,
  total: Floats,
  magnitude: Floats,
  scale: Floats,
  factor: number,
  absolute: number,
  list: Ints,
): int {
  let count = 0;
  for (let i = 0; i < m; i++) {
    const size = magnitude[i];
    const error = SUM_ERROR * size;
    const cap = factor * Math.min(2 * SUM_ERROR * scale[i], absolute);
    if (surelyHolds(total[i] - upper[i], error, size, cap) && surelyHolds(lower[i] - total[i], error, size, cap))
      continue;
    list[count++] = i;
  }
  return count;
}

/**
 * The same for columns whose variable has room to move and may gain by it. `sign` is 1 for a minimum, and else -1.
 * `cap` must not exceed the cap of any column, so that the list can only be too long.
 */
export function listDoubtfulColumns(
  n: int,
  sign: number,
  cost: Floats,
  lower: Floats,
  upper: Floats,
  x: Floats,
  price: Floats,
  magnitude: Floats,
  cap: number,
  list: Ints,
): int {
  let count = 0;
  for (let j = 0; j < n; j++) {
    const gain = sign * (price[j] - cost[j]);
    const size = magnitude[j];
    const error = SUM_ERROR * size;
    // Whether a variable has room cannot be predicted, so these tests take no branches.
    const mayRise = bit(upper[j] > x[j]) & (bit(gain > NOISE * size) | bit(!(gain + error <= cap)));
    const mayFall = bit(x[j] > lower[j]) & (bit(-gain > NOISE * size) | bit(!(error - gain <= cap)));
    if (mayRise | mayFall) list[count++] = j;
  }
  return count;
}

/** Lists the lines that have terms, and whose total is within rounding error of one of two limits. */
export function listNearLimits(
  length: int,
  first: Floats,
  second: Floats,
  total: Floats,
  magnitude: Floats,
  list: Ints,
): int {
  let count = 0;
  for (let k = 0; k < length; k++) {
    const near = ROUNDING * magnitude[k];
    if (bit(Math.abs(total[k] - first[k]) < near) | bit(Math.abs(total[k] - second[k]) < near)) list[count++] = k;
  }
  return count;
}

export function findWrongReducedCost(
  n: int,
  given: Floats,
  cost: Floats,
  price: Floats,
  magnitude: Floats,
  tolerance: number,
): int {
  for (let j = 0; j < n; j++) {
    if (!negligible(Math.abs(cost[j] - price[j] - given[j]), Math.abs(cost[j]) + magnitude[j], tolerance)) return j;
  }
  return -1;
}

export function findWrongActivity(m: int, given: Floats, total: Floats, magnitude: Floats, tolerance: number): int {
  for (let i = 0; i < m; i++) if (!negligible(Math.abs(total[i] - given[i]), magnitude[i], tolerance)) return i;
  return -1;
}

/** Looks for a dual whose row lacks the side that its sign calls for. */
export function findWrongSign(m: int, y: Floats, ifPositive: Floats, ifNegative: Floats): int {
  for (let i = 0; i < m; i++) {
    const lacksFirst = bit(y[i] > 0) & bit(Math.abs(ifPositive[i]) === Infinity);
    if (lacksFirst | (bit(y[i] < 0) & bit(Math.abs(ifNegative[i]) === Infinity))) return i;
  }
  return -1;
}

/** Sums the terms sign y_i (activity_i - side_i) into `result`: the positive ones, the negative ones, the magnitude. */
export function sumSlackness(
  m: int,
  sign: number,
  y: Floats,
  ifPositive: Floats,
  ifNegative: Floats,
  total: Floats,
  magnitude: Floats,
  result: Floats,
): void {
  let positive: number = 0;
  let negative: number = 0;
  let size: number = 0;
  for (let i = 0; i < m; i++) {
    if (y[i] === 0) continue;
    const sides = y[i] > 0 ? ifPositive : ifNegative;
    const term = sign * y[i] * (total[i] - sides[i]);
    positive += (Math.abs(term) + term) / 2;
    negative += (Math.abs(term) - term) / 2;
    size += Math.abs(y[i]) * magnitude[i];
  }
  result[0] = positive;
  result[1] = negative;
  result[2] = size;
}
