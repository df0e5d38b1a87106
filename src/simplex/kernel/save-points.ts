/**
 * A run of the dual simplex that goes on from wherever it stopped breaks ties differently, and may then take half as
 * long again. So a long run starts afresh from its basis and state now and then, just as a resumed one does. One that
 * resumes from such a save point takes the very steps that it would have taken.
 *
 * That state is the edge weight of each basic variable, and then pairs: k and the cost of a variable whose cost was
 * shifted, or -1 - k and the estimated time of a basic variable's step. The perturbation is the same in every run.
 */
import { BASIC } from '../../model/result.js';
import { basisOf, type SavePoint } from '../lp/run.js';
import type { DualSimplex } from './dual/dual-simplex.js';
import type { FactoredLp } from './factored-lp.js';

export class SavePoints {
  /** The work between two. */
  readonly period: number;
  latest: SavePoint | undefined;
  private readonly state: FactoredLp;
  private readonly cost: Float64Array;
  private readonly weights: Float64Array;
  private readonly times: Float64Array;
  private readonly unshifted: Float64Array;

  /** The dual simplex must just have perturbed its costs. */
  constructor(state: FactoredLp, dual: DualSimplex) {
    const { n, m, matrix } = state.lp;
    this.period = Math.max(3e7, 80 * (matrix.start[n] + n + m));
    this.state = state;
    this.cost = state.space.floats(dual.costs.cost, n + m);
    this.weights = state.space.floats(dual.weights.weightOf, n + m);
    this.times = state.space.floats(dual.weights.timeOf, n + m);
    this.unshifted = this.cost.slice();
  }

  present(): SavePoint {
    const { cost, weights, times, unshifted } = this;
    const { status } = this.state;
    const methodState: number[] = [];
    for (let k = 0; k < status.length; k++) if (status[k] === BASIC) methodState.push(weights[k]);
    for (let k = 0; k < status.length; k++) if (cost[k] !== unshifted[k]) methodState.push(k, cost[k]);
    for (let k = 0; k < status.length; k++) if (status[k] === BASIC && times[k] > 1) methodState.push(-1 - k, times[k]);
    return { basis: basisOf(this.state), methodState: new Float64Array(methodState) };
  }

  read(methodState: Float64Array): void {
    const { status, lp } = this.state;
    for (let k = 0, t = 0; k < status.length; k++) if (status[k] === BASIC) this.weights[k] = methodState[t++];
    for (let t = lp.m; t + 1 < methodState.length; t += 2) {
      const k = methodState[t];
      if (k >= 0) this.cost[k] = methodState[t + 1];
      else this.times[-1 - k] = methodState[t + 1];
    }
  }
}
