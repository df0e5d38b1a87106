export function grownInts(old: Int32Array, least: number): Int32Array<ArrayBuffer> {
  const grown = new Int32Array(Math.max(least, 2 * old.length));
  grown.set(old);
  return grown;
}

export function grownFloats(old: Float64Array, least: number): Float64Array<ArrayBuffer> {
  const grown = new Float64Array(Math.max(least, 2 * old.length));
  grown.set(old);
  return grown;
}

/** A growing list of matrix entries, in any order. */
export class Entries {
  row = new Int32Array(64);
  column = new Int32Array(64);
  value = new Float64Array(64);
  count = 0;

  add(row: number, column: number, value: number): void {
    if (this.count === this.value.length) this.grow();
    this.row[this.count] = row;
    this.column[this.count] = column;
    this.value[this.count++] = value;
  }

  private grow(): void {
    this.row = grownInts(this.row, 0);
    this.column = grownInts(this.column, 0);
    this.value = grownFloats(this.value, 0);
  }
}
