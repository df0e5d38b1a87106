/**
 * The iterations of the bounded dual simplex. They keep the reduced costs feasible, and drive the basic variables into
 * their bounds. The steps of an iteration (choose row, BTRAN, PRICE, choose column, FTRAN, update) follow Huangfu and
 * Hall, "Parallelizing the dual revised simplex method" (2018), and their solver HiGHS.
 */

import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import { clearFloats, copyFloats, type int, toFloat } from '../../../runtime/kernel-language.js';
import {
  BOUND_FLIPS,
  COLUMN_NONZEROS,
  NO_SLOT_LEFT,
  ONLY_SMALL_PIVOTS,
  OTHER_WORK,
  PIVOTS_DISAGREE,
  RHO_NONZEROS,
  STEP_WORK,
  TO_CONFIRM_INFEASIBILITY,
  UPDATES_TOO_COSTLY,
  WRONG_WEIGHTS,
} from '../../lp/counters.js';
import {
  CLEAR_VIOLATION,
  DUAL_PIVOT_FLOOR,
  FRESH_DUAL_PIVOT_FLOOR,
  FRESH_PIVOT_AGREEMENT,
  PIVOT_AGREEMENT,
  SMALL_DUAL_PIVOT,
} from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import { INFEASIBLE, NO_STEP_ALLOWED, OPTIMAL, STALLED, STEPS_TAKEN } from '../ends.js';
import { IndexedVector } from '../linalg/indexed-vector.js';
import type { SparseBasis } from '../linalg/sparse-basis.js';
import { BasicValues } from './choose-row.js';
import { EdgeWeights } from './edge-weights.js';
import { RatioTest } from './ratio-test.js';
import { ReducedCosts } from './reduced-costs.js';

/** Factors with fewer updates than this are nearly as accurate as fresh ones. */
const FEW_UPDATES = 10;

function mostAttempts(variables: int): number {
  return 50 * toFloat(variables) + 20_000;
}

export class DualSimplex {
  readonly costs: ReducedCosts;
  readonly weights: EdgeWeights;
  /** Of the last call of `iterate`. */
  steps: int = 0;
  entering: int = 0;
  leaving: int = 0;
  private readonly basis: SparseBasis;
  private readonly values: BasicValues;
  private readonly ratio: RatioTest;
  /** B^-T e_p for the leaving slot p. */
  private readonly rho: IndexedVector;
  private readonly column: IndexedVector;
  /** For all phases of a run together. Using them up means that it has stalled. */
  private attemptsLeft: number;
  /** Whether the basic values were refined against the original data, with no step since. */
  private refined: boolean = false;
  /** Whether a violated row was passed over for its small pivot. */
  private postponed: boolean = false;
  private takeSmallPivot: boolean = false;
  /** A larger violation that no column can lessen ends the run at once, without fresh factors and refined values. */
  private clearViolation: number = Infinity;

  constructor(private readonly state: BasisState) {
    const basis = state.basis;
    const costs = new ReducedCosts(basis, state);
    const weights = new EdgeWeights(basis);
    this.basis = basis;
    this.attemptsLeft = mostAttempts(state.size);
    this.costs = costs;
    this.weights = weights;
    this.values = new BasicValues(basis, state, weights);
    this.ratio = new RatioTest(basis.row, state, costs, basis.matrix.n);
    this.rho = new IndexedVector(basis.lu.mostSlots);
    this.column = new IndexedVector(basis.lu.mostSlots);
  }

  /** Takes the LP's own bounds, and its costs with a perturbation that is the same in every run. */
  perturb(): void {
    this.state.restoreBounds();
    this.attemptsLeft = mostAttempts(this.state.size);
    this.clearViolation = Infinity;
    copyFloats(this.costs.cost, this.state.lp.cost, this.state.size);
    this.weights.restart(false);
    this.costs.random.restart();
    this.costs.perturbByBounds();
  }

  /** Starts on the present bounds. The reduced costs must have been recomputed. */
  beginPhase(): void {
    this.placeNonbasics();
    this.begin();
    this.recomputeValues();
  }

  /** Clears what earlier iterations have left behind that could break a tie, so that the next ones do not depend on it. */
  forgetHistory(): void {
    this.placeNonbasics();
    this.basis.row.copyRows(false);
    this.costs.random.restart();
  }

  /** Starts phase 2 from the state's solution, under the state's costs. */
  resume(): void {
    this.state.markMoved();
    this.basis.priceMovable(this.state.move);
    this.attemptsLeft = mostAttempts(this.state.size);
    this.costs.takeOver(this.state.cost, this.state.reduced);
    this.weights.restart(true);
    if (this.begin()) this.recomputeValues();
    else this.values.load();
    this.refined = false;
    this.postponed = false;
    this.clearViolation = CLEAR_VIOLATION;
  }

  /** Returns whether a variable went to its other bound. */
  private begin(): boolean {
    this.takeSmallPivot = false;
    this.weights.restore();
    return this.costs.makeFeasible();
  }

  private placeNonbasics(): void {
    this.state.placeAll();
    this.basis.priceMovable(this.state.move);
  }

  /** Writes the basic values into `state.value`, and the weights into `weights.weightOf`. */
  publish(): void {
    const lu = this.basis.lu;
    for (let slot = 0; slot < lu.slots; slot++) {
      if (lu.head[slot] >= 0) this.state.value[lu.head[slot]] = this.values.value[slot];
    }
    this.weights.save();
  }

  /** After INFEASIBLE and `publish`, gives the state the violation of `leaving` as its costs, and the duals for those. */
  priceViolation(): void {
    const state = this.state;
    const k = this.leaving;
    clearFloats(state.cost, state.size);
    clearFloats(state.duals, this.basis.matrix.m);
    state.cost[k] = state.value[k] > state.upper[k] ? 1 : -1;
    state.solver.refineDuals(state.cost, state.duals);
  }

