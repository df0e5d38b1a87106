/**
 * Runs the kernel's dual simplex on a state. Phase 1 takes the same iterations as phase 2 with every variable boxed
 * around zero, which minimises the dual infeasibility (Fourer's auxiliary problem). Any that remains is removed by
 * shifting costs, and the primal simplex finishes with the true costs.
 */
import { BASIC } from '../../model/result.js';
import { floats } from '../../runtime/arena.js';
import type { BasisState } from '../lp/basis-state.js';
import { DUAL_PHASE_ONE, DUAL_PHASE_TWO, ENTRIES_PRICED, SOLVE_WORK } from '../lp/counters.js';
import type { Lp } from '../lp/scaled-lp.js';
import { WORTH_PHASE_ONE } from '../lp/tolerances.js';
import type { Monitor } from '../progress/monitor.js';
import type { SavePoint, Stop } from '../progress/stop.js';
import {
  type DualSimplex,
  INFEASIBLE,
  NO_STEP_ALLOWED,
  OPTIMAL,
  SEEMS_INFEASIBLE,
  STALLED,
  STEPS_TAKEN,
} from './dual/dual-simplex.js';
import type { FactoredBasis, SparseKernel } from './factored-basis.js';
import type { KeptSolution } from './kept-solution.js';
import { BasicSolver } from './linalg/basic-solution.js';

/** The kernel takes this many iterations between two looks at the clock. */
export const BATCH = 8;

/**
 * A run that goes on from wherever it stopped breaks ties differently, and may then take half as long again. So a long
 * run starts afresh from its basis and notes now and then, just as a resumed one does. One that resumes from such a save
 * point takes the very steps that it would have taken. This is the work between two, in the unit of the counters.
 */
function savePointWork({ n, m, matrix }: Lp): number {
  return Math.max(2e7, 50 * (matrix.start[n] + n + m));
}

/** It is time for a save point. */
type Pause = { readonly kind: 'paused' };

type Vector = 'cost' | 'lower' | 'upper' | 'value' | 'reduced' | 'weights';

export class DualPhases {
  private readonly state: BasisState;
  private readonly algebra: FactoredBasis;
  private readonly monitor: Monitor;
  private readonly solver: BasicSolver;
  private readonly kernel: SparseKernel;
  readonly inKernel: DualSimplex;
  /** The kernel's vectors, by variable. */
  readonly views: Readonly<Record<Vector, Float64Array>>;
  private readonly violated: Float64Array;
  /** The costs as the last run perturbed them. */
  private readonly unshifted: Float64Array;
  private readonly workBetweenSavePoints: number;
  private saved: SavePoint | undefined;

  constructor(state: BasisState, algebra: FactoredBasis, monitor: Monitor, makesSavePoints = false) {
    const { workspace } = algebra;
    const { kernel } = workspace;
    const dual = kernel.newDual(algebra.inKernel);
    const view = (name: Vector): Float64Array => workspace.floats(kernel[name](dual), state.value.length);
    this.state = state;
    this.algebra = algebra;
    this.monitor = monitor;
    this.workBetweenSavePoints = makesSavePoints ? savePointWork(state.lp) : Infinity;
    this.solver = new BasicSolver(state, algebra);
    this.kernel = kernel;
    this.inKernel = dual;
    this.views = {
      cost: view('cost'),
      lower: view('lower'),
      upper: view('upper'),
      value: view('value'),
      reduced: view('reduced'),
      weights: view('weights'),
    };
    this.violated = floats(state.value.length);
    this.unshifted = floats(state.value.length);
  }

  /** Continues from the present factors. "Optimal" holds for the perturbed costs only. */
  run(notes?: Float64Array): Stop {
    const { state, kernel, inKernel: dual, views } = this;
    this.algebra.sendStatuses();
    this.sendBounds();
    views.cost.set(state.lp.cost);
    kernel.perturbByBounds(dual);
    this.unshifted.set(views.cost);
    if (notes) this.readNotes(notes);
    for (let isResumed = notes !== undefined; ; isResumed = true) {
      if (isResumed) kernel.forgetHistory(dual);
      const stop = this.runPhases(this.work() + this.workBetweenSavePoints);
      if (stop.kind !== 'paused') return stop;
      this.fetchSolution();
      state.restoreBounds();
      this.saved = this.presentPoint();
      this.algebra.refactor();
      this.sendBounds();
    }
  }

  /** Phase 2 alone, from a solution that the kernel holds, and under the costs of that. It never pauses. */
  resume(solution: KeptSolution): Stop {
    this.kernel.resume(this.inKernel, solution);
    return this.iterate(2, Infinity) as Stop;
  }

