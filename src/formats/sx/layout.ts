import { InputError } from '../../model/input-error.js';
import { placeOf } from '../text.js';
import type { Size } from './cells.js';

interface Line {
  /** Among the table's lines, from 0. */
  readonly index: number;
  /** Where its first number stands. */
  readonly offset: number;
  readonly length: number;
}

export const rowTitle = (i: number): string => (i === 0 ? 'the objective' : `row ${i}`);
const numbers = (count: number): string => `${count} number${count === 1 ? '' : 's'}`;

/** How the table's numbers fall on lines. The format gives lines no meaning, but they show what the writer meant. */
export class LineLayout {
  /** Where the table's first number stands. */
  start = 0;
  private readonly size: Size;
  private lines = 0;
  private fullLines = 0;
  /** Lines that start where a row does. */
  private alignedLines = 0;
  private shortest = Infinity;
  private longest = 0;
  private firstOdd?: Line;
  private offset = 0;
  private position = 0;

  constructor(size: Size) {
    this.size = size;
  }

  /** Ends the current line. The next, if any, starts at `offset`, after `position` numbers of the table. */
  breakAt(position: number, offset: number): void {
    const length = position - this.position;
    if (length > 0) {
      const width = this.size.n + 1;
      if (length === width) this.fullLines++;
      else this.firstOdd ??= { index: this.lines, offset: this.offset, length };
      if (this.position % width === 0) this.alignedLines++;
      this.shortest = Math.min(this.shortest, length);
      this.longest = Math.max(this.longest, length);
      this.lines++;
    }
    if (position === 0) this.start = offset;
    this.position = position;
    this.offset = offset;
  }

  hasRowOnEachLine(): boolean {
    return this.fullLines === this.lines;
  }

  /** The first short or long row, where rows seem to be on lines of their own. */
  oddRow(): Line | undefined {
    if (!this.firstOdd || this.firstOdd.index > this.size.m) return undefined;
    if (this.lines > 1 && this.shortest === this.longest) return undefined;
    return this.lines === this.size.m + 1 || 2 * this.fullLines >= this.lines ? this.firstOdd : undefined;
  }

  describe({ index, offset, length }: Line, text: Buffer): string {
    const width = this.size.n + 1;
    const row = `${index === 0 ? 'The objective (row 0)' : `Row ${index}`}, on line ${placeOf(text, offset).line},`;
    return `${row} is too ${length < width ? 'short' : 'long'}: it has ${numbers(length)}, expected n+1 = ${width}.`;
  }

  /** If all lines have the same length, returns a sentence that says which n and m they would fit. */
  shape(): string | undefined {
    const { lines, longest } = this;
    if (lines < 2 || longest < 2 || this.shortest !== longest) return undefined;
    return `The table has ${lines} lines of ${numbers(longest)}, as for n = ${longest - 1} and m = ${lines - 1}.`;
  }

  /** Refuses lines that show a mistake, although the table has the right count of numbers. n names show that n is right. */
  refuseSlips(text: Buffer, names: number): void {
    const { n, m } = this.size;
    const shape = this.shape();
    if (shape && n !== m && this.longest === m + 1 && names !== n) {
      const message = `n and m seem to be swapped. ${shape} Put the number of variables first, or each row on a line of its own.`;
      throw new InputError('invalid-header', message, placeOf(text, this.start));
    }
    // A number is missing from one row, and another row has one too many.
    const odd = this.oddRow();
    if (odd && this.lines === m + 1 && this.shortest === n && this.longest === n + 2 && 2 * this.fullLines >= m - 1) {
      const message = `${this.describe(odd, text)} Another row makes up the count. Put each row on a line of its own.`;
      throw new InputError('uneven-rows', message, placeOf(text, odd.offset));
    }
  }

  /** The format lets lines break anywhere, but few people break them so. */
  warnings(text: Buffer): string[] {
    const { m } = this.size;
    const odd = this.oddRow();
    // No warning is needed if every row starts a line (long rows are wrapped), or if every line starts a row (several
    // rows share a line).
    if (!odd || this.alignedLines === m + 1 || this.alignedLines === this.lines) return [];
    const reading = 'The count of all numbers is right, so they were read in order, and some may be in the wrong row.';
    return [`${this.describe(odd, text)} ${reading}`];
  }
}
