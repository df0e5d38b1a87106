/**
 * Finds the best plan with HiGHS, and trusts none of its points. HiGHS takes a switch of 5e-8 for 0, though a big-M link
 * may then let 50 units through. So our core fixes the integers of each point and solves for the rest. If that plan is
 * infeasible or worse than HiGHS claimed, the range of the variable to blame is split, and each part is searched.
 */
import { integerColumns, type SearchLimit, wholeRange } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Optimum, Result, Run } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { fixAndSolve } from './fix-integers.js';
import type { SearchRequest } from './search-messages.js';
import { searchInThread } from './search-thread.js';

export interface SearchLimits {
  /** Stops the search, which then gives its best plan. */
  readonly signal?: AbortSignal;
  /** What the whole process may use. Default: the memory of the machine or container. */
  readonly memoryBytes?: number;
}

export interface SearchOptions extends SolveOptions, SearchLimits {
  /** What solving the relaxation took. It tells how much time to keep back for fixing the integers of the last point. */
  readonly relaxationSeconds: number;
}

export interface Found {
  readonly plan?: Optimum & Run;
  /** No plan is better. It is infinite if there is no plan at all. */
  readonly bound: number;
  readonly nodes: number;
  /** Of our core. */
  readonly iterations: number;
  /** Why the search is incomplete, if it is. */
  readonly stop?: SearchLimit | { readonly fault: string };
}

/** The default of HiGHS, at which it is fastest, and the one for a model on which that has given a false point. */
const TOLERANCES = { usual: 1e-6, tight: 1e-9 };
/** Objectives that differ by less than this share count as equal. */
const ROUNDING = 1e-9;
/** An integer variable without bounds could be split for ever. */
const MOST_SEARCHES = 2000;

/** A part of the model that is still to be searched. */
interface Branch {
  /** Narrower bounds of integer variables. Of two for one variable, the later holds. */
  readonly ranges: readonly (readonly [column: number, least: number, greatest: number])[];
  /** No plan in it has a lower score. */
  readonly bound: number;
}

/** `relaxedObjective` is the optimum of the model's relaxation. */
export async function findBestPlan(model: Model, relaxedObjective: number, options: SearchOptions): Promise<Found> {
  const { gap = 0, timeLimit = Infinity, relaxationSeconds, signal, memoryBytes } = options;
  const end = Date.now() + 1e3 * timeLimit;
  const deadline = end - 1e3 * Math.min(2 * relaxationSeconds, timeLimit / 2, Number.MAX_SAFE_INTEGER);
  // A plan that was found in time is worth a short overrun.
  const fixingSeconds = (): number => Math.max((end - Date.now()) / 1e3, 1 + relaxationSeconds);

  // The score is the objective as HiGHS gets it, to be minimised.
  const scale = scoreScale(model);
  const open: Branch[] = [{ ranges: [], bound: scale * relaxedObjective }];
  let plan: Found['plan'];
  let [best, closedBound, nodes, iterations] = [Infinity, Infinity, 0, 0];
  const isReached = (bound: number, within: number): boolean =>
    best - bound <= within * Math.abs(best) + ROUNDING * Math.max(1, Math.abs(best)) && best < Infinity;
  let tolerance = TOLERANCES.usual;
  let stop: Found['stop'];

  for (let searches = 0; open.length > 0 && !stop; ) {
    const branch = open.sort((a, b) => b.bound - a.bound).pop() as Branch;
    if (isReached(branch.bound, gap)) {
      closedBound = Math.min(closedBound, branch.bound);
      continue;
    }
    const part = scoredPart(model, scale, branch);
    const searched = await searchInThread({ ...part, gap, tolerance, presolve: true, deadline, memoryBytes }, signal);
    nodes += searched.nodes;
    if (searched.end === 'infeasible') continue;

    let firstFixed: Result | undefined;
    for (const [at, { objective, values }] of searched.candidates.entries()) {
      if (isReached(objective, 0)) break;
      const fixed = fixAndSolve(model, values, { ...options, timeLimit: fixingSeconds() });
      iterations += fixed?.iterations ?? 0;
      if (at === 0) firstFixed = fixed;
      if (fixed?.status === 'optimal' && scale * fixed.objective < best)
        [plan, best] = [fixed, scale * fixed.objective];
      if (fixed?.status === 'limit-reached') stop = 'time';
      if (stop) break;
    }

    const bound = Math.max(branch.bound, searched.bound);
    const [point] = searched.candidates;
    if (searched.end !== 'optimal') stop = searched.end;
    if (stop) open.push({ ...branch, bound });
    else if (isReached(point.objective, 0) || isReached(bound, gap)) closedBound = Math.min(closedBound, bound);
    else if (tolerance === TOLERANCES.usual) {
      tolerance = TOLERANCES.tight;
      open.push(branch);
    } else {
      const column = columnToBlame(model, part, point.values, firstFixed);
      if (column !== undefined) open.push(...split(branch, bound, part, column, Math.round(point.values[column])));
      else if (firstFixed?.status === 'optimal') closedBound = Math.min(closedBound, bound);
      else if (firstFixed?.status !== 'infeasible') {
        stop = { fault: 'its plan could be neither confirmed nor refuted' };
        open.push({ ...branch, bound });
      }
    }
    if (++searches === MOST_SEARCHES && open.length > 0) stop ??= 'searches';
  }

  const least = Math.min(closedBound, ...open.map(({ bound }) => bound));
  return { plan, bound: (isReached(least, 0) ? best : least) / scale, nodes, iterations, stop };
}

