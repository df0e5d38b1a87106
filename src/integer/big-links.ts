/**
 * Big-M links, such as x <= 1e9 y for a switch y. A y of 1e-7 passes for 0 in HiGHS and lets 100 units through, so each M
 * is first lowered to what the rest of its row can reach (Savelsbergh's coefficient reduction).
 */
import { integerColumns } from '../model/integer.js';
import type { Problem } from './search-messages.js';

/** A coefficient is big from this multiple of the least in its row. */
const BIG = 1e3;
/** How many rows in turn may pass a bound on. */
const ROUNDS = 10;
/** The rounding error of a row's sum is taken to be below this share of its terms. */
const SUM_ERROR = 1e-12;

/** The least size of a coefficient in each row. */
function leastCoefficients({ matrix: { start, index, value }, cost, rowLower }: Problem): Float64Array {
  const least = new Float64Array(rowLower.length).fill(Infinity);
  for (let e = 0; e < start[cost.length]; e++) {
    if (value[e] !== 0) least[index[e]] = Math.min(least[index[e]], Math.abs(value[e]));
  }
  return least;
}

/** How far one unit of an integer variable can move another variable of a row, at most. */
export function largestLeverage(problem: Problem): number {
  const { start, index, value } = problem.matrix;
  const least = leastCoefficients(problem);
  let largest = 0;
  for (const j of integerColumns(problem)) {
    if (problem.columnLower[j] === problem.columnUpper[j]) continue;
    for (let e = start[j]; e < start[j + 1]; e++) largest = Math.max(largest, Math.abs(value[e]) / least[index[e]]);
  }
  return largest;
}

/** The least value of a sum of terms, each of which has a least value of its own. */
class LeastSum {
  private finite = 0;
  private size = 0;
  private unbounded = 0;

  add(term: number, times: 1 | -1 = 1): void {
    if (term === -Infinity) this.unbounded += times;
    else {
      this.finite += times * term;
      this.size += Math.abs(term);
    }
  }

  /** Rounding error never makes it too large. */
  without(term: number): number {
    const isUnbounded = term === -Infinity;
    if (this.unbounded > Number(isUnbounded)) return -Infinity;
    return this.finite - (isUnbounded ? 0 : term) - SUM_ERROR * this.size;
  }
}

interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

const leastTerm = ({ lower, upper }: Box, j: number, coefficient: number): number =>
  coefficient === 0 ? 0 : coefficient * (coefficient > 0 ? lower[j] : upper[j]);

/** For each row, the least of its left-hand side times `sign`. */
function leastSums({ matrix: { start, index, value }, rowLower, cost }: Problem, box: Box, sign: number): LeastSum[] {
  const sums = Array.from(rowLower, () => new LeastSum());
  for (let j = 0; j < cost.length; j++) {
    for (let e = start[j]; e < start[j + 1]; e++) sums[index[e]].add(leastTerm(box, j, sign * value[e]));
  }
  return sums;
}

/** Bounds that every point meets which meets the rows and has an objective of at most `cutoff`. */
function impliedBounds(problem: Problem, cutoff: number): Box {
  const { matrix, cost, constant, rowLower, rowUpper } = problem;
  let box: Box = { lower: problem.columnLower.slice(), upper: problem.columnUpper.slice() };
  for (let round = 0; round < ROUNDS; round++) {
    const next = { lower: box.lower.slice(), upper: box.upper.slice() };
    const narrow = (j: number, coefficient: number, sum: LeastSum, limit: number): void => {
      const room = limit + SUM_ERROR * Math.abs(limit) - sum.without(leastTerm(box, j, coefficient));
      if (coefficient > 0) next.upper[j] = Math.min(next.upper[j], room / coefficient);
      if (coefficient < 0) next.lower[j] = Math.max(next.lower[j], room / coefficient);
    };
    const [plus, minus, objective] = [leastSums(problem, box, 1), leastSums(problem, box, -1), new LeastSum()];
    objective.add(constant);
    for (let j = 0; j < cost.length; j++) objective.add(leastTerm(box, j, cost[j]));
    for (let j = 0; j < cost.length; j++) {
      narrow(j, cost[j], objective, cutoff);
      for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
        const i = matrix.index[e];
        narrow(j, matrix.value[e], plus[i], rowUpper[i]);
        narrow(j, -matrix.value[e], minus[i], -rowLower[i]);
      }
    }
    // Bounds that cross show that there is no such point, and would grow without end in further rounds.
    if (next.lower.some((lower, j) => lower > next.upper[j])) break;
    box = next;
  }
  return box;
}

/** The problem with smaller big coefficients. It gains no plan, and loses none whose objective is at most `cutoff`. */
export function withSmallerLinks(problem: Problem, cutoff: number): Problem {
  if (largestLeverage(problem) < BIG) return problem;
  const { start, index } = problem.matrix;
  const [value, rowLower, rowUpper] = [
    problem.matrix.value.slice(),
    problem.rowLower.slice(),
    problem.rowUpper.slice(),
  ];
  const switches = integerColumns(problem).filter((j) => problem.columnLower[j] === 0 && problem.columnUpper[j] === 1);
  const box = impliedBounds(problem, cutoff);
  for (const j of switches) [box.lower[j], box.upper[j]] = [0, 1];
  const least = leastCoefficients(problem);

  // Times `sign`, a row with one limit reads: rest + coefficient * switch <= limit.
  for (const [sign, limits, otherLimits] of [
    [1, rowUpper, rowLower],
    [-1, rowLower, rowUpper],
  ] as const) {
    const negatedSums = leastSums(problem, box, -sign);
    for (const j of switches) {
      for (let e = start[j]; e < start[j + 1]; e++) {
        const i = index[e];
        const [coefficient, limit] = [sign * value[e], sign * limits[i]];
        if (Math.abs(coefficient) < BIG * least[i] || limit === Infinity || Number.isFinite(otherLimits[i])) continue;
        const term = leastTerm(box, j, -coefficient);
        // The margin keeps the new limit clear of the tolerances of HiGHS.
        const reach = least[i] - negatedSums[i].without(term);
        const [off, on] = [limit, limit - coefficient];
        const cap = Math.max(reach, Math.min(off, on) + least[i]);
        if (cap >= Math.max(off, on)) continue;
        const smaller = Math.min(off, cap) - Math.min(on, cap);
        [value[e], limits[i]] = [sign * smaller, sign * Math.min(off, cap)];
        negatedSums[i].add(term, -1);
        negatedSums[i].add(leastTerm(box, j, -smaller));
      }
    }
  }
  return { ...problem, matrix: { start, index, value }, rowLower, rowUpper };
}
