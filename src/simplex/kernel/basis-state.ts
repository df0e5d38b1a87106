/**
 * The one state that both simplex methods work on: a basis, the bounds and costs that it was last solved for, and its
 * solution. Where the LP's numbers have come to differ from those, `takeBounds` and `takeCosts` move the solution by one
 * sparse solve each. `refineValues` and `refineDuals` correct it against the original data, so that no rounding error is
 * carried on.
 */
import { AT_LOWER, AT_UPPER, BASIC } from '../../model/result.js';
import {
  absPair,
  type Bytes,
  bit,
  clearFloats,
  copyBytes,
  copyFloats,
  type Floats,
  floatsFrom,
  type int,
  loadPair,
  multiplyPairs,
  newBytes,
  newFloats,
  splat,
  whereGreater,
} from '../../runtime/kernel-language.js';
import { ON_REQUEST } from '../lp/counters.js';
import { nonbasicStatus } from '../lp/nonbasic-status.js';
import { DUAL_TOLERANCE, KEEP_ALL, PRIMAL_TOLERANCE } from '../lp/tolerances.js';
import { BasicSolver } from './linalg/basic-solution.js';
import { SparseBasis } from './linalg/sparse-basis.js';
import type { LpArrays } from './lp-arrays.js';

/** A free variable's box in the dual's phase 1 is wide, so that it tends to enter the basis and stay. */
const FREE_BOX: number = 1000;
/** The vectors that `SavedState` copies. */
const VECTORS = 7;

export class BasisState {
  readonly lp: LpArrays;
  readonly basis: SparseBasis;
  readonly solver: BasicSolver;
  /** The number of variables. */
  readonly size: int;
  readonly status: Bytes;
  /** The LP's own, except while the primal simplex shifts them or the dual runs its phase 1. */
  readonly lower: Floats;
  readonly upper: Floats;
  /** While the dual simplex iterates, only the nonbasic values are up to date. */
  readonly value: Floats;
  /**
   * The direction in which each variable may leave its bound: 1, -1, or 0 if it is basic or fixed. A free one has NaN,
   * which passes the filters of pricing and of the ratio test in either direction.
   */
  readonly move: Floats;
  /** The LP's own, except in the primal's phase 1. The dual simplex perturbs a copy. */
  readonly cost: Floats;
  readonly duals: Floats;
  /** cost - [A I]'duals. Until `refineDuals` it may be out of date for the fixed variables. */
  readonly reduced: Floats;
  /** Whether the corrections have converged, with no change since. */
  hasRefinedValues: boolean = false;
  hasRefinedDuals: boolean = false;
  /** The block that holds the vectors above. */
  readonly vectors: Floats;

  /** `mostColumns` bounds how many columns are ever basic at once. Fill `status`, and then call `factor`. */
  constructor(lp: LpArrays, mostColumns: int, negligibleEntry: number) {
    const basis = new SparseBasis(lp.matrix, mostColumns, negligibleEntry);
    const size = lp.matrix.n + lp.matrix.m;
    const stride = strideFor(size);
    const vectors = newFloats(VECTORS * stride);
    this.lp = lp;
    this.basis = basis;
    this.solver = new BasicSolver(basis);
    this.size = size;
    this.status = basis.status;
    this.vectors = vectors;
    this.lower = vectors;
    this.upper = floatsFrom(vectors, stride);
    this.value = floatsFrom(vectors, 2 * stride);
    this.move = floatsFrom(vectors, 3 * stride);
    this.cost = floatsFrom(vectors, 4 * stride);
    this.reduced = floatsFrom(vectors, 5 * stride);
    this.duals = floatsFrom(vectors, 6 * stride);
  }

  /** Factors the basis that `status` gives, and puts the other variables on the LP's bounds. */
  factor(): void {
    this.basis.refactor(ON_REQUEST);
    this.restoreBounds();
  }

  /** The basic values become zero, and are yet to be solved for. */
  restoreBounds(): void {
    copyFloats(this.lower, this.lp.lower, this.size);
    copyFloats(this.upper, this.lp.upper, this.size);
    this.placeAll();
  }

