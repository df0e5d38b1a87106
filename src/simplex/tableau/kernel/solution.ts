/** The point and the duals of the tableau's basis, for the whole LP. They are computed from the original data. */
import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import {
  type Bytes,
  clearFloats,
  copyFloats,
  type Floats,
  floatsFrom,
  type int,
  newBytes,
  newFloats,
} from '../../../runtime/kernel-language.js';
import { nonbasicStatus } from '../../lp/nonbasic-status.js';
import { DUAL_TOLERANCE, PRIMAL_TOLERANCE, REFINEMENT_CONVERGED } from '../../lp/tolerances.js';
import { largestEntry } from '../../lp/unscaler.js';
import type { Cells } from './cells.js';
import type { DenseLp } from './dense-lp.js';
import type { Part } from './part.js';
import { dot, padded } from './vectors.js';

/** From a tableau that is fit to end with, the second correction is negligible at the latest. */
const MOST_CORRECTIONS = 3;

export class Solution {
  /** These four are as in `BasisView`. */
  readonly status: Bytes;
  readonly value: Floats;
  readonly reduced: Floats;
  readonly duals: Floats;
  readonly byRow: Floats;
  readonly byPosition: Floats;
  private readonly lp: DenseLp;

  constructor(
    private readonly tableau: Cells,
    private readonly part: Part,
  ) {
    const lp = tableau.lp;
    this.lp = lp;
    this.status = newBytes(lp.n + lp.m);
    this.value = newFloats(lp.n + lp.m);
    this.reduced = newFloats(lp.n + lp.m);
    this.duals = newFloats(padded(lp.m));
    this.byRow = newFloats(padded(lp.m));
    this.byPosition = newFloats(padded(lp.m));
  }

  /** Takes back all shifts of bounds, and computes afresh the basic values and the tableau's reduced costs. */
  recompute(): void {
    const lp = this.lp;
    const rows = this.tableau.rows;
    const columns = this.tableau.columns;
    for (let s = 0; s < columns.count; s++) this.putOnBound(columns.variable[s]);
    lp.residuals(this.value, this.byRow);
    this.correctValues();
    clearFloats(this.byPosition, this.tableau.height);
    for (let r = 0; r < rows.count; r++) {
      this.setRow(r, this.value[rows.variable[r]]);
      this.byPosition[r] = lp.cost[rows.variable[r]];
    }
    this.tableau.combineRows(this.byPosition, columns.value);
    copyFloats(this.duals, floatsFrom(lp.cost, lp.n), lp.m);
    for (let s = 0; s < columns.count; s++) {
      const k = columns.variable[s];
      if (k >= lp.n) this.duals[k - lp.n] = columns.value[s];
      this.reduced[k] = lp.cost[k] - columns.value[s];
      this.setColumn(s, this.reduced[k]);
    }
    rows.close();
    columns.close();
  }

  /**
   * After `recompute`, corrects the point and the duals by residuals in twice the working precision, as `BasicSolver`
   * does, and prices every column. Returns whether they converged, and are optimal within the tolerances.
   */
  refine(): boolean {
    if (!this.refineValues() || !this.refineDuals()) return false;
    const lp = this.lp;
    const reduced = this.reduced;
    lp.price(this.duals, this.tableau.columns.variable, 0, lp.n, reduced);
    for (let k = 0; k < lp.n + lp.m; k++) {
      if (this.status[k] === BASIC) reduced[k] = 0;
      else if (k >= lp.n) reduced[k] = lp.cost[k] - this.duals[k - lp.n];
      else if (Math.abs(reduced[k]) <= DUAL_TOLERANCE && lp.isRoundingError(reduced[k], k, this.duals)) reduced[k] = 0;
      if (!(this.excess(k) <= PRIMAL_TOLERANCE && this.gain(k) <= DUAL_TOLERANCE)) return false;
    }
    return true;
  }

  /** Takes the violation of one basic variable as the costs, and refines the duals for those. */
  priceViolation(k: int, side: number): void {
    clearFloats(this.lp.cost, this.lp.n + this.lp.m);
    this.lp.cost[k] = side;
    this.recompute();
    this.refineDuals();
  }

  /** `byPosition` := B^-1 `byRow`. */
  ftran(): void {
    this.part.ftran(this.byRow, this.byPosition);
  }