  /** Gives the state the reduced costs under the perturbed costs. */
  fetchReducedCosts(): void {
    this.kernel.recomputeReducedCosts(this.inKernel);
    this.state.reduced.set(this.views.reduced);
  }

  /** For a run that a limit stopped: its last save point, or where it stands if it has made none. */
  savePoint(): SavePoint {
    return this.saved ?? this.presentPoint();
  }

  /**
   * The notes are the edge weight of each basic variable, and then each variable whose cost was shifted, with that cost.
   * The perturbation need not be kept, as it is the same in every run.
   */
  private presentPoint(): SavePoint {
    const { cost, weights } = this.views;
    const { status } = this.state;
    const notes: number[] = [];
    for (let k = 0; k < status.length; k++) if (status[k] === BASIC) notes.push(weights[k]);
    for (let k = 0; k < status.length; k++) if (cost[k] !== this.unshifted[k]) notes.push(k, cost[k]);
    return { basis: this.state.basis(), notes: new Float64Array(notes) };
  }

  private work(): number {
    return this.algebra.counts[SOLVE_WORK] + this.algebra.counts[ENTRIES_PRICED];
  }

  private readNotes(notes: Float64Array): void {
    const { cost, weights } = this.views;
    const { status, lp } = this.state;
    for (let k = 0, t = 0; k < status.length; k++) if (status[k] === BASIC) weights[k] = notes[t++];
    for (let t = lp.m; t + 1 < notes.length; t += 2) cost[notes[t]] = notes[t + 1];
  }

  sendBounds(): void {
    this.views.lower.set(this.state.lp.lower);
    this.views.upper.set(this.state.lp.upper);
  }

  private runPhases(pauseAtWork: number): Stop | Pause {
    const { kernel, inKernel: dual } = this;
    kernel.recomputeReducedCosts(dual);
    if (kernel.largestInfeasibility(dual) > WORTH_PHASE_ONE) {
      kernel.boxAroundZero(dual);
      kernel.beginPhase(dual);
      const stop = this.iterate(1, pauseAtWork);
      if (stop.kind === 'limit') this.state.restoreBounds();
      if (stop.kind === 'limit' || stop.kind === 'paused') return stop;
      this.sendBounds();
      kernel.recomputeReducedCosts(dual);
    }
    kernel.beginPhase(dual);
    return this.iterate(2, pauseAtWork);
  }

  private iterate(phase: 1 | 2, pauseAtWork: number): Stop | Pause {
    const { state, kernel, inKernel: dual, monitor } = this;
    for (;;) {
      const end = kernel.iterate(dual, monitor.iterationsAllowed(monitor.recordsSteps ? 1 : BATCH));
      if (monitor.recordsSteps && kernel.steps(dual) > 0) {
        this.fetchSolution();
        monitor.step(state, this.algebra, phase, kernel.entering(dual), kernel.leaving(dual));
      } else monitor.iterations += kernel.steps(dual);
      this.algebra.counts[phase === 1 ? DUAL_PHASE_ONE : DUAL_PHASE_TWO] += kernel.steps(dual);
      if (end === SEEMS_INFEASIBLE) this.refineValues();
      const stop = this.stopFor(end);
      if (stop) return stop;
      // A batch that a limit cut short ends where an unbroken run would not pause.
      const isWholeBatch = end === STEPS_TAKEN && kernel.steps(dual) === BATCH;
      if (isWholeBatch && this.work() > pauseAtWork) return { kind: 'paused' };
    }
  }

  private stopFor(end: number): Stop | undefined {
    const kind =
      end === OPTIMAL ? 'optimal' : end === NO_STEP_ALLOWED ? 'limit' : end === STALLED ? 'stalled' : undefined;
    if (!kind && end !== INFEASIBLE) return undefined;
    this.fetchSolution();
    if (kind) return { kind };
    const { value, upper } = this.views;
    const k = this.kernel.leaving(this.inKernel);
    this.violated.fill(0)[k] = value[k] > upper[k] ? 1 : -1;
    return { kind: 'infeasible', violated: this.violated };
  }

  private fetchSolution(): void {
    this.kernel.publish(this.inKernel);
    this.algebra.fetchBasis();
    this.state.value.set(this.views.value);
  }

  private refineValues(): void {
    this.fetchSolution();
    this.solver.values(this.state.value);
    this.views.value.set(this.state.value);
    this.kernel.takeRefinedValues(this.inKernel);
  }
}
