/** Reads n, m and the table's numbers in one pass, and says what is wrong where they do not fit. */

import { InputError } from '../../model/input-error.js';
import type { Arithmetic } from '../arithmetic.js';
import { COMMA } from '../ascii.js';
import { LIMITS, pastLimit } from '../limits.js';
import { placeOf } from '../text.js';
import { Cells, type Size } from './cells.js';
import { LineLayout, rowTitle } from './layout.js';
import { SxScanner, type SxTokenKind } from './scanner.js';

const NUMBER_ADVICE = 'Write numbers as 3, -0.5, 1.2e-3 or 1/2, and start comments with #.';
/** Matches a word that is more likely a mistyped number than a name. */
const FAILED_NUMBER = /^(?:[-+.,#\d\u2212]|(?:nan|inf|infinity)$|[ol][.,]\d)/i;

export function readSize(scanner: SxScanner): Size {
  const n = readCount(scanner, 'n, the number of variables', 'columns');
  return { n, m: readCount(scanner, 'm, the number of rows', 'rows') };
}

function readCount(scanner: SxScanner, meaning: string, limit: 'rows' | 'columns'): number {
  const count = scanner.next() === 'number' ? scanner.value : -1;
  if (count > LIMITS[limit]) throw pastLimit(limit, `Found ${count} as ${meaning}`, scanner.place());
  if (Number.isSafeInteger(count) && count >= 0) return count;
  const advice = 'An .sx file is plain text whose first numbers are the whole numbers n and m.';
  throw scanner.unexpected('invalid-header', meaning, advice);
}

export class TableReader {
  readonly cells = new Cells();
  readonly layout: LineLayout;
  private readonly scanner: SxScanner;
  private readonly size: Size;
  private readonly arithmetic: Arithmetic;
  /** The empty cells before each row, where the table does not start in a sheet's first column. */
  private indent = -1;
  private sawBareComma = false;
  private sawBareSpace = false;

  constructor(scanner: SxScanner, size: Size, arithmetic: Arithmetic) {
    this.scanner = scanner;
    this.arithmetic = arithmetic;
    this.size = size;
    this.layout = new LineLayout(size);
  }

  /** Leaves the scanner on the table's last number. */
  read(): void {
    const { scanner, cells, layout, arithmetic } = this;
    const spell = () => scanner.plainSpelling();
    const { n, m } = this.size;
    const separated = scanner.dialect.separator !== '';
    let position = 0;
    let nonzeros = 0;
    for (let i = 0; i <= m; i++) {
      for (let j = 0; j <= n; j++, position++) {
        const before = scanner.end;
        const kind = scanner.next();
        if (kind !== 'number') throw this.missingNumber(kind, position);
        if (separated) this.checkGap(before, position);
        if (scanner.startsLine || position === 0) layout.breakAt(position, scanner.start);
        const { value } = scanner;
        if (value === 0) continue;
        if (Number.isNaN(value)) throw this.outOfRange();
        cells.add(position, scanner.isShortDecimal ? value : arithmetic.number(value, spell));
        if (i > 0 && j > 0 && ++nonzeros > LIMITS.nonzeros) {
          throw pastLimit('nonzeros', `This is nonzero ${nonzeros}`, scanner.place());
        }
      }
    }
  }

  /** The error for a scanner that stands on a number after the table's last. */
  spareNumber(): InputError {
    const { scanner, layout } = this;
    const first = new SxScanner(scanner.text, scanner.dialect).moveTo(scanner.start);
    first.next();
    let position = (this.size.n + 1) * (this.size.m + 1);
    do {
      if (scanner.startsLine) layout.breakAt(position, scanner.start);
      position++;
    } while (scanner.next() === 'number');
    layout.breakAt(position, scanner.start);
    return this.wrongCount('too-many-numbers', position, first, "the first variable's name or the end of the file");
  }

  private checkGap(before: number, position: number): void {
    const { scanner } = this;
    const { text, separators, startsLine, dialect } = scanner;
    if (position === 0 && !startsLine) return;
    if (startsLine) {
      if (this.indent < 0) this.indent = separators;
      if (separators > this.indent) throw this.emptyCell(position, scanner.start - 1);
      if (separators < this.indent) throw this.emptyCell(0, this.layout.start - 1);
    } else if (separators > 1) {
      throw this.emptyCell(position, text.indexOf(dialect.separator, before) + 1);
    } else if (dialect.separator === ',') {
      // Bare commas and bare spaces may not both separate numbers. Otherwise a file with decimal commas and one number
      // too few could fit the count, with 1,5 read as 1 and 5.
      if (separators === 0) this.sawBareSpace = true;
      else if (text[scanner.start - 1] === COMMA) this.sawBareComma = true;
      if (this.sawBareComma && (this.sawBareSpace || dialect.spaced)) {
        const message =
          'Both commas and spaces stand between numbers, so a comma may be a separator or a decimal comma. ' +
          'Use one separator throughout.';
        throw new InputError('ambiguous-number', message, scanner.place());
      }
    }
  }

  private emptyCell(position: number, offset: number): InputError {
    const advice = 'Write 0 for a zero, and start every row in the same column.';
    const message = `Found an empty cell, expected ${this.cellAt(position)}. ${advice}`;
    return new InputError('not-a-number', message, placeOf(this.scanner.text, offset));
  }

  private outOfRange(): InputError {
    const advice = /[/\u2044]/.test(this.scanner.word()) ? 'A fraction may not divide by zero.' : undefined;
    return this.scanner.unexpected(
      'number-out-of-range',
      'zero or a number of a size between 1e-323 and 1e308',
      advice,
    );
  }

  private missingNumber(kind: SxTokenKind, position: number): InputError {
    const { scanner } = this;
    if (kind === 'word' && !this.isAtNames()) {
      const advice = `${this.tally(position)} up to here. ${NUMBER_ADVICE}`;
      return scanner.unexpected('not-a-number', this.cellAt(position), advice);
    }
    this.layout.breakAt(position, scanner.start);
    return this.wrongCount('too-few-numbers', position, scanner, this.cellAt(position));
  }

  private isAtNames(): boolean {
    const { scanner } = this;
    if (!scanner.startsLine || FAILED_NUMBER.test(scanner.word())) return false;
    const rest = new SxScanner(scanner.text, scanner.dialect).moveTo(scanner.start);
    let kind = rest.next();
    // A number that starts a cell belongs to the table; one after a space may be part of a name.
    while (kind === 'word' || (kind === 'number' && rest.dialect.separator && !rest.startsLine && !rest.separators)) {
      kind = rest.next();
    }
    return kind === 'end';
  }

  /** Points to the row at fault if the lines show one, and else to the token that `at` stands on. */
  private wrongCount(code: string, count: number, at: SxScanner, expected: string): InputError {
    const { layout } = this;
    const { text, dialect } = at;
    const blank = this.indent > 0 && code === 'too-few-numbers' ? ' Every row starts with an empty cell.' : '';
    const tally = `${this.tally(count)}.${blank}`;
    const odd = layout.oddRow();
    if (!odd) return at.unexpected(code, expected, `${tally} ${layout.shape() ?? ''}`.trimEnd());
    const row = new SxScanner(text, dialect).moveTo(odd.offset);
    for (let k = Math.min(odd.length, this.size.n + 2); k > 0; k--) row.next();
    const fault = `${layout.describe(odd, text)} ${tally}`;
    if (odd.length <= this.size.n) return new InputError(code, fault, placeOf(text, row.end));
    return row.unexpected(code, `the end of ${rowTitle(odd.index)}`, fault);
  }

  private cellAt(position: number): string {
    const j = position % (this.size.n + 1);
    const i = (position - j) / (this.size.n + 1);
    const cell = j > 0 ? `coefficient ${j}` : i === 0 ? 'the constant' : 'the right-hand side';
    return `a number: ${cell} of ${rowTitle(i)}`;
  }

  private tally(count: number): string {
    const { n, m } = this.size;
    return `With n = ${n} and m = ${m} the table must hold (n+1)(m+1) = ${(n + 1) * (m + 1)} numbers, and it has ${count}`;
  }
}
