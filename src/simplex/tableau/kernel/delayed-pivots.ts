/**
 * Pivots that have yet to be applied to the tableau's cells. Each subtracts the product of its column and its row, so
 * the true tableau is the cells less Sum(column_p * row_p'). Applying several in one sweep loads and stores each cell
 * once for all of them, which matters most when the cells do not fit the cache.
 */
import {
  absPair,
  addPairs,
  type Floats,
  floatsFrom,
  type int,
  loadPair,
  loadPairAhead,
  multiplyPairs,
  newFloats,
  type Pair,
  splat,
  storePair,
  storePairAhead,
} from '../../../runtime/kernel-language.js';
import { addProduct, Combination, padded, total } from './vectors.js';

/**
 * How many pivots a tableau of this size delays. A longer delay makes the sweeps cheaper, but the norms are only
 * estimates during it, and that costs iterations.
 */
function depthFor(rows: int, width: int): int {
  const cells = rows * width;
  return cells < 1 << 15 ? 4 : cells < 1 << 18 ? 8 : 16;
}

export class DelayedPivots {
  count: int = 0;
  /** How many may be delayed. */
  depth: int = 1;
  private height: int = 0;
  private readonly width: int;
  /** In the order in which the sweep reads them: four cells of each column, then the next four of each. */
  private readonly columns: Floats;
  /** Row p begins at p * columns. */
  private readonly rows: Floats;
  /** For the four columns that are being swept, each entry of `rows` as a pair. */
  private readonly factors: Floats;
  private readonly terms: Combination;

  constructor(n: int, m: int) {
    const most = depthFor(padded(m), n);
    this.width = padded(n);
    this.columns = newFloats(most * padded(m));
    this.rows = newFloats(most * padded(n));
    this.factors = newFloats(8 * most);
    this.terms = new Combination(most);
  }

  /** Call when the tableau's size has changed, which it may only while no pivot is delayed. */
  start(height: int, width: int): void {
    this.height = height;
    this.depth = depthFor(height, width);
  }

  /** The cells of row r and of column s hold their values after this pivot, so no delayed pivot may touch them. */
  add(r: int, s: int, column: Floats, row: Floats, width: int): void {
    const columns = floatsFrom(this.columns, 4 * this.count);
    const height = this.height;
    const stride = 4 * this.depth;
    for (let i = 0, at = 0; i < height; i += 4, at += stride) {
      storePair(columns, at, loadPair(column, i));
      storePairAhead(columns, at, 2, loadPairAhead(column, i, 2));
    }
    const rows = floatsFrom(this.rows, this.count * this.width);
    for (let j = 0; j < padded(width); j += 2) storePair(rows, j, loadPair(row, j));
    rows[s] = 0;
    this.count++;
    for (let p = 0; p < this.count; p++) this.columns[this.at(r, p)] = 0;
  }

  /** Applies them to a copy of the cells of row r. */
  correctRow(r: int, row: Floats, width: int): void {
    for (let p = 0; p < this.count; p++) this.terms.include(p * this.width, -this.columns[this.at(r, p)]);
    this.terms.addTo(row, this.rows, width);
  }

  /** Applies them to the cells of one column, which the sweep will then leave as they are. */
  applyToColumn(s: int, cells: Floats): void {
    const columns = this.columns;
    const factors = this.factors;
    const height = this.height;
    const stride = 4 * this.depth;
    const end = 4 * this.count;
    let changes = false;
    for (let p = 0, at = s; p < this.count; p++, at += this.width) {
      storePair(factors, 4 * p, splat(-this.rows[at]));
      if (this.rows[at] !== 0) changes = true;
      this.rows[at] = 0;
    }
    if (!changes) return;
    for (let i = 0, top = 0; i < height; i += 4, top += stride) {
      let upper = loadPair(cells, i);
      let lower = loadPairAhead(cells, i, 2);
      for (let t = 0; t < end; t += 4) {
        upper = addProduct(upper, loadPair(factors, t), loadPair(columns, top + t));
        lower = addProduct(lower, loadPair(factors, t), loadPairAhead(columns, top + t, 2));
      }
      storePair(cells, i, upper);
      storePairAhead(cells, i, 2, lower);
    }
  }

