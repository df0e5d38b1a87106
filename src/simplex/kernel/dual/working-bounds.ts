/** The bounds that the dual simplex works with, and the nonbasic variables' places on them. */
import { AT_LOWER, AT_UPPER, BASIC } from '../../../model/result.js';
import { type Bytes, type Floats, type Ints, type int, newFloats } from '../../../runtime/kernel-language.js';
import { nonbasicStatus } from '../../lp/nonbasic-status.js';
import type { IndexedVector } from '../linalg/indexed-vector.js';

/** A free variable's box in phase 1 is wide, so that it tends to enter the basis and stay. */
const FREE_BOX: number = 1000;

export class WorkingBounds {
  readonly size: int;
  readonly status: Bytes;
  readonly lower: Floats;
  readonly upper: Floats;
  /** The dual simplex keeps it up to date only for the nonbasic variables. */
  readonly value: Floats;
  /**
   * The direction in which each variable may leave its bound: 1, -1, or 0 if it is basic or fixed. A free one has NaN,
   * which passes the ratio test's filter in either direction.
   */
  readonly move: Floats;

  constructor(size: int, status: Bytes) {
    this.size = size;
    this.status = status;
    this.lower = newFloats(size);
    this.upper = newFloats(size);
    this.value = newFloats(size);
    this.move = newFloats(size + 1);
  }

  /** Replaces the bounds by those of phase 1. */
  boxAroundZero(): void {
    const lower = this.lower;
    const upper = this.upper;
    for (let k = 0; k < this.size; k++) {
      const box: number = lower[k] === -Infinity && upper[k] === Infinity ? FREE_BOX : 1;
      lower[k] = lower[k] === -Infinity ? -box : 0;
      upper[k] = upper[k] === Infinity ? box : 0;
    }
  }

  /** Call after the bounds or the statuses have changed. */
  placeAll(): void {
    for (let k = 0; k < this.size; k++) this.place(k, this.status[k]);
  }

  place(k: int, wanted: int): void {
    const lower = this.lower[k];
    const upper = this.upper[k];
    const status = wanted === BASIC ? BASIC : nonbasicStatus(lower, upper, wanted);
    this.status[k] = status;
    this.value[k] = status === AT_LOWER ? lower : status === AT_UPPER ? upper : 0;
    this.move[k] = status === BASIC || lower === upper ? 0 : status === AT_LOWER ? 1 : status === AT_UPPER ? -1 : NaN;
  }

  /** x_B -= step * column, where `head` gives the variable in each slot of the column. */
  moveBasics(head: Ints, column: IndexedVector, step: number): void {
    const value = this.value;
    const index = column.index;
    const alpha = column.value;
    for (let t = 0, count = column.count; t < count; t++) value[head[index[t]]] -= step * alpha[index[t]];
  }

  /** Moves a boxed variable to its other bound, and returns the change of its value. */
  flip(k: int): number {
    const change = this.move[k] * (this.upper[k] - this.lower[k]);
    this.place(k, this.status[k] === AT_LOWER ? AT_UPPER : AT_LOWER);
    return change;
  }
}
