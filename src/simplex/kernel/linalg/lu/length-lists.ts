import { fillInts, type Ints, type int, newInts } from '../../../../runtime/kernel-language.js';

/** Links the lines of equal length in a list, so that the pivot search finds the shortest first. */
export class LengthLists {
  readonly longest: int;
  /** The first line of each length, and each line's successor; -1 ends a list. */
  readonly first: Ints;
  readonly next: Ints;
  /** For the first of a list, the complement (~) of its length. */
  private readonly previous: Ints;

  constructor(lines: int, longest: int) {
    this.longest = longest;
    this.first = newInts(longest + 1);
    this.next = newInts(lines);
    this.previous = newInts(lines);
  }

  reset(): void {
    fillInts(this.first, this.longest + 1, -1);
  }

  link(line: int, length: int): void {
    const first = this.first[length];
    this.next[line] = first;
    this.previous[line] = ~length;
    if (first >= 0) this.previous[first] = line;
    this.first[length] = line;
  }

  unlink(line: int): void {
    const previous = this.previous[line];
    const next = this.next[line];
    if (previous >= 0) this.next[previous] = next;
    else this.first[~previous] = next;
    if (next >= 0) this.previous[next] = previous;
  }
}
