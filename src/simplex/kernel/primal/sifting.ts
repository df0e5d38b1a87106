/**
 * In an LP with many more columns than rows, PRICE takes most of a primal step, and most columns never enter. So the
 * steps are taken on the columns with the best reduced costs, while the others are held on their bounds. When none of
 * the chosen gains any more, all are priced and the choice is made again (Bixby and others, 1992).
 */
import { BASIC } from '../../../model/result.js';
import { toFloat } from '../../../runtime/kernel-language.js';
import { Selection } from '../../lp/selection.js';
import type { BasisState } from '../basis-state.js';

/** It chooses this many columns, and one more for every two rows. */
const FEWEST_CHOSEN = 400;
/** Choosing takes several passes over the matrix, which a short run would not win back. */
const PASSES_BEFORE_SIFTING: number = 10;

export class Sifting {
  /** Whether any column is held. */
  isActive: boolean = false;
  /** The entries that PRICE has used in this run. */
  priced: number = 0;
  readonly isWide: boolean;
  private readonly selection: Selection;

  constructor(private readonly state: BasisState) {
    const isWide = state.basis.matrix.n > 3 * (state.basis.matrix.m + FEWEST_CHOSEN);
    this.isWide = isWide;
    this.selection = new Selection(isWide ? state.basis.matrix.n : 0);
  }

  hasBecomeWorthIt(): boolean {
    return (
      this.isWide && !this.isActive && this.priced > PASSES_BEFORE_SIFTING * toFloat(this.state.basis.matrix.entries)
    );
  }

  /** Holds all but the best of the movable columns. Their reduced costs must be up to date. */
  choose(): void {
    const state = this.state;
    const selection = this.selection;
    for (let j = 0; j < state.basis.matrix.n; j++) {
      if (Math.abs(state.move[j]) === 1) selection.offer(j, -state.reduced[j] * state.move[j], 1);
    }
    const offered = selection.count;
    const chosen = selection.choose(toFloat(FEWEST_CHOSEN + (state.basis.matrix.m >> 1)));
    for (let t = chosen; t < offered; t++) state.move[selection.item[t]] = 0;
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
}
