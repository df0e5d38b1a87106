import {
  bit,
  clearFloats,
  type Floats,
  type Ints,
  type int,
  larger,
  newFloats,
  newInts,
} from '../../../runtime/kernel-language.js';
import { NONZERO_MARK } from '../../lp/tolerances.js';

/**
 * The kernel's sparse vector: a full array of values, and a list of the places that may be nonzero, each listed once.
 * Hot loops write `index[count] = i; count += bit(isNew)`, because a branch would be mispredicted half the time.
 */
export class IndexedVector {
  /** One cell longer than the vector, so that it can be read in pairs. */
  readonly value: Floats;
  readonly index: Ints;
  count: int = 0;

  constructor(readonly size: int) {
    this.value = newFloats(size + 1);
    this.index = newInts(size + 1);
  }

  clear(): void {
    const value = this.value;
    const index = this.index;
    const count = this.count;
    if (count > this.size >> 3) clearFloats(value, this.size);
    else for (let t = 0; t < count; t++) value[index[t]] = 0;
    this.count = 0;
  }

  /** Any place may now be nonzero. Until `clear`, only the values may be read, or given to a solve. */
  dropList(): void {
    this.count = this.size;
  }

  /** The place must not be listed yet. */
  push(place: int, entry: number): void {
    this.value[place] = entry;
    this.index[this.count++] = place;
  }

  /** As `push`, but a zero is not listed. It takes no branch. */
  pushUnlessZero(place: int, entry: number): void {
    this.value[place] = entry;
    this.index[this.count] = place;
    this.count += bit(entry !== 0);
  }

  add(place: int, amount: number): void {
    const before = this.value[place];
    if (before === 0) this.index[this.count++] = place;
    this.value[place] = before + amount + NONZERO_MARK;
  }

  /** The largest absolute value, or 0. */
  largest(): number {
    const value = this.value;
    const index = this.index;
    let largest: number = 0;
    for (let t = 0, count = this.count; t < count; t++) largest = larger(largest, Math.abs(value[index[t]]));
    return largest;
  }
}

/** Only the nonzeros of a vector: value[t] is the entry at index[t]. */
export class PackedVector {
  readonly index: Ints;
  readonly value: Floats;
  count: int = 0;

  constructor(size: int) {
    this.index = newInts(size);
    this.value = newFloats(size);
  }

  take(v: IndexedVector, factor: number): void {
    const index = this.index;
    const value = this.value;
    const places = v.index;
    const entries = v.value;
    for (let t = 0, count = v.count; t < count; t++) {
      index[t] = places[t];
      value[t] = factor * entries[places[t]];
    }
    this.count = v.count;
  }
}
