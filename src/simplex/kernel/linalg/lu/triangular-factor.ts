/**
 * A triangular matrix, stored for one direction of solving. Line i is the row or column of pivot i:
 *   for each i, upwards or downwards:  x_i *= scale_i;  x_j -= x_i * entry_ij.
 * The cost of a solve follows the nonzeros of its result. The pivots still to be visited are kept in a bit set of two
 * levels, which replaces the depth-first search of Gilbert and Peierls (1988). Once the result fills in, a plain sweep
 * takes over.
 */
import {
  bit,
  type Floats,
  fillInts,
  highestBit,
  type Ints,
  type int,
  lowestBit,
  minInt,
  newFloats,
  newInts,
  toFloat,
} from '../../../../runtime/kernel-language.js';
import type { IndexedVector } from '../indexed-vector.js';
import { type DenseTail, subtractMultiple } from './dense-tail.js';
import { SparseLines } from './lines.js';

export const UPWARDS = 1;
export const DOWNWARDS = -1;

export class TriangularFactor {
  size: int = 0;
  /** The entries that solves have used since `load`, and how many of those came from updates. */
  work: number = 0;
  updateWork: number = 0;
  private readonly direction: int;
  private readonly scale: Floats;
  private readonly lines: SparseLines;
  /** A downward solve ends with so many empty lines, those of the logicals among them. */
  private emptyLines: int = 0;
  /** Each line's length at `load`. */
  private readonly loadedLength: Ints;
  /** Line i also has a dense part if tailStart <= i < tailEnd: its entry j is tail[i * tailStride + j - tailOffset]. */
  private tail: Floats = newFloats(0);
  private tailStart: int = 0;
  private tailEnd: int = 0;
  private tailStride: int = 0;
  /** Pivot i has the bit i ^ mirror, so that the next pivot has the lowest bit in either direction. */
  private readonly mirror: int;
  private readonly pending: Ints;
  /** A bit for each word of `pending` that is not zero. */
  private readonly pendingWords: Ints;
  private readonly groups: int;

  constructor(mostLines: int, direction: int, scale: Floats) {
    const bits = 2 << highestBit(mostLines | 1023);
    this.direction = direction;
    this.scale = scale;
    this.lines = new SparseLines(mostLines, true);
    this.loadedLength = newInts(mostLines);
    this.mirror = direction === UPWARDS ? 0 : bits - 1;
    this.groups = bits >> 10;
    this.pending = newInts(bits >> 5);
    this.pendingWords = newInts(bits >> 10);
  }

  /** Entry e is values[e], at others[e] in the line lineOf[e]. */
  load(size: int, lineOf: Ints, others: Ints, values: Floats, count: int): void {
    const lines = this.lines;
    const length = this.loadedLength;
    fillInts(length, size, 0);
    for (let e = 0; e < count; e++) length[lineOf[e]]++;
    lines.reset();
    for (let i = 0; i < size; i++) lines.open(i, length[i]);
    for (let e = 0; e < count; e++) lines.push(lineOf[e], others[e], values[e]);
    this.size = size;
    this.updateWork = 0;
    let empty = 0;
    while (this.direction === DOWNWARDS && empty < size && length[empty] === 0) empty++;
    this.emptyLines = empty;
  }

  takeWork(): number {
    const work = this.work;
    this.work = 0;
    return work;
  }

  loadTail(tail: DenseTail, cells: Floats): void {
    this.tail = cells;
    this.tailStart = tail.first;
    this.tailEnd = tail.first + tail.size;
    this.tailStride = tail.stride;
    if (tail.size > 0) this.emptyLines = minInt(this.emptyLines, tail.first);
  }

  /** Adds a last pivot, with these entries between it and the earlier ones. */
  extend(others: Ints, values: Floats, count: int): void {
    const lines = this.lines;
    const last = this.size++;
    this.loadedLength[last] = 0;
    if (this.direction === DOWNWARDS) {
      lines.open(last, count);
      for (let t = 0; t < count; t++) lines.push(last, others[t], values[t]);
      return;
    }
    lines.open(last, 0);
    for (let t = 0; t < count; t++) {
      lines.makeRoom(others[t], 1);
      lines.push(others[t], last, values[t]);
    }
  }

  /** Goes back to the matrix of this size that was loaded. A line that grew was copied, so its old entries are intact. */
  undoExtensions(size: int): void {
    this.lines.reopenFull(size, this.loadedLength);
    this.size = size;
    this.updateWork = 0;
  }

  /** In place. Results of at most `dropTolerance` in size are dropped, and the others are listed as they are found. */
  solve(v: IndexedVector, dropTolerance: number): void {
    let next = this.direction === UPWARDS ? 0 : this.size - 1;
    if (v.count > this.size >> 3) v.count = 0;
    else next = this.solveWhileSparse(v, dropTolerance);
    if (next >= this.emptyLines) this.sweep(next, v, dropTolerance);
    if (next >= 0) this.sweepEmptyLines(minInt(next, this.emptyLines - 1), v, dropTolerance);
  }