/**
 * HiGHS compares objectives with an absolute tolerance, so tiny costs are scaled up until the largest is near 1. The
 * scale is a power of two, which loses no digits, and is negative for a maximum.
 */
function scoreScale({ cost, sense }: Model): number {
  const largest = cost.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const size = largest > 0 && largest < 1 ? 2 ** Math.min(-Math.floor(Math.log2(largest)), 500) : 1;
  return sense === 'maximize' ? -size : size;
}

type Part = Omit<SearchRequest, 'gap' | 'tolerance' | 'presolve' | 'deadline'>;

function scoredPart(model: Model, scale: number, { ranges }: Branch): Part {
  const { matrix, rowLower, rowUpper, integer = new Uint8Array(model.cost.length) } = model;
  const [columnLower, columnUpper] = [Float64Array.from(model.columnLower), Float64Array.from(model.columnUpper)];
  for (const j of integerColumns(model)) [columnLower[j], columnUpper[j]] = wholeRange(model, j);
  for (const [j, least, greatest] of ranges) [columnLower[j], columnUpper[j]] = [least, greatest];
  const cost = Float64Array.from(model.cost, (value) => scale * value);
  return { constant: scale * model.constant, cost, matrix, columnLower, columnUpper, rowLower, rowUpper, integer };
}

/**
 * The integer variable whose rounding moved a row most. If the fixed model is infeasible though nothing was rounded, it
 * is one of those in the conflict. It is undefined if no variable that the part leaves free can have been the cause.
 */
function columnToBlame(model: Model, part: Part, point: Float64Array, fixed?: Result): number | undefined {
  const { start, index, value } = model.matrix;
  const multipliers =
    fixed?.status === 'infeasible' && fixed.proof.kind === 'farkas' ? fixed.proof.multipliers : undefined;
  let blamed: { column?: number; shift: number; weight: number } = { shift: 0, weight: 0 };
  for (const column of integerColumns(model)) {
    if (part.columnLower[column] === part.columnUpper[column]) continue;
    let weight = 0;
    for (let e = start[column]; e < start[column + 1]; e++) {
      weight = Math.max(weight, Math.abs(value[e] * (multipliers?.[index[e]] ?? 1)));
    }
    const shift = weight * Math.abs(point[column] - Math.round(point[column]));
    const isWorse = shift > blamed.shift || (shift === blamed.shift && weight > blamed.weight);
    if (isWorse) blamed = { column, shift, weight };
  }
  // A feasible plan that rounding barely moved is worse than claimed only by the tolerance of the rows.
  return fixed?.status === 'optimal' && blamed.shift <= ROUNDING ? undefined : blamed.column;
}

/** The parts with the variable below, above and at a value. Fixed at it, the variable can no longer be nearly whole. */
function split({ ranges }: Branch, bound: number, part: Part, column: number, at: number): Branch[] {
  const pieces = [
    [part.columnLower[column], at - 1],
    [at + 1, part.columnUpper[column]],
    [at, at],
  ];
  return pieces
    .filter(([least, greatest]) => least <= greatest)
    .map(([least, greatest]) => ({ ranges: [...ranges, [column, least, greatest]], bound }));
}
