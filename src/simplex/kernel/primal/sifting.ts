/**
 * In an LP with many more columns than rows, PRICE takes most of a primal step, and most columns never enter. So the
 * steps are taken on the columns with the best reduced costs, while the others are held on their bounds. When none of
 * the chosen gains any more, all are priced and the choice is made again (Bixby and others, 1992).
 */
import { BASIC } from '../../../model/result.js';
import {
  fillInts,
  highWord,
  type Ints,
  type int,
  maxInt,
  minInt,
  newInts,
  toFloat,
} from '../../../runtime/kernel-language.js';
import type { BasisState } from '../basis-state.js';

/** It chooses this many columns, and one more for every two rows. */
const FEWEST_CHOSEN = 400;
/** Choosing takes several passes over the matrix, which a short run would not win back. */
const PASSES_BEFORE_SIFTING: number = 10;
/** Reduced costs are sorted into classes by their sign, their exponent and the first two bits of their fraction. */
const CLASSES_OF_A_SIGN = 512;
/** The first class of each sign is for sizes up to 2^-64. */
const SMALLEST_CLASS = (1023 - 64) << 2;

export class Sifting {
  /** Whether any column is held. */
  isActive: boolean = false;
  /** The entries that PRICE has used in this run. */
  priced: number = 0;
  private readonly state: BasisState;
  private readonly counts: Ints = newInts(2 * CLASSES_OF_A_SIGN);

  constructor(state: BasisState) {
    this.state = state;
  }

  hasBecomeWorthIt(): boolean {
    const matrix = this.state.basis.matrix;
    const isWide = matrix.n > 3 * (matrix.m + FEWEST_CHOSEN);
    return isWide && !this.isActive && this.priced > PASSES_BEFORE_SIFTING * toFloat(matrix.entries);
  }

  /** Holds all but the best of the movable columns. Their reduced costs must be up to date. */
  choose(): void {
    const state = this.state;
    const n = state.basis.matrix.n;
    const counts = this.counts;
    fillInts(counts, 2 * CLASSES_OF_A_SIGN, 0);
    for (let j = 0; j < n; j++) if (Math.abs(state.move[j]) === 1) counts[this.classOf(j)] += 1;
    let last = 0;
    let left = FEWEST_CHOSEN + (state.basis.matrix.m >> 1);
    for (; last < 2 * CLASSES_OF_A_SIGN - 1 && counts[last] < left; last++) left -= counts[last];
    // Of the last class it takes an even sample.
    const period = counts[last];
    let phase = 0;
    for (let j = 0; j < n; j++) {
      if (Math.abs(state.move[j]) !== 1 || this.classOf(j) < last) continue;
      if (this.classOf(j) === last) phase += left;
      if (phase >= period && this.classOf(j) === last) phase -= period;
      else state.move[j] = 0;
    }
    state.basis.priceOnly(state.move);
    this.isActive = true;
  }

  /** Lets every column move again, and prices them. */
  release(): void {
    const state = this.state;
    for (let j = 0; j < state.basis.matrix.n; j++) if (state.status[j] !== BASIC) state.place(j, state.status[j]);
    state.basis.priceAll(state.cost, state.duals, state.reduced);
    this.isActive = false;
  }

  /** The columns that gain most come first. */
  private classOf(j: int): int {
    const loss = this.state.reduced[j] * this.state.move[j];
    const size = minInt(CLASSES_OF_A_SIGN - 1, maxInt(0, ((highWord(loss) & 0x7fffffff) >> 18) - SMALLEST_CLASS));
    return loss < 0 ? CLASSES_OF_A_SIGN - 1 - size : CLASSES_OF_A_SIGN + size;
  }
}
