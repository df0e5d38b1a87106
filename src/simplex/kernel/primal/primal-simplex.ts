/**
 * The bounded primal simplex. Phase 1 minimises the total violation of the basic variables, so it starts from any basis
 * and needs no artificial columns; phase 2 minimises the cost. It ends only on a solution that has been refined against
 * the original data, under the LP's own bounds.
 */
import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import {
  bit,
  clearFloats,
  type Floats,
  type Ints,
  type int,
  newFloats,
  newInts,
  toFloat,
} from '../../../runtime/kernel-language.js';
import {
  NO_SLOT_LEFT,
  ON_REQUEST,
  OTHER_WORK,
  PIVOTS_DISAGREE,
  PRIMAL,
  STEP_WORK,
  UPDATES_TOO_COSTLY,
} from '../../lp/counters.js';
import { PIVOT_AGREEMENT, PRIMAL_TOLERANCE, SMALL_PRIMAL_PIVOT, WORTH_PRIMAL_PHASE_ONE } from '../../lp/tolerances.js';
import type { BasisState } from '../basis-state.js';
import { INFEASIBLE, NO_STEP_ALLOWED, OPTIMAL, OUTSIDE_BOUNDS, STALLED, STEPS_TAKEN, UNBOUNDED } from '../ends.js';
import { IndexedVector } from '../linalg/indexed-vector.js';
import type { SparseBasis } from '../linalg/sparse-basis.js';
import { DegeneracyGuard } from './degeneracy.js';
import { PrimalPricing } from './pricing.js';
import { FLIP, PrimalRatioTest, RAY } from './ratio-test.js';
import { Sifting } from './sifting.js';

const MOST_POSTPONED = 20;
/**
 * A run takes Devex for so many steps, after which steepest edge wins. Sifting starts the weights again too often for
 * that, so in a wide LP it takes one more for each row.
 */
const DEVEX_STEPS = 250;

export class PrimalSimplex {
  /** Of the last call of `iterate`: its steps, and the last one's phase and variables. */
  steps: int = 0;
  phase: int = 2;
  entering: int = 0;
  leaving: int = 0;
  /** The costs of phase 1: 1 above the upper bound, -1 below the lower. */
  readonly violated: Floats;
  /** After UNBOUNDED, the ray along which `entering` moves. */
  readonly edge: Floats;
  readonly guard: DegeneracyGuard;
  readonly pricing: PrimalPricing;
  private readonly basis: SparseBasis;
  private readonly ratio: PrimalRatioTest;
  private readonly sifting: Sifting;
  private readonly column: IndexedVector;
  private readonly rho: IndexedVector;
  private violations: int = 0;
  /** Whether the solution was refined as far as it can be, with no step since. */
  private refined: boolean = false;
  /** The columns that were passed over for their small pivot since the last step. */
  private readonly postponed: Ints = newInts(MOST_POSTPONED);
  private postponedCount: int = 0;
  private takeSmallPivot: boolean = false;
  private handsBack: boolean = false;
  private wasFeasible: boolean = false;
  private attemptsLeft: number = 0;

  constructor(private readonly state: BasisState) {
    const violated = newFloats(state.size);
    this.basis = state.basis;
    this.violated = violated;
    this.edge = newFloats(state.size);
    this.guard = new DegeneracyGuard(state);
    this.pricing = new PrimalPricing(state);
    this.ratio = new PrimalRatioTest(state, violated);
    this.sifting = new Sifting(state);
    this.column = new IndexedVector(state.basis.lu.mostSlots);
    this.rho = new IndexedVector(state.basis.lu.mostSlots);
  }

