/** Finds rows, and columns, that are multiples of one another, by a hash that a factor does not change. */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import {
  type Floats,
  fillInts,
  highestBit,
  type Ints,
  type int,
  maxInt,
  newFloats,
  newInts,
  truncate,
} from '../../../runtime/kernel-language.js';
import { Random } from '../../lp/random.js';
import { PRESOLVE_CANCELLATION } from '../../lp/tolerances.js';
import { difference, type ReducedLp } from './reduced-lp.js';
import type { TwinnedLines } from './two-way-matrix.js';

/** Hashes are whole numbers below this. */
const HASHES: number = 0x40000000;

export class ParallelLines {
  /** Two arbitrary numbers between 0 and 1 for each crossing line. */
  private readonly weight: Floats;
  private readonly hash: Ints;
  /** A hash table with linear probing. It holds one line for each hash, or -1. */
  private readonly table: Ints;

  constructor(private readonly lp: ReducedLp) {
    const lines = maxInt(lp.n, lp.m);
    this.weight = newFloats(2 * lines);
    this.hash = newInts(lines);
    this.table = newInts(tableSize(lines));
    const random = new Random();
    for (let t = 0; t < 2 * lines; t++) this.weight[t] = 1 - random.next();
  }

  /** Of two parallel rows, one takes over the bounds of the other. */
  removeRows(): void {
    const lp = this.lp;
    const size = tableSize(lp.m - lp.removedRows);
    fillInts(this.table, size, -1);
    for (let i = 0; i < lp.m; i++) {
      if (lp.removed[lp.n + i] === 1 || lp.rows.count(i) === 0) continue;
      const slot = this.slotOf(lp.rows, i, size);
      const other = this.table[slot];
      const factor = other < 0 ? 0 : this.ratio(lp.rows, i, other);
      if (factor !== 0 && lp.transferBounds(lp.n + i, lp.n + other, factor, 0)) lp.removeRedundantRow(i);
      else this.table[slot] = i;
    }
  }

  /** Two parallel columns are merged if their costs are parallel too. Otherwise one may dominate the other. */
  removeColumns(): void {
    const lp = this.lp;
    const size = tableSize(lp.n - lp.removedColumns);
    fillInts(this.table, size, -1);
    for (let j = 0; j < lp.n; j++) {
      if (lp.removed[j] === 1 || lp.columns.count(j) === 0) continue;
      const slot = this.slotOf(lp.columns, j, size);
      const other = this.table[slot];
      const factor = other < 0 ? 0 : this.ratio(lp.columns, j, other);
      if (factor !== 0) {
        const extraCost = difference(lp.cost[j], factor * lp.cost[other]);
        if (extraCost === 0) lp.mergeColumn(j, other, factor);
        else if (!this.fixIfDominated(j, other, factor, extraCost)) {
          this.fixIfDominated(other, j, 1 / factor, -extraCost / factor);
        }
      }
      if (lp.removed[j] === 0) this.table[slot] = j;
    }
  }

  /** d_j = factor * d_other + extraCost, and a missing bound of `other` gives d_other a sign. */
  private fixIfDominated(j: int, other: int, factor: number, extraCost: number): boolean {
    const lp = this.lp;
    const side = extraCost > 0 ? AT_LOWER : AT_UPPER;
    const hasSign = extraCost * factor > 0 ? lp.upper[other] === Infinity : lp.lower[other] === -Infinity;
    if (!hasSign || Math.abs(lp.bound(j, side)) === Infinity) return false;
    lp.fixColumn(j, side);
    return true;
  }

  /** The slot of the table that holds a line with the same hash, or else a free one. */
  private slotOf(lines: TwinnedLines, line: int, size: int): int {
    const weight = this.weight;
    let signed: number = 0;
    let absolute: number = 0;
    for (let e = lines.start[line], end = lines.end[line]; e < end; e++) {
      signed += lines.value[e] * weight[2 * lines.index[e]];
      absolute += Math.abs(lines.value[e]) * weight[2 * lines.index[e] + 1];
    }
    const hash = truncate((HASHES * Math.abs(signed)) / (Math.abs(signed) + absolute));
    this.hash[line] = hash;
    let slot = hash & (size - 1);
    while (this.table[slot] >= 0 && this.hash[this.table[slot]] !== hash) slot = (slot + 1) & (size - 1);
    return slot;
  }

  /** The factor by which a line is a multiple of the other, or 0. */
  private ratio(lines: TwinnedLines, line: int, other: int): number {
    if (lines.count(line) !== lines.count(other)) return 0;
    const place = this.lp.place;
    for (let e = lines.start[other], end = lines.end[other]; e < end; e++) place[lines.index[e]] = e + 1;
    let factor: number = 0;
    for (let e = lines.start[line], end = lines.end[line]; e < end; e++) {
      const match = place[lines.index[e]] - 1;
      const ratio = match < 0 ? 0 : lines.value[e] / lines.value[match];
      if (e === lines.start[line]) factor = ratio;
      else if (Math.abs(ratio - factor) > PRESOLVE_CANCELLATION * Math.abs(factor)) factor = 0;
      if (factor === 0) break;
    }
    for (let e = lines.start[other], end = lines.end[other]; e < end; e++) place[lines.index[e]] = 0;
    return factor;
  }
}

/** A power of two that leaves the table at most half full. */
function tableSize(lines: int): int {
  return 4 << highestBit(lines | 1);
}
