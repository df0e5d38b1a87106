/** The scaled LP with the zeros of its matrix stored, and the products with that matrix. */
import {
  absPair,
  addPairs,
  clearFloats,
  copyFloats,
  type Floats,
  floatsFrom,
  type Ints,
  type int,
  loadPair,
  maxInt,
  multiplyPairs,
  newFloats,
  type Pair,
  pairOf,
  splat,
  storePair,
  subtractPairs,
  whereGreater,
} from '../../../runtime/kernel-language.js';
import { ROUNDING_ERROR } from '../../lp/tolerances.js';
import { addProduct, Combination, dot, padded, total } from './vectors.js';

/** 2^27 + 1. */
const SPLITTER: number = 134217729;
/** With fewer nonzeros than one in this many, it is quicker to pick out their rows than to pass over all. */
const SPARSE_DUALS = 4;

export class DenseLp {
  /** Column j begins at j * m. */
  readonly matrix: Floats;
  readonly cost: Floats;
  readonly lower: Floats;
  readonly upper: Floats;
  private readonly terms: Combination;
  private readonly errors: Floats;

  constructor(
    readonly n: int,
    readonly m: int,
  ) {
    this.matrix = newFloats(n * m + 4);
    this.cost = newFloats(n + m);
    this.lower = newFloats(n + m);
    this.upper = newFloats(n + m);
    this.terms = new Combination(maxInt(n, m));
    this.errors = newFloats(padded(m));
  }

  column(j: int): Floats {
    return floatsFrom(this.matrix, j * this.m);
  }

  /** out := [A I] z. */
  residuals(z: Floats, out: Floats): void {
    copyFloats(out, floatsFrom(z, this.n), this.m);
    for (let j = 0, n = this.n; j < n; j++) if (z[j] !== 0) this.terms.include(j * this.m, z[j]);
    this.terms.addTo(out, this.matrix, this.m);
  }

  /** The same by compensated sums, which are as accurate as sums in twice the precision. */
  preciseResiduals(z: Floats, out: Floats): void {
    const m = this.m;
    const errors = this.errors;
    copyFloats(out, floatsFrom(z, this.n), m);
    clearFloats(errors, m);
    for (let j = 0; j < this.n; j++) {
      if (z[j] === 0) continue;
      const column = this.column(j);
      const factor = splat(z[j]);
      for (let i = 0; i < m; i += 2) {
        const entries = loadPair(column, i);
        const term = multiplyPairs(entries, factor);
        const before = loadPair(out, i);
        const error = addPairs(sumErrors(before, term), productErrors(entries, factor));
        storePair(out, i, addPairs(before, term));
        storePair(errors, i, addPairs(loadPair(errors, i), error));
      }
    }
    for (let i = 0; i < m; i++) out[i] += errors[i];
  }

  /** cost_j - a_j'y by a compensated sum. */
  preciseReducedCost(j: int, y: Floats): number {
    const m = this.m;
    const column = this.column(j);
    let sums = pairOf(-this.cost[j], 0);
    let errors = splat(0);
    for (let i = 0; i < m; i += 2) {
      const duals = loadPair(y, i);
      if (whereGreater(absPair(duals), splat(0)) === 0) continue;
      const entries = loadPair(column, i);
      const term = multiplyPairs(entries, duals);
      errors = addPairs(errors, addPairs(sumErrors(sums, term), productErrors(entries, duals)));
      sums = addPairs(sums, term);
    }
    return -(total(sums) + total(errors));
  }

  /** reduced_j := cost_j - a_j'y for the columns among `variables[from .. to - 1]`. */
  price(y: Floats, variables: Ints, from: int, to: int, reduced: Floats): void {
    const terms = this.terms;
    for (let i = 0; i < this.m; i++) terms.include(i, y[i]);
    const count = terms.count;
    const rows = terms.first;
    const duals = terms.weight;
    const n = this.n;
    const m = this.m;
    const matrix = this.matrix;
    const cost = this.cost;
    for (let t = from; t < to; t++) {
      const j = variables[t];
      if (j >= n) continue;
      const column = floatsFrom(matrix, j * m);
      let sum: number = 0;
      if (SPARSE_DUALS * count > m) sum = dot(column, y, m);
      else for (let e = 0; e < count; e++) sum += duals[e] * column[rows[e]];
      reduced[j] = cost[j] - sum;
    }
    terms.count = 0;
  }

  /** Whether this reduced cost of column j is within the rounding error of its terms. */
  isRoundingError(reduced: number, j: int, y: Floats): boolean {
    const column = this.column(j);
    let magnitude = Math.abs(this.cost[j]);
    for (let i = 0; i < this.m; i++) magnitude += Math.abs(column[i] * y[i]);
    return Math.abs(reduced) <= ROUNDING_ERROR * magnitude;
  }
}

/** As `sumError` of lp/rounding-error.ts, two at a time. */
function sumErrors(a: Pair, b: Pair): Pair {
  const sum = addPairs(a, b);
  const bRounded = subtractPairs(sum, a);
  return addPairs(subtractPairs(a, subtractPairs(sum, bRounded)), subtractPairs(b, bRounded));
}

function upperHalves(a: Pair): Pair {
  const big = multiplyPairs(splat(SPLITTER), a);
  return subtractPairs(big, subtractPairs(big, a));
}

/** As `productError`, two at a time. */
function productErrors(a: Pair, b: Pair): Pair {
  const aHigh = upperHalves(a);
  const bHigh = upperHalves(b);
  const aLow = subtractPairs(a, aHigh);
  const bLow = subtractPairs(b, bHigh);
  const leading = subtractPairs(multiplyPairs(aHigh, bHigh), multiplyPairs(a, b));
  return addProduct(addProduct(addProduct(leading, aHigh, bLow), aLow, bHigh), aLow, bLow);
}
