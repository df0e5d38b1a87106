/**
 * Euclid's algorithm for long integers, by Lehmer's method (Knuth, The Art of Computer Programming, 4.5.2): the leading
 * bits of two numbers decide their next dozen or so quotients, which are then applied to the whole numbers at once.
 */
import { abs, bitsOf, type Fraction } from '../../model/fraction.js';

/** With this many leading bits, every step on them is exact in doubles. */
const LEADING_BITS = 50;

/** The steps that take the pair (u, v) to (a u + b v, c u + d v). */
type Steps = readonly [a: bigint, b: bigint, c: bigint, d: bigint];

export function gcd(a: bigint, b: bigint): bigint {
  const [u, v] = [abs(a), abs(b)];
  return v === 0n ? u : remainders(v, u % v, 0n)[0];
}

export function lcm(a: bigint, b: bigint): bigint {
  return a % b === 0n ? a : a * (b / gcd(a, b));
}

/**
 * Rational reconstruction (Wang): the denominator d of the fraction n / d with n = residue * d (mod modulus), where
 * neither exceeds the bound in size. If 2 bound^2 < modulus, there is at most one such fraction.
 */
export function reconstructDenominator(residue: bigint, modulus: bigint, bound: bigint): bigint | undefined {
  // Each remainder is congruent to its cofactor times the residue.
  let cofactors = [0n, 1n];
  remainders(modulus, ((residue % modulus) + modulus) % modulus, bound, ([a, b, c, d]) => {
    cofactors = [a * cofactors[0] + b * cofactors[1], c * cofactors[0] + d * cofactors[1]];
  });
  return abs(cofactors[1]) <= bound ? abs(cofactors[1]) : undefined;
}

export function lowestTerms({ numerator, denominator }: Fraction): Fraction {
  const common = gcd(numerator, denominator);
  return { numerator: numerator / common, denominator: denominator / common };
}

/** Runs from first > second until the smaller remainder is at most `bound`, and returns the last two remainders. */
function remainders(first: bigint, second: bigint, bound: bigint, onSteps?: (steps: Steps) => void): [bigint, bigint] {
  let [u, v] = [first, second];
  let shift = bitsOf(u) - LEADING_BITS;
  while (v > bound) {
    const leading = Number(u >> BigInt(shift));
    shift = (leading === 0 ? bitsOf(u) : shift + Math.floor(Math.log2(leading)) + 1) - LEADING_BITS;
    const steps = certainSteps(Number(u >> BigInt(shift)), Number(v >> BigInt(shift))) ?? [0n, 1n, 1n, -(u / v)];
    [u, v] = [steps[0] * u + steps[1] * v, steps[2] * u + steps[3] * v];
    onSteps?.(steps);
  }
  return [u, v];
}

/** The steps whose quotients are the same whatever bits follow the leading ones, if there are any. */
function certainSteps(leadingU: number, leadingV: number): Steps | undefined {
  let [u, v, a, b, c, d] = [leadingU, leadingV, 1, 0, 0, 1];
  while (v + c !== 0 && v + d !== 0) {
    const quotient = Math.floor((u + a) / (v + c));
    if (quotient !== Math.floor((u + b) / (v + d))) break;
    const [nextV, nextC, nextD] = [u - quotient * v, a - quotient * c, b - quotient * d];
    u = v;
    a = c;
    b = d;
    v = nextV;
    c = nextC;
    d = nextD;
  }
  return b === 0 ? undefined : [BigInt(a), BigInt(b), BigInt(c), BigInt(d)];
}
