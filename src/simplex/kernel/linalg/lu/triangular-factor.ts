/**
 * A triangular matrix, stored for one direction of solving. Line i is the row or column of pivot i:
 *   for each i, upwards or downwards:  x_i *= scale_i;  x_j -= x_i * entry_ij.
 * The cost of a solve follows the nonzeros of its result. The pivots still to be visited are kept in a bit set of two
 * levels, which replaces the depth-first search of Gilbert and Peierls (1988). Once the result fills in, a sweep
 * takes over, line by line or entry by entry.
 */
import {
  bit,
  type Floats,
  fillInts,
  highestBit,
  type Ints,
  type int,
  lowestBit,
  maxInt,
  minInt,
  newInts,
  toFloat,
} from '../../../../runtime/kernel-language.js';
import type { IndexedVector } from '../indexed-vector.js';
import { type DenseTail, subtractMultiple } from './dense-tail.js';
import type { Entries } from './entries.js';
import { SparseLines } from './lines.js';

/** A downward sweep chooses its loop anew after this many lines. */
const BLOCK = 64;
/** What a sweep spends on a nonzero's line beside its entries, counted in entries. */
const LINE_COST = 7;

export const UPWARDS = 1;
export const DOWNWARDS = -1;

export class TriangularFactor {
  size: int = 0;
  /** The entries that solves have used, and how many came from updates since `load`. */
  work: number = 0;
  updateWork: number = 0;
  private readonly lines: SparseLines;
  /** A downward solve ends with so many empty lines that were loaded with a scale of 1, such as the logicals'. */
  private emptyLines: int = 0;
  /** Each line's length at `load`. */
  private readonly loadedLength: Ints;
  private loadedEntries: int = 0;
  /** Pivot i has the bit i ^ mirror, so that the next pivot has the lowest bit in either direction. */
  private readonly mirror: int;
  private readonly pending: Ints;
  /** A bit for each word of `pending` that is not zero. */
  private readonly pendingWords: Ints;
  private readonly groups: int;

  /** Its lines are rows or else columns. Those that the tail covers also have a dense part there. */
  constructor(
    mostLines: int,
    private readonly direction: int,
    private readonly hasRows: boolean,
    private readonly scale: Floats,
    private readonly tail: DenseTail,
  ) {
    const bits = 2 << highestBit(mostLines | 1023);
    this.lines = new SparseLines(mostLines, true);
    this.loadedLength = newInts(mostLines);
    this.mirror = direction === UPWARDS ? 0 : bits - 1;
    this.groups = bits >> 10;
    this.pending = newInts(bits >> 5);
    this.pendingWords = newInts(bits >> 10);
  }

  load(size: int, entries: Entries): void {
    const lineOf = this.hasRows ? entries.row : entries.column;
    const others = this.hasRows ? entries.column : entries.row;
    const count = entries.count;
    const lines = this.lines;
    const length = this.loadedLength;
    fillInts(length, size, 0);
    for (let e = 0; e < count; e++) length[lineOf[e]]++;
    lines.reset();
    for (let i = 0; i < size; i++) lines.open(i, length[i]);
    for (let e = 0; e < count; e++) lines.push(lineOf[e], others[e], entries.value[e]);
    this.size = size;
    this.updateWork = 0;
    let empty = 0;
    while (this.direction === DOWNWARDS && empty < size && length[empty] === 0 && this.scale[empty] === 1) empty++;
    this.emptyLines = this.tail.size > 0 ? minInt(empty, this.tail.first) : empty;
    this.loadedEntries = count;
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
    // A sweep passes an empty line in a quarter of the time.
    const next = this.solveWhileSparse(v, dropTolerance, this.size - this.emptyLines + (this.emptyLines >> 2));
    if (next < 0) return;
    if (this.direction === UPWARDS) this.sweep(next, this.size, v, dropTolerance);
    else this.sweepBlocks(next, v, dropTolerance);
    this.finishLines(0, this.emptyLines - 1, v, dropTolerance);
  }

  /**
   * Downwards, for a result that needs no list. A sweep can then leave the empty lines as they are, so it takes over
   * sooner. Those that were retired are left with any value.
   */
  solveUnlisted(v: IndexedVector, dropTolerance: number): void {
    const next = this.solveWhileSparse(v, dropTolerance, (this.size - this.emptyLines + (this.emptyLines >> 4)) >> 2);
    if (next < 0) return;
    this.sweepBlocks(next, v, dropTolerance);
    v.dropList();
  }

  /** The same upwards, where the scales are 1. `transpose` is this matrix as it is stored for solving downwards. */
  solveUnlistedBy(transpose: TriangularFactor, v: IndexedVector, dropTolerance: number): void {
    const entries = transpose.lines.used;
    // Each nonzero that is given has a line, which a sweep would pay for.
    const gatherWork = entries + (entries >> 1) + this.size - transpose.emptyLines;
    if (LINE_COST * v.count <= gatherWork) this.solve(v, dropTolerance);
    else {
      const tail = this.tail;
      transpose.lines.gather(v.value, 0, tail.end - 1);
      for (let i = tail.first; i < tail.end; i++) if (v.value[i] !== 0) this.subtractTailLine(v.value, i);
      transpose.lines.gather(v.value, tail.end, this.size - 1);
      transpose.countEntries(0, entries);
      v.dropList();
    }
  }

