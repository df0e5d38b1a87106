/**
 * Finds the best plan with HiGHS, and trusts none of its points. HiGHS takes a switch of 5e-8 for 0, though a big-M link
 * may then let 50 units through. So our core fixes the integers of each point and solves for the rest. If that plan is
 * infeasible or worse than HiGHS claimed, the range of the variable to blame is split, and each part is searched.
 */

import type { SearchLimit } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Optimum, Result, Run } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { largestLeverage, withSmallerLinks } from './big-links.js';
import { type Branch, columnToBlame, problemOf, scoreScale, split } from './branches.js';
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
const HARMLESS_LEAK = 5e-4;
/** Scores that differ by less than this count as equal. */
const ROUNDING = { relative: 1e-9, absolute: 1e-8 };
/** An integer variable without bounds could be split for ever. */
const MOST_BRANCHES = 2000;

type Relaxed = Pick<Optimum, 'objective' | 'values'>;

export function findBestPlan(model: Model, relaxed: Relaxed, options: SearchOptions): Promise<Found> {
  return new Search(model, options).run(relaxed);
}

class Search {
  private readonly scale: number;
  private readonly gap: number;
  /** In the milliseconds of `Date.now`. */
  private readonly timeUp: number;
  private readonly deadlineOfHighs: number;
  /** The last is searched first, which soon leads to a plan. With a plan, big links can be lowered further. */
  private readonly open: Branch[] = [];
  private plan: Found['plan'];
  /** The plan's score, and the least that a branch which is done may still hold. */
  private best = Infinity;
  private closedBound = Infinity;
  private nodes = 0;
  private iterations = 0;
  private stop: Found['stop'];

  constructor(
    private readonly model: Model,
    private readonly options: SearchOptions,
  ) {
    const { gap = 0, timeLimit = Infinity, relaxationSeconds } = options;
    this.scale = scoreScale(model);
    this.gap = gap;
    this.timeUp = Date.now() + 1e3 * timeLimit;
    this.deadlineOfHighs = this.timeUp - 1e3 * Math.min(2 * relaxationSeconds, timeLimit / 2);
  }

  async run(relaxed: Relaxed): Promise<Found> {
    const { open, scale } = this;
    open.push({ ranges: [], bound: scale * relaxed.objective });
    // Turning on each switch that the relaxation uses at all often gives a plan, by which the links can be lowered.
    if (!settingsFor(problemOf(this.model, scale, open[0])).presolve) this.tryPoint(relaxed.values.map(Math.ceil));
    for (let count = 0; open.length > 0 && !this.stop; count++) {
      if (count === MOST_BRANCHES) this.stop = 'searches';
      else await this.searchBranch(open.pop() as Branch);
    }
    const least = Math.min(this.closedBound, ...open.map(({ bound }) => bound));
    const { plan, nodes, iterations, stop } = this;
    return { plan, bound: (this.reaches(least) ? this.best : least) / scale, nodes, iterations, stop };
  }

  /** Whether the plan is as good as this score, but for rounding error and the share `gap`. */
  private reaches(score: number, gap = 0): boolean {
    const { best } = this;
    return best < Infinity && best - score <= (gap + ROUNDING.relative) * Math.abs(best) + ROUNDING.absolute;
  }

  private close(bound: number): void {
    this.closedBound = Math.min(this.closedBound, bound);
  }

  private async searchBranch(branch: Branch): Promise<void> {
    const { gap, deadlineOfHighs: deadline } = this;
    const { memoryBytes, signal } = this.options;
    if (branch.ranges.length > 0 && this.reaches(branch.bound, gap)) return this.close(branch.bound);
    const problem = withSmallerLinks(problemOf(this.model, this.scale, branch), this.best);
    const searched = await searchInThread({ ...problem, ...settingsFor(problem), gap, deadline, memoryBytes }, signal);
    const { end, candidates } = searched;
    this.nodes += searched.nodes;
    if (end === 'infeasible') return;
    if (end === 'stuck') {
      // Any point will do to split the branch at. Each split fixes a variable, so HiGHS has less to be stuck on.
      const point = problem.columnLower.map((lower, j) => Math.min(Math.max(lower, 0), problem.columnUpper[j]));
      return this.splitAt(branch, problem, point, this.tryPoint(point));
    }

    // The earlier points matter only if the last does not keep its promise.
    const isPromising = ({ objective }: Candidate, at: number): boolean =>
      at === 0 ? objective < this.best : !this.reaches(objective);
    const [fixed] = candidates.map((point, at) => (isPromising(point, at) ? this.tryPoint(point.values) : undefined));
    const [point] = candidates;
    const bound = Math.max(branch.bound, end === 'optimal' && gap === 0 ? point.objective : searched.bound);
    if (end !== 'optimal') {
      this.stop = end;
      this.open.push({ ...branch, bound });
    } else if (this.reaches(point.objective) || this.reaches(bound, gap)) this.close(bound);
    else if (fixed?.status === 'optimal' && isWithinTolerance(problem, point)) this.close(bound);
    else this.splitAt({ ...branch, bound }, problem, point.values, fixed);
  }

  /** Fixes the point's integers, keeps the plan if it is the best so far, and returns what our core found. */
  private tryPoint(point: Float64Array): Result | undefined {
    if (this.stop) return undefined;
    // A point that was found in time is worth a short overrun.
    const timeLimit = Math.max((this.timeUp - Date.now()) / 1e3, 1 + this.options.relaxationSeconds);
    const fixed = fixAndSolve(this.model, point, { ...this.options, timeLimit });
    this.iterations += fixed?.iterations ?? 0;
    if (fixed?.status === 'limit-reached') this.stop = 'time';
    if (fixed?.status === 'optimal' && this.scale * fixed.objective < this.best) {
      [this.plan, this.best] = [fixed, this.scale * fixed.objective];
    }
    return fixed;
  }

  /** `fixed` is what `tryPoint` gave for the point. */
  private splitAt(branch: Branch, problem: Problem, point: Float64Array, fixed?: Result): void {
    const proof = fixed?.status === 'infeasible' ? fixed.proof : undefined;
    const blamed = columnToBlame(problem, point, proof?.kind === 'farkas' ? proof.multipliers : undefined);
    if (blamed) this.open.push(...split(branch, problem, blamed.column, Math.round(point[blamed.column])));
    // If no variable is left that could change it, our core's verdict holds for the whole branch.
    else if (fixed?.status !== 'optimal' && fixed?.status !== 'infeasible') {
      this.stop ??= { fault: 'our core could neither confirm nor refute its plan' };
      this.open.push(branch);
    }
  }
}

/** Whether rounding barely moves the point, so that only the tolerance of the rows can have flattered its objective. */
function isWithinTolerance(problem: Problem, { values }: Candidate): boolean {
  return (columnToBlame(problem, values)?.shift ?? Infinity) <= TOLERANCES.tightest;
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
