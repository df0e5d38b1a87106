import { type Floats, type Ints, type int, newFloats, newInts, toFloat } from '../../runtime/kernel-language.js';

/** Picks the items of highest merit that fit a budget, in linear time: Hoare's selection, with weights. */
export class Selection {
  count: int = 0;
  /** After `choose`, the chosen items come first. */
  readonly item: Ints;
  private readonly merit: Floats;
  private readonly weight: Floats;
  /** An item of less merit need not be offered, since it is not among the best. */
  bar: number = -Infinity;

  constructor(capacity: int) {
    this.item = newInts(capacity);
    this.merit = newFloats(capacity);
    this.weight = newFloats(capacity);
  }

  offer(item: int, merit: number, weight: number): void {
    this.item[this.count] = item;
    this.merit[this.count] = merit;
    this.weight[this.count++] = weight;
  }

  /** For a choice of the `most` best among many. It drops the others now and then, and raises `bar`. */
  offerOneOfMany(item: int, merit: number, most: int): void {
    this.offer(item, merit, 1);
    if (this.count <= 3 * most) return;
    this.count = this.choose(toFloat(most));
    this.bar = Infinity;
    for (let t = 0; t < this.count; t++) this.bar = Math.min(this.bar, this.merit[t]);
  }

  /** Returns how many of the best items together weigh no more than the budget, and forgets the offers. */
  choose(budget: number): int {
    const merit = this.merit;
    let left = budget;
    let chosen = 0;
    let end = this.count;
    while (chosen < end) {
      const split = this.partition(chosen, end, merit[(chosen + end - 1) >> 1]);
      let weight: number = 0;
      for (let t = chosen; t < split; t++) weight += this.weight[t];
      if (weight <= left) {
        left -= weight;
        chosen = split;
      } else end = split - chosen > 1 ? split : chosen;
    }
    this.count = 0;
    this.bar = -Infinity;
    return chosen;
  }

  /** Puts higher merits before the returned place and lower ones from it on. Of two or more items, both sides get some. */
  private partition(from: int, to: int, middle: number): int {
    const merit = this.merit;
    let high = from;
    let low = to - 1;
    while (true) {
      while (merit[high] > middle) high++;
      while (merit[low] < middle) low--;
      if (high >= low) return low + 1;
      this.swap(high++, low--);
    }
  }

  private swap(a: int, b: int): void {
    const item = this.item[a];
    const merit = this.merit[a];
    const weight = this.weight[a];
    this.item[a] = this.item[b];
    this.merit[a] = this.merit[b];
    this.weight[a] = this.weight[b];
    this.item[b] = item;
    this.merit[b] = merit;
    this.weight[b] = weight;
  }
}
