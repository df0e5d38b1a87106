/**
 * Sparse Gaussian elimination that takes its equations one at a time. Each entry is kept both as a double and as its
 * residue modulo a prime. The doubles give solutions, and the residues tell an entry that has cancelled from one that is
 * merely too small for doubles to show.
 */
import type { Lines } from './lines.js';
import { inverse, lessProduct, product } from './residues.js';

/** An entry with the residue zero is dropped if it is also below this part of what was subtracted from it. */
const CANCELLED = 2 ** -20;

/** A pivot's term is at least this part of the largest in its equation. */
const PIVOT_THRESHOLD = 2 ** -4;

interface Equation {
  readonly line: number;
  readonly pivot: number;
  readonly pivotEntry: number;
  readonly pivotResidue: number;
  /** Of `pivotResidue`, or 0 until it is needed. */
  inverse: number;
  /** The other terms. */
  readonly unknowns: number[];
  readonly entries: number[];
  readonly residues: number[];
  /** The residue of the right-hand side. */
  readonly side: number;
  /** The places of the earlier equations that were subtracted from this one, and their factors. */
  readonly subtracted: readonly number[];
  readonly factors: readonly number[];
}

/** How a line relates to the equations before it. One that follows only `nearly` does so in doubles, but not exactly. */
export type Dependence = 'independent' | 'exactly' | 'nearly';

export class Elimination {
  /** The number of multiplications so far. */
  work = 0;
  private readonly equations: Equation[] = [];
  private readonly lines: Lines;
  private readonly weights: Float64Array;
  private readonly uses: Int32Array | undefined;
  /** By unknown: the equation that is being added, or the solution. They are zero between calls. */
  private readonly cells: Float64Array;
  private readonly residues: Int32Array;
  /** By unknown: 1 + the place of the equation whose pivot it is, or 0. */
  private readonly placeOf: Int32Array;
  /** One bit for each earlier equation whose pivot occurs in the one that is being added. */
  private readonly pending: Int32Array;
  /** Of the equation that is being added. An unknown may be listed twice in `touched`. */
  private readonly touched: number[] = [];
  private readonly subtracted: number[] = [];
  private readonly factors: number[] = [];

  /**
   * A term is an entry times the weight of its unknown, and unknowns of weight 0 are left out. The pivot is the largest
   * term. A caller that keeps count of the `uses` of each unknown in the lines to come gets sparser equations instead.
   */
  constructor(lines: Lines, weights: Float64Array, uses?: Int32Array) {
    this.lines = lines;
    this.weights = weights;
    this.uses = uses;
    this.cells = new Float64Array(weights.length);
    this.residues = new Int32Array(weights.length);
    this.placeOf = new Int32Array(weights.length);
    this.pending = new Int32Array((weights.length >> 5) + 1);
  }

  /** Adds a line as an equation, unless none of its terms stays above `negligible`. `side` is a residue. */
  add(line: number, negligible: number, side = 0): Dependence {
    const { cells, residues, weights, equations, pending } = this;
    const { start, index, value } = this.lines.entries;
    const { touched, subtracted, factors } = this;
    touched.length = subtracted.length = factors.length = 0;
    for (let e = start[line]; e < start[line + 1]; e++) {
      if (!(weights[index[e]] > 0)) continue;
      this.touch(index[e]);
      cells[index[e]] = value[e];
      residues[index[e]] = this.lines.residueAt(e);
    }
    let rest = side;
    for (let word = 0; word <= equations.length >> 5; word++) {
      while (pending[word] !== 0) {
        const lowest = pending[word] & -pending[word];
        pending[word] ^= lowest;
        const place = 32 * word + 31 - Math.clz32(lowest);
        const earlier = equations[place];
        earlier.inverse ||= inverse(earlier.pivotResidue);
        const factor = cells[earlier.pivot] / earlier.pivotEntry;
        const exactFactor = product(residues[earlier.pivot], earlier.inverse);
        if (factor === 0 && exactFactor === 0) continue;
        subtracted.push(place);
        factors.push(factor);
        rest = lessProduct(rest, exactFactor, earlier.side);
        this.subtract(earlier, factor, exactFactor);
      }
    }
    let isExact = rest === 0;
    for (let t = 0; t < touched.length && isExact; t++) isExact = residues[touched[t]] === 0;
    const pivot = isExact ? -1 : this.choosePivot(negligible);
    if (pivot >= 0) this.keep(line, pivot, rest);
    else for (const j of touched) cells[j] = residues[j] = 0;
    return pivot >= 0 ? 'independent' : isExact ? 'exactly' : 'nearly';
  }

