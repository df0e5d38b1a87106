import type { BasisState } from '../lp/basis-state.js';
import type { Monitor } from '../progress/monitor.js';
import type { SimplexEngine, Stop } from '../progress/stop.js';
import { DualPhases } from './dual-phases.js';
import { FactoredBasis } from './factored-basis.js';
import { PrimalPhase } from './primal-phase.js';

/**
 * The sparse revised simplex. The dual simplex does most of the work, on perturbed costs. The primal simplex then
 * finishes with the true costs, and finds the ray of an unbounded LP.
 */
export class SparseEngine implements SimplexEngine {
  readonly algebra: FactoredBasis;
  private readonly isWarm: boolean;
  private readonly monitor: Monitor;
  private readonly dual: DualPhases;
  private readonly primal: PrimalPhase;

  constructor(state: BasisState, monitor: Monitor, makesSavePoints = false) {
    this.isWarm = state.warm;
    this.monitor = monitor;
    this.algebra = new FactoredBasis(state);
    this.dual = new DualPhases(state, this.algebra, monitor, makesSavePoints);
    this.primal = new PrimalPhase(state, this.algebra, this.dual, monitor);
  }

  run(): Stop {
    // A given basis that is feasible is probably near the optimum, and perturbed costs would lead away from it.
    return this.counted(this.isWarm && this.primal.load() ? this.primal.run() : this.runDualThenPrimal());
  }

  resume(notes?: Float64Array): Stop {
    return this.counted(notes ? this.runDualThenPrimal(notes) : this.primal.runFromAnyBasis());
  }

  private counted(stop: Stop): Stop {
    this.monitor.takeCounts(this.algebra.counts);
    return stop;
  }

  private runDualThenPrimal(notes?: Float64Array): Stop {
    const { dual } = this;
    const stop = dual.run(notes);
    if (stop.kind === 'optimal') return this.primal.runFromDualOptimum();
    if (stop.kind === 'stalled') return this.primal.runFromAnyBasis();
    dual.fetchReducedCosts();
    return stop.kind === 'limit' ? { kind: 'limit', savePoint: () => dual.savePoint() } : stop;
  }
}
