/** The entry of the sparse engine's kernel. WebAssembly exports only functions, so each member that is used has one. */
import type { Bytes, Floats, Ints, int } from '../../runtime/kernel-language.js';
import { DualSimplex } from './dual/dual-simplex.js';
import { KeptSolution } from './kept-solution.js';
import { ColumnMatrix } from './linalg/column-matrix.js';
import { SparseBasis } from './linalg/sparse-basis.js';
import { PackedAlgebra } from './packed-algebra.js';
import { PrimalSteps } from './primal-steps.js';

// For factored-basis.ts.

export function newAlgebra(n: int, m: int, entries: int, mostColumns: int): PackedAlgebra {
  return new PackedAlgebra(new SparseBasis(new ColumnMatrix(n, m, entries), mostColumns));
}
export function matrixStart(algebra: PackedAlgebra): Ints {
  return algebra.basis.matrix.start;
}
export function matrixIndex(algebra: PackedAlgebra): Ints {
  return algebra.basis.matrix.index;
}
export function matrixValue(algebra: PackedAlgebra): Floats {
  return algebra.basis.matrix.value;
}
export function status(algebra: PackedAlgebra): Bytes {
  return algebra.basis.status;
}
export function head(algebra: PackedAlgebra): Ints {
  return algebra.basis.head;
}
export function packedIndex(algebra: PackedAlgebra): Ints {
  return algebra.packed.index;
}
export function packedValue(algebra: PackedAlgebra): Floats {
  return algebra.packed.value;
}
export function counts(algebra: PackedAlgebra): Floats {
  return algebra.basis.counts;
}
export function updates(algebra: PackedAlgebra): int {
  return algebra.basis.lu.updates;
}
export function refactor(algebra: PackedAlgebra, negligibleEntry: number): boolean {
  return algebra.refactor(negligibleEntry);
}
export function factorizations(algebra: PackedAlgebra): number {
  return algebra.basis.lu.factorizations;
}
export function undoUpdates(algebra: PackedAlgebra): void {
  algebra.basis.undoUpdates();
}
export function ftran(algebra: PackedAlgebra, count: int): int {
  return algebra.ftran(count);
}
export function btran(algebra: PackedAlgebra, count: int): int {
  return algebra.btran(count);
}
export function column(algebra: PackedAlgebra, q: int): int {
  return algebra.column(q);
}
export function row(algebra: PackedAlgebra, position: int): int {
  return algebra.row(position);
}
export function combineRows(algebra: PackedAlgebra, count: int): int {
  return algebra.combineRows(count);
}
export function pivot(algebra: PackedAlgebra, position: int, q: int, alpha: number): boolean {
  return algebra.pivot(position, q, alpha);
}

// For dual-phases.ts.

export function newDual(algebra: PackedAlgebra): DualSimplex {
  return new DualSimplex(algebra.basis);
}
export function lower(dual: DualSimplex): Floats {
  return dual.bounds.lower;
}
export function upper(dual: DualSimplex): Floats {
  return dual.bounds.upper;
}
export function value(dual: DualSimplex): Floats {
  return dual.bounds.value;
}
export function cost(dual: DualSimplex): Floats {
  return dual.costs.cost;
}
export function reduced(dual: DualSimplex): Floats {
  return dual.costs.reduced;
}
export function weights(dual: DualSimplex): Floats {
  return dual.weights.byVariable;
}
export function steps(dual: DualSimplex): int {
  return dual.steps;
}
export function entering(dual: DualSimplex): int {
  return dual.entering;
}
export function leaving(dual: DualSimplex): int {
  return dual.leaving;
}
export function largestInfeasibility(dual: DualSimplex): number {
  return dual.costs.largestInfeasibility();
}
export function perturbByBounds(dual: DualSimplex): void {
  dual.costs.perturbByBounds();
}
export function resume(dual: DualSimplex, solution: KeptSolution): void {
  dual.resume(solution.cost, solution.reduced);
  solution.markMoved();
}
export function recomputeReducedCosts(dual: DualSimplex): void {
  dual.costs.recompute();
}
export function boxAroundZero(dual: DualSimplex): void {
  dual.bounds.boxAroundZero();
}
export function beginPhase(dual: DualSimplex): void {
  dual.beginPhase();
}
export function forgetHistory(dual: DualSimplex): void {
  dual.forgetHistory();
}
export function publish(dual: DualSimplex): void {
  dual.publish();
}
export function takeRefinedValues(dual: DualSimplex): void {
  dual.takeRefinedValues();
}
export function iterate(dual: DualSimplex, stepsAllowed: int): int {
  return dual.iterate(stepsAllowed);
}

// For primal-phase.ts.

export function newSolution(algebra: PackedAlgebra, dual: DualSimplex): KeptSolution {
  return new KeptSolution(algebra.basis, dual.bounds);
}
export function keptCost(solution: KeptSolution): Floats {
  return solution.cost;
}
export function keptDuals(solution: KeptSolution): Floats {
  return solution.duals;
}
export function keptReduced(solution: KeptSolution): Floats {
  return solution.reduced;
}
export function reset(solution: KeptSolution): void {
  solution.reset();
}
export function isFeasible(solution: KeptSolution): boolean {
  return solution.isFeasible();
}
export function newPrimal(algebra: PackedAlgebra, dual: DualSimplex, solution: KeptSolution): PrimalSteps {
  return new PrimalSteps(algebra.basis, dual.bounds, solution);
}
export function beginPrimal(primal: PrimalSteps): boolean {
  return primal.begin();
}
export function iteratePrimal(primal: PrimalSteps, stepsAllowed: int): int {
  return primal.iterate(stepsAllowed);
}
export function primalSteps(primal: PrimalSteps): int {
  return primal.steps;
}
export function confirmOptimum(primal: PrimalSteps): boolean {
  return primal.confirmOptimum();
}

// For kept-sparse-engine.ts.

export { copyFloats, newFloats } from '../../runtime/kernel-language.js';

export function move(dual: DualSimplex): Floats {
  return dual.bounds.move;
}
export function setBounds(solution: KeptSolution, k: int, lower: number, upper: number): void {
  solution.setBounds(k, lower, upper);
}
export function updateValues(solution: KeptSolution): boolean {
  return solution.updateValues();
}
export function setCost(solution: KeptSolution, k: int, cost: number): void {
  solution.setCost(k, cost);
}
export function updateDuals(solution: KeptSolution): void {
  solution.updateDuals();
}