  private touch(j: number): void {
    const place = this.placeOf[j] - 1;
    if (place < 0) this.touched.push(j);
    else this.pending[place >> 5] |= 1 << (place & 31);
  }

  private subtract(earlier: Equation, factor: number, exactFactor: number): void {
    const { cells, residues } = this;
    const { pivot, unknowns, entries } = earlier;
    this.work += unknowns.length + 1;
    cells[pivot] = residues[pivot] = 0;
    for (let t = 0; t < unknowns.length; t++) {
      const j = unknowns[t];
      if (cells[j] === 0) this.touch(j);
      const term = factor * entries[t];
      cells[j] -= term;
      residues[j] = lessProduct(residues[j], exactFactor, earlier.residues[t]);
      if (residues[j] === 0 && Math.abs(cells[j]) <= CANCELLED * Math.abs(term)) cells[j] = 0;
    }
  }

  private choosePivot(negligible: number): number {
    const { cells, residues, weights, uses, touched } = this;
    const termOf = (j: number): number => (residues[j] === 0 ? 0 : Math.abs(cells[j]) * weights[j]);
    let pivot = -1;
    let largest = negligible;
    for (const j of touched) {
      if (!(termOf(j) > largest)) continue;
      pivot = j;
      largest = termOf(j);
    }
    if (pivot < 0 || !uses) return pivot;
    for (const j of touched) if (uses[j] < uses[pivot] && termOf(j) >= PIVOT_THRESHOLD * largest) pivot = j;
    return pivot;
  }

  /** Takes the equation out of `cells`. */
  private keep(line: number, pivot: number, side: number): void {
    const { cells, residues, touched } = this;
    const equation: Equation = {
      line,
      pivot,
      pivotEntry: cells[pivot],
      pivotResidue: residues[pivot],
      inverse: 0,
      unknowns: [],
      entries: [],
      residues: [],
      side,
      subtracted: this.subtracted.slice(),
      factors: this.factors.slice(),
    };
    for (const j of touched) {
      if (j !== pivot && (cells[j] !== 0 || residues[j] !== 0)) {
        equation.unknowns.push(j);
        equation.entries.push(cells[j]);
        equation.residues.push(residues[j]);
      }
      cells[j] = residues[j] = 0;
    }
    this.placeOf[pivot] = this.equations.push(equation);
  }

  /** The number of independent equations. */
  get rank(): number {
    return this.equations.length;
  }

  /** Solves for the pivots' unknowns, with all others zero, and shows each to `take` with its value. */
  solve(rightHandSide: (line: number) => number, take: (j: number, value: number) => void): void {
    const { cells, equations } = this;
    const sides: number[] = [];
    for (const { line, subtracted, factors } of equations) {
      let side = rightHandSide(line);
      for (let t = 0; t < factors.length; t++) side -= factors[t] * sides[subtracted[t]];
      sides.push(side);
    }
    for (let place = sides.length - 1; place >= 0; place--) {
      const { pivot, pivotEntry, unknowns, entries } = equations[place];
      let side = sides[place];
      for (let t = 0; t < unknowns.length; t++) side -= entries[t] * cells[unknowns[t]];
      cells[pivot] = side / pivotEntry;
      this.work += unknowns.length + 1;
    }
    for (const { pivot } of equations) {
      take(pivot, cells[pivot]);
      cells[pivot] = 0;
    }
  }
}