  private refineValues(): void {
    this.publish();
    this.state.solver.refineValues(this.state.value);
    this.values.load();
    this.refined = true;
  }

  iterate(stepsAllowed: int): int {
    const basis = this.basis;
    const values = this.values;
    this.steps = 0;
    for (; this.attemptsLeft > 0; this.attemptsLeft--) {
      if (this.steps === stepsAllowed && stepsAllowed > 0) return STEPS_TAKEN;
      const p = values.chooseRow();
      if (p < 0) {
        if (!this.postponed) return OPTIMAL;
        this.rebuild(ONLY_SMALL_PIVOTS);
        this.takeSmallPivot = true;
        continue;
      }
      basis.lu.btranLeaving(p, this.rho, basis.dropTolerance);
      if (!this.weights.correct(p, this.rho)) {
        basis.count(WRONG_WEIGHTS, 1);
        values.set(p, values.value[p]);
        continue;
      }
      basis.priceRow(this.rho);
      const leaving = basis.lu.head[p];
      const leavesTo = values.value[p] > this.state.upper[leaving] ? AT_UPPER : AT_LOWER;
      const smallestPivot = basis.lu.updates < FEW_UPDATES ? FRESH_DUAL_PIVOT_FLOOR : DUAL_PIVOT_FLOOR;
      const q = this.ratio.chooseColumn(this.excess(p, leavesTo), smallestPivot);
      if (q < 0) {
        this.leaving = leaving;
        if (this.refined || Math.abs(this.excess(p, leavesTo)) > this.clearViolation) return INFEASIBLE;
        this.rebuild(TO_CONFIRM_INFEASIBILITY);
        this.refineValues();
        continue;
      }
      if (Math.abs(basis.row.alpha.value[q]) < SMALL_DUAL_PIVOT && !this.takeSmallPivot) {
        values.ignore(p);
        this.postponed = true;
      } else if (stepsAllowed === 0) return NO_STEP_ALLOWED;
      else if (this.pivotsAgree(p, q)) this.step(p, q, leavesTo);
      else if (basis.lu.updates > 0) this.rebuild(PIVOTS_DISAGREE);
      else return STALLED;
    }
    return STALLED;
  }

  /** How far the variable in slot p is above the bound that it leaves to. */
  private excess(p: int, leavesTo: int): number {
    const k = this.basis.lu.head[p];
    return this.values.value[p] - (leavesTo === AT_UPPER ? this.state.upper[k] : this.state.lower[k]);
  }

  /** Computes the column of q, and compares its pivot with the row's. */
  private pivotsAgree(p: int, q: int): boolean {
    const basis = this.basis;
    basis.ftranColumn(q, this.column);
    const alpha = this.column.value[p];
    const agreement = basis.lu.updates > 0 ? PIVOT_AGREEMENT : FRESH_PIVOT_AGREEMENT;
    if (Math.abs(alpha - basis.row.alpha.value[q]) <= agreement * Math.abs(alpha)) return true;
    if (basis.lu.updates < FEW_UPDATES) basis.lu.raisePivotThreshold();
    return false;
  }

  private step(p: int, q: int, leavesTo: int): void {
    const basis = this.basis;
    const state = this.state;
    const values = this.values;
    const alpha = this.column.value[p];
    const leaving = basis.lu.head[p];
    basis.count(RHO_NONZEROS, this.rho.count);
    basis.count(COLUMN_NONZEROS, this.column.count);
    basis.count(OTHER_WORK, 8 * this.column.count + STEP_WORK);
    basis.count(BOUND_FLIPS, this.ratio.flipCount);
    // Harris's test may pick a reduced cost of slightly the wrong sign; a step backwards could cycle.
    if (this.costs.reduced[q] * (leavesTo === AT_UPPER ? alpha : -alpha) < 0) this.costs.shiftTo(q, 0);
    this.costs.update(q, leaving);
    if (this.ratio.flipCount > 0) this.flipBounds();
    this.weights.update(p, this.column, this.rho);
    const length = this.excess(p, leavesTo) / alpha;
    values.move(this.column, length);

    const slot = basis.exchange(p, q, alpha);
    values.retire(p);
    values.set(slot, state.value[q] + length);
    state.place(q, BASIC);
    state.place(leaving, leavesTo);
    basis.row.setWanted(q, false);
    basis.row.setWanted(leaving, state.move[leaving] !== 0);
    this.entering = q;
    this.leaving = leaving;
    this.steps++;
    this.refined = false;
    this.takeSmallPivot = false;
    if (basis.isFull()) this.rebuild(NO_SLOT_LEFT);
    else if (basis.updatesAreTooCostly()) this.rebuild(UPDATES_TOO_COSTLY);
  }

  private flipBounds(): void {
    const basis = this.basis;
    const flips = basis.work;
    flips.clear();
    for (let t = 0; t < this.ratio.flipCount; t++) {
      const k = this.ratio.variable[t];
      basis.addColumn(flips, k, this.state.flip(k));
    }
    basis.lu.ftran(flips, basis.dropTolerance);
    this.values.move(flips, 1);
  }

  /** Refactors, and recomputes all that the iterations only update. */
  private rebuild(reason: int): void {
    if (this.basis.lu.updates > 0) {
      this.weights.save();
      if (this.basis.refactor(reason)) this.placeNonbasics();
      this.weights.restore();
      this.costs.recompute();
      this.costs.makeFeasible();
    }
    this.recomputeValues();
  }

  private recomputeValues(): void {
    this.values.recompute();
    this.refined = false;
    this.postponed = false;
  }
}
