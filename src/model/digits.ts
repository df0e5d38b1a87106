/** How many digits a model's numbers have. A long number was probably rounded when it was written. */
import type { Model } from './model.js';

/** What rounding to this many digits does to a row is well above the rounding error of doubles. */
const FEW_DIGITS = 11;
/** All the powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The power of ten that moves so many digits of x before the point, as far as doubles hold it. */
export function scaleFor(x: number, digits: number): number {
  const places = digits - 1 - Math.floor(Math.log10(Math.abs(x)));
  return POWERS_OF_TEN[Math.max(0, Math.min(places, POWERS_OF_TEN.length - 1))];
}

/** Whether a number has a fractional part and more than FEW_DIGITS digits. */
function isLong(x: number): boolean {
  // Most numbers are whole, or small with few places, and are spared the logarithm.
  if (Math.floor(x) === x || (Math.abs(x) < 1e5 && Math.round(x * 1e6) / 1e6 === x)) return false;
  const scale = scaleFor(x, FEW_DIGITS);
  return Math.round(x * scale) / scale !== x;
}

/** The variables that have a long cost, those that have a long bound or side, and whether the matrix has a long entry. */
export interface LongNumbers {
  readonly costs: readonly number[];
  readonly limits: readonly number[];
  readonly inMatrix: boolean;
}

/** By default it looks at all variables, and at the entries of all columns. A variable may be listed twice. */
export function findLongNumbers(model: Model, variables?: Int32Array, columns?: readonly number[]): LongNumbers {
  const { cost, columnLower, columnUpper, rowLower, rowUpper, matrix } = model;
  const n = cost.length;
  const costs: number[] = [];
  const limits: number[] = [];
  for (let t = 0, count = variables ? variables.length : n + rowLower.length; t < count; t++) {
    const k = variables ? variables[t] : t;
    if (k < n && isLong(cost[k])) costs.push(k);
    if (isLong(k < n ? columnLower[k] : rowLower[k - n]) || isLong(k < n ? columnUpper[k] : rowUpper[k - n]))
      limits.push(k);
  }
  const inColumns = (from: number, to: number): boolean =>
    anyIsLong(matrix.value, matrix.start[from], matrix.start[to]);
  return { costs, limits, inMatrix: columns ? columns.some((j) => inColumns(j, j + 1)) : inColumns(0, n) };
}

function anyIsLong(numbers: Float64Array, from: number, to: number): boolean {
  for (let e = from; e < to; e++) if (isLong(numbers[e])) return true;
  return false;
}
