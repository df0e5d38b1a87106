/**
 * What the primal simplex does about steps of length zero. First it moves the bounds of the basic variables outwards
 * by small random amounts, which breaks ties at no cost in speed. Those shifts are taken back before any verdict, and
 * only a few times; from then on a run of zero steps switches to Bland's rule (1977), under which no basis repeats.
 */

import { AT_UPPER } from '../../../model/result.js';
import type { BasisState } from '../../lp/basis-state.js';
import { Random } from '../../lp/random.js';
import { BOUND_PERTURBATION, PRIMAL_TOLERANCE } from '../../lp/tolerances.js';

const ZERO_STEPS_BEFORE_PERTURBING = 12;
const ZERO_STEPS_BEFORE_BLAND = 200;
const MOST_RESTORATIONS = 4;

export class DegeneracyGuard {
  bland = false;
  shifted = false;
  private zeroSteps = 0;
  private restorations = 0;
  /** A hash of each basis at which phase 2 gave way to phase 1. */
  private readonly relapses = new Set<number>();
  private readonly state: BasisState;
  private readonly random = new Random();

  constructor(state: BasisState) {
    this.state = state;
  }

  /**
   * Call when a feasible basis has led to an infeasible one. A long step past a negligible entry does that, and phase 1
   * may just take the step back. Returns true if it has happened at this basis before.
   */
  isRepeatedRelapse(): boolean {
    const hash = this.state.status.reduce((sum, status) => (Math.imul(sum, 31) + status) | 0, this.restorations);
    return this.relapses.size === this.relapses.add(hash).size;
  }

  /**
   * Moves a bound to the value of a leaving variable that is slightly past it, so that the step need not go backwards.
   * Returns false once bounds may no longer be shifted.
   */
  shiftBoundTo(k: number, side: number): boolean {
    if (this.restorations >= MOST_RESTORATIONS) return false;
    const { lower, upper, value } = this.state;
    if (lower[k] === upper[k]) lower[k] = upper[k] = value[k];
    else (side === AT_UPPER ? upper : lower)[k] = value[k];
    this.shifted = true;
    return true;
  }

  afterStep(moved: boolean, violated: Float64Array): void {
    this.zeroSteps = moved ? 0 : this.zeroSteps + 1;
    this.bland = this.zeroSteps >= ZERO_STEPS_BEFORE_BLAND;
    if (moved || this.bland || this.restorations >= MOST_RESTORATIONS) return;
    if (this.zeroSteps % ZERO_STEPS_BEFORE_PERTURBING === 0) this.perturb(violated);
  }

  restore(): void {
    this.state.restoreBounds();
    this.shifted = false;
    this.restorations++;
  }

  private perturb(violated: Float64Array): void {
    const { head, lower, upper, value } = this.state;
    const size = BOUND_PERTURBATION / 4 ** this.restorations;
    for (const k of head) {
      // A fixed variable leaves for good, so it cannot take part in a cycle.
      if (violated[k] !== 0 || lower[k] === upper[k]) continue;
      const shift = size * PRIMAL_TOLERANCE * (1 + this.random.next());
      if (value[k] - lower[k] < shift) lower[k] -= shift;
      if (upper[k] - value[k] < shift) upper[k] += shift;
    }
    this.shifted = true;
  }
}
