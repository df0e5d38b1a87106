/**
 * The rows of the tableau, or its columns. Each line has a value that should lie between two bounds: a row has its basic
 * variable, and a column its reduced cost, which is bounded by zero on the side where a move would gain. Seen so, the
 * primal and the dual simplex have the same pricing, ratio test and perturbation, with rows and columns exchanged.
 */
import {
  absPair,
  addPairs,
  bit,
  dividePairs,
  type Floats,
  firstOf,
  type Ints,
  type int,
  loadPair,
  maxPairs,
  minPairs,
  multiplyPairs,
  newFloats,
  newInts,
  secondOf,
  splat,
  storePair,
  subtractPairs,
  whereGreater,
} from '../../../runtime/kernel-language.js';
import { BOUND_PERTURBATION, ROUNDING_ERROR } from '../../lp/tolerances.js';
import { addProduct, padded } from './vectors.js';

export const NONE = -1;
/** Its multiples are spread evenly modulo 1, and no two are alike. */
const GOLDEN_RATIO: number = 0.6180339887498949;

export class TableauLines {
  /** The variables of the first `count` lines are in the tableau. Sifting has left out the others. */
  count: int = 0;
  readonly variable: Ints;
  readonly value: Floats;
  readonly lower: Floats;
  readonly upper: Floats;
  /** The sum of the squares of each line's cells, or an estimate of it. */
  readonly norm: Floats;
  /** From the last ratio test: 1 / the step at which each line passes a bound by the tolerance, or 0 if it never does. */
  readonly inverseStep: Floats;
  private spread: number = 0;

  constructor(
    readonly capacity: int,
    private readonly tolerance: number,
  ) {
    this.variable = newInts(capacity);
    this.value = newFloats(padded(capacity));
    this.lower = newFloats(padded(capacity));
    this.upper = newFloats(padded(capacity));
    this.norm = newFloats(padded(capacity) + 4);
    this.inverseStep = newFloats(padded(capacity));
  }

  set(line: int, value: number, lower: number, upper: number): void {
    this.value[line] = value;
    this.lower[line] = lower;
    this.upper[line] = upper;
  }

  /** Call after `count` changes. The loops here take two lines at a time, and the one past the end must never count. */
  close(): void {
    if ((this.count & 1) === 1) this.set(this.count, 0, -Infinity, Infinity);
  }

  /** Negative within the bounds. */
  violation(line: int): number {
    return Math.max(this.lower[line] - this.value[line], this.value[line] - this.upper[line]);
  }

  countViolated(): int {
    let violated = 0;
    for (let line = 0; line < this.count; line++) violated += bit(!(this.violation(line) <= this.tolerance));
    return violated;
  }

  /** Pricing by steepest edge: the line with the largest violation^2 / (1 + norm), or NONE. */
  steepest(): int {
    const count = this.count;
    const value = this.value;
    const lower = this.lower;
    const upper = this.upper;
    const norm = this.norm;
    let best = NONE;
    let merit: number = 0;
    for (let pair = 0; pair < count; pair += 2) {
      const values = loadPair(value, pair);
      const below = subtractPairs(loadPair(lower, pair), values);
      const violations = maxPairs(below, subtractPairs(values, loadPair(upper, pair)));
      const needed = multiplyPairs(splat(merit), addPairs(splat(1), loadPair(norm, pair)));
      if (whereGreater(multiplyPairs(violations, absPair(violations)), needed) === 0) continue;
      for (let line = pair; line < pair + 2; line++) {
        const violation = this.violation(line);
        if (!(violation > this.tolerance && violation * violation > merit * (1 + norm[line]))) continue;
        best = line;
        merit = (violation * violation) / (1 + norm[line]);
      }
    }
    return best;
  }

