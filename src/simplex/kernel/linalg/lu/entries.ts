import {
  copyFloats,
  copyInts,
  type Floats,
  type Ints,
  type int,
  newFloats,
  newInts,
} from '../../../../runtime/kernel-language.js';

/** A longer array that begins with the first `used` cells of the old one. */
export function grownInts(old: Ints, used: int, length: int): Ints {
  const grown = newInts(length);
  copyInts(grown, old, used);
  return grown;
}

export function grownFloats(old: Floats, used: int, length: int): Floats {
  const grown = newFloats(length);
  copyFloats(grown, old, used);
  return grown;
}

/** A growing list of matrix entries, in any order. */
export class Entries {
  row: Ints = newInts(0);
  column: Ints = newInts(0);
  value: Floats = newFloats(0);
  count: int = 0;
  private capacity: int = 0;

  /** Makes room to `add` so many more. */
  reserve(more: int): void {
    const count = this.count;
    if (count + more <= this.capacity) return;
    this.capacity = 2 * (count + more);
    this.row = grownInts(this.row, count, this.capacity);
    this.column = grownInts(this.column, count, this.capacity);
    this.value = grownFloats(this.value, count, this.capacity);
  }

  add(row: int, column: int, value: number): void {
    const at = this.count++;
    this.row[at] = row;
    this.column[at] = column;
    this.value[at] = value;
  }
}
