/** The parts into which a model is split where HiGHS gives a false point, and the problem that it gets for each. */
import { integerColumns, wholeRange } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Problem } from './search-messages.js';

export interface Branch {
  /** Narrower bounds of integer variables. Of two for one variable, the later holds. */
  readonly ranges: readonly (readonly [column: number, least: number, greatest: number])[];
  /** No plan in it has a lower score. */
  readonly bound: number;
}

/**
 * The score that HiGHS minimises is the objective times this. HiGHS compares scores with an absolute tolerance, and takes
 * a cost of 1e20 for infinite, so the largest cost is brought between 1 and 2^50. A power of two loses no digits.
 */
export function scoreScale({ cost, sense }: Model): number {
  const largest = cost.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const power = largest > 0 ? Math.max(Math.floor(Math.log2(largest)), -500) : 0;
  const size = 2 ** (Math.min(Math.max(power, 0), 49) - power);
  return sense === 'maximize' ? -size : size;
}

export function problemOf(model: Model, scale: number, { ranges }: Branch): Problem {
  const { matrix, rowLower, rowUpper, integer = new Uint8Array(model.cost.length) } = model;
  const [columnLower, columnUpper] = [Float64Array.from(model.columnLower), Float64Array.from(model.columnUpper)];
  for (const j of integerColumns(model)) [columnLower[j], columnUpper[j]] = wholeRange(model, j);
  for (const [j, least, greatest] of ranges) [columnLower[j], columnUpper[j]] = [least, greatest];
  const cost = Float64Array.from(model.cost, (value) => scale * value);
  return { constant: scale * model.constant, cost, matrix, columnLower, columnUpper, rowLower, rowUpper, integer };
}

export interface Blame {
  readonly column: number;
  /** How far rounding it moved a row. */
  readonly shift: number;
}

/**
 * Of the integer variables that are not fixed, the one whose rounding moved a row most, or else the one with the largest
 * coefficient. If the rounded point is infeasible, only the rows of that proof count, each times its multiplier.
 */
export function columnToBlame(problem: Problem, point: Float64Array, multipliers?: Float64Array): Blame | undefined {
  const { start, index, value } = problem.matrix;
  let blamed: (Blame & { readonly weight: number }) | undefined;
  for (const column of integerColumns(problem)) {
    if (problem.columnLower[column] === problem.columnUpper[column]) continue;
    let weight = multipliers ? 0 : Math.abs(problem.cost[column]);
    for (let e = start[column]; e < start[column + 1]; e++) {
      weight = Math.max(weight, Math.abs(value[e] * (multipliers?.[index[e]] ?? 1)));
    }
    const shift = weight * Math.abs(point[column] - Math.round(point[column]));
    const order = shift - (blamed?.shift ?? 0) || weight - (blamed?.weight ?? 0);
    if (order > 0) blamed = { column, shift, weight };
  }
  return blamed;
}

/** The parts with the variable at, below and above a value. Fixed at it, the variable can no longer be nearly whole. */
export function split({ ranges, bound }: Branch, problem: Problem, column: number, at: number): Branch[] {
  const pieces = [
    [at, at],
    [problem.columnLower[column], at - 1],
    [at + 1, problem.columnUpper[column]],
  ];
  return pieces
    .filter(([least, greatest]) => least <= greatest)
    .map(([least, greatest]) => ({ ranges: [...ranges, [column, least, greatest]], bound }));
}