  /**
   * The state must hold its basis's solution for the LP's numbers. `round` counts the runs on those numbers before this
   * one. With `handsBack` it may end with OUTSIDE_BOUNDS, in place of leaving the optimum in another phase 1.
   */
  begin(round: int, handsBack: boolean): void {
    const basis = this.basis;
    let logicals = 0;
    while (logicals < basis.matrix.m && basis.head[logicals] >= basis.matrix.n) logicals++;
    if (logicals === basis.matrix.m) this.pricing.startFromLogicals();
    else this.pricing.restart(DEVEX_STEPS + (this.sifting.isWide ? basis.matrix.m : 0));
    this.guard.restart(round);
    this.handsBack = handsBack;
    this.sifting.priced = 0;
    this.wasFeasible = false;
    this.takeSmallPivot = false;
    this.postponedCount = 0;
    this.refined = this.state.hasRefinedValues && this.state.hasRefinedDuals;
    // Rounding can defeat even Bland's rule. This is far beyond what any real model takes.
    this.attemptsLeft = 200 * toFloat(this.state.size) + 20_000;
    if (this.violations > 0) clearFloats(this.violated, this.state.size);
    this.violations = 0;
    if (this.state.countViolations() > 0) this.markViolations();
    this.pricing.scoreAll();
    if (this.pricing.steepest() >= 0) basis.priceMovable(this.state.move);
  }

  /** Call when a run is over. */
  releaseColumns(): void {
    if (!this.sifting.isActive) return;
    this.sifting.release();
    this.pricing.scoreAll();
  }

  /** Prices all columns, and chooses among them if any gains. */
  private sift(): void {
    this.releaseColumns();
    if (this.pricing.steepest() < 0) return;
    this.sifting.choose();
    this.pricing.restart(this.pricing.devexStepsLeft);
    this.pricing.scoreAll();
  }

  iterate(stepsAllowed: int): int {
    const state = this.state;
    for (this.steps = 0; this.attemptsLeft > 0; this.attemptsLeft--) {
      if (this.steps === stepsAllowed && stepsAllowed > 0) return STEPS_TAKEN;
      if (this.wasFeasible && this.violations > 0 && this.guard.isRepeatedRelapse()) break;
      this.wasFeasible = this.violations === 0;
      const q = this.guard.bland ? this.pricing.first() : this.pricing.steepest();
      if (q < 0) {
        if (this.postponedCount > 0) this.allowSmallPivot();
        else if (this.sifting.isActive) this.sift();
        else if (this.mayStop()) return this.violations > 0 ? INFEASIBLE : OPTIMAL;
        else if (!this.prepareStop(this.handsBack && this.wasFeasible)) return OUTSIDE_BOUNDS;
        continue;
      }
      const direction: number = state.reduced[q] < 0 ? 1 : -1;
      if (!this.chooseRow(q, direction)) continue;
      this.entering = q;
      if (this.ratio.slot !== RAY) {
        if (stepsAllowed === 0) return NO_STEP_ALLOWED;
        this.step(q, direction);
      } else if (this.violations > 0) {
        // The total violation cannot fall for ever, so this reduced cost is rounding error.
        state.reduced[q] = 0;
        this.pricing.ignore(q);
      } else if (this.mayStop()) {
        state.solver.findEdge(q, direction, this.edge);
        return UNBOUNDED;
      } else this.prepareStop(false);
    }
    return STALLED;
  }

  private mayStop(): boolean {
    return this.refined && !this.guard.shifted;
  }

  /** Takes back the shifts and refines the solution. With `onlyIfFeasible`, it returns false at one that is not. */
  private prepareStop(onlyIfFeasible: boolean): boolean {
    const state = this.state;
    this.releaseColumns();
    if (this.guard.shifted) this.guard.restore();
    if (!state.hasRefinedValues) state.refineValues();
    if (!state.hasRefinedDuals) state.refineDuals();
    if (!state.hasRefinedValues || !state.hasRefinedDuals) {
      if (this.basis.lu.updates > 0) this.basis.refactor(ON_REQUEST);
      state.placeAll();
      state.refineValues();
      state.solveDuals(this.violations > 0 ? this.violated : state.lp.cost);
    }
    const isFeasible = state.countViolations() === 0;
    if (onlyIfFeasible && !isFeasible) return false;
    if (this.violations > 0 || !isFeasible) this.markViolations();
    this.refined = true;
    this.postponedCount = 0;
    this.pricing.scoreAll();
    if (this.pricing.steepest() >= 0) this.basis.priceMovable(state.move);
    return true;
  }

  /** Finds the phase anew, and the refined duals under its costs. */
  private markViolations(): void {
    const head = this.basis.head;
    if (this.sifting.isActive) {
      this.sifting.release();
      this.basis.priceMovable(this.state.move);
    }
    clearFloats(this.violated, this.state.size);
    this.violations = 0;
    for (let p = 0; p < this.basis.matrix.m; p++) this.markViolation(head[p]);
    this.state.solveDuals(this.violations > 0 ? this.violated : this.state.lp.cost);
  }

