/**
 * Triangular solves as one loop over the entries. That skips no zeros, but a loop over lines of a few entries each
 * mispredicts a branch in nearly every line. The lines must lie in the store in their order, with no gaps.
 */
import { type Floats, type Ints, type int, minInt, newInts } from '../../../../runtime/kernel-language.js';
import { grownInts } from './entries.js';
import type { SparseLines } from './lines.js';

export class EntryLoops {
  private readonly lines: SparseLines;
  /** The line of each entry, for the first `knownLines`. Solves that stay sparse never need it. */
  private lineOf: Ints = newInts(0);
  private knownLines: int = 0;
  private capacity: int = 0;

  constructor(lines: SparseLines) {
    this.lines = lines;
  }

  /** Call when the lines from this one on have changed. */
  forgetFrom(line: int): void {
    this.knownLines = minInt(this.knownLines, line);
  }

  /** x_j -= scale_i x_i entry_ij, for the lines i from `last` down to `first`. */
  scatter(x: Floats, scale: Floats, first: int, last: int): void {
    const lineOf = this.lineOfEntries(last);
    const index = this.lines.index;
    const value = this.lines.value;
    for (let e = this.lines.end[last] - 1, start = this.lines.start[first]; e >= start; e--) {
      x[index[e]] -= x[lineOf[e]] * (scale[lineOf[e]] * value[e]);
    }
  }

  /** x_i -= entry_ij x_j, for the lines i from `first` up to `last`. */
  gather(x: Floats, first: int, last: int): void {
    if (first > last) return;
    const lineOf = this.lineOfEntries(last);
    const index = this.lines.index;
    const value = this.lines.value;
    for (let e = this.lines.start[first], end = this.lines.end[last]; e < end; e++)
      x[lineOf[e]] -= x[index[e]] * value[e];
  }

  private lineOfEntries(lastLine: int): Ints {
    const lines = this.lines;
    if (lines.capacity > this.capacity) this.lineOf = grownInts(this.lineOf, this.capacity, lines.capacity);
    this.capacity = lines.capacity;
    const lineOf = this.lineOf;
    for (let i = this.knownLines; i <= lastLine; this.knownLines = ++i) {
      for (let e = lines.start[i], end = lines.end[i]; e < end; e++) lineOf[e] = i;
    }
    return lineOf;
  }
}
