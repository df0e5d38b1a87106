/**
 * The bounded primal simplex, over either algebra. Phase 1 minimises the total violation of the basic variables, so it
 * starts from any basis and needs no artificial columns; phase 2 minimises the cost. Pricing is by steepest edge.
 */

import { AT_LOWER, AT_UPPER, AT_ZERO } from '../../../model/result.js';
import { bytes, floats } from '../../../runtime/arena.js';
import type { BasisState } from '../../lp/basis-state.js';
import { DUAL_TOLERANCE, PIVOT_AGREEMENT, PRIMAL_TOLERANCE, SMALL_PRIMAL_PIVOT } from '../../lp/tolerances.js';
import type { Monitor } from '../../progress/monitor.js';
import type { SimplexEngine, Stop } from '../../progress/stop.js';
import { type Accuracy, BasicSolver } from '../linalg/basic-solution.js';
import type { BasisAlgebra } from '../linalg/basis-algebra.js';
import { SparseVector } from '../linalg/sparse-vector.js';
import { DegeneracyGuard } from './degeneracy.js';
import { FLIP, PrimalRatioTest, RAY } from './ratio-test.js';

const MOST_POSTPONED = 20;
/** By status (BASIC, AT_LOWER, AT_UPPER): the sign that turns a reduced cost into the objective's gain per unit. */
const GAIN_SIGN = Float64Array.of(0, -1, 1);

export class PrimalSimplex implements SimplexEngine {
  readonly algebra: BasisAlgebra;
  private readonly state: BasisState;
  private readonly monitor: Monitor;
  private readonly solver: BasicSolver;
  private readonly guard: DegeneracyGuard;
  private readonly ratio: PrimalRatioTest;
  private readonly column: SparseVector;
  private readonly weights: SparseVector;
  private readonly row: SparseVector;
  /** The costs of phase 1: 1 above the upper bound, -1 below the lower. */
  private readonly violated: Float64Array;
  private violations = 0;
  /** Whether values and reduced costs come from the original data, with no step since. */
  private refined = false;
  /** Marks the columns that were passed over for their small pivot since the last step. */
  private readonly postponed: Uint8Array;
  private postponedCount = 0;
  private takeSmallPivot = false;

  constructor(state: BasisState, algebra: BasisAlgebra, monitor: Monitor, guard = new DegeneracyGuard(state)) {
    const { n, m } = state.lp;
    this.state = state;
    this.algebra = algebra;
    this.monitor = monitor;
    this.solver = new BasicSolver(state, algebra);
    this.guard = guard;
    this.violated = floats(n + m);
    this.ratio = new PrimalRatioTest(state, this.violated);
    this.column = new SparseVector(m);
    this.weights = new SparseVector(m);
    this.row = new SparseVector(n + m);
    this.postponed = bytes(n + m);
  }

  /** A basis that may already be optimal starts with refined values and reduced costs, and any other with estimates. */
  run(start: Accuracy = this.state.warm || this.monitor.iterations > 0 ? 'refined' : 'estimate'): Stop {
    const { state, guard, ratio } = this;
    state.restoreBounds();
    if (start === 'refined') this.recompute();
    else {
      this.recomputeValues('estimate');
      this.estimateReducedCosts();
      this.refined = false;
    }
    let feasible = false;
    // Rounding can defeat even Bland's rule. This is far beyond what any real model takes.
    for (let iterationsLeft = 200 * state.value.length + 20_000; iterationsLeft > 0; iterationsLeft--) {
      if (feasible && this.violations > 0 && guard.isRepeatedRelapse()) break;
      feasible = this.violations === 0;
      const q = this.chooseColumn();
      if (q < 0) {
        if (this.postponedCount > 0) this.allowSmallPivot();
        else if (this.confirmStop()) {
          return this.violations > 0 ? { kind: 'infeasible', violated: this.violated } : { kind: 'optimal' };
        }
        continue;
      }
      const direction = state.reduced[q] < 0 ? 1 : -1;
      if (!this.chooseRow(q, direction)) continue;
      if (ratio.position !== RAY) {
        if (this.monitor.limit()) return { kind: 'limit' };
        this.move(q, direction);
      } else if (this.violations > 0) state.reduced[q] = 0;
      else if (this.confirmStop()) return { kind: 'unbounded', entering: q, direction };
    }
    return { kind: 'stalled' };
  }

