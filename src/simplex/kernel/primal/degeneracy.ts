/**
 * What the primal simplex does about steps of length zero. First it moves the bounds of the basic variables outwards
 * by small random amounts, which breaks ties at no cost in speed. Those shifts are taken back before any verdict, and
 * only a few times; from then on a run of zero steps switches to Bland's rule (1977), under which no basis repeats.
 */
import { AT_UPPER } from '../../../model/result.js';
import { type Floats, type Ints, type int, minInt, newInts, toFloat } from '../../../runtime/kernel-language.js';
import { Random } from '../../lp/random.js';
import { BOUND_PERTURBATION, PRIMAL_TOLERANCE } from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';

const ZERO_STEPS_BEFORE_PERTURBING = 12;
const ZERO_STEPS_BEFORE_BLAND = 200;
const MOST_RESTORATIONS = 4;
const RELAPSES_REMEMBERED = 64;

export class DegeneracyGuard {
  bland: boolean = false;
  /** Whether any bound differs from the LP's own. */
  shifted: boolean = false;
  private readonly random: Random = new Random();
  private zeroSteps: int = 0;
  private restorations: int = 0;
  private isPerturbed: boolean = false;
  /** A hash of each of the last bases at which phase 2 gave way to phase 1. */
  private readonly relapses: Ints = newInts(RELAPSES_REMEMBERED);
  private relapseCount: int = 0;

  constructor(private readonly state: BasisState) {}

  /** For a run that follows so many others on the same numbers. */
  restart(restorations: int): void {
    this.bland = false;
    this.shifted = false;
    this.isPerturbed = false;
    this.zeroSteps = 0;
    this.relapseCount = 0;
    this.restorations = restorations;
    this.random.restart();
  }

  /**
   * Call when a feasible basis has led to an infeasible one. A long step past a negligible entry does that, and phase 1
   * may just take the step back. Returns true if it has happened at this basis before.
   */
  isRepeatedRelapse(): boolean {
    let hash = this.restorations;
    for (let k = 0; k < this.state.size; k++) hash = (31 * hash + this.state.status[k]) % 67108859;
    for (let t = 0; t < minInt(this.relapseCount, RELAPSES_REMEMBERED); t++) if (this.relapses[t] === hash) return true;
    this.relapses[this.relapseCount % RELAPSES_REMEMBERED] = hash;
    this.relapseCount++;
    return false;
  }

  /**
   * Moves a bound to the value of a variable that is slightly past it, so that no step need go backwards.
   * Returns false once bounds may no longer be shifted.
   */
  shiftBoundTo(k: int, side: int): boolean {
    if (this.restorations >= MOST_RESTORATIONS) return false;
    const state = this.state;
    const isFixed = state.lower[k] === state.upper[k];
    if (isFixed || side === AT_UPPER) state.upper[k] = state.value[k];
    if (isFixed || side !== AT_UPPER) state.lower[k] = state.value[k];
    this.shifted = true;
    return true;
  }

  /** `entered` is the variable that became basic, or -1. */
  afterStep(moved: boolean, entered: int, violated: Floats): void {
    if (this.isPerturbed && entered >= 0) this.perturb(entered);
    this.zeroSteps = moved ? 0 : this.zeroSteps + 1;
    this.bland = this.zeroSteps >= ZERO_STEPS_BEFORE_BLAND;
    if (moved || this.bland || this.restorations >= MOST_RESTORATIONS) return;
    if (this.zeroSteps % ZERO_STEPS_BEFORE_PERTURBING !== 0) return;
    const head = this.state.basis.head;
    for (let p = 0; p < this.state.basis.matrix.m; p++) if (violated[head[p]] === 0) this.perturb(head[p]);
    this.isPerturbed = true;
    this.shifted = true;
  }

  restore(): void {
    this.state.takeBounds();
    this.shifted = false;
    this.isPerturbed = false;
    this.restorations++;
  }

  private perturb(k: int): void {
    const state = this.state;
    // A fixed variable leaves for good, so it cannot take part in a cycle.
    if (state.lower[k] === state.upper[k]) return;
    const size = (BOUND_PERTURBATION * PRIMAL_TOLERANCE) / toFloat(1 << (2 * this.restorations));
    const shift = size * (1 + this.random.next());
    if (state.value[k] - state.lower[k] < shift) state.lower[k] -= shift;
    if (state.upper[k] - state.value[k] < shift) state.upper[k] += shift;
  }
}
