import { isAscii } from 'node:buffer';
import { InputError } from '../../model/input-error.js';
import { type Arithmetic, takeDecimal } from '../arithmetic.js';
import { ASTERISK, endOfLine, isLineEnd, isSpace, SPACE } from '../ascii.js';
import { countReadingStep } from '../reading-time.js';
import { afterCharacters, placeOf, quote } from '../text.js';

/** One more field than any valid line has, so that a line with too many is noticed. */
const MAX_FIELDS = 7;
/** Far longer than any name or number. The limit keeps a file that is one huge word from being decoded to a string. */
const MAX_FIELD_BYTES = 65_536;
/**
 * Where the fields of the fixed layout lie: from, to, and where the next may begin, counted from 0. A number may run
 * on into the gap behind it. Columns 73 to 80 are a punched card's serial number.
 */
const FIXED_FIELDS = [
  [1, 3, 4],
  [4, 12, 14],
  [14, 22, 24],
  [24, 38, 39],
  [39, 47, 49],
  [49, 71, 72],
] as const;
const CARD_WIDTH = 80;
/** Cutting a word from a string is several times as fast as decoding it, so ASCII is decoded a page at a time. */
const PAGE_BYTES = 4096;
/** V8 copies a piece of up to this length. A longer one would keep its whole page in memory. */
const SHORT_WORD = 12;

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const NONZERO = /^[-+0.]*[1-9]/;
const INFINITY = /^[-+]?inf(?:inity)?$/i;

/** What the columns of the fixed layout count. An editor and a code page count characters; C's printf counts bytes. */
type ColumnUnit = 'characters' | 'bytes';
/** In the wide layout of CPLEX and SCIP, a name may be of any length and hold spaces, and fields lie further apart. */
export type Layout = 'free' | 'wide' | ColumnUnit;

/** Walks over the lines of an MPS file. It holds the places of one line's fields, and makes strings only when asked. */
export class MpsLines {
  /** The current line is text[start .. end - 1]. */
  start = 0;
  end = -1;
  count = 0;
  readonly arithmetic: Arithmetic;
  private readonly isAscii: boolean;
  private readonly text: Buffer;
  private page = '';
  private pageStart = 0;
  private readonly onComment: (start: number, end: number) => void;
  private readonly starts = new Int32Array(MAX_FIELDS);
  private readonly ends = new Int32Array(MAX_FIELDS);

  constructor(text: Buffer, arithmetic: Arithmetic, onComment: (start: number, end: number) => void) {
    this.text = text;
    this.isAscii = isAscii(text);
    this.arithmetic = arithmetic;
    this.onComment = onComment;
  }

  /** Moves to the next line that is neither empty nor a comment, and splits it at white space. */
  next(): boolean {
    const { text } = this;
    this.count = 0;
    for (let start = this.end + 1; start < text.length; ) {
      countReadingStep();
      const isComment = text[start] === ASTERISK;
      const end = endOfLine(text, isComment ? start : this.splitWords(start));
      if (isComment) this.onComment(start, end);
      if (this.count > 0) {
        this.start = start;
        this.end = end;
        return true;
      }
      start = end + 1;
    }
    return false;
  }

  /** Makes an earlier line the current one again. */
  returnTo(start: number): void {
    this.end = start - 1;
    this.next();
  }

  /** Passes over the lines that another has read, the last of which ends here. */
  skipTo(end: number): void {
    this.start = this.end = end;
    this.count = 0;
  }

  /** Splits the line again, by position, so that names may hold spaces. Empty fields are passed over. */
  splitFixed(unit: ColumnUnit): void {
    const { text, start, end } = this;
    const at = (column: number) => (unit === 'bytes' ? start + column : afterCharacters(text, start, column, end));
    this.count = 0;
    this.expectBlank(start, start + 1);
    for (const [from, to, next] of FIXED_FIELDS) {
      let first = at(from);
      let last = Math.min(at(to), end);
      while (first < last && isSpace(text[first])) first++;
      while (first < last && isSpace(text[last - 1])) last--;
      if (first < last) this.addField(first, last);
      if (first < last && (from === 14 || from === 39) && this.field(this.count - 1).startsWith('$ ')) return;
      this.expectBlank(at(to), at(next));
    }
    this.expectBlank(at(CARD_WIDTH), end);
  }