  /** Returns the pivot from which a sweep must go on, or -1. */
  private solveWhileSparse(v: IndexedVector, dropTolerance: number): int {
    const x = v.value;
    const list = v.index;
    const pending = this.pending;
    const pendingWords = this.pendingWords;
    const mirror = this.mirror;
    const index = this.lines.index;
    const value = this.lines.value;
    const scale = this.scale;
    const starts = this.lines.start;
    const ends = this.lines.end;
    const loadedLength = this.loadedLength;
    const tailStart = this.tailStart;
    const tailEnd = this.tailEnd;
    // A sweep passes an empty line in a quarter of the time.
    const sweepWork = this.size - this.emptyLines + (this.emptyLines >> 2);
    for (let t = 0; t < v.count; t++) {
      const key = list[t] ^ mirror;
      pending[key >> 5] |= 1 << key;
      pendingWords[key >> 10] |= 1 << (key >> 5);
    }
    let count = 0;
    let entries = 0;
    let loaded = 0;
    let next = -1;
    for (let group = 0; group < this.groups; group++) {
      while (pendingWords[group] !== 0) {
        const word = (group << 5) | lowestBit(pendingWords[group]);
        for (let bits = pending[word]; bits !== 0 && next < 0; bits = pending[word]) {
          pending[word] = bits & (bits - 1);
          const i = ((word << 5) | lowestBit(bits)) ^ mirror;
          const xi = x[i] * scale[i];
          if (!(Math.abs(x[i]) > dropTolerance) || xi === 0) {
            x[i] = 0;
            continue;
          }
          const start = starts[i];
          const end = ends[i];
          if (entries + 2 * count + end - start > sweepWork || (i < tailEnd && i >= tailStart)) {
            next = i;
            break;
          }
          x[i] = xi;
          list[count++] = i;
          entries += end - start;
          loaded += loadedLength[i];
          for (let e = start; e < end; e++) {
            const j = index[e];
            const key = j ^ mirror;
            pending[key >> 5] |= 1 << key;
            pendingWords[key >> 10] |= 1 << (key >> 5);
            x[j] -= xi * value[e];
          }
        }
        pending[word] = 0;
        pendingWords[group] &= ~(1 << word);
      }
    }
    v.count = count;
    this.work += toFloat(2 * entries + 6 * count);
    this.updateWork += toFloat(3 * (entries - loaded));
    return next;
  }

  private sweep(from: int, v: IndexedVector, dropTolerance: number): void {
    const x = v.value;
    const list = v.index;
    const scale = this.scale;
    const start = this.lines.start;
    const end = this.lines.end;
    const index = this.lines.index;
    const value = this.lines.value;
    const direction = this.direction;
    const loadedLength = this.loadedLength;
    const tailStart = this.tailStart;
    const tailEnd = this.tailEnd;
    const stop = direction === UPWARDS ? this.size : this.emptyLines - 1;
    let count = v.count;
    let entries = 0;
    let loaded = 0;
    for (let i = from; i !== stop; i += direction) {
      const given = x[i];
      if (!(Math.abs(given) > dropTolerance)) {
        x[i] = 0;
        continue;
      }
      const xi = given * scale[i];
      x[i] = xi;
      if (xi === 0) continue;
      list[count++] = i;
      const last = end[i];
      let e = start[i];
      entries += last - e;
      loaded += loadedLength[i];
      for (; e < last; e++) x[index[e]] -= xi * value[e];
      if (bit(i < tailEnd) & bit(i >= tailStart)) this.subtractTailLine(x, i);
    }
    this.work += toFloat(entries + 4 * (count - v.count) + (stop - from) * direction);
    this.updateWork += toFloat(entries - loaded);
    v.count = count;
  }

  /** Whether a result is zero cannot be predicted, so the nonzeros are first listed without a branch. */
  private sweepEmptyLines(from: int, v: IndexedVector, dropTolerance: number): void {
    const x = v.value;
    const list = v.index;
    const scale = this.scale;
    let count = v.count;
    let listed = count;
    for (let i = from; i >= 0; i--) {
      list[listed] = i;
      listed += bit(x[i] !== 0);
    }
    for (let t = count; t < listed; t++) {
      const i = list[t];
      const xi = x[i] * scale[i];
      if (bit(Math.abs(x[i]) > dropTolerance) & bit(xi !== 0)) {
        x[i] = xi;
        list[count++] = i;
      } else x[i] = 0;
    }
    this.work += toFloat(4 * (count - v.count) + from + 1);
    v.count = count;
  }

  private subtractTailLine(x: Floats, i: int): void {
    const offset = (i - this.tailStart) * this.tailStride - this.tailStart;
    const from = this.direction === UPWARDS ? i + 1 : this.tailStart;
    const to = this.direction === UPWARDS ? this.tailEnd : i;
    subtractMultiple(x, this.tail, offset, from, to, x[i]);
    this.work += toFloat((to - from) >> 2);
  }
}
