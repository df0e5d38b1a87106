/**
 * Phase 2 of the primal simplex in the kernel, for the steps that changed or unperturbed costs call for. Pricing is by
 * Devex among a list of the columns that would gain, and the ratio test is Harris's. It gives up at whatever
 * `PrimalSimplex` has a safeguard for: a ray, a small or doubtful pivot, and a long run of zero steps.
 */
import { AT_LOWER, AT_UPPER, BASIC } from '../../model/result.js';
import {
  type Bytes,
  bit,
  type Floats,
  type Ints,
  type int,
  loadPair,
  maxPairs,
  multiplyPairs,
  newBytes,
  newFloats,
  newInts,
  splat,
  storePair,
  subtractPairs,
  whereGreater,
} from '../../runtime/kernel-language.js';
import { NO_SLOT_LEFT, UPDATES_TOO_COSTLY } from '../lp/counters.js';
import {
  DUAL_TOLERANCE,
  LARGEST_DEVEX_WEIGHT,
  PIVOT_AGREEMENT,
  PRIMAL_TOLERANCE,
  SMALL_PRIMAL_PIVOT,
} from '../lp/tolerances.js';
import { NO_STEP_ALLOWED, OPTIMAL, STALLED, STEPS_TAKEN } from './dual/dual-simplex.js';
import type { WorkingBounds } from './dual/working-bounds.js';
import type { KeptSolution } from './kept-solution.js';
import { IndexedVector } from './linalg/indexed-vector.js';
import type { SparseBasis } from './linalg/sparse-basis.js';

const MOST_ZERO_STEPS = 100;
const NONE = -1;

export class PrimalSteps {
  /** Of the last call of `iterate`. */
  steps: int = 0;
  private readonly basis: SparseBasis;
  private readonly bounds: WorkingBounds;
  private readonly solution: KeptSolution;
  private readonly weight: Floats;
  /** Every variable that would gain by moving is listed, and some that no longer would. */
  private readonly candidates: Ints;
  private readonly isCandidate: Bytes;
  private count: int = 0;
  private readonly blockers: Ints;
  private readonly column: IndexedVector;
  private readonly rho: IndexedVector;
  private zeroSteps: int = 0;
  private stepsLeft: int = 0;

  constructor(basis: SparseBasis, bounds: WorkingBounds, solution: KeptSolution) {
    this.basis = basis;
    this.bounds = bounds;
    this.solution = solution;
    this.weight = newFloats(bounds.size + 1);
    this.candidates = newInts(bounds.size);
    this.isCandidate = newBytes(bounds.size);
    this.blockers = newInts(basis.lu.mostSlots);
    this.column = new IndexedVector(basis.lu.mostSlots);
    this.rho = new IndexedVector(basis.lu.mostSlots);
  }

  /** The solution must be feasible and up to date. Returns false if it is optimal. */
  begin(): boolean {
    for (let t = 0; t < this.count; t++) this.isCandidate[this.candidates[t]] = 0;
    this.count = 0;
    this.offerAll();
    if (this.count === 0) return false;
    this.resetWeights();
    this.basis.priceMovable(this.bounds.move);
    this.zeroSteps = 0;
    this.stepsLeft = 2 * this.bounds.size;
    return true;
  }

  /** Returns as the dual simplex does, with STALLED where it gives up. */
  iterate(stepsAllowed: int): int {
    for (this.steps = 0; this.zeroSteps < MOST_ZERO_STEPS && this.stepsLeft > 0; this.stepsLeft--) {
      const q = this.chooseColumn();
      if (q === NONE) return OPTIMAL;
      if (this.steps === stepsAllowed) return stepsAllowed > 0 ? STEPS_TAKEN : NO_STEP_ALLOWED;
      if (!this.step(q)) break;
      this.steps++;
      this.solution.markMoved();
      const basis = this.basis;
      if (!basis.isFull() && !basis.updatesAreTooCostly()) continue;
      // A basis that had to be repaired may no longer be feasible.
      if (basis.refactor(basis.isFull() ? NO_SLOT_LEFT : UPDATES_TOO_COSTLY)) break;
    }
    return STALLED;
  }

  /** Call once no column gains. It refines the solution, and returns whether that is still optimal. */
  confirmOptimum(): boolean {
    const solution = this.solution;
    if (!solution.hasRefinedValues) {
      solution.refineValues();
      if (!solution.hasRefinedValues || !solution.isFeasible()) return false;
    }
    if (solution.hasRefinedDuals) return true;
    solution.refineDuals();
    return solution.hasRefinedDuals && !this.begin();
  }

  private resetWeights(): void {
    for (let k = 0, size = this.bounds.size; k < size; k += 2) storePair(this.weight, k, splat(1));
  }

  private gains(k: int): boolean {
    const reduced = this.solution.reduced[k];
    // The move of a free variable is NaN, so that it gains in either direction.
    return Math.abs(reduced) > DUAL_TOLERANCE && !(reduced * this.bounds.move[k] >= 0);
  }

  private offer(k: int): void {
    if (k === this.bounds.size || this.isCandidate[k] === 1 || !this.gains(k)) return;
    this.isCandidate[k] = 1;
    this.candidates[this.count++] = k;
  }

  private offerAll(): void {
    const reduced = this.solution.reduced;
    const move = this.bounds.move;
    for (let k = 0, size = this.bounds.size; k < size; k += 2) {
      const losses = multiplyPairs(loadPair(reduced, k), loadPair(move, k));
      if (whereGreater(losses, splat(-DUAL_TOLERANCE)) === 3) continue;
      this.offer(k);
      this.offer(k + 1);
    }
  }

