/** An `Lp` as the kernel holds it. The JavaScript side has views of the same arrays. */
import type { Floats, Ints, int } from '../../runtime/kernel-language.js';

/** Column j has the entries from start[j] to start[j + 1]. */
export class ColumnMatrix {
  readonly entries: int;

  constructor(
    readonly n: int,
    readonly m: int,
    readonly start: Ints,
    readonly index: Ints,
    readonly value: Floats,
  ) {
    this.entries = start[n];
  }
}

export class LpArrays {
  constructor(
    readonly matrix: ColumnMatrix,
    readonly cost: Floats,
    readonly lower: Floats,
    readonly upper: Floats,
  ) {}
}
