/**
 * The argument that Farkas multipliers and rays share. Each is a vector v, of any length, for which
 *
 *   margin = Sum(gain_j v_j) - Sum over the lines k of the largest t_k z_k with least_k <= z_k <= greatest_k
 *
 * must be positive, where t_k is line k times v. For multipliers, z is any point within the bounds; for a ray, it is
 * any duals of the right signs. Where z_k has no limit, t_k must be zero, and rounding leaves it only nearly so. Such a
 * remainder is charged at a z_k as far out as the horizon, so a positive margin proves that no z up to there refutes the
 * verdict. Margin and charge grow alike with v, and terms that cancel add to neither, so a large v gains nothing.
 */
import {
  CORRECTABLE,
  type Conditions,
  LARGEST_DUAL_CHANGE,
  NEAR_ZERO,
  PART_OF_TERM,
  ROUNDED_DATA,
  testConditions,
  type Violation,
} from './conditions.js';
import type { Lines, PreciseVector } from './lines.js';
import { PreciseSum } from './precise-sum.js';
import { NOISE, SUM_ERROR } from './rounding.js';
import { AS_GOOD_AS_INFINITE, largestOf, NEGLIGIBLE_ENTRY, smallestOf } from './scales.js';
import type { Sums } from './sums.js';

/**
 * The horizon is the model's scale, times this, times the spread of the coefficients or of the vector, whichever is
 * wider. Rows that multiply a value step by step show in the spread of the vector, which can only move the horizon out.
 */
const HORIZON = 1e6;

/** If the proof reaches only this many times the model's scale, it holds with its remainders listed as tolerated. */
const NEAR_HORIZON = 1e3;

/** A smaller margin could come from products that are too small for a double, and so were lost. */
const UNDERFLOW = 1e-250;

export interface Direction {
  readonly lines: Lines;
  readonly vector: Float64Array;
  /** A number of the model for each nonzero entry of the vector. */
  readonly gain: (j: number) => number;
  readonly least: (k: number) => number;
  readonly greatest: (k: number) => number;
  /** The size that the model's own numbers give z. */
  readonly scale: number;
}

export type DirectionFinding =
  | { readonly kind: 'holds'; readonly remainders: readonly Violation[] }
  /** The line does not cancel, and z has no limit on that side. */
  | { readonly kind: 'unlimited'; readonly line: number; readonly sum: number }
  | { readonly kind: 'no-margin'; readonly margin: number };

export function checkDirection(direction: Direction): DirectionFinding {
  const { lines, vector, least, greatest, scale } = direction;
  const sums = lines.sums(vector, lines.scratch);
  const { total, magnitude } = sums;
  const given = { high: vector };
  const largest = largestOf(vector);
  const spread = Math.max(lines.spread, largest / smallestOf(vector));
  const horizon = Math.max(scale, Math.min(scale * spread * HORIZON, AS_GOOD_AS_INFINITE));
  const within = (distance: number) => (k: number, sign: number) => {
    const z = sign > 0 ? greatest(k) : least(k);
    return Number.isFinite(z) ? z : Math.sign(sign) * distance;
  };
  const isUnlimited = (k: number, sum: number) => sum !== 0 && !Number.isFinite(sum > 0 ? greatest(k) : least(k));

  let isClean = true;
  for (let k = 0; k < total.length && isClean; k++) {
    isClean = Math.abs(total[k]) <= NOISE * magnitude[k] || !isUnlimited(k, total[k]);
  }
  if (isClean && margin(direction, given, within(horizon), sums) > UNDERFLOW) return { kind: 'holds', remainders: [] };

  // The lines that were meant to cancel are corrected, until together they cost no more than a part of the margin.
  const cancels = (k: number) => Math.abs(total[k]) <= CORRECTABLE * magnitude[k] + NEAR_ZERO * largest;
  const open = total.findIndex((sum, k) => isUnlimited(k, sum) && !cancels(k));
  if (open >= 0) return { kind: 'unlimited', line: open, sum: total[open] };
  const limit = within(horizon);
  const share = margin(direction, given, (k, sign) => (cancels(k) ? 0 : limit(k, sign))) / (4 * total.length);
  const conditions: Conditions = {
    lines,
    lower: (k) => (cancels(k) && least(k) < 0 ? 0 : -Infinity),
    upper: (k) => (cancels(k) && greatest(k) > 0 ? 0 : Infinity),
    cap: (k) => Math.abs(share) / Math.max(-limit(k, -1), limit(k, 1)),
    range: (j) => (vector[j] > 0 ? [0, Infinity] : [-Infinity, 0]),
    largestChange: LARGEST_DUAL_CHANGE,
    nearZero: NEAR_ZERO * largest,
  };
  const corrected = testConditions(conditions, given, sums);
  const remainders = corrected.violations.filter(({ line, above }) => isUnlimited(line, above ? 1 : -1));
  for (const { line, above, amount } of remainders) {
    const isRoundedData =
      amount <= Math.min(ROUNDED_DATA * magnitude[line], PART_OF_TERM * lines.smallestTerm(line, vector));
    if (!isRoundedData && !(amount <= NEGLIGIBLE_ENTRY * largestOf(lines.coefficients(line)) * smallestOf(vector))) {
      return { kind: 'unlimited', line, sum: above ? amount : -amount };
    }
  }
  const left = margin(direction, corrected.vector, remainders.length > 0 ? within(scale * NEAR_HORIZON) : limit);
  return left > UNDERFLOW ? { kind: 'holds', remainders } : { kind: 'no-margin', margin: left };
}

/**
 * A lower bound on the margin, with z_k at `limit(k, sign of t_k)`. It uses the ordinary sums where they are given, and
 * else precise ones.
 */
function margin(direction: Direction, vector: PreciseVector, limit: (k: number, sign: number) => number, sums?: Sums) {
  const { lines, gain } = direction;
  const { total, magnitude } = sums ?? lines.sums(vector.high);
  const sum = new PreciseSum();
  const { high, low } = vector;
  for (let j = 0; j < high.length; j++) if (high[j] !== 0) sum.add(gain(j), high[j], low?.[j]);
  let uncertain = 0;
  for (let k = 0; k < total.length; k++) {
    // A line adds nothing if it has no terms, or if its sign is certain and calls for a z_k of zero.
    if (magnitude[k] === 0 || (Math.abs(total[k]) > 2 * SUM_ERROR * magnitude[k] && limit(k, total[k]) === 0)) continue;
    const line = sums ? { total: total[k], rest: 0, error: SUM_ERROR * magnitude[k] } : lines.residual(k, vector, 0);
    sum.add(limit(k, line.total), -line.total, -line.rest);
    const signs = Math.abs(line.total) > 2 * line.error ? [line.total] : [-1, 1];
    for (const sign of signs) uncertain += line.error * Math.abs(limit(k, sign));
  }
  return sum.total - sum.error - uncertain;
}