  /** `byRow` := B^-T `byPosition`. The basic logicals give their own entries, and the logicals' columns the others. */
  btran(): void {
    const lp = this.lp;
    const tableau = this.tableau;
    const head = tableau.rows.variable;
    clearFloats(this.byRow, padded(lp.m));
    for (let r = 0; r < lp.m; r++) if (head[r] >= lp.n) this.byRow[head[r] - lp.n] = this.byPosition[r];
    for (let r = 0; r < padded(lp.m); r++) {
      if (r >= lp.m || head[r] >= lp.n) this.byPosition[r] = 0;
      else this.byPosition[r] -= dot(lp.column(head[r]), this.byRow, lp.m);
    }
    for (let s = 0; s < tableau.columns.count; s++) {
      const k = tableau.columns.variable[s];
      if (k >= lp.n) this.byRow[k - lp.n] = dot(tableau.column(s), this.byPosition, tableau.height);
    }
  }

  /** Puts every variable outside the basis on a bound that it has. A basis that had to be repaired is shown as it is. */
  placeAll(): void {
    const lp = this.lp;
    for (let s = 0; s < lp.n; s++) {
      const k = this.tableau.columns.variable[s];
      this.status[k] = nonbasicStatus(lp.lower[k], lp.upper[k], this.status[k]);
      this.value[k] = 0;
      this.putOnBound(k);
    }
    for (let r = 0; r < lp.m; r++) this.status[this.tableau.rows.variable[r]] = BASIC;
  }

  /** How far variable k lies outside its bounds; negative within them. */
  excess(k: int): number {
    return Math.max(this.lp.lower[k] - this.value[k], this.value[k] - this.lp.upper[k]);
  }

  /** What the objective gains as variable k moves a unit off its bound; negative for a loss. */
  gain(k: int): number {
    if (this.lp.lower[k] === this.lp.upper[k]) return -Infinity;
    const status = this.status[k];
    return status === AT_LOWER ? -this.reduced[k] : status === AT_UPPER ? this.reduced[k] : Math.abs(this.reduced[k]);
  }

  /** Gives a row this value, and the bounds of its variable. */
  setRow(r: int, value: number): void {
    const k = this.tableau.rows.variable[r];
    this.tableau.rows.set(r, value, this.lp.lower[k], this.lp.upper[k]);
  }

  /** Gives a column this reduced cost, and the bounds within which its variable is best left where it is. */
  setColumn(s: int, reduced: number): void {
    const k = this.tableau.columns.variable[s];
    const isFixed = this.lp.lower[k] === this.lp.upper[k];
    const lower = isFixed || this.status[k] === AT_UPPER ? -Infinity : 0;
    const upper = isFixed || this.status[k] === AT_LOWER ? Infinity : 0;
    this.tableau.columns.set(s, reduced, lower, upper);
  }

  putOnBound(k: int): void {
    if (this.status[k] === AT_LOWER) this.value[k] = this.lp.lower[k];
    else if (this.status[k] === AT_UPPER) this.value[k] = this.lp.upper[k];
  }

  /** Takes the residuals in `byRow` out of the basic values. Returns the largest correction. */
  private correctValues(): number {
    const head = this.tableau.rows.variable;
    this.part.ftran(this.byRow, this.byPosition);
    for (let r = 0; r < this.lp.m; r++) this.value[head[r]] -= this.byPosition[r];
    return largestEntry(this.byPosition, this.lp.m);
  }

  private refineValues(): boolean {
    const lp = this.lp;
    for (let pass = 0; pass < MOST_CORRECTIONS; pass++) {
      lp.preciseResiduals(this.value, this.byRow);
      if (this.correctValues() <= REFINEMENT_CONVERGED * largestEntry(this.value, lp.n + lp.m)) return true;
    }
    return false;
  }

  private refineDuals(): boolean {
    const lp = this.lp;
    const tableau = this.tableau;
    const residuals = this.byPosition;
    for (let pass = 0; pass < MOST_CORRECTIONS; pass++) {
      clearFloats(residuals, tableau.height);
      for (let r = 0; r < tableau.rows.count; r++) {
        const k = tableau.rows.variable[r];
        if (k < lp.n) residuals[r] = lp.preciseReducedCost(k, this.duals);
      }
      let largest: number = 0;
      for (let s = 0; s < tableau.columns.count; s++) {
        const k = tableau.columns.variable[s];
        if (k < lp.n) continue;
        const correction = dot(tableau.column(s), residuals, tableau.height);
        this.duals[k - lp.n] += correction;
        largest = Math.max(largest, Math.abs(correction));
      }
      if (largest <= REFINEMENT_CONVERGED * largestEntry(this.duals, lp.m)) return true;
    }
    return false;
  }
}
