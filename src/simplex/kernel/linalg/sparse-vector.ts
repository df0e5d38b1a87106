import { floats, ints } from '../../../runtime/arena.js';
import { NONZERO_MARK } from '../../lp/tolerances.js';

/**
 * A full array of values, together with a list of the places that may be nonzero, each listed once.
 * Hot loops write `index[count] = i; count += Number(isNew)`, because a branch would be mispredicted half the time.
 */
export class SparseVector {
  readonly value: Float64Array;
  readonly index: Int32Array;
  count = 0;

  constructor(size: number) {
    this.value = floats(size);
    this.index = ints(size + 1);
  }

  clear(): void {
    const { value, index, count } = this;
    if (count * 8 > value.length) value.fill(0);
    else for (let t = 0; t < count; t++) value[index[t]] = 0;
    this.count = 0;
  }

  /** The place must not be listed yet. */
  push(place: number, entry: number): void {
    this.value[place] = entry;
    this.index[this.count++] = place;
  }

  add(place: number, amount: number): void {
    const before = this.value[place];
    if (before === 0) this.index[this.count++] = place;
    this.value[place] = before + amount + NONZERO_MARK;
  }

  /** Rebuilds the list after `value` was written directly. */
  relist(): void {
    const { value, index } = this;
    let count = 0;
    for (let i = 0; i < value.length; i++) {
      index[count] = i;
      count += Number(value[i] !== 0);
    }
    this.count = count;
  }

  largest(): number {
    const { value, index, count } = this;
    let largest = 0;
    for (let t = 0; t < count; t++) {
      const size = Math.abs(value[index[t]]);
      if (size > largest) largest = size;
    }
    return largest;
  }
}

export function largestOf(vector: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < vector.length; k++) {
    const size = Math.abs(vector[k]);
    if (size > largest) largest = size;
  }
  return largest;
}