  /** Returns whether the variable's cost in phase 1 has changed. */
  private markViolation(k: int): boolean {
    const state = this.state;
    const isAbove = state.value[k] - state.upper[k] > PRIMAL_TOLERANCE;
    const now: number = isAbove ? 1 : state.lower[k] - state.value[k] > PRIMAL_TOLERANCE ? -1 : 0;
    const before = this.violated[k];
    this.violations += bit(now !== 0) - bit(before !== 0);
    this.violated[k] = now;
    return now !== before;
  }

  /** Runs the ratio test. Returns false where q turns out to be a poor choice. */
  private chooseRow(q: int, direction: number): boolean {
    const basis = this.basis;
    const column = this.column;
    const bland = this.guard.bland;
    const phase = this.violations > 0 ? 1 : 2;
    basis.ftranColumn(q, column);
    basis.count(OTHER_WORK, 8 * column.count + STEP_WORK);
    const scale = Math.max(1, column.largest());
    this.ratio.chooseRow(q, direction, column, basis.smallestPivot * scale, phase, bland);
    if (this.pivotIsSmall(scale) && !this.takeSmallPivot && !bland) {
      if (this.postponedCount < MOST_POSTPONED) {
        this.postponed[this.postponedCount++] = q;
        this.pricing.ignore(q);
      } else this.allowSmallPivot();
      return false;
    }
    if (this.ratio.slot === RAY || this.pivotIsSmall(scale)) {
      this.state.solver.findEdge(q, -1, this.edge);
      column.clear();
      for (let p = 0; p < basis.matrix.m; p++) column.pushUnlessZero(basis.slotOfPosition[p], this.edge[basis.head[p]]);
      this.ratio.chooseRow(q, direction, column, basis.smallestPivot * scale, phase, bland);
    }
    return this.refined || this.confirmReducedCost(q, direction);
  }

  private pivotIsSmall(scale: number): boolean {
    return this.ratio.slot >= 0 && Math.abs(this.column.value[this.ratio.slot]) < SMALL_PRIMAL_PIVOT * scale;
  }

  /** Recomputes the reduced cost of q from its column, as the updated one may have drifted. Returns whether it still gains. */
  private confirmReducedCost(q: int, direction: number): boolean {
    const head = this.basis.lu.head;
    const cost = this.state.cost;
    const index = this.column.index;
    const alpha = this.column.value;
    let fresh = cost[q];
    for (let t = 0, count = this.column.count; t < count; t++) fresh -= cost[head[index[t]]] * alpha[index[t]];
    const isConfirmed = -direction * fresh > 0.5 * Math.abs(this.state.reduced[q]);
    this.state.reduced[q] = fresh;
    if (!isConfirmed) this.pricing.score(q);
    return isConfirmed;
  }

  private allowSmallPivot(): void {
    this.clearPostponed();
    this.takeSmallPivot = true;
  }

  private clearPostponed(): void {
    for (let t = 0; t < this.postponedCount; t++) this.pricing.score(this.postponed[t]);
    this.postponedCount = 0;
  }

  private step(q: int, direction: number): void {
    const state = this.state;
    const basis = this.basis;
    const p = this.ratio.slot;
    let length = this.ratio.length;
    this.leaving = p === FLIP ? q : basis.lu.head[p];
    this.phase = this.violations > 0 ? 1 : 2;
    if (length < 0 && this.guard.shiftBoundTo(this.leaving, this.ratio.leavesTo)) length = 0;
    const leftBounds = length !== 0 && this.moveBasics(direction * length);
    this.steps++;
    basis.count(PRIMAL, 1);
    state.markMoved();
    this.refined = false;
    this.takeSmallPivot = false;
    this.clearPostponed();
    if (p === FLIP) {
      state.flip(q);
      this.pricing.score(q);
    }
    const pivotsAgree = p === FLIP || this.exchange(p, q, state.value[q] + direction * length);
    if (!pivotsAgree) this.rebuild(PIVOTS_DISAGREE);
    else if (basis.isFull()) this.rebuild(NO_SLOT_LEFT);
    else if (basis.updatesAreTooCostly()) this.rebuild(UPDATES_TOO_COSTLY);
    else if (this.phase === 1 || leftBounds || length < 0) this.updateViolations(q);
    this.guard.afterStep(length > PRIMAL_TOLERANCE, p === FLIP ? -1 : q, this.violated);
    if (this.violations === 0 && !this.guard.bland && this.sifting.hasBecomeWorthIt()) this.sift();
  }

