/** Scaling works on binary exponents, as it takes the logarithms of the entries and gives powers of two. */
import {
  type Floats,
  fromHighWord,
  highWord,
  type Ints,
  type int,
  maxInt,
  minInt,
  toFloat,
  truncate,
} from '../../../runtime/kernel-language.js';
import { NEGLIGIBLE_IN_SCALING } from '../../lp/tolerances.js';

/** Keeps the products of factors and data far from overflow. */
const LARGEST_EXPONENT = 320;
/** People write 1e20 or 1e30 for "no limit"; such a number says nothing of the model's scale. */
const STAND_IN_FOR_INFINITY: number = 1e18;
/** A double's high word holds its exponent plus this bias, above 20 bits of its fraction. */
const BIAS = 1023;

/** The high word of a double, read as fixed point, is log2 of its size to within 0.09. A zero counts as 1. */
function logOf(datum: number): number {
  const size = highWord(datum) & 0x7fffffff;
  return size === 0 ? 0 : toFloat(size) / 0x100000 - BIAS;
}

export function powerOfTwo(exponent: int): number {
  return fromHighWord((maxInt(-LARGEST_EXPONENT, minInt(LARGEST_EXPONENT, exponent)) + BIAS) << 20);
}

export function nearest(exponent: number): int {
  return truncate(Math.floor(exponent + 0.5));
}

/** The size of a bound or cost; 0 for one that says nothing of the model's scale. */
export function sizeOf(datum: number): number {
  return Math.abs(datum) < STAND_IN_FOR_INFINITY ? Math.abs(datum) : 0;
}

/** The mean exponent of some data once they are scaled. Tiny data count only if there are no others. */
export class MeanExponent {
  private sum: number = 0;
  private count: number = 0;
  private tinySum: number = 0;
  private tinyCount: number = 0;

  add(datum: number, exponent: number): void {
    const size = sizeOf(datum);
    if (size === 0) return;
    const scaled = logOf(size) + exponent;
    if (size < NEGLIGIBLE_IN_SCALING) {
      this.tinySum += scaled;
      this.tinyCount++;
    } else {
      this.sum += scaled;
      this.count++;
    }
  }

  typical(): int {
    return nearest(this.count > 0 ? this.sum / this.count : this.tinySum / Math.max(1, this.tinyCount));
  }
}

/**
 * Sums the exponents of every `step`-th entry of each column, and counts them, by line: the n columns and then the rows.
 * Successive columns start at different offsets.
 */
export function sumExponents(
  n: int,
  start: Ints,
  index: Ints,
  value: Floats,
  step: int,
  sums: Floats,
  counts: Ints,
): void {
  for (let j = 0; j < n; j++) {
    let sum: number = 0;
    let count = 0;
    for (let e = start[j] + (j % step), end = start[j + 1]; e < end; e += step, count++) {
      const log = logOf(value[e]);
      const line = n + index[e];
      sum += log;
      sums[line] += log;
      counts[line] += 1;
    }
    sums[j] = sum;
    counts[j] = count;
  }
}