  /** Splits the line again, where two spaces or a tab stand, and after its first word if that is a type. */
  splitWide(hasType: boolean): void {
    const { text, end } = this;
    let at = hasType ? this.ends[0] : this.start;
    this.count = hasType ? 1 : 0;
    while (this.count < MAX_FIELDS) {
      while (at < end && isSpace(text[at])) at++;
      if (at === end) return;
      const first = at;
      while (at < end && (!isSpace(text[at]) || (text[at] === SPACE && at + 1 < end && !isSpace(text[at + 1])))) at++;
      this.addField(first, at);
    }
  }

  offset(field: number): number {
    return field < this.count ? this.starts[field] : Math.max(this.end, 0);
  }

  field(field: number): string {
    return field < this.count ? this.decode(this.starts[field], this.ends[field]) : '';
  }

  /** All from that field to the end of the line. */
  rest(field: number): string {
    return this.decode(this.offset(field), Math.min(this.end, this.offset(field) + MAX_FIELD_BYTES)).trim();
  }

  /** NaN where the field is no number. */
  tryNumber(field: number): number {
    const word = this.field(field);
    if (NUMBER.test(word)) return takeDecimal(this.arithmetic, Number(word) + 0, word);
    if (INFINITY.test(word)) return word[0] === '-' ? -Infinity : Infinity;
    const fortran = word.replace(/d/i, 'e');
    return NUMBER.test(fortran) ? takeDecimal(this.arithmetic, Number(fortran) + 0, word) : Number.NaN;
  }

  /** The number in a field, which may be infinite. Throws if the field is not a number. */
  number(field: number): number {
    const value = this.tryNumber(field);
    if (Number.isNaN(value)) throw this.unexpected(field, 'not-a-number', 'a number, such as 3, -0.5 or 1.2e-3');
    if (value === 0 && NONZERO.test(this.field(field))) {
      throw this.unexpected(field, 'number-out-of-range', 'zero or a size of at least 1e-323');
    }
    return value;
  }

  finiteNumber(field: number): number {
    const value = this.number(field);
    if (!Number.isFinite(value)) throw this.unexpected(field, 'number-out-of-range', 'a finite number');
    return value;
  }

  /** Refuses a line of more than `count` fields, unless a comment begins there. */
  expectEnd(count: number): void {
    if (this.count > count && !this.field(count).startsWith('$')) {
      throw this.unexpected(count, 'too-many-fields', 'the end of the line');
    }
  }

  unexpected(field: number, code: string, expected: string, advice?: string): InputError {
    const found = field < this.count ? quote(this.field(field)) : 'the end of the line';
    return this.error(field, code, `Found ${found}, expected ${expected}.${advice ? ` ${advice}` : ''}`);
  }

  error(field: number, code: string, message: string): InputError {
    return this.errorAt(this.offset(field), code, message);
  }

  errorAt(offset: number, code: string, message: string): InputError {
    return new InputError(code, message, placeOf(this.text, offset));
  }

  /** Returns where it stopped: at the end of the line, or after the last field that there is room for. */
  private splitWords(start: number): number {
    const { text } = this;
    const { length } = text;
    let at = start;
    while (at < length && this.count < MAX_FIELDS) {
      const byte = text[at];
      if (isLineEnd(byte)) break;
      const first = at++;
      if (byte === SPACE || isSpace(byte)) continue;
      while (at < length && (text[at] > SPACE || !isSpace(text[at]))) at++;
      this.addField(first, at);
    }
    return at;
  }

  private addField(start: number, end: number): void {
    if (end - start > MAX_FIELD_BYTES) {
      const message = `Found a word of more than ${MAX_FIELD_BYTES} bytes, expected a name or a number.`;
      throw new InputError('word-too-long', message, placeOf(this.text, start));
    }
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  private expectBlank(from: number, to: number): void {
    for (let at = from; at < Math.min(to, this.end); at++) {
      if (this.text[at] === SPACE) continue;
      const message =
        'Found text between two fields. A file whose names hold spaces must have two spaces between all fields, ' +
        'or keep the fixed layout, with fields that begin in columns 2, 5, 15, 25, 40 and 50.';
      throw new InputError('misplaced-field', message, placeOf(this.text, at));
    }
  }

  private decode(start: number, end: number): string {
    if (end - start > SHORT_WORD || !this.isAscii) return this.text.toString('utf8', start, end);
    if (start < this.pageStart || end > this.pageStart + this.page.length) {
      this.pageStart = start;
      this.page = this.text.toString('latin1', start, start + PAGE_BYTES);
    }
    return this.page.slice(start - this.pageStart, end - this.pageStart);
  }
}
