/** Loops over dense vectors. They take four cells at a time, so they may read and write three cells past a length. */
import {
  addPairs,
  bit,
  type Floats,
  firstOf,
  floatsFrom,
  type Ints,
  type int,
  loadPair,
  loadPairAhead,
  multiplyPairs,
  newFloats,
  newInts,
  type Pair,
  secondOf,
  splat,
  storePair,
} from '../../../runtime/kernel-language.js';

/** The length to allocate for a vector, or to set the columns of a matrix apart by. */
export function padded(length: int): int {
  return (length + 3) & ~3;
}

export function total(pair: Pair): number {
  return firstOf(pair) + secondOf(pair);
}

/** sum + a * b. */
export function addProduct(sum: Pair, a: Pair, b: Pair): Pair {
  return addPairs(sum, multiplyPairs(a, b));
}

/** One of the two must hold zeros from `length` to the padded length. */
export function dot(a: Floats, b: Floats, length: int): number {
  let even = splat(0);
  let odd = even;
  for (let i = 0; i < length; i += 4) {
    even = addProduct(even, loadPair(a, i), loadPair(b, i));
    odd = addProduct(odd, loadPairAhead(a, i, 2), loadPairAhead(b, i, 2));
  }
  return total(addPairs(even, odd));
}

/** The vector must be padded with zeros. */
export function squaredLength(vector: Floats, length: int): number {
  return dot(vector, vector, length);
}

export function scale(vector: Floats, factor: number, length: int): void {
  for (let i = 0; i < length; i += 2) storePair(vector, i, multiplyPairs(loadPair(vector, i), splat(factor)));
}

/** out += factor * vector. */
export function addMultiple(out: Floats, factor: number, vector: Floats, length: int): void {
  const times = splat(factor);
  for (let i = 0; i < length; i += 2) storePair(out, i, addProduct(loadPair(out, i), times, loadPair(vector, i)));
}

/** A weighted sum of some columns of a matrix. */
export class Combination {
  count: int = 0;
  /** The cell at which each column begins. */
  readonly first: Ints;
  readonly weight: Floats;

  constructor(capacity: int) {
    this.first = newInts(capacity + 1);
    this.weight = newFloats(capacity + 1);
  }

  /** A column of weight zero is left out. */
  include(first: int, weight: number): void {
    this.first[this.count] = first;
    this.weight[this.count] = weight;
    this.count += bit(weight !== 0);
  }

  /** Adds the sum to `out`, and empties it. Taking four columns at a time saves loads and stores of `out`. */
  addTo(out: Floats, cells: Floats, length: int): void {
    const first = this.first;
    const weight = this.weight;
    let t = 0;
    for (; t + 4 <= this.count; t += 4) {
      const a = floatsFrom(cells, first[t]);
      const b = floatsFrom(cells, first[t + 1]);
      const c = floatsFrom(cells, first[t + 2]);
      const d = floatsFrom(cells, first[t + 3]);
      const timesA = splat(weight[t]);
      const timesB = splat(weight[t + 1]);
      const timesC = splat(weight[t + 2]);
      const timesD = splat(weight[t + 3]);
      for (let i = 0; i < length; i += 2) {
        const ab = addProduct(multiplyPairs(timesA, loadPair(a, i)), timesB, loadPair(b, i));
        const cd = addProduct(multiplyPairs(timesC, loadPair(c, i)), timesD, loadPair(d, i));
        storePair(out, i, addPairs(loadPair(out, i), addPairs(ab, cd)));
      }
    }
    for (; t < this.count; t++) addMultiple(out, weight[t], floatsFrom(cells, first[t]), length);
    this.count = 0;
  }
}