  /** Replaces the bounds by those of the dual's phase 1. */
  boxAroundZero(): void {
    const lower = this.lower;
    const upper = this.upper;
    for (let k = 0; k < this.size; k++) {
      const box: number = lower[k] === -Infinity && upper[k] === Infinity ? FREE_BOX : 1;
      lower[k] = lower[k] === -Infinity ? -box : 0;
      upper[k] = upper[k] === Infinity ? box : 0;
    }
  }

  placeAll(): void {
    for (let k = 0; k < this.size; k++) this.place(k, this.status[k]);
    this.markMoved();
  }

  place(k: int, wanted: int): void {
    const lower = this.lower[k];
    const upper = this.upper[k];
    const status = wanted === BASIC ? BASIC : nonbasicStatus(lower, upper, wanted);
    this.status[k] = status;
    this.value[k] = status === AT_LOWER ? lower : status === AT_UPPER ? upper : 0;
    this.move[k] = status === BASIC || lower === upper ? 0 : status === AT_LOWER ? 1 : status === AT_UPPER ? -1 : NaN;
  }

  /** Moves a boxed variable to its other bound, and returns the change of its value. */
  flip(k: int): number {
    const change = this.move[k] * (this.upper[k] - this.lower[k]);
    this.place(k, this.status[k] === AT_LOWER ? AT_UPPER : AT_LOWER);
    return change;
  }

  /** Call after a step of either simplex method. */
  markMoved(): void {
    this.hasRefinedValues = false;
    this.hasRefinedDuals = false;
  }

  /** Computes the solution anew, under the LP's own bounds and costs. */
  solve(): void {
    this.restoreBounds();
    this.refineValues();
    this.solveDuals(this.lp.cost);
  }

  /** Computes the duals and reduced costs anew, under these costs. */
  solveDuals(cost: Floats): void {
    copyFloats(this.cost, cost, this.size);
    clearFloats(this.duals, this.basis.matrix.m);
    this.refineDuals();
  }

  refineValues(): void {
    this.hasRefinedValues = this.solver.refineValues(this.value);
  }

  /** It prices every column. */
  refineDuals(): void {
    this.hasRefinedDuals = this.solver.refineDuals(this.cost, this.duals);
    this.basis.priceAll(this.cost, this.duals, this.reduced);
  }

  /** Takes the LP's bounds. The nonbasic variables move with theirs, and the basic ones follow. */
  takeBounds(): void {
    const basis = this.basis;
    const lower = this.lower;
    const upper = this.upper;
    const newLower = this.lp.lower;
    const newUpper = this.lp.upper;
    const moves = basis.work;
    moves.clear();
    for (let k = 0, size = this.size; k < size; k++) {
      if (lower[k] === newLower[k] && upper[k] === newUpper[k]) continue;
      lower[k] = newLower[k];
      upper[k] = newUpper[k];
      if (this.status[k] === BASIC) continue;
      const before = this.value[k];
      this.place(k, this.status[k]);
      if (this.value[k] !== before) basis.addColumn(moves, k, this.value[k] - before);
    }
    if (moves.count === 0) return;
    this.hasRefinedValues = false;
    basis.lu.ftran(moves, KEEP_ALL);
    basis.subtractFromBasics(this.value, moves, 1);
  }

  /**
   * Takes these costs, and moves the duals so that no basic variable has a reduced cost, even if the basis has changed.
   * Returns how many costs are new.
   */
  takeCosts(given: Floats): int {
    const cost = this.cost;
    let count = 0;
    for (let k = 0, size = this.size; k < size; k++) {
      if (given[k] === cost[k]) continue;
      this.reduced[k] += given[k] - cost[k];
      cost[k] = given[k];
      count++;
    }
    if (count > 0) this.hasRefinedDuals = false;
    if (!this.hasRefinedDuals) this.updateDuals();
    return count;
  }

