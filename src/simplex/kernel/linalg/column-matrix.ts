import { type Floats, type Ints, type int, newFloats, newInts } from '../../../runtime/kernel-language.js';

/** The kernel's copy of A. Column j has the entries from start[j] to start[j + 1]. */
export class ColumnMatrix {
  readonly n: int;
  readonly m: int;
  readonly entries: int;
  readonly start: Ints;
  readonly index: Ints;
  readonly value: Floats;

  constructor(n: int, m: int, entries: int) {
    this.n = n;
    this.m = m;
    this.entries = entries;
    this.start = newInts(n + 1);
    this.index = newInts(entries);
    this.value = newFloats(entries);
  }
}
