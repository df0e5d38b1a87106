/**
 * The end of every run of the sparse engine: the primal simplex under the true costs, and refining the optimum that it
 * reaches. Both happen in the kernel. `PrimalSimplex` goes on from its basis wherever the kernel gives up.
 */

import type { BasisState } from '../lp/basis-state.js';
import { PRIMAL } from '../lp/counters.js';
import type { Monitor } from '../progress/monitor.js';
import type { Stop } from '../progress/stop.js';
import { OPTIMAL, STEPS_TAKEN } from './dual/dual-simplex.js';
import { BATCH, type DualPhases } from './dual-phases.js';
import type { FactoredBasis, SparseKernel } from './factored-basis.js';
import type { KeptSolution } from './kept-solution.js';
import { PrimalSimplex } from './primal/primal-simplex.js';
import type { PrimalSteps } from './primal-steps.js';

type Vector = 'keptCost' | 'keptDuals' | 'keptReduced';

/** Of primal steps and then dual ones. A second is rare, and more mean that the two undo each other. */
const MOST_ROUNDS = 4;

export class PrimalPhase {
  readonly solution: KeptSolution;
  private readonly state: BasisState;
  private readonly algebra: FactoredBasis;
  private readonly dual: DualPhases;
  private readonly monitor: Monitor;
  private readonly kernel: SparseKernel;
  private readonly steps: PrimalSteps;
  private readonly views: Readonly<Record<Vector, Float64Array>>;

  /** It shares the bounds and the point of the dual simplex. */
  constructor(state: BasisState, algebra: FactoredBasis, dual: DualPhases, monitor: Monitor) {
    const { n, m } = state.lp;
    const { workspace, inKernel } = algebra;
    const { kernel } = workspace;
    const solution = kernel.newSolution(inKernel, dual.inKernel);
    const view = (name: Vector, length = n + m): Float64Array => workspace.floats(kernel[name](solution), length);
    this.solution = solution;
    this.state = state;
    this.algebra = algebra;
    this.dual = dual;
    this.monitor = monitor;
    this.kernel = kernel;
    this.steps = kernel.newPrimal(inKernel, dual.inKernel, solution);
    this.views = { keptCost: view('keptCost'), keptDuals: view('keptDuals', m), keptReduced: view('keptReduced') };
  }

  /** Has the kernel solve for the state's basis, under the LP's own bounds and costs. Returns whether it is feasible. */
  load(): boolean {
    this.algebra.sendStatuses();
    this.dual.sendBounds();
    this.views.keptCost.set(this.state.lp.cost);
    this.kernel.reset(this.solution);
    return Boolean(this.kernel.isFeasible(this.solution));
  }

  runFromAnyBasis(): Stop {
    return this.load() ? this.run() : this.runOutsideKernel();
  }

  runFromDualOptimum(): Stop {
    return this.load() || this.mendFeasibility() ? this.run() : this.runOutsideKernel();
  }

  /** The kernel's solution must be feasible. */
  run(): Stop {
    const { state, monitor, views } = this;
    // The kernel does not report its single steps, so a traced solve may end at another of several optima.
    if (monitor.recordsSteps) return this.runOutsideKernel();
    const isOptimal = this.runInKernel();
    this.algebra.fetchBasis();
    state.value.set(this.dual.views.value);
    state.duals.set(views.keptDuals);
    state.reduced.set(views.keptReduced);
    // Even after a limit, since finding a ray takes no step.
    return isOptimal ? { kind: 'optimal' } : this.runOutsideKernel();
  }

  /** Returns whether it reached an optimum. */
  private runInKernel(): boolean {
    const { kernel } = this;
    for (let round = 0; round < MOST_ROUNDS && this.iterate(); round++) {
      if (kernel.confirmOptimum(this.steps)) return true;
      if (!kernel.isFeasible(this.solution) && !this.mendFeasibility()) break;
    }
    return false;
  }

  /**
   * Refining an optimum may show that it lies slightly outside its bounds. The dual simplex mends that in a few steps,
   * where phase 1 of the primal would leave the optimum and might long wander. Returns whether it succeeded.
   */
  private mendFeasibility(): boolean {
    if (this.dual.resume(this.solution).kind !== 'optimal') return false;
    this.kernel.updateDuals(this.solution);
    return true;
  }

  /** Returns whether no column is left that would gain. */
  private iterate(): boolean {
    const { kernel, steps, monitor } = this;
    let end = kernel.beginPrimal(steps) ? STEPS_TAKEN : OPTIMAL;
    while (end === STEPS_TAKEN) {
      end = kernel.iteratePrimal(steps, monitor.iterationsAllowed(BATCH));
      const taken = kernel.primalSteps(steps);
      monitor.iterations += taken;
      this.algebra.counts[PRIMAL] += taken;
    }
    return end === OPTIMAL;
  }

  private runOutsideKernel(): Stop {
    const { algebra, monitor } = this;
    const before = monitor.iterations;
    const stop = new PrimalSimplex(this.state, algebra, monitor).run('refined');
    algebra.counts[PRIMAL] += monitor.iterations - before;
    // A sweep goes on from an optimum in the kernel.
    if (stop.kind === 'optimal') this.load();
    return stop;
  }
}