  /**
   * Estimates the norms after a pivot on this line, from the cells `across` it. This is the recurrence of Goldfarb and
   * Reid (1977) without its products of two lines, which would take a pass over the tableau.
   */
  estimateNorms(line: int, across: Floats): void {
    const norm = this.norm;
    const count = this.count;
    const weight = (1 + norm[line]) / (across[line] * across[line]);
    const growth = splat(weight);
    for (let pair = 0; pair < count; pair += 2) {
      const cells = loadPair(across, pair);
      storePair(norm, pair, addProduct(loadPair(norm, pair), growth, multiplyPairs(cells, cells)));
    }
    norm[line] = weight - 1;
  }

  /**
   * Harris's ratio test (1973), for values that move at `direction` times these rates. It finds the longest step that
   * keeps every value within the tolerance, and returns the fastest line that meets a bound by then, or NONE.
   */
  blocking(rates: Floats, direction: number): int {
    const count = this.count;
    const value = this.value;
    const lower = this.lower;
    const upper = this.upper;
    const longest = 1 / this.measureInverseSteps(rates, direction);
    if (longest === Infinity) return NONE;
    let best = NONE;
    let fastest: number = 0;
    // The slight excess keeps rounding from losing the very line that set the step.
    const step = splat(direction * longest * (1 + ROUNDING_ERROR));
    for (let pair = 0; pair < count; pair += 2) {
      const values = loadPair(value, pair);
      const moves = multiplyPairs(step, loadPair(rates, pair));
      const above = whereGreater(moves, maxPairs(subtractPairs(loadPair(upper, pair), values), splat(0)));
      const below = whereGreater(minPairs(subtractPairs(loadPair(lower, pair), values), splat(0)), moves);
      for (let line = pair, passed = above | below; passed !== 0; line++, passed >>= 1) {
        if ((passed & 1) === 0 || Math.abs(rates[line]) <= fastest) continue;
        best = line;
        fastest = Math.abs(rates[line]);
      }
    }
    return best;
  }

  /** Returns the largest of them. A value that is past its bound already counts as on it. */
  private measureInverseSteps(rates: Floats, direction: number): number {
    const count = this.count;
    const value = this.value;
    const lower = this.lower;
    const upper = this.upper;
    const inverseStep = this.inverseStep;
    const tolerance = splat(this.tolerance);
    const zero = splat(0);
    let largest = zero;
    for (let pair = 0; pair < count; pair += 2) {
      const values = loadPair(value, pair);
      const speeds = multiplyPairs(splat(direction), loadPair(rates, pair));
      const up = addPairs(maxPairs(subtractPairs(loadPair(upper, pair), values), zero), tolerance);
      const down = subtractPairs(minPairs(subtractPairs(loadPair(lower, pair), values), zero), tolerance);
      const inverses = maxPairs(dividePairs(speeds, up), dividePairs(speeds, down));
      storePair(inverseStep, pair, inverses);
      largest = maxPairs(largest, inverses);
    }
    return Math.max(firstOf(largest), secondOf(largest));
  }

  /** Where a line that blocks at this rate comes to rest: on its bound, or where it is if that is past the bound. */
  restingValue(line: int, rate: number): number {
    return rate > 0 ? Math.max(this.upper[line], this.value[line]) : Math.min(this.lower[line], this.value[line]);
  }

  /** Makes every line feasible, by moving each violated bound past the value by a multiple of the violation. */
  shiftBounds(): void {
    for (let line = 0; line < this.count; line++) {
      const violation = this.violation(line);
      if (!(violation > this.tolerance)) continue;
      const shift = violation * (1 + this.nextSpread());
      if (this.value[line] < this.lower[line]) this.lower[line] -= shift;
      else this.upper[line] += shift;
    }
  }

  /** Breaks ties in the ratio test, by moving the bounds that values lie on outwards by small, different amounts. */
  perturbBounds(): void {
    for (let line = 0; line < this.count; line++) {
      const shift = BOUND_PERTURBATION * this.tolerance * (1 + this.nextSpread());
      if (this.value[line] - this.lower[line] < shift) this.lower[line] -= shift;
      if (this.upper[line] - this.value[line] < shift) this.upper[line] += shift;
    }
  }

  private nextSpread(): number {
    this.spread += GOLDEN_RATIO;
    if (this.spread >= 1) this.spread -= 1;
    return this.spread;
  }
}
