/**
 * Tests whether each line of the matrix, times a vector of a proof, lies between two limits.
 *
 * A vector that was rounded to doubles misses its limits by an amount that grows with its entries. To forgive all of
 * that would let a false proof hide any violation behind huge entries. So each line has a cap that the proof cannot
 * raise, and rounding error beyond the cap is not forgiven but undone: the vector is corrected in its further digits,
 * and the corrected vector must meet the cap. A true proof has such a correction, and a false one has none.
 */
import { Elimination } from './elimination.js';
import { sumError, surelyHolds } from './kernel.js';
import type { Lines, PreciseVector } from './lines.js';
import { lostInReading } from './precise-sum.js';
import { NOISE, PRECISE_NOISE, SUM_ERROR } from './rounding.js';
import type { Sums } from './sums.js';

/** Rows whose numbers were written to 15 digits agree only to this part of their scale. It is tolerated at any -p. */
export const ROUNDED_DATA = 2 ** -47;

/**
 * The part of its size by which a correction may change a dual. Any that pass the
 * check are a proof, so this only stops a correction that has lost its way.
 */
export const LARGEST_DUAL_CHANGE = 2 ** -8;

/** A violation below this part of a term cannot be that term, hidden behind others that cancel. */
export const PART_OF_TERM = 2 ** -10;

/** Rounded data never excuses a violation above this, apart from the rounding of the row's own side. */
export const LARGEST_ROUNDED_DATA = 1e-7;

/** A number up to this part of its scale may be the solver's noise in place of a zero. For values, the scale is 1. */
export const NEAR_ZERO = 2 ** -43;

/** A correction is tried for a violation up to this part of the line's magnitude. A larger one is no rounding error. */
export const CORRECTABLE = 2 ** -40;

/** A line whose terms cancel to this part of their magnitude, as others are subtracted from it, follows from those. */
const DEPENDENT = 2 ** -46;

/** These bound the time spent on a correction. Work is counted in multiplications. */
const MOST_ROUNDS = 60;
const MOST_WORK = 2e7;

export interface Conditions {
  readonly lines: Lines;
  readonly lower: (k: number) => number;
  readonly upper: (k: number) => number;
  /** The largest violation of line k that may pass as rounding error, however large the vector is. */
  readonly cap: (k: number) => number;
  /** The least and the greatest value that a correction may give entry j of the vector. */
  readonly range: (j: number) => readonly [number, number];
  /** The part of its size by which a correction may change an entry. */
  readonly largestChange: number;
  /** Entries and violations up to this size may be the solver's noise in place of a zero. */
  readonly nearZero: number;
}

export interface Violation {
  readonly line: number;
  /** The limit that the line misses. */
  readonly limit: number;
  readonly above: boolean;
  readonly amount: number;
}

export interface Tested {
  /** The vector as given, or its correction. */
  readonly vector: PreciseVector;
  /** What that vector violates by more than rounding error. */
  readonly violations: readonly Violation[];
}

/** `sums` are those of the lines at the vector. A caller may name the `doubtful` lines, if all others surely hold. */
export function testConditions(
  conditions: Conditions,
  vector: PreciseVector,
  sums: Sums,
  doubtful: Iterable<number> = sums.total.keys(),
): Tested {
  const { violations, undecided } = findViolations(conditions, vector, sums, sums.magnitude, doubtful);
  if (violations.length === 0) return { vector, violations };
  const isSmall = ({ line, amount }: Violation) => amount <= CORRECTABLE * sums.magnitude[line] + conditions.nearZero;
  if (!violations.some(isSmall)) return { vector, violations };
  const large = new Set(violations.filter((violation) => !isSmall(violation)).map(({ line }) => line));
  return correct(conditions, vector, sums, undecided, large) ?? { vector, violations };
}