  /** x_B -= step * column. Returns whether any of those values is then outside its bounds. */
  private moveBasics(step: number): boolean {
    const head = this.basis.lu.head;
    const value = this.state.value;
    const lower = this.state.lower;
    const upper = this.state.upper;
    const index = this.column.index;
    const alpha = this.column.value;
    let outside = 0;
    for (let t = 0, count = this.column.count; t < count; t++) {
      const k = head[index[t]];
      const x = value[k] - step * alpha[index[t]];
      value[k] = x;
      outside |= bit(x - upper[k] > PRIMAL_TOLERANCE) | bit(lower[k] - x > PRIMAL_TOLERANCE);
    }
    return outside !== 0;
  }

  /** Brings q in at this value. Returns whether the pivot row agreed with the column on the pivot. */
  private exchange(p: int, q: int, value: number): boolean {
    const state = this.state;
    const basis = this.basis;
    const leaving = this.leaving;
    const pivot = this.column.value[p];
    basis.lu.btranLeaving(p, this.rho, basis.dropTolerance);
    basis.priceRow(this.rho);
    this.sifting.priced += toFloat(basis.row.work);
    const agree = Math.abs(basis.row.alpha.value[q] - pivot) <= PIVOT_AGREEMENT * Math.abs(pivot);
    basis.addToRows(state.duals, this.rho, state.reduced[q] / pivot);
    this.pricing.update(q, p, this.column);
    basis.exchange(p, q, pivot);
    state.place(q, BASIC);
    state.value[q] = value;
    state.place(leaving, this.ratio.leavesTo);
    basis.row.setWanted(q, false);
    basis.row.setWanted(leaving, state.move[leaving] !== 0);
    this.pricing.afterExchange(q, leaving);
    return agree;
  }

  /** After a step, changes the costs of phase 1 for the variables that became feasible or infeasible. */
  private updateViolations(q: int): void {
    const head = this.basis.lu.head;
    let changes = bit(this.markViolation(this.leaving)) + bit(this.markViolation(q));
    for (let t = 0; t < this.column.count; t++) {
      const k = head[this.column.index[t]];
      if (k >= 0 && (this.phase === 1 || !this.shiftIfSlight(k))) changes += bit(this.markViolation(k));
    }
    if (changes === 0) return;
    if (this.phase === 1 && this.violations > 0) this.state.takeCosts(this.violated);
    else this.markViolations();
    this.pricing.scoreAll();
  }

  /** In phase 2, a violation of the size of rounding error is not worth going back to phase 1. */
  private shiftIfSlight(k: int): boolean {
    const above = this.state.value[k] - this.state.upper[k];
    const violation = Math.max(above, this.state.lower[k] - this.state.value[k]);
    if (!(violation > PRIMAL_TOLERANCE && violation < WORTH_PRIMAL_PHASE_ONE)) return false;
    return this.guard.shiftBoundTo(k, above > 0 ? AT_UPPER : AT_LOWER);
  }

  /** Refactors, and corrects all that the iterations only update. */
  private rebuild(reason: int): void {
    const state = this.state;
    const basis = this.basis;
    if (basis.refactor(reason) || reason === PIVOTS_DISAGREE) {
      this.releaseColumns();
      state.placeAll();
      basis.priceMovable(state.move);
      this.pricing.restart(0);
      state.refineValues();
      state.solveDuals(state.cost);
    } else state.solver.correctValues(state.value);
    for (let p = 0; p < basis.matrix.m && this.phase === 2; p++) this.shiftIfSlight(basis.head[p]);
    if (this.phase === 1 || state.countViolations() > 0) this.markViolations();
    else {
      state.solver.correctDuals(state.cost, state.duals);
      basis.priceAll(state.cost, state.duals, state.reduced);
    }
    this.pricing.scoreAll();
  }
}
