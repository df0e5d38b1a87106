/** The parts of the tableau's kernel, put together. */
import {
  copyFloats,
  copyInts,
  type Floats,
  type Ints,
  type int,
  maxInt,
  newFloats,
  newInts,
} from '../../../runtime/kernel-language.js';
import { Selection } from '../../lp/selection.js';
import { Cells } from './cells.js';
import { DenseLp } from './dense-lp.js';
import { Iterations } from './iterations.js';
import { Part } from './part.js';
import { PhaseState } from './phase-state.js';
import { Sifting } from './sifting.js';
import { Solution } from './solution.js';
import { padded } from './vectors.js';

export class DenseSolver {
  readonly lp: DenseLp;
  readonly solution: Solution;
  readonly iterations: Iterations;
  readonly phaseState: PhaseState;
  private readonly tableau: Cells;
  private readonly part: Part;
  readonly sifting: Sifting;
  /** What `save` keeps. */
  private savedCells: Floats = newFloats(0);
  private savedCapacity: int = 0;
  private savedRows: int = 0;
  private savedColumns: int = 0;
  private readonly savedBasic: Ints;
  private readonly savedNonbasic: Ints;

  constructor(n: int, m: int) {
    const lp = new DenseLp(n, m);
    const tableau = new Cells(lp);
    const part = new Part(tableau);
    const solution = new Solution(tableau, part);
    const selection = new Selection(maxInt(n, m));
    const iterations = new Iterations(tableau, solution, selection);
    const sifting = new Sifting(tableau, part, solution, selection);
    this.lp = lp;
    this.tableau = tableau;
    this.part = part;
    this.solution = solution;
    this.iterations = iterations;
    this.sifting = sifting;
    this.phaseState = new PhaseState(tableau, part, solution, iterations, sifting);
    this.savedBasic = newInts(m);
    this.savedNonbasic = newInts(n);
  }

  /** The variable of each row. */
  get head(): Ints {
    return this.tableau.rows.variable;
  }

  get cells(): Floats {
    return this.tableau.cells;
  }

  /** Of the present part. */
  get cellCount(): int {
    return padded(this.tableau.rows.count) * this.tableau.columns.count;
  }

  /** Makes the tableau of the basis that the statuses give: the whole of it, or just the part that holds the inverse. */
  rebuild(smallestPivot: number, whole: boolean): void {
    this.part.rebuild(this.solution.status, smallestPivot, whole);
    this.solution.placeAll();
  }

  /** Brings in the lines that sifting left out, and returns the variable of each column. */
  complete(): Ints {
    this.part.complete();
    return this.tableau.columns.variable;
  }

  enlargePart(): boolean {
    return this.sifting.enlarge(this.iterations.tested);
  }

  /** After ROW_UNBLOCKED: takes the violation of that row as the costs, and finds the duals for those. */
  priceViolation(): void {
    const rows = this.tableau.rows;
    const r = this.iterations.chosen;
    this.solution.priceViolation(rows.variable[r], rows.value[r] < rows.lower[r] ? -1 : 1);
  }

  save(): void {
    const tableau = this.tableau;
    if (this.cellCount > this.savedCapacity) {
      this.savedCapacity = this.cellCount;
      this.savedCells = newFloats(this.cellCount);
    }
    this.savedRows = tableau.rows.count;
    this.savedColumns = tableau.columns.count;
    copyFloats(this.savedCells, tableau.cells, this.cellCount);
    copyInts(this.savedBasic, tableau.rows.variable, this.lp.m);
    copyInts(this.savedNonbasic, tableau.columns.variable, this.lp.n);
  }

  restore(): void {
    const tableau = this.tableau;
    tableau.rows.count = this.savedRows;
    tableau.columns.count = this.savedColumns;
    tableau.height = padded(this.savedRows);
    copyFloats(tableau.cells, this.savedCells, this.cellCount);
    copyInts(tableau.rows.variable, this.savedBasic, this.lp.m);
    copyInts(tableau.columns.variable, this.savedNonbasic, this.lp.n);
    tableau.close();
  }
}
