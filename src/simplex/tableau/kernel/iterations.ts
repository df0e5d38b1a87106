/**
 * The primal and the dual simplex on the tableau, both with steepest edge. Either starts from any basis: the
 * bounds of the lines that it must keep feasible are shifted until they are. When it has removed the violations of the
 * lines that it prices, the shifts are taken back, and the other method removes the violations that this leaves.
 */
import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import { bit, type Floats, type int } from '../../../runtime/kernel-language.js';
import type { Selection } from '../../lp/selection.js';
import { PRIMAL_TOLERANCE, SMALL_PRIMAL_PIVOT } from '../../lp/tolerances.js';
import { COLUMN_UNBLOCKED, PAUSED, PHASE_DONE, ROW_UNBLOCKED, SMALL_PIVOT, STEP_TAKEN } from '../ends.js';
import type { Cells } from './cells.js';
import { NONE, type TableauLines } from './lines.js';
import type { Solution } from './solution.js';
import { addMultiple } from './vectors.js';

const ZERO_STEPS_BEFORE_PERTURBING = 6;

export class Iterations {
  /** The steps of the last `run`. */
  taken: int = 0;
  private readonly tableau: Cells;
  private readonly solution: Solution;
  private readonly breakpoints: Selection;
  /** The columns for the primal simplex, and the rows for the dual. */
  private priced: TableauLines;
  /** The others, on which the ratio test is run. */
  tested: TableauLines;
  /** The line that pricing chose last. */
  chosen: int = NONE;
  private zeroSteps: int = 0;

  constructor(tableau: Cells, solution: Solution, selection: Selection) {
    this.tableau = tableau;
    this.solution = solution;
    this.breakpoints = selection;
    this.priced = tableau.columns;
    this.tested = tableau.rows;
  }

  /** Chooses the method of the next phase. Returns false if the tableau is optimal, and needs none. */
  beginPhase(): boolean {
    const rows = this.tableau.rows;
    const columns = this.tableau.columns;
    this.solution.recompute();
    const violatedRows = rows.countViolated();
    const violatedColumns = columns.countViolated();
    if (violatedRows + violatedColumns === 0) return false;
    let boxes = 0;
    for (let s = 0; s < columns.count; s++) boxes += bit(this.isFlippable(s));
    // The method that has less to shift goes first. Flipping a box costs the dual simplex no step, and the primal one.
    const isDual = 2 * violatedRows > violatedColumns - boxes || boxes > rows.count;
    if (isDual) for (let s = 0; s < columns.count; s++) if (this.isFlippable(s)) this.flip(s);
    this.takeMethod(isDual);
    this.tested.shiftBounds();
    return true;
  }

  takeMethod(isDual: boolean): void {
    this.priced = isDual ? this.tableau.rows : this.tableau.columns;
    this.tested = isDual ? this.tableau.columns : this.tableau.rows;
    this.tableau.measure(this.priced);
    this.zeroSteps = 0;
  }

  /** Takes up to `most` steps of the phase, and returns how the last one ended. */
  run(most: int): int {
    const rows = this.tableau.rows;
    this.taken = 0;
    while (true) {
      const line = this.priced.steepest();
      this.chosen = line;
      if (line === NONE) return PHASE_DONE;
      if (this.taken === most) return PAUSED;
      this.tableau.measureLine(this.priced, line);
      const end = this.priced === rows ? this.dualStep(line) : this.primalStep(line);
      if (end !== STEP_TAKEN) return end;
      this.taken++;
      if (this.zeroSteps < ZERO_STEPS_BEFORE_PERTURBING) continue;
      this.tested.perturbBounds();
      this.zeroSteps = 0;
    }
  }

  endPhase(): void {
    this.tableau.settle(this.priced);
  }

  private primalStep(s: int): int {
    const rows = this.tableau.rows;
    const columns = this.tableau.columns;
    const column = this.tableau.readColumn(s);
    // The basic values move against the column as its variable rises.
    const direction: number = columns.value[s] < 0 ? -1 : 1;
    const r = rows.blocking(column, direction);
    if (r === NONE && this.span(s) === Infinity) return COLUMN_UNBLOCKED;
    const rate = r === NONE ? 0 : direction * column[r];
    const rest = r === NONE ? 0 : rows.restingValue(r, rate);
    if (r === NONE || (rest - rows.value[r]) / rate >= this.span(s)) {
      this.flip(s);
      return STEP_TAKEN;
    }
    if (isSmall(rate, columns.norm[s])) return SMALL_PIVOT;
    this.countZeroStep(rest - rows.value[r]);
    this.tableau.readRow(r);
    this.exchange(r, s, rate > 0 ? AT_UPPER : AT_LOWER, rest, 0);
    return STEP_TAKEN;
  }

