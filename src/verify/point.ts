/** Checks that a point is feasible, and sorts its violations into rounding error, tolerated, and too large. */

import type { Model } from '../model/model.js';
import type { Tolerated } from '../model/result.js';
import type { Checker } from './checker.js';
import {
  type Conditions,
  LARGEST_ROUNDED_DATA,
  NEAR_ZERO,
  ROUNDED_DATA,
  testConditions,
  type Violation,
} from './conditions.js';
import { findExactViolations } from './degeneracy.js';
import { type Rejection, rejected } from './finding.js';
import type { Lines, PreciseVector } from './lines.js';
import { NOISE, SUM_ERROR } from './rounding.js';
import { largestOf, NEGLIGIBLE_ENTRY, smallestOf } from './scales.js';
import { type RowSums, rowSums, type Sums } from './sums.js';

/** In a row's scale, a value counts as no larger than this, so that huge values cannot excuse a violation. */
const LARGEST_COUNTED_VALUE = 2 ** 22;

/** Past this coefficient, even the rounding error of a value near 1 can matter, and the caps shrink in proportion. */
const LARGEST_HARMLESS_COEFFICIENT = 1e10;

/** No coefficient may turn a tolerated violation into more than this, unless the precision itself is coarser. */
export const LARGEST_EFFECT = 1e-4;

/** A row is tight if a shift of this many tolerances would use up its slack, which the violation may have made. */
const TIGHT_ROW = 1e3;

/** The part of its size by which a correction may change a value. Beyond it, the reported value would be wrong. */
const LARGEST_VALUE_CHANGE = 2 ** -30;

export interface FeasiblePoint {
  readonly holds: true;
  readonly tolerated: readonly Tolerated[];
  /** The point for which the check passed. It differs from the given one by rounding error at most. */
  readonly vector: PreciseVector;
  readonly conditions: Conditions;
  /** The row sums at the given point. */
  readonly activities: RowSums;
  readonly largestValue: number;
}

export function checkPoint(
  checker: Checker,
  model: Model,
  values: Float64Array,
  tolerance: number,
): FeasiblePoint | Rejection {
  const { rows } = checker;
  const activities = rowSums(model, values, rows.scratch);
  const largestValue = checker.largestOf(values);
  const { x, outside } = withinBounds(checker, model, values);
  const sums = x === values ? activities : rowSums(model, x);
  const scales = largestValue <= LARGEST_COUNTED_VALUE ? sums.magnitude : limitedScales(model, x);
  const { conditions, doubtful } = rowConditions(checker, model, sums, scales, tolerance);
  const { vector, violations } = testConditions(conditions, { high: x }, sums, doubtful);
  if (outside.length + violations.length === 0) {
    const hidden = checker.testsDegeneracy
      ? findExactViolations(conditions, vector, sums, model.rowLower, model.rowUpper, () => true)
      : [];
    const tolerated = hidden.map(
      ({ line, amount }): Tolerated => ({ kind: 'row', name: model.rowNames[line], amount }),
    );
    return { holds: true, tolerated, vector, conditions, activities, largestValue };
  }

  const tolerated: Tolerated[] = [];
  const largestShift = largestHarmlessShift(model, rows, sums, tolerance);
  for (const j of outside) {
    const [name, amount] = [model.columnNames[j], boundViolation(model, x, j)];
    if (!(amount < Math.min(tolerance, largestShift) || amount <= ROUNDED_DATA * Math.abs(x[j]))) {
      return rejected(`variable ${name} is outside its bounds by ${amount}`);
    }
    tolerated.push({ kind: 'bound', name, amount });
  }
  for (const violation of violations) {
    const { line, amount } = violation;
    const coefficients = rows.coefficients(line);
    const smallest = smallestOf(coefficients);
    const isSmall = amount < tolerance * Math.min(1, Math.max(scales[line], smallest));
    const isTolerated =
      (isSmall && amount / smallest < largestShift) ||
      isRoundedData(violation, scales[line], sums.largestCoefficient) ||
      amount <= NEGLIGIBLE_ENTRY * Math.min(1, largestOf(coefficients));
    if (!isTolerated) return rejected(`row ${model.rowNames[line]} is violated by ${amount}`);
    tolerated.push({ kind: 'row', name: model.rowNames[line], amount });
  }
  return { holds: true, tolerated, vector, conditions, activities, largestValue };
}

