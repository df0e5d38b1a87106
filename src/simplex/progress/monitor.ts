import { DISPLAY_LIMITS, type LimitReached, type Route, type Trace, type TraceStep } from '../../model/result.js';
import type { SolveOptions } from '../../model/solve-options.js';
import { COUNTERS, workIn } from '../lp/counters.js';
import { type BasisView, pointOf } from '../lp/run.js';
import { objectiveAt, type ScaledLp, variableName } from '../lp/scaled-lp.js';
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

  /** Whether each iteration must be reported by `record`. */
  get recordsSteps(): boolean {
    return this.steps !== undefined && this.steps.length < DISPLAY_LIMITS.traceSteps;
  }

  /** Of the sparse engine, over all solves. */
  get work(): number {
    return workIn(this.counts);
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

  /** Records the iteration that was last counted, and has led to this basis. */
  record(state: BasisView, phase: 1 | 2, entering: number, leaving: number): void {
    // The variables of a presolved, sifted or magnified LP have no names, so such steps can only be counted.
    if (!isWholeModel(state)) return;
    const { lp } = state;
    this.steps?.push({
      iteration: this.iterations,
      phase,
      route: this.route,
      entering: variableName(lp, entering),
      leaving: variableName(lp, leaving),
      objective: objectiveAt(lp, pointOf(state, lp)),
      tableau: viewTableau(state, DISPLAY_LIMITS.traceTableauCells),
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

function isWholeModel(state: BasisView): state is BasisView<ScaledLp> {
  return 'model' in state.lp;
}
