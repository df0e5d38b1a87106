/** The entry of the tableau's kernel: what ../tableau.ts and ../dense-engine.ts call. */
import { type Bytes, type Floats, type Ints, type int, maxInt, newFloats } from '../../../runtime/kernel-language.js';
import { Cells } from './cells.js';
import { DenseLp } from './dense-lp.js';
import { Iterations } from './iterations.js';
import { notesLength, PhaseNotes } from './notes.js';
import { Part } from './part.js';
import { Selection } from './selection.js';
import { Sifting } from './sifting.js';
import { Solution } from './solution.js';
import { padded } from './vectors.js';

class Solver {
  readonly tableau: Cells;
  readonly part: Part;
  readonly solution: Solution;
  readonly iterations: Iterations;
  readonly sifting: Sifting;
  readonly notes: PhaseNotes;
  readonly bySlot: Floats;

  constructor(n: int, m: int) {
    const tableau = new Cells(new DenseLp(n, m));
    const part = new Part(tableau);
    const solution = new Solution(tableau, part);
    const selection = new Selection(maxInt(n, m));
    const iterations = new Iterations(tableau, solution, selection);
    const sifting = new Sifting(tableau, part, solution, selection);
    this.tableau = tableau;
    this.part = part;
    this.bySlot = newFloats(n);
    this.solution = solution;
    this.iterations = iterations;
    this.sifting = sifting;
    this.notes = new PhaseNotes(tableau, part, solution, iterations, sifting);
  }
}

export function newSolver(n: int, m: int): Solver {
  return new Solver(n, m);
}

// The arrays that are filled or read outside.

export function matrixOf(solver: Solver): Floats {
  return solver.tableau.lp.matrix;
}

export function costOf(solver: Solver): Floats {
  return solver.tableau.lp.cost;
}

export function lowerOf(solver: Solver): Floats {
  return solver.tableau.lp.lower;
}

export function upperOf(solver: Solver): Floats {
  return solver.tableau.lp.upper;
}

export function cellsOf(solver: Solver): Floats {
  return solver.tableau.cells;
}

export function headOf(solver: Solver): Ints {
  return solver.tableau.rows.variable;
}

export function nonbasicOf(solver: Solver): Ints {
  return solver.tableau.columns.variable;
}

export function normsOf(solver: Solver): Floats {
  return solver.tableau.columns.norm;
}

export function bySlotOf(solver: Solver): Floats {
  return solver.bySlot;
}

export function byRowOf(solver: Solver): Floats {
  return solver.solution.byRow;
}

export function byPositionOf(solver: Solver): Floats {
  return solver.solution.byPosition;
}

export function statusOf(solver: Solver): Bytes {
  return solver.solution.status;
}

export function pointOf(solver: Solver): Floats {
  return solver.solution.value;
}

export function reducedOf(solver: Solver): Floats {
  return solver.solution.reduced;
}

export function dualsOf(solver: Solver): Floats {
  return solver.solution.duals;
}

// The algebra of the basis.

export function rebuild(solver: Solver, smallestPivot: number, whole: boolean): void {
  solver.part.rebuild(solver.solution.status, smallestPivot, whole);
}

export function rowCount(solver: Solver): int {
  return solver.tableau.rows.count;
}

export function columnCount(solver: Solver): int {
  return solver.tableau.columns.count;
}

/** Call after the cells and the variables of a tableau of this shape have been written from outside. */
export function setShape(solver: Solver, rows: int, columns: int): void {
  const tableau = solver.tableau;
  tableau.rows.count = rows;
  tableau.columns.count = columns;
  tableau.height = padded(rows);
  tableau.close();
}

export function complete(solver: Solver): void {
  solver.part.complete();
  solver.tableau.measure(solver.tableau.columns);
}

export function ftran(solver: Solver): void {
  solver.part.ftran(solver.solution.byRow, solver.solution.byPosition);
}

export function combineRows(solver: Solver): void {
  solver.tableau.combineRows(solver.solution.byPosition, solver.bySlot);
}

export function pivot(solver: Solver, position: int, slot: int): void {
  solver.tableau.readRow(position);
  solver.tableau.pivot(position, slot, solver.tableau.columns);
  solver.tableau.settle(solver.tableau.columns);
}

// The search for an optimal basis.

export function beginPhase(solver: Solver): boolean {
  return solver.iterations.beginPhase();
}

export function iterate(solver: Solver, most: int): int {
  return solver.iterations.run(most);
}

export function endPhase(solver: Solver): void {
  solver.iterations.endPhase();
}

export function newNotes(solver: Solver): Floats {
  return newFloats(notesLength(solver.tableau.lp.n + solver.tableau.lp.m));
}

export function writeNotes(solver: Solver, notes: Floats): void {
  solver.notes.write(notes);
}

export function resumePhase(solver: Solver, notes: Floats): void {
  solver.notes.resume(notes);
}

export function stepsTaken(solver: Solver): int {
  return solver.iterations.taken;
}

export function chosenLine(solver: Solver): int {
  return solver.iterations.chosen;
}

export function chosenIsBelow(solver: Solver): boolean {
  const r = solver.iterations.chosen;
  return solver.tableau.rows.value[r] < solver.tableau.rows.lower[r];
}

export function chooseFirstPart(solver: Solver): void {
  solver.sifting.begin();
}

export function choosePartAnew(solver: Solver): boolean {
  return solver.sifting.chooseAnew();
}

export function enlargePart(solver: Solver): boolean {
  return solver.sifting.enlarge(solver.iterations.tested);
}

export function refine(solver: Solver): boolean {
  return solver.solution.refine();
}