  private chooseColumn(): int {
    const candidates = this.candidates;
    const reduced = this.solution.reduced;
    let best = NONE;
    let steepest: number = 0;
    let kept = 0;
    for (let t = 0, count = this.count; t < count; t++) {
      const k = candidates[t];
      this.isCandidate[k] = bit(this.gains(k));
      if (this.isCandidate[k] === 0) continue;
      candidates[kept++] = k;
      if (reduced[k] * reduced[k] <= steepest * this.weight[k]) continue;
      best = k;
      steepest = (reduced[k] * reduced[k]) / this.weight[k];
    }
    this.count = kept;
    return best;
  }

  /** Returns false if it takes no step. */
  private step(q: int): boolean {
    const basis = this.basis;
    const bounds = this.bounds;
    const column = this.column;
    const direction: number = this.solution.reduced[q] < 0 ? 1 : -1;
    const span = bounds.upper[q] - bounds.lower[q];
    basis.ftranColumn(q, column);
    const p = this.chooseRow(direction, span);
    if (p === NONE) {
      if (span < Infinity) bounds.moveBasics(basis.lu.head, column, bounds.flip(q));
      return span < Infinity;
    }
    const alpha = column.value[p];
    if (Math.abs(alpha) < SMALL_PRIMAL_PIVOT * Math.max(1, column.largest())) return false;
    basis.lu.btranLeaving(p, this.rho, basis.dropTolerance);
    basis.row.price(this.rho, basis.lu.rowOfSlot);
    if (!(Math.abs(basis.row.alpha.value[q] - alpha) <= PIVOT_AGREEMENT * Math.abs(alpha))) return false;

    const leaving = basis.lu.head[p];
    const rate = -direction * alpha;
    const length = Math.max(0, this.room(leaving, rate)) / Math.abs(rate);
    this.zeroSteps = length > PRIMAL_TOLERANCE ? 0 : this.zeroSteps + 1;
    bounds.moveBasics(basis.lu.head, column, direction * length);
    const entered = bounds.value[q] + direction * length;
    basis.exchange(p, q, alpha);
    bounds.place(q, BASIC);
    bounds.value[q] = entered;
    bounds.place(leaving, rate > 0 ? AT_UPPER : AT_LOWER);
    basis.row.setWanted(q, false);
    basis.row.setWanted(leaving, bounds.move[leaving] !== 0);
    this.updatePrices(q, leaving, alpha);
    return true;
  }

  /** How far a variable is from the bound that it nears at this rate. */
  private room(k: int, rate: number): number {
    const bounds = this.bounds;
    return rate > 0 ? bounds.upper[k] - bounds.value[k] : bounds.value[k] - bounds.lower[k];
  }

  /** The slot that blocks the entering variable before it has moved by `span`, or NONE. */
  private chooseRow(direction: number, span: number): int {
    const head = this.basis.lu.head;
    const lower = this.bounds.lower;
    const upper = this.bounds.upper;
    const value = this.bounds.value;
    const index = this.column.index;
    const alpha = this.column.value;
    const blockers = this.blockers;
    const negligible = this.basis.smallestPivot;
    let longest = span;
    let blocking = 0;
    for (let t = 0, count = this.column.count; t < count; t++) {
      const p = index[t];
      const k = head[p];
      const rate = -direction * alpha[p];
      const reach = longest * rate;
      // Testing both bounds avoids a branch on the sign, which cannot be predicted.
      if (bit(reach <= upper[k] - value[k]) & bit(reach >= lower[k] - value[k])) continue;
      if (Math.abs(rate) <= negligible) continue;
      longest = Math.min(longest, Math.max(0, this.room(k, rate) + PRIMAL_TOLERANCE) / Math.abs(rate));
      blockers[blocking++] = p;
    }
    let best = NONE;
    for (let t = 0; t < blocking && longest < span; t++) {
      const p = blockers[t];
      if (this.room(head[p], -direction * alpha[p]) > longest * Math.abs(alpha[p])) continue;
      if (best === NONE || Math.abs(alpha[p]) > Math.abs(alpha[best])) best = p;
    }
    return best;
  }

  /** Updates the duals, the reduced costs, the weights and the candidates along the pivot row. */
  private updatePrices(q: int, leaving: int, pivot: number): void {
    const row = this.basis.row;
    const alpha = row.alpha.value;
    const reduced = this.solution.reduced;
    const move = this.bounds.move;
    const weight = this.weight;
    const step = reduced[q] / pivot;
    const factor = weight[q] / (pivot * pivot);
    this.solution.moveDuals(this.rho, step);
    if (row.isDense) {
      for (let k = 0, size = this.bounds.size; k < size; k += 2) {
        const entries = loadPair(alpha, k);
        const updated = subtractPairs(loadPair(reduced, k), multiplyPairs(splat(step), entries));
        storePair(reduced, k, updated);
        storePair(
          weight,
          k,
          maxPairs(loadPair(weight, k), multiplyPairs(splat(factor), multiplyPairs(entries, entries))),
        );
        if (whereGreater(multiplyPairs(updated, loadPair(move, k)), splat(-DUAL_TOLERANCE)) === 3) continue;
        this.offer(k);
        this.offer(k + 1);
      }
    } else {
      const index = row.alpha.index;
      for (let t = 0, count = row.alpha.count; t < count; t++) {
        const k = index[t];
        reduced[k] -= step * alpha[k];
        if (factor * alpha[k] * alpha[k] > weight[k]) weight[k] = factor * alpha[k] * alpha[k];
        if (!(reduced[k] * move[k] > -DUAL_TOLERANCE)) this.offer(k);
      }
    }
    reduced[q] = 0;
    reduced[leaving] = -step;
    weight[leaving] = Math.max(1, factor);
    if (factor > LARGEST_DEVEX_WEIGHT) this.resetWeights();
  }
}