  /** The number of variables that would gain by moving: all of them, or just those that have no other bound to go to. */
  countGaining(onlyOpen: boolean): int {
    const reduced = this.reduced;
    const move = this.move;
    let count = 0;
    for (let k = 0, size = this.size; k < size; k += 2) {
      const costs = loadPair(reduced, k);
      const losing = whereGreater(multiplyPairs(costs, loadPair(move, k)), splat(-DUAL_TOLERANCE));
      const gaining = 3 ^ (losing | whereGreater(splat(DUAL_TOLERANCE), absPair(costs)));
      for (let j = k, bits = gaining; bits !== 0; j++, bits >>= 1) {
        count += bits & bit(!onlyOpen || this.upper[j] - this.lower[j] === Infinity);
      }
    }
    return count;
  }

  /** Whether the solution is feasible and no variable would gain by moving. It refines one that seems so, and looks again. */
  isOptimal(): boolean {
    if (this.countGaining(false) > 0) return false;
    if (!this.hasRefinedValues) this.refineValues();
    if (!this.hasRefinedValues || this.countViolations() > 0) return false;
    if (this.hasRefinedDuals) return true;
    this.refineDuals();
    return this.hasRefinedDuals && this.countGaining(false) === 0;
  }

  private updateDuals(): void {
    const basis = this.basis;
    const head = basis.lu.head;
    const reduced = this.reduced;
    const change = basis.work;
    change.clear();
    for (let slot = 0, slots = basis.lu.slots; slot < slots; slot++) {
      if (head[slot] >= 0 && reduced[head[slot]] !== 0) change.push(slot, reduced[head[slot]]);
    }
    if (change.count === 0) return;
    basis.lu.btran(change, KEEP_ALL);
    basis.addToRows(this.duals, change, 1);
    if (basis.isDense(change)) {
      // Most columns must be priced anyway. If no step follows, this spares doing it twice.
      this.refineDuals();
      return;
    }
    basis.priceMovable(this.move);
    basis.priceRow(change);
    basis.row.subtractFrom(reduced, 1);
    for (let p = 0, m = basis.matrix.m; p < m; p++) reduced[basis.head[p]] = 0;
  }

  /** The number of basic variables outside their bounds. */
  countViolations(): int {
    const head = this.basis.head;
    const lower = this.lower;
    const upper = this.upper;
    const value = this.value;
    let count = 0;
    for (let p = 0, m = this.basis.matrix.m; p < m; p++) {
      const k = head[p];
      if (!(lower[k] - value[k] <= PRIMAL_TOLERANCE && value[k] - upper[k] <= PRIMAL_TOLERANCE)) count++;
    }
    return count;
  }
}

/** Each vector has a spare cell, so that it can be read in pairs, and starts on a pair. */
function strideFor(size: int): int {
  return (size + 2) & ~1;
}

/** A copy of a state, from which many runs can start. */
export class SavedState {
  private readonly status: Bytes;
  private readonly vectors: Floats;
  private readonly length: int;
  /** The number of the factorisation that was made of the saved basis. */
  private factorization: number = 0;

  constructor(private readonly state: BasisState) {
    const length = (VECTORS - 1) * strideFor(state.size) + state.basis.matrix.m;
    this.status = newBytes(state.size);
    this.length = length;
    this.vectors = newFloats(length);
  }

  save(): void {
    const state = this.state;
    if (state.basis.lu.updates > 0) this.factor();
    this.factorization = state.basis.lu.factorizations;
    copyBytes(this.status, state.status, state.size);
    copyFloats(this.vectors, state.vectors, this.length);
  }

  restore(): void {
    const state = this.state;
    copyBytes(state.status, this.status, state.size);
    copyFloats(state.vectors, this.vectors, this.length);
    if (state.basis.lu.factorizations === this.factorization) state.basis.undoUpdates();
    else if (this.factor()) this.factorization = state.basis.lu.factorizations;
  }

  /** Returns false if the basis proved singular, so that another took its place. */
  private factor(): boolean {
    const isRepaired = this.state.basis.refactor(ON_REQUEST);
    if (isRepaired) this.state.solve();
    return !isRepaired;
  }
}