  /** Stops after about `mostWork`. Returns the pivot from which a sweep must go on, or -1. */
  private solveWhileSparse(v: IndexedVector, dropTolerance: number, mostWork: int): int {
    if (v.count > this.size >> 3) {
      v.count = 0;
      return this.direction === UPWARDS ? 0 : this.size - 1;
    }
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
    const tailStart = this.tail.first;
    const tailEnd = this.tail.end;
    const emptyLines = this.emptyLines;
    // The later words hold only empty lines, which mark no others.
    const lastFullWord = (emptyLines > 0 ? emptyLines ^ mirror : 1 << 30) >> 5;
    for (let t = 0; t < v.count; t++) {
      const key = list[t] ^ mirror;
      pending[key >> 5] |= 1 << key;
      pendingWords[key >> 10] |= 1 << (key >> 5);
    }
    let count = 0;
    let empties = 0;
    let entries = 0;
    let loaded = 0;
    let next = -1;
    for (let group = 0; group < this.groups; group++) {
      while (pendingWords[group] !== 0) {
        const word = (group << 5) | lowestBit(pendingWords[group]);
        if (word > lastFullWord && next < 0) {
          for (let bits = pending[word]; bits !== 0; bits &= bits - 1) {
            list[count + empties++] = ((word << 5) | lowestBit(bits)) ^ mirror;
          }
          pending[word] = 0;
        }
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
          if ((entries + 2 * count + end - start > mostWork && i >= emptyLines) || (i < tailEnd && i >= tailStart)) {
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
    this.finishListed(count + empties, v, dropTolerance);
    return next;
  }

  /** Downwards. Each block is taken in the way that would have been the faster for the block before. */
  private sweepBlocks(from: int, v: IndexedVector, dropTolerance: number): void {
    for (let last = from, isDense = false; last >= this.emptyLines; last -= BLOCK) {
      const first = maxInt(last - BLOCK + 1, this.emptyLines);
      const start = this.lines.start[first];
      const end = this.lines.end[last];
      const before = v.count;
      if (isDense && (first >= this.tail.end || last < this.tail.first)) {
        this.lines.scatter(v.value, this.scale, first, last);
        this.countEntries(start, end);
        this.finishLines(first, last, v, dropTolerance);
      } else this.sweep(last, first - 1, v, dropTolerance);
      const length = toFloat(end - start) / BLOCK;
      isDense = toFloat(v.count - before) * (LINE_COST + length) > BLOCK * (1 + length);
    }
  }

  private countEntries(start: int, end: int): void {
    this.work += toFloat(end - start);
    this.updateWork += toFloat(maxInt(0, end - maxInt(start, this.loadedEntries)));
  }

  private sweep(from: int, stop: int, v: IndexedVector, dropTolerance: number): void {
    const x = v.value;
    const list = v.index;
    const scale = this.scale;
    const start = this.lines.start;
    const end = this.lines.end;
    const index = this.lines.index;
    const value = this.lines.value;
    const direction = this.direction;
    const loadedLength = this.loadedLength;
    const tailStart = this.tail.first;
    const tailEnd = this.tail.end;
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

  /** Scales and lists results that are otherwise final. Zeros cannot be predicted, so they are passed without a branch. */
  private finishLines(first: int, last: int, v: IndexedVector, dropTolerance: number): void {
    const x = v.value;
    const list = v.index;
    let listed = v.count;
    for (let i = last; i >= first; i--) {
      list[listed] = i;
      listed += bit(x[i] !== 0);
    }
    this.work += toFloat(last + 1 - first);
    this.finishListed(listed, v, dropTolerance);
  }

  /** The same for the places that the list holds from `v.count` up to `listed`. */
  private finishListed(listed: int, v: IndexedVector, dropTolerance: number): void {
    const x = v.value;
    const list = v.index;
    const scale = this.scale;
    let count = v.count;
    for (let t = count; t < listed; t++) {
      const i = list[t];
      const xi = x[i] * scale[i];
      if (bit(Math.abs(x[i]) > dropTolerance) & bit(xi !== 0)) {
        x[i] = xi;
        list[count++] = i;
      } else x[i] = 0;
    }
    this.work += toFloat(4 * (count - v.count));
    v.count = count;
  }

  private subtractTailLine(x: Floats, i: int): void {
    const tail = this.tail;
    const from = this.direction === UPWARDS ? i + 1 : tail.first;
    const to = this.direction === UPWARDS ? tail.end : i;
    const offset = (i - tail.first) * tail.stride - tail.first;
    subtractMultiple(x, this.hasRows ? tail.byRows : tail.byColumns, offset, from, to, x[i]);
    this.work += toFloat((to - from) >> 2);
  }
}