  /**
   * Returns true if the method may stop: the values are refined and no bound is shifted. Otherwise it brings that about
   * and returns false, so that the caller prices again.
   */
  private confirmStop(): boolean {
    if (this.refined && !this.guard.shifted) return true;
    if (this.guard.shifted) this.guard.restore();
    this.recompute();
    return false;
  }

  private recompute(): void {
    const converged = this.recomputeValues() && this.recomputeReducedCosts();
    if (!converged) {
      if (this.algebra.updates > 0) this.algebra.refactor();
      for (const k of this.state.head) this.state.value[k] = 0;
      this.recomputeValues();
      this.recomputeReducedCosts();
    }
    this.refined = true;
  }

  private recomputeValues(accuracy: Accuracy = 'refined'): boolean {
    const converged = this.solver.values(this.state.value, accuracy);
    this.violated.fill(0);
    this.violations = 0;
    const { head } = this.state;
    for (let p = 0; p < head.length; p++) this.markViolation(head[p]);
    return converged;
  }

  private recomputeReducedCosts(): boolean {
    const { duals, reduced, lp } = this.state;
    const cost = this.violations > 0 ? this.violated : lp.cost;
    const converged = this.solver.duals(cost, duals);
    this.solver.reducedCosts(cost, duals, reduced);
    return converged;
  }

  /** d = cost - cost_B' B^-1 [A I] by the algebra alone, which is good enough to choose columns by. */
  private estimateReducedCosts(): void {
    const { weights } = this;
    const { head, reduced, lp } = this.state;
    const cost = this.violations > 0 ? this.violated : lp.cost;
    reduced.set(cost);
    weights.clear();
    for (let p = 0; p < head.length; p++) if (cost[head[p]] !== 0) weights.push(p, cost[head[p]]);
    this.subtractRows(weights);
    for (let p = 0; p < head.length; p++) reduced[head[p]] = 0;
  }

  private subtractRows(weights: SparseVector): void {
    if (weights.count === 0) return;
    const { reduced } = this.state;
    const { index, value } = this.row;
    this.algebra.combineRows(weights, this.row);
    for (let t = 0, { count } = this.row; t < count; t++) reduced[index[t]] -= value[index[t]];
  }

  /** Returns the change of the variable's cost in phase 1. */
  private markViolation(k: number): number {
    const { value, lower, upper } = this.state;
    const now = value[k] - upper[k] > PRIMAL_TOLERANCE ? 1 : lower[k] - value[k] > PRIMAL_TOLERANCE ? -1 : 0;
    const before = this.violated[k];
    this.violations += Math.abs(now) - Math.abs(before);
    this.violated[k] = now;
    return now - before;
  }

  private chooseColumn(): number {
    const { status, reduced, lower, upper } = this.state;
    const { edgeWeight } = this.algebra;
    const { postponed } = this;
    const { bland } = this.guard;
    let best = -1;
    let steepest = 0;
    for (let k = 0; k < status.length; k++) {
      const varStatus = status[k];
      const gain = varStatus === AT_ZERO ? Math.abs(reduced[k]) : GAIN_SIGN[varStatus] * reduced[k];
      // This one test covers both sign and size. It nearly always skips the column, so the processor predicts it well.
      if (gain * Math.abs(gain) <= steepest * edgeWeight[k]) continue;
      if (!(gain > DUAL_TOLERANCE)) continue;
      if (lower[k] === upper[k] || postponed[k]) continue;
      if (bland) return k;
      best = k;
      steepest = (gain * gain) / edgeWeight[k];
    }
    return best;
  }

  /** Runs the ratio test. Returns false where q turns out to be a poor choice. */
  private chooseRow(q: number, direction: number): boolean {
    const { state, column, ratio } = this;
    this.algebra.column(q, column);
    const scale = Math.max(1, column.largest());
    const negligible = state.negligibleEntry * scale;
    ratio.chooseRow(q, direction, column, negligible, this.guard.bland);
    if (this.pivotIsSmall(scale) && !this.takeSmallPivot && !this.guard.bland) {
      if (this.postponedCount < MOST_POSTPONED) {
        this.postponed[q] = 1;
        this.postponedCount++;
      } else this.allowSmallPivot();
      return false;
    }
    if (ratio.position === RAY || this.pivotIsSmall(scale)) {
      const edge = this.solver.edge(q, -1);
      for (let p = 0; p < state.head.length; p++) column.value[p] = edge[state.head[p]];
      column.relist();
      ratio.chooseRow(q, direction, column, negligible, this.guard.bland);
    }
    return this.confirmReducedCost(q, direction);
  }

