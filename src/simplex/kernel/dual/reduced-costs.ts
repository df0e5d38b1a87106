/**
 * The dual simplex's own costs, and the reduced costs d = cost - [A I]'B^-T cost_B that it must keep feasible.
 * The costs are perturbed against degeneracy, and shifted wherever rounding leaves a reduced cost of the wrong sign.
 * The LP's costs are never touched, so handing over to the primal simplex removes both.
 * The form of the perturbation and of the shifts follows HiGHS (Huangfu and Hall, 2018).
 */

import { AT_ZERO } from '../../../model/result.js';
import { bit, copyFloats, type Floats, floatsFrom, type int, newFloats } from '../../../runtime/kernel-language.js';
import { Random } from '../../lp/random.js';
import {
  COST_PERTURBATION,
  KEEP_ALL,
  LOGICAL_COST_PERTURBATION,
  PERTURBED_DUAL_TOLERANCE,
} from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import type { SparseBasis } from '../linalg/sparse-basis.js';

/** The unit of cost is lowered while more than one in so many nonzero costs is below a tenth of it. */
const FEW_COSTS = 20;
const SMALLEST_UNIT: number = 2e-5;

/**
 * Where large penalties stand beside ordinary prices, scaling leaves the prices far below 1. The usual perturbation would
 * swamp them, and the primal simplex would then have to solve most of the LP again. So it and the tolerances shrink.
 */
function unitOfCost(cost: Floats, n: int): number {
  let nonzero = 0;
  for (let j = 0; j < n; j++) nonzero += bit(cost[j] !== 0);
  let unit: number = 1;
  for (; unit > SMALLEST_UNIT; unit /= 10) {
    let small = 0;
    for (let j = 0; j < n; j++) small += bit(cost[j] !== 0) & bit(10 * Math.abs(cost[j]) < unit);
    if (FEW_COSTS * small <= nonzero) break;
  }
  return unit;
}

export class ReducedCosts {
  readonly cost: Floats;
  /** Iterations keep it up to date only for the variables that can move. */
  readonly reduced: Floats;
  /** A factor of at most 1 for perturbations and tolerances. */
  readonly unit: number;
  readonly random: Random = new Random();

  constructor(
    private readonly basis: SparseBasis,
    private readonly state: BasisState,
  ) {
    this.unit = unitOfCost(state.lp.cost, basis.matrix.n);
    this.cost = newFloats(state.size);
    this.reduced = newFloats(state.size + 1);
  }

  /**
   * Moves each cost in the direction that makes its reduced cost more feasible at the logical basis. That does not
   * depend on the present basis, so a run that resumes from a checkpoint has the costs of the run that stopped.
   */
  perturbByBounds(): void {
    const n = this.basis.matrix.n;
    const cost = this.cost;
    const lower = this.state.lower;
    const upper = this.state.upper;
    for (let j = 0; j < n; j++) {
      const size = this.perturbationOf(j);
      if (lower[j] === upper[j] || (lower[j] === -Infinity && upper[j] === Infinity)) continue;
      const upwards = upper[j] === Infinity || (lower[j] !== -Infinity && cost[j] >= 0);
      cost[j] += upwards ? size : -size;
    }
    for (let k = n; k < this.state.size; k++) cost[k] += LOGICAL_COST_PERTURBATION * (0.5 - this.random.next());
  }

  /** Takes over costs and their reduced costs. It perturbs only the nonbasic ones, so that an optimum stays one. */
  takeOver(givenCost: Floats, givenReduced: Floats): void {
    const cost = this.cost;
    const reduced = this.reduced;
    const move = this.state.move;
    const nearZero = COST_PERTURBATION * this.unit;
    copyFloats(cost, givenCost, this.state.size);
    copyFloats(reduced, givenReduced, this.state.size);
    for (let k = 0, size = this.state.size; k < size; k++) {
      // Only a reduced cost near zero makes a step of length zero.
      if (!(Math.abs(reduced[k]) < nearZero * Math.abs(move[k]))) continue;
      const change = move[k] * this.perturbationOf(k);
      cost[k] += change;
      reduced[k] += change;
    }
  }

  private perturbationOf(j: int): number {
    return COST_PERTURBATION * this.unit * (1 + Math.abs(this.cost[j])) * (1 + this.random.next());
  }

  recompute(): void {
    const basis = this.basis;
    const lu = basis.lu;
    const n = basis.matrix.n;
    const cost = this.cost;
    const reduced = this.reduced;
    const duals = basis.work;
    duals.clear();
    for (let slot = 0; slot < lu.slots; slot++) {
      const k = lu.head[slot];
      if (k >= 0 && cost[k] !== 0) duals.push(slot, cost[k]);
    }
    lu.btran(duals, KEEP_ALL);
    for (let i = 0; i < basis.matrix.m; i++) reduced[n + i] = duals.value[lu.slotOfRow[i]];
    basis.priceAll(cost, floatsFrom(reduced, n), reduced);
  }

  /** The largest reduced cost whose sign no choice of bounds can make right. */
  largestInfeasibility(): number {
    const reduced = this.reduced;
    let largest: number = 0;
    for (let k = 0; k < this.state.size; k++) {
      if (-reduced[k] > largest && this.state.upper[k] === Infinity) largest = -reduced[k];
      if (reduced[k] > largest && this.state.lower[k] === -Infinity) largest = reduced[k];
    }
    return largest;
  }

  /**
   * Makes every reduced cost feasible, by flipping a boxed variable and by shifting the cost of any other. The basic
   * values must be recomputed if it returns true, which means that it flipped one.
   */
  makeFeasible(): boolean {
    let flipped = false;
    const tolerance = PERTURBED_DUAL_TOLERANCE * this.unit;
    const state = this.state;
    const move = state.move;
    const reduced = this.reduced;
    for (let k = 0, size = state.size; k < size; k++) {
      if (move[k] * reduced[k] >= -tolerance || move[k] === 0) continue;
      if (state.status[k] === AT_ZERO) this.shiftTo(k, 0);
      else if (state.upper[k] - state.lower[k] < Infinity) {
        state.flip(k);
        flipped = true;
      } else this.shiftTo(k, move[k] * tolerance * (1 + this.random.next()));
    }
    return flipped;
  }

  shiftTo(k: int, reducedCost: number): void {
    this.cost[k] += reducedCost - this.reduced[k];
    this.reduced[k] = reducedCost;
  }

  /** d_k -= (d_q / alpha_q) alpha_k along the pivot row. */
  update(q: int, leaving: int): void {
    const row = this.basis.row;
    const reduced = this.reduced;
    const step = reduced[q] / row.alpha.value[q];
    if (step !== 0) row.subtractFrom(reduced, step);
    reduced[q] = 0;
    reduced[leaving] = -step;
  }
}