export function boundViolation({ columnLower, columnUpper }: Model, x: Float64Array, j: number): number {
  return Math.max(0, columnLower[j] - x[j], x[j] - columnUpper[j]);
}

/**
 * Moves each value that is outside its bounds by mere noise onto the bound, so that the rows show whether the noise
 * mattered. Lists the variables that are still outside.
 */
function withinBounds({ run }: Checker, model: Model, values: Float64Array): { x: Float64Array; outside: number[] } {
  const { columnLower, columnUpper } = model;
  const outside: number[] = [];
  let x = values;
  const next = (from: number): number => run.findOutside(from, values.length, values, columnLower, columnUpper);
  for (let j = next(0); j >= 0; j = next(j + 1)) {
    const isNoise = boundViolation(model, values, j) <= NOISE * Math.abs(values[j]) + NEAR_ZERO;
    if (isNoise && columnLower[j] <= columnUpper[j]) {
      if (x === values) x = values.slice();
      x[j] = Math.min(Math.max(values[j], columnLower[j]), columnUpper[j]);
    } else outside.push(j);
  }
  return { x, outside };
}

/** The summed sizes of each row's terms, with no value counted as larger than LARGEST_COUNTED_VALUE. */
function limitedScales(model: Model, x: Float64Array): Float64Array {
  const counted = x.map((value) => Math.min(Math.abs(value), LARGEST_COUNTED_VALUE));
  return rowSums(model, counted).magnitude;
}

function bigCoefficientFactor(largestCoefficient: number): number {
  return Math.min(1, LARGEST_HARMLESS_COEFFICIENT / largestCoefficient);
}

/** A row's cap is the rounding error of its own side, plus at most the tolerance, taken between 1e-10 and 1e-9. */
function rowConditions({ run, rows }: Checker, model: Model, sums: RowSums, scales: Float64Array, tolerance: number) {
  const { rowLower, rowUpper, columnLower, columnUpper } = model;
  const { total, magnitude } = sums;
  const absolute = Math.min(Math.max(tolerance, 1e-10), 1e-9);
  const factor = bigCoefficientFactor(sums.largestCoefficient);
  const side = (i: number): number => Math.min(Math.abs(rowLower[i]), Math.abs(rowUpper[i]));
  const conditions: Conditions = {
    lines: rows,
    lower: (i) => rowLower[i],
    upper: (i) => rowUpper[i],
    cap: (i) => factor * (2 * SUM_ERROR * side(i) + Math.min(2 * SUM_ERROR * scales[i], absolute)),
    range: (j) => [columnLower[j], columnUpper[j]],
    largestChange: LARGEST_VALUE_CHANGE,
    nearZero: NEAR_ZERO,
  };
  const { list } = rows.scratch;
  const count = run.listDoubtfulRows(
    total.length,
    rowLower,
    rowUpper,
    total,
    magnitude,
    scales,
    factor,
    absolute,
    list,
  );
  return { conditions, doubtful: list.subarray(0, count) };
}

/** Whether the violation is no more than writing the row's numbers to 15 digits explains. */
function isRoundedData({ amount, limit }: Violation, scale: number, largestCoefficient: number): boolean {
  const part = Math.max(NOISE, ROUNDED_DATA * bigCoefficientFactor(largestCoefficient));
  return amount <= part * Math.abs(limit) + Math.min(part * scale, LARGEST_ROUNDED_DATA);
}

/**
 * A violation lets variables shift, and the rows pass that shift on to others. This is the largest shift by which no
 * row's largest coefficient carries it past its side by more than LARGEST_EFFECT.
 */
function largestHarmlessShift(model: Model, rows: Lines, { total }: Sums, tolerance: number): number {
  const effect = Math.max(tolerance, LARGEST_EFFECT);
  return total.reduce((shift, activity, i) => {
    const slack = Math.max(0, Math.min(activity - model.rowLower[i], model.rowUpper[i] - activity));
    const coefficient = largestOf(rows.coefficients(i));
    return slack > TIGHT_ROW * tolerance * coefficient ? shift : Math.min(shift, effect / coefficient);
  }, Infinity);
}
