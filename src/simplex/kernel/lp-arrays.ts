/** An `Lp` as the kernel holds it. The JavaScript side has views of the same arrays. */
import type { Floats, Ints, int } from '../../runtime/kernel-language.js';

/** Column j has the entries from start[j] to start[j + 1]. */
export class ColumnMatrix {
  readonly n: int;
  readonly m: int;
  readonly entries: int;
  readonly start: Ints;
  readonly index: Ints;
  readonly value: Floats;

  constructor(n: int, m: int, start: Ints, index: Ints, value: Floats) {
    this.n = n;
    this.m = m;
    this.entries = start[n];
    this.start = start;
    this.index = index;
    this.value = value;
  }
}

export class LpArrays {
  readonly matrix: ColumnMatrix;
  readonly cost: Floats;
  readonly lower: Floats;
  readonly upper: Floats;

  constructor(matrix: ColumnMatrix, cost: Floats, lower: Floats, upper: Floats) {
    this.matrix = matrix;
    this.cost = cost;
    this.lower = lower;
    this.upper = upper;
  }
}
