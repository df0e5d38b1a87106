import { type Floats, type Ints, type int, minInt, newFloats, newInts } from '../../../../runtime/kernel-language.js';
import { grownFloats, grownInts } from './entries.js';

/** The rows or the columns ("lines") of a sparse matrix. A line that outgrows its room moves to the end of the store. */
export class SparseLines {
  /** Line i has the entries from start[i] to end[i]. */
  readonly start: Ints;
  readonly end: Ints;
  index: Ints = newInts(0);
  value: Floats = newFloats(0);
  private readonly limit: Ints;
  private readonly hasValues: boolean;
  used: int = 0;
  private capacity: int = 0;
  /** The line of each entry, for the first `knownLines`. Only `scatter` and `gather` need it. */
  private lineOf: Ints = newInts(0);
  private knownLines: int = 0;

  /** Without values only the pattern is kept. */
  constructor(lines: int, hasValues: boolean) {
    this.start = newInts(lines);
    this.end = newInts(lines);
    this.limit = newInts(lines);
    this.hasValues = hasValues;
  }

  /** Forgets every line. Each must be opened before it is used. */
  reset(): void {
    this.used = this.knownLines = 0;
  }

  length(line: int): int {
    return this.end[line] - this.start[line];
  }

  /** Starts an empty line, with room for so many entries. */
  open(line: int, room: int): void {
    const start = this.used;
    if (start + room > this.capacity) this.grow(start + room);
    this.used = start + room;
    this.start[line] = start;
    this.end[line] = start;
    this.limit[line] = start + room;
  }

  /** Forgets every line, and takes the first entries of the store as `count` lines of these lengths. */
  reopenFull(count: int, lengths: Ints): void {
    const start = this.start;
    const end = this.end;
    const limit = this.limit;
    let used = 0;
    for (let line = 0; line < count; line++) {
      start[line] = used;
      used += lengths[line];
      end[line] = used;
      limit[line] = used;
    }
    this.used = used;
    this.knownLines = minInt(this.knownLines, count);
  }

  /** Makes room for so many more entries. The line, `index` and `value` may all move. */
  makeRoom(line: int, more: int): void {
    if (this.end[line] + more > this.limit[line]) this.move(line, more);
  }

  /** There must be room. */
  push(line: int, other: int, entry: number): void {
    const at = this.end[line];
    this.end[line] = at + 1;
    this.index[at] = other;
    this.value[at] = entry;
  }

  /** Where a line has the entry; it must be there. */
  find(line: int, other: int): int {
    const index = this.index;
    let at = this.start[line];
    while (index[at] !== other) at++;
    return at;
  }

  /**
   * x_j -= scale_i x_i entry_ij, for the lines i from `last` down to `first`. No line may have moved. One loop over the
   * entries skips no zeros, but a loop over each short line would mispredict a branch in nearly every one.
   */
  scatter(x: Floats, scale: Floats, first: int, last: int): void {
    const lineOf = this.lineOfEntries(last);
    const index = this.index;
    const value = this.value;
    for (let e = this.end[last] - 1, start = this.start[first]; e >= start; e--) {
      x[index[e]] -= x[lineOf[e]] * (scale[lineOf[e]] * value[e]);
    }
  }

  /** Likewise x_i -= entry_ij x_j, for the lines i from `first` up to `last`. */
  gather(x: Floats, first: int, last: int): void {
    if (first > last) return;
    const lineOf = this.lineOfEntries(last);
    const index = this.index;
    const value = this.value;
    for (let e = this.start[first], end = this.end[last]; e < end; e++) x[lineOf[e]] -= x[index[e]] * value[e];
  }

  private lineOfEntries(lastLine: int): Ints {
    const lineOf = this.lineOf;
    for (let i = this.knownLines; i <= lastLine; this.knownLines = ++i) {
      for (let e = this.start[i], end = this.end[i]; e < end; e++) lineOf[e] = i;
    }
    return lineOf;
  }

  private move(line: int, more: int): void {
    const from = this.start[line];
    const length = this.length(line);
    this.open(line, 2 * (length + more) + 2);
    const to = this.start[line];
    const index = this.index;
    const value = this.value;
    for (let t = 0; t < length; t++) index[to + t] = index[from + t];
    if (this.hasValues) for (let t = 0; t < length; t++) value[to + t] = value[from + t];
    this.end[line] = to + length;
  }

  private grow(least: int): void {
    this.capacity = 2 * least + 256;
    this.index = grownInts(this.index, this.used, this.capacity);
    this.lineOf = newInts(this.capacity);
    this.knownLines = 0;
    if (this.hasValues) this.value = grownFloats(this.value, this.used, this.capacity);
  }
}
