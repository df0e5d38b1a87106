/**
 * Finds the best plan with HiGHS, and trusts none of its points. HiGHS takes a switch of 5e-8 for 0, though a big-M link
 * may then let 50 units through. So our core fixes the integers of each point and solves for the rest. If that plan is
 * infeasible or worse than HiGHS claimed, the range of the variable to blame is split, and each part is searched.
 */
import { integerColumns, type SearchLimit, wholeRange } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Optimum, Result, Run } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { largestLeverage, withSmallerLinks } from './big-links.js';
import { fixAndSolve } from './fix-integers.js';
import type { Candidate, Problem, SearchRequest } from './search-messages.js';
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

/** The loosest is the default of HiGHS. */
const TOLERANCES = { tightest: 1e-9, loosest: 1e-6 };
/** What a link may let through while it counts as closed, without misleading presolve. */
const HARMLESS_LEAK = 1e-4;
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
  const timeUp = Date.now() + 1e3 * timeLimit;
  const deadline = timeUp - 1e3 * Math.min(2 * relaxationSeconds, timeLimit / 2, Number.MAX_SAFE_INTEGER);
  // A plan that was found in time is worth a short overrun.
  const fixingSeconds = (): number => Math.max((timeUp - Date.now()) / 1e3, 1 + relaxationSeconds);

  // The score is the objective as HiGHS gets it, to be minimised.
  const scale = scoreScale(model);
  const open: Branch[] = [{ ranges: [], bound: scale * relaxedObjective }];
  let plan: Found['plan'];
  let [best, closedBound, nodes, iterations] = [Infinity, Infinity, 0, 0];
  const isReached = (bound: number, within: number): boolean =>
    best - bound <= within * Math.abs(best) + ROUNDING * (10 + Math.abs(best)) && best < Infinity;
  let stop: Found['stop'];

  /** Keeps the better plan, and returns what came of fixing the point's integers. */
  const tryPoint = ({ values }: Candidate): Result | undefined => {
    const fixed = fixAndSolve(model, values, { ...options, timeLimit: fixingSeconds() });
    iterations += fixed?.iterations ?? 0;
    if (fixed?.status === 'optimal' && scale * fixed.objective < best) [plan, best] = [fixed, scale * fixed.objective];
    if (fixed?.status === 'limit-reached') stop = 'time';
    return fixed;
  };

  // The last branch comes first, which soon leads to a plan. With a plan, the big links of the others can be lowered.
  for (let searches = 0, branch = open.pop(); branch; branch = stop ? undefined : open.pop()) {
    if (isReached(branch.bound, gap)) {
      closedBound = Math.min(closedBound, branch.bound);
      continue;
    }
    const problem = withSmallerLinks(problemOf(model, scale, branch), best);
    const searched = await searchInThread({ ...problem, ...settingsFor(problem), gap, deadline, memoryBytes }, signal);
    const { end, candidates } = searched;
    nodes += searched.nodes;
    if (end === 'infeasible') continue;
    const [fixed] = candidates.map((point) => (stop || isReached(point.objective, 0) ? undefined : tryPoint(point)));

    const [point] = candidates;
    const isComplete = end === 'optimal' && gap === 0;
    const bound = Math.max(branch.bound, isComplete ? point.objective : searched.bound);
    if (end === 'time' || end === 'memory' || end === 'signal') stop = end;
    else if (end === 'optimal' && (isReached(point.objective, 0) || isReached(bound, gap))) {
      closedBound = Math.min(closedBound, bound);
      continue;
    } else if (++searches === MOST_SEARCHES) stop ??= 'searches';

    const column = stop || !point ? undefined : columnToBlame(problem, point.values, fixed);
    if (column !== undefined)
      open.push(...split({ ...branch, bound }, problem, column, Math.round(point.values[column])));
    else if (!stop && end === 'optimal' && fixed?.status === 'optimal') closedBound = Math.min(closedBound, bound);
    else if (stop || end !== 'optimal' || fixed?.status !== 'infeasible') {
      stop ??= typeof end === 'object' ? end : { fault: 'its plan could be neither confirmed nor refuted' };
      open.push({ ...branch, bound });
    }
  }

  const least = Math.min(closedBound, ...open.map(({ bound }) => bound));
  return { plan, bound: (isReached(least, 0) ? best : least) / scale, nodes, iterations, stop };
}

/**
 * The tolerance is as tight as the size of the rows' limits allows. Where it can still open a link, presolve is turned
 * off: without it HiGHS errs by giving a false point, which we notice, and with it also by missing the true ones.
 */
function settingsFor(problem: Problem): Pick<SearchRequest, 'tolerance' | 'presolve'> {
  const largest = (limits: Float64Array): number =>
    limits.reduce((most, limit) => (Number.isFinite(limit) ? Math.max(most, Math.abs(limit)) : most), 0);
  const rounding = 64 * Number.EPSILON * Math.max(largest(problem.rowLower), largest(problem.rowUpper));
  const tolerance = Math.min(Math.max(rounding, TOLERANCES.tightest), TOLERANCES.loosest);
  return { tolerance, presolve: tolerance * largestLeverage(problem) < HARMLESS_LEAK };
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

function problemOf(model: Model, scale: number, { ranges }: Branch): Problem {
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
function columnToBlame(part: Problem, point: Float64Array, fixed?: Result): number | undefined {
  const { start, index, value } = part.matrix;
  const multipliers =
    fixed?.status === 'infeasible' && fixed.proof.kind === 'farkas' ? fixed.proof.multipliers : undefined;
  let blamed: { column?: number; shift: number; weight: number } = { shift: 0, weight: 0 };
  for (const column of integerColumns(part)) {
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
function split({ ranges, bound }: Branch, part: Problem, column: number, at: number): Branch[] {
  const pieces = [
    [at, at],
    [part.columnLower[column], at - 1],
    [at + 1, part.columnUpper[column]],
  ];
  return pieces
    .filter(([least, greatest]) => least <= greatest)
    .map(([least, greatest]) => ({ ranges: [...ranges, [column, least, greatest]], bound }));
}
