/**
 * Solves B x = b in fractions by p-adic lifting (Dixon, 1982). B is factored only modulo a prime p. With B, b and x all
 * written in base p, each solve with those factors gives one more digit of x, and no long number occurs. Once x is known
 * modulo a power of p that exceeds twice its numerator times its denominator, the fraction can be reconstructed. That
 * length is not known beforehand, so reconstruction is tried from time to time, and its result is multiplied out.
 */
import { abs, bitsOf } from '../../model/fraction.js';
import { reconstructDenominator } from './euclid.js';
import { addColumn, dot, type IntegerColumn, type RationalVector, zeros } from './integer-lp.js';
import { type Line, ModularLu } from './modular-lu.js';
import { type Modulus, scatter } from './modulus.js';

/** How many times more digits are lifted before the next attempt at reconstruction. */
const GROWTH = 1.2;
/** A result is tried only if it is this many bits shorter than chance would make it. */
const MARGIN_BITS = 32n;

export interface Budget {
  /** Throws if the time is up. */
  checkTime(): void;
  /** Throws if numbers of this many bits in all would take too much memory. */
  checkSize(bits: number): void;
}

type Form = Parameters<ModularLu['solve']>[2];

/** One digit of each entry of B, where that digit is not zero. */
interface DigitMatrix {
  readonly row: number[];
  readonly column: number[];
  readonly digit: number[];
}

export class LiftingSolver {
  readonly lu: ModularLu;
  private readonly columns: readonly IntegerColumn[];
  private readonly modulus: Modulus;
  private readonly budget: Budget;
  /** B = Sum(p^k digitMatrices[k]). */
  private readonly digitMatrices: DigitMatrix[] = [];

  constructor(columns: readonly IntegerColumn[], rowCount: number, modulus: Modulus, budget: Budget) {
    this.columns = columns;
    this.modulus = modulus;
    this.budget = budget;
    const residues = columns.map(({ index, value }, j) => {
      const line: Line = { index: [], value: [] };
      index.forEach((i, e) => {
        modulus.digitsOf(value[e]).forEach((digit, k) => {
          this.digitMatrices[k] ??= { row: [], column: [], digit: [] };
          if (digit === 0) return;
          this.digitMatrices[k].row.push(i);
          this.digitMatrices[k].column.push(j);
          this.digitMatrices[k].digit.push(digit);
          if (k > 0) return;
          line.index.push(i);
          line.value.push(digit);
        });
      });
      return line;
    });
    this.lu = new ModularLu(residues, rowCount, modulus, budget.checkTime);
  }

  /** B must be square and have a pivot in every row. */
  solve(right: readonly bigint[], form: Form): RationalVector {
    const { modulus, budget } = this;
    const m = right.length;
    if (right.every((entry) => entry === 0n)) return { numerators: right, denominator: 1n };
    const rightDigits = right.map((entry) => modulus.digitsOf(entry));
    const digits: Int32Array[] = [];
    const residual = new Float64Array(m);
    const work = new Float64Array(m);
    for (let attemptAt = 4; ; attemptAt = Math.ceil(GROWTH * attemptAt) + 2) {
      budget.checkSize((attemptAt * m * Math.log2(modulus.prime)) / 2);
      for (let t = digits.length; t < attemptAt; t++) {
        budget.checkTime();
        for (let i = 0; i < m; i++) if (t < rightDigits[i].length) residual[i] += rightDigits[i][t];
        for (let k = 1; k <= t && k < this.digitMatrices.length; k++) this.subtract(residual, k, digits[t - k], form);
        work.set(residual);
        digits.push(new Int32Array(m));
        this.lu.solve(work, digits[t], form);
        this.subtract(residual, 0, digits[t], form);
        for (let i = 0; i < m; i++) residual[i] /= modulus.prime;
      }
      const x = this.reconstruct(digits);
      if (x && this.isSolution(x, right, form)) return x;
    }
  }

  private subtract(residual: Float64Array, k: number, x: Int32Array, form: Form): void {
    const { row, column, digit } = this.digitMatrices[k];
    const [to, from] = form === 'plain' ? [row, column] : [column, row];
    for (let e = 0; e < digit.length; e++) residual[to[e]] -= digit[e] * x[from[e]];
  }

  /**
   * A random combination of the entries has nearly all of their common denominator, so one reconstruction serves them
   * all. An entry times that denominator is a whole number, for which half of the digits suffice.
   */
  private reconstruct(digits: readonly Int32Array[]): RationalVector | undefined {
    const { modulus, budget } = this;
    const power = BigInt(modulus.prime) ** BigInt(digits.length);
    const bound = 1n << ((BigInt(bitsOf(power)) - MARGIN_BITS) / 2n);
    let denominator = reconstructDenominator(this.combination(digits), power, bound);
    if (!denominator) return undefined;

    const lowDigits = digits.slice(0, digits.length / 2 + 4);
    const lowPower = BigInt(modulus.prime) ** BigInt(lowDigits.length);
    const entry = (i: number, from: readonly Int32Array[]): bigint => modulus.integerOf(from.map((digit) => digit[i]));
    let numerators: bigint[] = [];
    for (let i = 0; i < digits[0].length; i++) {
      budget.checkTime();
      const numerator = leastResidue(entry(i, lowDigits) * denominator, lowPower);
      numerators.push(numerator);
      if (abs(numerator) << MARGIN_BITS < lowPower) continue;
      const residue: bigint = entry(i, digits) * denominator;
      const missing = reconstructDenominator(residue, power, bound);
      if (!missing) return undefined;
      denominator *= missing;
      numerators = numerators.map((earlier) => earlier * missing);
      numerators[i] = leastResidue(residue * missing, power);
    }
    return { numerators, denominator };
  }

  private combination(digits: readonly Int32Array[]): bigint {
    const { modulus } = this;
    const weights = digits[0].map((_, i) => scatter(i));
    let carry = 0;
    const combined = digits.map((digit) => {
      let sum = carry;
      for (let i = 0; i < digit.length; i++) sum += weights[i] * digit[i];
      const lowest = modulus.reduce(sum);
      carry = (sum - lowest) / modulus.prime;
      return lowest;
    });
    return modulus.integerOf(combined);
  }

  private isSolution({ numerators, denominator }: RationalVector, right: readonly bigint[], form: Form): boolean {
    const left = zeros(right.length);
    this.columns.forEach((column, j) => {
      if (form === 'plain') addColumn(left, column, numerators[j]);
      else left[j] = dot(column, numerators);
    });
    return left.every((entry, i) => entry === right[i] * denominator);
  }
}

function leastResidue(integer: bigint, modulus: bigint): bigint {
  const rest = integer % modulus;
  return 2n * abs(rest) <= modulus ? rest : rest - (rest < 0n ? -modulus : modulus);
}