  private dualStep(r: int): int {
    const rows = this.tableau.rows;
    const columns = this.tableau.columns;
    const row = this.tableau.readRow(r);
    const isBelow = rows.value[r] < rows.lower[r];
    const direction: number = isBelow ? 1 : -1;
    let s = columns.blocking(row, direction);
    if (s !== NONE && Math.abs(row[s]) * this.span(s) < rows.violation(r)) {
      this.flipAtBreakpoints(row, rows.violation(r));
      s = columns.blocking(row, direction);
    }
    if (s === NONE) return ROW_UNBLOCKED;
    if (isSmall(row[s], rows.norm[r])) return SMALL_PIVOT;
    const rest = columns.restingValue(s, direction * row[s]);
    this.countZeroStep(rest - columns.value[s]);
    this.exchange(r, s, isBelow ? AT_LOWER : AT_UPPER, isBelow ? rows.lower[r] : rows.upper[r], rest);
    return STEP_TAKEN;
  }

  /**
   * The bound-flipping ratio test. A column that blocks may go to its other bound instead of entering, which takes
   * |rate| * span off the row's violation. The first to block are flipped for as long as some violation is left.
   */
  private flipAtBreakpoints(row: Floats, violation: number): void {
    const columns = this.tableau.columns;
    const breakpoints = this.breakpoints;
    for (let s = 0; s < columns.count; s++) {
      if (columns.inverseStep[s] > 0) breakpoints.offer(s, columns.inverseStep[s], Math.abs(row[s]) * this.span(s));
    }
    const passed = breakpoints.choose(violation - PRIMAL_TOLERANCE);
    for (let t = 0; t < passed; t++) this.flip(breakpoints.item[t]);
  }

  /** The distance between the bounds of a column's variable. */
  private span(s: int): number {
    const k = this.tableau.columns.variable[s];
    return this.tableau.lp.upper[k] - this.tableau.lp.lower[k];
  }

  private isFlippable(s: int): boolean {
    return this.tableau.columns.violation(s) > 0 && this.span(s) < Infinity;
  }

  private flip(s: int): void {
    const solution = this.solution;
    const rows = this.tableau.rows;
    const k = this.tableau.columns.variable[s];
    const before = solution.value[k];
    solution.status[k] = solution.status[k] === AT_LOWER ? AT_UPPER : AT_LOWER;
    solution.putOnBound(k);
    solution.setColumn(s, this.tableau.columns.value[s]);
    addMultiple(rows.value, before - solution.value[k], this.tableau.readColumn(s), rows.count);
  }

  /**
   * Pivots on the row that has been read. Its value comes to rest at `restingValue`, and the reduced cost of the column
   * at `restingCost`. Where that is not zero, the entering variable's cost is in effect shifted by it.
   */
  private exchange(r: int, s: int, leavesTo: int, restingValue: number, restingCost: number): void {
    const tableau = this.tableau;
    const solution = this.solution;
    const rows = tableau.rows;
    const columns = tableau.columns;
    const entering = columns.variable[s];
    const leaving = rows.variable[r];
    const step = (rows.value[r] - restingValue) / tableau.pivotRow[s];
    const dualStep = (columns.value[s] - restingCost) / tableau.pivotRow[s];
    addMultiple(rows.value, -step, tableau.readColumn(s), rows.count);
    addMultiple(columns.value, -dualStep, tableau.pivotRow, columns.count);
    tableau.pivot(r, s, this.priced);
    solution.status[entering] = BASIC;
    solution.status[leaving] = leavesTo;
    solution.value[leaving] = restingValue;
    solution.setRow(r, solution.value[entering] + step);
    solution.setColumn(s, -dualStep);
  }

  private countZeroStep(distance: number): void {
    this.zeroSteps = Math.abs(distance) > PRIMAL_TOLERANCE ? 0 : this.zeroSteps + 1;
  }
}

/** Whether a pivot is small beside its line, whose squares add up to `norm`. */
function isSmall(pivot: number, norm: number): boolean {
  return !(Math.abs(pivot) >= SMALL_PRIMAL_PIVOT * Math.sqrt(1 + norm));
}