/** Uses precise sums only for the `undecided` lines: those that the ordinary sums and their error bound cannot settle. */
function findViolations(
  { lines, lower, upper, cap }: Conditions,
  vector: PreciseVector,
  sums: Sums,
  magnitude: Float64Array,
  doubtful: Iterable<number>,
): { violations: Violation[]; undecided: Set<number> } {
  const violations: Violation[] = [];
  const undecided = new Set<number>();
  const missOf = (line: number, limit: number, above: boolean): Violation | undefined => {
    if (!Number.isFinite(limit)) return undefined;
    const sign = above ? 1 : -1;
    const [miss, error] = [sign * (sums.total[line] - limit), SUM_ERROR * sums.magnitude[line]];
    // The first test spares most lines the call of `cap`.
    if (miss + error <= 0 || surelyHolds(miss, error, magnitude[line], cap(line))) return undefined;
    undecided.add(line);
    const residual = lines.residual(line, vector, limit);
    const amount = sign * residual.total + residual.error;
    const holds = amount <= 0 || amount <= Math.min(NOISE * magnitude[line], cap(line));
    return holds ? undefined : { line, limit, above, amount };
  };
  for (const line of doubtful) {
    const below = missOf(line, lower(line), false);
    const above = missOf(line, upper(line), true);
    // Where its limits cross, a line can miss both, and the larger miss counts.
    const worst = below && above && below.amount >= above.amount ? below : (above ?? below);
    if (worst) violations.push(worst);
  }
  return { violations, undecided };
}

/**
 * Iterative refinement on a growing set of equations: each round holds the lines that are violated to their limits as
 * well, and solves for the change. Returns nothing unless that removes every violation but the `large` ones.
 */
function correct(
  conditions: Conditions,
  given: PreciseVector,
  givenSums: Sums,
  undecided: Set<number>,
  large: Set<number>,
) {
  const { magnitude } = givenSums;
  const { lines, range, largestChange, nearZero } = conditions;
  const { high, low, weights } = startOfCorrection(conditions, given);
  const vector = { high, low };
  const elimination = new Elimination(lines, weights);
  const limits = new Map<number, number>();
  const shortOfTarget = (line: number) => {
    const limit = limits.get(line) ?? 0;
    const [lower, upper, noise] = [conditions.lower(line), conditions.upper(line), PRECISE_NOISE * magnitude[line]];
    // Where even the corrected vector is too coarse for the cap, an inequality is aimed a little inside its limit.
    const inside = noise > conditions.cap(line) && lower < upper ? (limit === lower ? noise : -noise) : 0;
    return inside - lines.residual(line, vector, limit).total;
  };
  let lastWorst = Infinity;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const sums = round === 0 ? givenSums : lines.trialSums(high);
    const doubtful = round === 0 ? undecided : withChangedLines(undecided, givenSums, sums);
    const { violations } = findViolations(conditions, vector, sums, magnitude, doubtful);
    const open = violations.filter(({ line }) => !large.has(line));
    if (open.length === 0) return { vector, violations };
    const added = open.filter(({ line }) => !limits.has(line));
    const worst = open.reduce((most, { amount }) => Math.max(most, amount), 0);
    if (added.length === 0 && !(worst < lastWorst / 2)) return undefined;
    lastWorst = added.length === 0 ? worst : Infinity;
    for (const { line, limit } of added) {
      limits.set(line, limit);
      elimination.add(line, DEPENDENT * magnitude[line]);
      if (elimination.work > MOST_WORK) return undefined;
    }
    let isLost = false;
    elimination.solve(shortOfTarget, (j, change) => {
      const rest = low[j] + change;
      [high[j], low[j]] = [high[j] + rest, sumError(high[j], rest)];
      const [least, greatest] = range(j);
      if (high[j] <= least || high[j] >= greatest) {
        high[j] = high[j] <= least ? least : greatest;
        low[j] = lostInReading(high[j]);
      }
      isLost ||= !(Math.abs(high[j] - given.high[j]) <= largestChange * weights[j] + nearZero);
    });
    if (isLost) return undefined;
  }
  return undefined;
}

/** A line that the ordinary sums have settled needs another look only once those have changed. */
function withChangedLines(undecided: Set<number>, before: Sums, after: Sums): Int32Array {
  const lines = new Set(undecided);
  for (let k = 0; k < before.total.length; k++) {
    if (after.total[k] !== before.total[k] || after.magnitude[k] !== before.magnitude[k]) lines.add(k);
  }
  return new Int32Array(lines).sort();
}

/** An entry at an end of its range stays there, and has the weight 0. Any other may change in proportion to its size. */
function startOfCorrection({ range }: Conditions, given: PreciseVector) {
  const high = given.high.slice();
  const low = given.low?.slice() ?? new Float64Array(high.length);
  const weights = new Float64Array(high.length);
  for (let j = 0; j < high.length; j++) {
    if (high[j] === 0) continue;
    const [least, greatest] = range(j);
    if (high[j] === least || high[j] === greatest) low[j] = lostInReading(high[j]);
    else if (least < high[j] && high[j] < greatest) weights[j] = Math.abs(high[j]);
  }
  return { high, low, weights };
}
