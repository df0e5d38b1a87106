/**
 * The sparse revised simplex for one small change after another. The dual simplex meets the new bounds under the former
 * costs, for which the basis is dual feasible, and then the primal simplex meets the new costs.
 */
import type { Floats } from '../../runtime/kernel-language.js';
import type { BasisState } from '../lp/basis-state.js';
import type { Monitor } from '../progress/monitor.js';
import type { ReusableEngine, Stop } from '../progress/stop.js';
import { DualPhases } from './dual-phases.js';
import { FactoredBasis, type SparseKernel } from './factored-basis.js';
import { PrimalPhase } from './primal-phase.js';

export class KeptSparseEngine implements ReusableEngine {
  readonly algebra: FactoredBasis;
  private readonly state: BasisState;
  private readonly kernel: SparseKernel;
  private readonly dual: DualPhases;
  private readonly primal: PrimalPhase;
  /** What `save` keeps. The copies are in the kernel too, where copying is fastest. */
  private readonly vectors: readonly { live: Floats; saved: Floats; length: number }[];

  /** The state's basis should be optimal, or nearly so, for the costs and bounds that its LP has now. */
  constructor(state: BasisState, monitor: Monitor) {
    const { n, m } = state.lp;
    const algebra = new FactoredBasis(state);
    const { kernel } = algebra.workspace;
    const dual = new DualPhases(state, algebra, monitor);
    const primal = new PrimalPhase(state, algebra, dual, monitor);
    this.algebra = algebra;
    this.state = state;
    this.kernel = kernel;
    this.dual = dual;
    this.primal = primal;
    const withCopy = (live: Floats, length = n + m) => ({ live, saved: kernel.newFloats(length), length });
    this.vectors = [
      ...(['lower', 'upper', 'value', 'move'] as const).map((name) => withCopy(kernel[name](dual.inKernel))),
      withCopy(kernel.keptCost(primal.solution)),
      withCopy(kernel.keptReduced(primal.solution)),
      withCopy(kernel.keptDuals(primal.solution), m),
    ];
    algebra.refactor();
    primal.load();
  }

  run(changed: readonly number[]): Stop {
    const { kernel, primal } = this;
    const { solution } = primal;
    const { lower, upper, cost } = this.state.lp;
    for (const k of changed) kernel.setBounds(solution, k, lower[k], upper[k]);
    if (!kernel.updateValues(solution)) {
      const stop = this.dual.resume(solution);
      if (stop.kind === 'stalled') return primal.runFromAnyBasis();
      if (stop.kind !== 'optimal') return stop;
    }
    for (const k of changed) kernel.setCost(solution, k, cost[k]);
    kernel.updateDuals(solution);
    return primal.run();
  }

  save(): () => void {
    const { kernel, vectors } = this;
    const restoreFactors = this.algebra.save(() => kernel.reset(this.primal.solution));
    for (const { live, saved, length } of vectors) kernel.copyFloats(saved, live, length);
    return () => {
      for (const { live, saved, length } of vectors) kernel.copyFloats(live, saved, length);
      restoreFactors();
    };
  }
}
