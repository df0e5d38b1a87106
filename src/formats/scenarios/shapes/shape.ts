/** What the readers of the three shapes share. */
import { InputError } from '../../../model/input-error.js';
import { quote } from '../../text.js';
import type { Table } from '../collector.js';
import { isChange } from '../columns.js';
import type { TableRecord } from '../records.js';
import type { RowFlaw } from '../scenario-row.js';

/** A table's heading, as one shape would have it. Whatever stands above it is a title. */
export interface Heading extends TableRecord {
  readonly separator: string;
  /** Of several headings that the first lines could have, the one with the highest rank holds. */
  readonly rank: number;
  reader(): ShapeReader;
}

/** A shape's rank is one of these, plus a fraction that compares its headings under different separators. */
export const RANKS = { wideWithoutFigures: 0, transposed: 1, long: 2, wide: 3 } as const;

export function rankOf(shape: keyof typeof RANKS, merit: number): number {
  return RANKS[shape] + merit / (merit + 1);
}

export interface ShapeReader {
  /** Takes each line below the heading that is not blank. */
  read(record: TableRecord): void;
  finish(): Table;
}

/** A table that was copied from a web page may still end with a code block's fence. */
const COMMENT = /^(?:#(?:\s|$)|```)/;

/** Whether the line is empty, or a comment. */
export function isBlank({ cells }: TableRecord): boolean {
  for (let at = 1; at < cells.length; at++) if (cells[at] !== '') return false;
  return !cells[0] || COMMENT.test(cells[0]);
}

export function repeats({ cells }: TableRecord, heading: TableRecord): boolean {
  return heading.cells.every((cell, at) => cell.toLowerCase() === (cells[at] ?? '').toLowerCase());
}

/** Joins the pieces of a name such as `ship[2,3]` that was written without quotes. */
export function withWholeNames(record: TableRecord, separator: string): TableRecord {
  if (!record.cells.some(isCutName)) return record;
  const cells: string[] = [];
  for (const cell of record.cells) {
    if (cell !== '' && isCutName(cells.at(-1) ?? '') && !isChange(cell)) cells[cells.length - 1] += separator + cell;
    else cells.push(cell);
  }
  // A bracket that never closes belongs to the name, and must not swallow the figures.
  return cells.some(isCutName) ? record : { ...record, cells };
}

const [OPENING, CLOSING] = [/[[({]/, /[\])}]/];

function isCutName(cell: string): boolean {
  return OPENING.test(cell) && isChange(cell) && cell.split(OPENING).length > cell.split(CLOSING).length;
}

export function refusal({ code, message, line = 1, column }: RowFlaw): InputError {
  return new InputError(code, message, { line, column });
}

/** Finds the lines whose cells may not stand under the headings that were meant for them. */
export class LineCheck {
  private readonly advice: string;
  private narrowest = Infinity;
  private readonly wider: { scenario: number; line: number; width: number }[] = [];

  /** `isHeaded` says which positions may be filled, and `lastNeeded` is the last that may hold a figure. */
  constructor(
    private readonly heading: Heading,
    private readonly isHeaded: readonly boolean[],
    private readonly lastNeeded: number,
  ) {
    this.advice = heading.separator === ',' ? ' A number or a name with a comma in it needs quotes.' : '';
  }

  /** `scenario` is only kept for `lateFlaws`. */
  flawOf({ cells, line, hasStrayQuote, lacksLineEnd }: TableRecord, scenario: number): RowFlaw | undefined {
    const { heading, isHeaded } = this;
    this.narrowest = Math.min(this.narrowest, cells.length);
    if (hasStrayQuote) {
      const at = cells.findIndex((cell) => cell.includes('"'));
      const message = `The quotes in ${quote(cells[at])} do not enclose a whole cell.`;
      return { code: 'stray-quote', message, line, column: at + 1 };
    }
    for (let at = 0; at < cells.length; at++) {
      if (cells[at] === '' || isHeaded[at]) continue;
      const message = `Found ${quote(cells[at])} in a column without a heading.${this.advice}`;
      return { code: 'extra-cell', message, line, column: at + 1 };
    }
    if (lacksLineEnd && cells.length <= this.lastNeeded) {
      const message =
        'The file ends in a line with fewer cells than the heading, so it may be cut short. If it is whole, end the line.';
      return { code: 'cut-short', message, line, column: cells.length };
    }
    // An unquoted 4,5 moves the later cells to the right. If the last was empty, only the count of cells shows that.
    const isWider = heading.separator === ',' && cells.length > heading.cells.length;
    if (isWider && cells.some((cell, at) => /\d$/.test(cell) && /^\d/.test(cells[at + 1]))) {
      this.wider.push({ scenario, line, width: cells.length });
    }
    return undefined;
  }

  /** The lines with too many cells. Only the end shows which they are, since every line may end in a separator. */
  *lateFlaws(): Generator<[scenario: number, flaw: RowFlaw]> {
    const expected = Math.max(this.heading.cells.length, this.narrowest);
    for (const { scenario, line, width } of this.wider) {
      const message = `The row has ${width} cells, where ${expected} are expected.${this.advice}`;
      if (width > expected) yield [scenario, { code: 'extra-cell', message, line, column: expected + 1 }];
    }
  }
}

const TOTAL = /^(?:(?:grand |sub)?total|sum)s?:?$/i;

export function totalWarning(name: string): string | undefined {
  return TOTAL.test(name) ? 'This was solved as a scenario. If it only adds up the others, delete it.' : undefined;
}