  private pivotIsSmall(scale: number): boolean {
    const { position } = this.ratio;
    return position >= 0 && Math.abs(this.column.value[position]) < SMALL_PRIMAL_PIVOT * scale;
  }

  /**
   * Recomputes the reduced cost of q from its column, as the updated one may have drifted. Returns whether q is still
   * worth entering.
   */
  private confirmReducedCost(q: number, direction: number): boolean {
    if (this.refined) return true;
    const { head, reduced, lp } = this.state;
    const { index, value: alpha, count } = this.column;
    const cost = this.violations > 0 ? this.violated : lp.cost;
    let fresh = cost[q];
    for (let t = 0; t < count; t++) fresh -= cost[head[index[t]]] * alpha[index[t]];
    const confirmed = -direction * fresh > 0.5 * Math.abs(reduced[q]);
    reduced[q] = fresh;
    return confirmed;
  }

  private allowSmallPivot(): void {
    this.clearPostponed();
    this.takeSmallPivot = true;
  }

  private clearPostponed(): void {
    if (this.postponedCount > 0) this.postponed.fill(0);
    this.postponedCount = 0;
  }

  private move(q: number, direction: number): void {
    const { state, column, guard } = this;
    const { head, value, lower, upper } = state;
    const { position, leavesTo } = this.ratio;
    const leaving = position === FLIP ? q : head[position];
    const phase = this.violations > 0 ? 1 : 2;
    let { length } = this.ratio;
    if (length < 0 && guard.shiftBoundTo(leaving, leavesTo)) length = 0;
    const step = direction * length;
    const { index, value: alpha, count } = column;
    let outside = 0;
    for (let t = 0; t < count; t++) {
      const k = head[index[t]];
      const x = value[k] - step * alpha[index[t]];
      value[k] = x;
      outside |= Number(x - upper[k] > PRIMAL_TOLERANCE) | Number(lower[k] - x > PRIMAL_TOLERANCE);
    }
    value[q] += step;
    this.refined = false;
    this.clearPostponed();
    this.takeSmallPivot = false;

    let algebraUsable = true;
    if (position === FLIP) state.makeNonbasic(q, direction > 0 ? AT_UPPER : AT_LOWER);
    else algebraUsable = this.changeBasis(position, q, leavesTo);
    if (!algebraUsable) {
      this.algebra.refactor();
      this.recompute();
    } else if (phase === 1 || outside || length < 0) this.updateViolations(phase);
    guard.afterStep(length > PRIMAL_TOLERANCE, this.violated);
    this.monitor.step(state, this.algebra, phase, q, leaving);
  }

  /** d_k -= (d_q / alpha_pq) * alpha_pk. Returns false when it is time to refactor. */
  private changeBasis(position: number, q: number, leavesTo: number): boolean {
    const { state, column, row, violated } = this;
    const { reduced } = state;
    const leaving = state.head[position];
    const pivot = column.value[position];
    this.algebra.row(position, row);
    const dualStep = reduced[q] / pivot;
    const { index, value: alpha, count } = row;
    for (let t = 0; t < count; t++) reduced[index[t]] -= dualStep * alpha[index[t]];
    reduced[q] = 0;
    reduced[leaving] = -dualStep - violated[leaving];
    this.violations -= Math.abs(violated[leaving]);
    violated[leaving] = 0;
    const agreed = Math.abs(row.value[q] - pivot) <= PIVOT_AGREEMENT * Math.abs(pivot);
    const algebraUsable = agreed && this.algebra.pivot(position, q, column, row);
    state.exchange(position, q, leavesTo);
    return algebraUsable;
  }

  /**
   * After a step, updates the costs of phase 1 for the variables that became feasible or infeasible, and the reduced
   * costs with them.
   */
  private updateViolations(phaseBefore: number): void {
    const { weights, violated } = this;
    const { head, value, lower, upper } = this.state;
    const { index, count } = this.column;
    weights.clear();
    for (let t = 0; t < count; t++) {
      const k = head[index[t]];
      if (violated[k] === 0 && value[k] - upper[k] <= PRIMAL_TOLERANCE && lower[k] - value[k] <= PRIMAL_TOLERANCE)
        continue;
      const change = this.markViolation(k);
      if (change !== 0) weights.push(index[t], change);
    }
    if (phaseBefore === (this.violations > 0 ? 1 : 2)) this.subtractRows(weights);
    else this.estimateReducedCosts();
  }
}