  /**
   * Applies them to four columns, four rows at a time, so that sixteen cells stay in registers. It sets the norms of these
   * columns, or adds their squares to the norms of the rows.
   */
  sweep(cells: Floats, first: int, norm: Floats, ofColumns: boolean): void {
    const columns = this.columns;
    const factors = this.factors;
    const height = this.height;
    const stride = 4 * this.depth;
    const end = 8 * this.count;
    // The norms of the rows need every column, also one that does not change.
    if (!this.takeFactors(first) && ofColumns && this.count === 1) return;
    const a = floatsFrom(cells, first * height);
    const b = floatsFrom(a, height);
    const c = floatsFrom(b, height);
    const d = floatsFrom(c, height);
    let normA = splat(0);
    let normB = normA;
    let normC = normA;
    let normD = normA;
    for (let i = 0, top = 0; i < height; i += 4, top += stride) {
      let a0 = loadPair(a, i);
      let a2 = loadPairAhead(a, i, 2);
      let b0 = loadPair(b, i);
      let b2 = loadPairAhead(b, i, 2);
      let c0 = loadPair(c, i);
      let c2 = loadPairAhead(c, i, 2);
      let d0 = loadPair(d, i);
      let d2 = loadPairAhead(d, i, 2);
      let t = 0;
      let at = top;
      do {
        const upper = loadPair(columns, at);
        const lower = loadPairAhead(columns, at, 2);
        let factor = loadPair(factors, t);
        a0 = addProduct(a0, factor, upper);
        a2 = addProduct(a2, factor, lower);
        factor = loadPairAhead(factors, t, 2);
        b0 = addProduct(b0, factor, upper);
        b2 = addProduct(b2, factor, lower);
        factor = loadPairAhead(factors, t, 4);
        c0 = addProduct(c0, factor, upper);
        c2 = addProduct(c2, factor, lower);
        factor = loadPairAhead(factors, t, 6);
        d0 = addProduct(d0, factor, upper);
        d2 = addProduct(d2, factor, lower);
        at += 4;
        t += 8;
      } while (t < end);
      storeFour(a, i, a0, a2);
      storeFour(b, i, b0, b2);
      storeFour(c, i, c0, c2);
      storeFour(d, i, d0, d2);
      if (ofColumns) {
        normA = addPairs(normA, squares(a0, a2));
        normB = addPairs(normB, squares(b0, b2));
        normC = addPairs(normC, squares(c0, c2));
        normD = addPairs(normD, squares(d0, d2));
      } else {
        const upper = addPairs(loadPair(norm, i), addPairs(squares(a0, b0), squares(c0, d0)));
        const lower = addPairs(loadPairAhead(norm, i, 2), addPairs(squares(a2, b2), squares(c2, d2)));
        storeFour(norm, i, upper, lower);
      }
    }
    if (!ofColumns) return;
    norm[first] = total(normA);
    norm[first + 1] = total(normB);
    norm[first + 2] = total(normC);
    norm[first + 3] = total(normD);
  }

  /** Returns false if all the factors of the four columns from `first` on are zero. */
  private takeFactors(first: int): boolean {
    const factors = this.factors;
    const rows = this.rows;
    const width = this.width;
    const end = 8 * this.count;
    let size = splat(0);
    for (let t = 0, at = first; t < end; t += 8, at += width) {
      storePair(factors, t, splat(-rows[at]));
      storePairAhead(factors, t, 2, splat(-rows[at + 1]));
      storePairAhead(factors, t, 4, splat(-rows[at + 2]));
      storePairAhead(factors, t, 6, splat(-rows[at + 3]));
      size = addPairs(size, addPairs(absPair(loadPair(rows, at)), absPair(loadPairAhead(rows, at, 2))));
    }
    return total(size) !== 0;
  }

  /** Where row r of pivot p's column is. */
  private at(r: int, p: int): int {
    return (r & ~3) * this.depth + 4 * p + (r & 3);
  }
}

function storeFour(array: Floats, at: int, first: Pair, second: Pair): void {
  storePair(array, at, first);
  storePairAhead(array, at, 2, second);
}

function squares(a: Pair, b: Pair): Pair {
  return addProduct(multiplyPairs(a, a), b, b);
}
