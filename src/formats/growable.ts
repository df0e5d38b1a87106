/** A list of numbers in a typed array that doubles when it is full. */
export class Growable<Items extends Int32Array | Float64Array> {
  length = 0;
  private items: Items;
  private readonly kind: new (
    length: number,
  ) => Items;

  constructor(kind: new (length: number) => Items) {
    this.kind = kind;
    this.items = new kind(64);
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new this.kind(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  get(index: number): number {
    return this.items[index];
  }

  set(index: number, value: number): void {
    this.items[index] = value;
  }

  /** A copy of exactly the list's length. */
  toArray(): Items {
    return this.items.slice(0, this.length) as Items;
  }
}
