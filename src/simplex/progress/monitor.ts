import { DISPLAY_LIMITS, type LimitReached, type Route, type Trace, type TraceStep } from '../../model/result.js';
import type { SolveOptions } from '../../model/solve-options.js';
import { BasicSolver } from '../kernel/linalg/basic-solution.js';
import type { BasisAlgebra } from '../kernel/linalg/basis-algebra.js';
import { type BasisState, isWholeModel } from '../lp/basis-state.js';
import { COUNTERS } from '../lp/counters.js';
import { objectiveAt, variableName } from '../lp/scaled-lp.js';
import { viewTableau } from './tableau-view.js';

/** Reading the clock costs as much as a small model's iteration, so it is read once in this many. */
const CLOCK_PERIOD = 8;

/** Counts the iterations of one solve against its limits, and records them when asked to. */
export class Monitor {
  iterations = 0;
  /** Whether the iterations are on the model itself or on its dual. */
  route: Route = 'primal';
  /** See counters.ts. */
  readonly counts = new Array<number>(COUNTERS).fill(0);
  private reached: LimitReached['limit'] | undefined;
  private polls = 0;
  private deadline = Infinity;
  private iterationLimit = Infinity;
  private steps: TraceStep[] | undefined;

  constructor(options: SolveOptions) {
    this.restart(options);
  }

  /** Begins another solve. */
  restart({ timeLimit = Infinity, iterationLimit = Infinity, trace }: SolveOptions): void {
    this.iterations = this.polls = 0;
    this.reached = undefined;
    this.deadline = timeLimit === Infinity ? Infinity : performance.now() + 1000 * timeLimit;
    this.iterationLimit = iterationLimit;
    this.steps = trace ? [] : undefined;
  }

  /** Whether each iteration must be reported by `step`. Otherwise a kernel's may just be added to `iterations`. */
  get recordsSteps(): boolean {
    return this.steps !== undefined && this.steps.length < DISPLAY_LIMITS.traceSteps;
  }

  get stopped(): boolean {
    return this.reached !== undefined;
  }

  /**
   * Call before each iteration. A limit, once reached, stays reached. Nothing is checked between iterations, so
   * rebuilding a large tableau can overrun the time limit by seconds.
   */
  limit(): LimitReached['limit'] | undefined {
    if (this.reached) return this.reached;
    if (this.iterations >= this.iterationLimit) this.reached = 'iterations';
    else if (this.deadline !== Infinity && this.polls++ % CLOCK_PERIOD === 0 && performance.now() >= this.deadline) {
      this.reached = 'time';
    }
    return this.reached;
  }

  /** For a kernel, which cannot call `limit`: how many of these iterations it may take before it asks again. */
  iterationsAllowed(wanted: number): number {
    this.polls = 0;
    return this.limit() ? 0 : Math.min(wanted, Math.ceil(this.iterationLimit - this.iterations));
  }

  /** Call once the state and the algebra both show the new basis. */
  step(state: BasisState, algebra: BasisAlgebra, phase: 1 | 2, entering: number, leaving: number): void {
    this.iterations++;
    if (!this.steps || this.steps.length >= DISPLAY_LIMITS.traceSteps) return;
    // The variables of a presolved, sifted or magnified LP have no names, so such steps can only be counted.
    if (!isWholeModel(state)) return;
    const { lp } = state;
    this.steps.push({
      iteration: this.iterations,
      phase,
      route: this.route,
      entering: variableName(lp, entering),
      leaving: variableName(lp, leaving),
      objective: objectiveAt(lp, basicSolution(state, algebra)),
      tableau: viewTableau(state, algebra, DISPLAY_LIMITS.traceTableauCells),
    });
  }

  /** Adds an engine's counts to those of the solve, and zeroes them. */
  takeCounts(counts: Float64Array): void {
    for (let counter = 0; counter < COUNTERS; counter++) this.counts[counter] += counts[counter];
    counts.fill(0);
  }

  trace(): Trace | undefined {
    return this.steps && { steps: this.steps, omittedSteps: this.iterations - this.steps.length };
  }
}

/** The point of the present basis under the LP's own bounds. */
function basicSolution(state: BasisState, algebra: BasisAlgebra): Float64Array {
  const z = state.nonbasicPoint(state.lp);
  new BasicSolver(state, algebra).values(z);
  return z;
}
