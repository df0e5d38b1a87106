/**
 * Most rows and columns of a large dense model may never enter the basis, yet every sweep would pay for them. Sifting
 * solves a small part, and then chooses the part anew: the rows that its point violates or comes nearest to violating,
 * and the columns that its duals price best.
 */
import {
  bit,
  type Floats,
  floatsFrom,
  type int,
  maxInt,
  minInt,
  newFloats,
  toFloat,
} from '../../../runtime/kernel-language.js';
import type { Selection } from '../../lp/selection.js';
import { SIFTING_TOLERANCE } from '../../lp/tolerances.js';
import { largestEntry } from '../../lp/unscaler.js';
import type { Cells } from './cells.js';
import type { TableauLines } from './lines.js';
import type { Part } from './part.js';
import type { Solution } from './solution.js';

/** Beside what the inverse needs, a part keeps this many rows and columns or more, and as many may join in a round. */
const LEAST_ROOM = 30;
/** A part with more than this share of the cells saves less than the further rounds cost. */
const LARGEST_SHARE: number = 0.5;

export class Sifting {
  rounds: int = 0;
  /** By variable: positive for a line that is violated, and the more negative the safer it is to leave out. */
  private readonly merit: Floats;

  constructor(
    private readonly tableau: Cells,
    private readonly part: Part,
    private readonly solution: Solution,
    private readonly selection: Selection,
  ) {
    this.merit = newFloats(tableau.lp.n + tableau.lp.m);
  }

  /** Call at the start of a run. */
  begin(): void {
    const lp = this.tableau.lp;
    this.rounds = 0;
    // The duals are computed from the rows in the part, so a logical with a cost may not be left out.
    if (largestEntry(floatsFrom(lp.cost, lp.n), lp.m) > 0) this.part.complete();
    if (this.tableau.rows.count === lp.m && this.tableau.columns.count === lp.n) return;
    this.solution.recompute();
    this.chooseAnew();
  }

  /** Call when the part is optimal. Returns false if no row or column outside it is violated. */
  chooseAnew(): boolean {
    const tableau = this.tableau;
    const rows = tableau.rows;
    const violatedRows = this.rateRows();
    const violatedColumns = this.rateColumns();
    if (violatedRows + violatedColumns === 0) return false;
    let basicColumns = 0;
    for (let r = 0; r < rows.count; r++) basicColumns += bit(rows.variable[r] < tableau.lp.n);
    // As the room grows with the rounds, lines cannot leave and join for ever.
    const room = maxInt(LEAST_ROOM, basicColumns >> 1) + this.rounds++;
    // A run from a given basis begins with just the lines that the inverse needs, so it too takes all the room.
    const isFirst = tableau.columns.count === basicColumns;
    this.choose(rows, room, isFirst ? room : minInt(room, joiningFor(violatedRows)));
    this.choose(tableau.columns, room, isFirst ? room : minInt(room, joiningFor(violatedColumns)));
    this.reshape();
    return true;
  }

  /**
   * Call when none of these lines blocks a step. Doubles their number, or returns false if none is left out. The
   * lines across them grow too, since a part without an optimum is seldom too small in one way only.
   */
  enlarge(lines: TableauLines): boolean {
    if (lines.count === lines.capacity) return false;
    this.solution.recompute();
    this.rateRows();
    this.rateColumns();
    const rows = this.tableau.rows;
    const columns = this.tableau.columns;
    this.choose(rows, rows.count, 1 + (lines === rows ? rows.count : rows.count >> 1));
    this.choose(columns, columns.count, 1 + (lines === columns ? columns.count : columns.count >> 1));
    this.reshape();
    return true;
  }

  private reshape(): void {
    const lp = this.tableau.lp;
    const wanted = this.part.wanted;
    let rows = 0;
    let lines = 0;
    for (let r = 0; r < lp.m; r++) rows += wanted[this.tableau.rows.variable[r]];
    for (let k = 0, size = lp.n + lp.m; k < size; k++) lines += wanted[k];
    if (toFloat(rows) * toFloat(lines - rows) > LARGEST_SHARE * toFloat(lp.m) * toFloat(lp.n)) this.part.complete();
    else this.part.reshape();
  }

  /** Finds the merits of the rows, and returns how many of those outside the part are violated. */
  private rateRows(): int {
    const rows = this.tableau.rows;
    let violated = 0;
    for (let r = 0; r < rows.capacity; r++) {
      const k = rows.variable[r];
      this.merit[k] = this.solution.excess(k);
      violated += bit(r >= rows.count) & bit(this.merit[k] > SIFTING_TOLERANCE);
    }
    return violated;
  }

  private rateColumns(): int {
    const solution = this.solution;
    const columns = this.tableau.columns;
    const variable = columns.variable;
    const merit = this.merit;
    const inside = columns.count;
    let violated = 0;
    this.tableau.lp.price(solution.duals, variable, inside, columns.capacity, solution.reduced);
    for (let s = 0, capacity = columns.capacity; s < capacity; s++) {
      const gain = solution.gain(variable[s]);
      merit[variable[s]] = gain;
      violated += bit(s >= inside) & bit(gain > SIFTING_TOLERANCE);
    }
    return violated;
  }

  /** Wants the lines that the inverse needs, and the best of the others: so many from the part, and so many from outside. */
  private choose(lines: TableauLines, staying: int, joining: int): void {
    for (let line = 0; line < lines.count; line++) this.part.wanted[lines.variable[line]] = 1;
    this.wantBest(lines, 0, lines.count, staying);
    const fewAreLeft = 2 * (lines.capacity - lines.count) <= 3 * joining;
    this.wantBest(lines, lines.count, lines.capacity, fewAreLeft ? lines.capacity : joining);
  }

  /** Of the lines in a range that could be left out, only the `most` of highest merit are wanted. */
  private wantBest(lines: TableauLines, from: int, to: int, most: int): void {
    const selection = this.selection;
    const variable = lines.variable;
    const wanted = this.part.wanted;
    const merit = this.merit;
    const n = this.tableau.lp.n;
    const areRows = lines === this.tableau.rows;
    for (let line = from; line < to; line++) {
      const k = variable[line];
      if (k >= n !== areRows) continue;
      wanted[k] = 0;
      if (!(merit[k] < selection.bar)) selection.offerOneOfMany(k, merit[k], most);
    }
    const chosen = selection.choose(toFloat(most));
    for (let t = 0; t < chosen; t++) this.part.wanted[selection.item[t]] = 1;
  }
}

/** Some lines that are not violated yet join too, as they probably would in the next round. */
function joiningFor(violated: int): int {
  return violated + (violated >> 1) + 4;
}
