/**
 * The model in whole numbers: minimise cost'z subject to Sum(column_k z_k) = 0 and lower <= z <= upper. The variables
 * k < n are the model's own, and n + i is the activity of row i. Each row is multiplied by its common denominator.
 */
import type { ExactModel } from '../../model/exact-model.js';
import type { Fraction } from '../../model/fraction.js';
import { lcm } from './euclid.js';

export interface IntegerColumn {
  readonly index: readonly number[];
  readonly value: readonly bigint[];
}

/** Fractions over one positive denominator, which spares a greatest common divisor at every operation. */
export interface RationalVector {
  readonly numerators: readonly bigint[];
  readonly denominator: bigint;
}

export interface IntegerLp {
  readonly n: number;
  readonly m: number;
  readonly columns: readonly IntegerColumn[];
  /** The model's costs times `costScale`, which is negative for a maximum. */
  readonly cost: readonly bigint[];
  readonly costScale: bigint;
  /** The model's bounds times `boundScale`, so every value of z is scaled likewise. */
  readonly lower: readonly (bigint | undefined)[];
  readonly upper: readonly (bigint | undefined)[];
  readonly boundScale: bigint;
}

export function integerLp({ sense, cost, columns, lower, upper }: ExactModel): IntegerLp {
  const n = cost.length;
  const m = lower.length - n;
  const rowScales = zeros(m).fill(1n);
  for (const entries of columns) {
    for (const { row, value } of entries) rowScales[row] = lcm(rowScales[row], value.denominator);
  }
  const costScale = (sense === 'maximize' ? -1n : 1n) * commonDenominator(cost);
  const boundScale = commonDenominator([...lower, ...upper]);
  return {
    n,
    m,
    columns: [
      ...columns.map((entries) => ({
        index: entries.map(({ row }) => row),
        value: entries.map(({ row, value }) => scaled(value, rowScales[row])),
      })),
      ...rowScales.map((scale, row) => ({ index: [row], value: [-scale] })),
    ],
    cost: [...cost.map((value) => scaled(value, costScale)), ...zeros(m)],
    costScale,
    lower: lower.map((bound) => bound && scaled(bound, boundScale)),
    upper: upper.map((bound) => bound && scaled(bound, boundScale)),
    boundScale,
  };
}

export function zeros(length: number): bigint[] {
  return new Array<bigint>(length).fill(0n);
}

export function dot({ index, value }: IntegerColumn, vector: readonly bigint[]): bigint {
  let sum = 0n;
  for (let e = 0; e < index.length; e++) if (vector[index[e]] !== 0n) sum += value[e] * vector[index[e]];
  return sum;
}

/** Adds the column, times the factor, to `sums`. */
export function addColumn(sums: bigint[], { index, value }: IntegerColumn, factor: bigint): void {
  if (factor !== 0n) for (let e = 0; e < index.length; e++) sums[index[e]] += value[e] * factor;
}

function commonDenominator(fractions: readonly (Fraction | undefined)[]): bigint {
  return fractions.reduce((common, fraction) => (fraction ? lcm(common, fraction.denominator) : common), 1n);
}

function scaled({ numerator, denominator }: Fraction, scale: bigint): bigint {
  return numerator * (scale / denominator);
}
