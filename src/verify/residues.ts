/**
 * Arithmetic modulo a prime, which has no rounding error. A fraction that is zero has the residue zero, and any other
 * has it with a chance of one in 67 million, however small it is.
 */
import { decimalOf } from './precise-sum.js';

/** The largest prime below 2^26, so that a double holds the product of two residues exactly. */
const PRIME = 67_108_859;

/** a - b * c. */
export function lessProduct(a: number, b: number, c: number): number {
  const whole = a - b * c;
  return whole - Math.floor(whole / PRIME) * PRIME;
}

export function product(a: number, b: number): number {
  return lessProduct(0, -a, b);
}

/** By Euclid's algorithm. */
export function inverse(residue: number): number {
  let [remainder, next, factor, nextFactor] = [PRIME, residue, 0, 1];
  while (next !== 0) {
    const quotient = Math.floor(remainder / next);
    const left = remainder - quotient * next;
    const leftFactor = factor - quotient * nextFactor;
    remainder = next;
    next = left;
    factor = nextFactor;
    nextFactor = leftFactor;
  }
  return product(factor, 1);
}

/** Of a number of the model, which is taken as in a `PreciseSum`: as its decimal if that is short, and else as it is. */
export function residueOf(value: number): number {
  if (value === 0) return 0;
  if (Number.isInteger(value)) return product(value % PRIME, 1);
  let { digits, power } = decimalOf(value) ?? { digits: value, power: 1 };
  for (; !Number.isInteger(digits); digits *= 2) power = product(power, 2);
  return product(digits % PRIME, inverse(power % PRIME));
}
