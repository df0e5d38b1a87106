/**
 * Writes down where a phase stands, so that another solve can go on with it. The basis alone is not enough: a phase
 * makes progress only on its own part and under its own shifts, and one that began afresh might undo the steps before.
 */
import { BASIC } from '../../../model/result.js';
import { bit, type Floats, floatsFrom, type int, toFloat, truncate } from '../../../runtime/kernel-language.js';
import type { Cells } from './cells.js';
import type { Iterations } from './iterations.js';
import type { TableauLines } from './lines.js';
import type { Part } from './part.js';
import type { Sifting } from './sifting.js';
import type { Solution } from './solution.js';

/** The saved state begins with these cells. */
const IS_DUAL = 0;
const ROUNDS = 1;
const HEADING = 2;
/** Then each variable has these, which are zero unless its line is in the part. */
const IN_PART = 0;
const POINT = 1;
const VALUE = 2;
const LOWER = 3;
const UPPER = 4;
const CELLS = 5;

export function phaseStateLength(variables: int): int {
  return HEADING + CELLS * variables;
}

function cellsOf(saved: Floats, k: int): Floats {
  return floatsFrom(saved, HEADING + CELLS * k);
}

export class PhaseState {
  constructor(
    private readonly tableau: Cells,
    private readonly part: Part,
    private readonly solution: Solution,
    private readonly iterations: Iterations,
    private readonly sifting: Sifting,
  ) {}

  write(saved: Floats): void {
    saved[IS_DUAL] = toFloat(bit(this.iterations.tested === this.tableau.columns));
    saved[ROUNDS] = toFloat(this.sifting.rounds);
    this.writeLines(this.tableau.rows, saved);
    this.writeLines(this.tableau.columns, saved);
  }

  /** Call in place of `beginPhase`, on a tableau of the basis at which the state was written. */
  resume(saved: Floats): void {
    const lp = this.tableau.lp;
    for (let k = 0; k < lp.n + lp.m; k++) {
      const holdsInverse = (this.solution.status[k] === BASIC) === k < lp.n;
      this.part.wanted[k] = bit(holdsInverse || cellsOf(saved, k)[IN_PART] === 1);
    }
    this.part.reshape();
    this.solution.recompute();
    this.readLines(this.tableau.rows, saved);
    this.readLines(this.tableau.columns, saved);
    this.sifting.rounds = truncate(saved[ROUNDS]);
    this.iterations.takeMethod(saved[IS_DUAL] === 1);
  }

  private writeLines(lines: TableauLines, saved: Floats): void {
    for (let line = 0; line < lines.count; line++) {
      const cells = cellsOf(saved, lines.variable[line]);
      cells[IN_PART] = 1;
      cells[POINT] = this.solution.value[lines.variable[line]];
      cells[VALUE] = lines.value[line];
      cells[LOWER] = lines.lower[line];
      cells[UPPER] = lines.upper[line];
    }
  }

  private readLines(lines: TableauLines, saved: Floats): void {
    for (let line = 0; line < lines.count; line++) {
      const cells = cellsOf(saved, lines.variable[line]);
      if (cells[IN_PART] !== 1) continue;
      this.solution.value[lines.variable[line]] = cells[POINT];
      lines.set(line, cells[VALUE], cells[LOWER], cells[UPPER]);
    }
  }
}
