import { InputError, type Place } from '../../model/input-error.js';
import { SHORT_DIGITS } from '../arithmetic.js';
import {
  COMMA,
  endOfLine,
  HASH,
  isDigit,
  isLetter,
  isLineEnd,
  isSpace,
  LOWER_CASE_BIT,
  LOWER_D,
  LOWER_E,
  MINUS,
  PLUS,
  POINT,
  QUOTE,
  SLASH,
  SPACE,
  ZERO,
} from '../ascii.js';
import { letterPattern } from '../letter-pattern.js';
import { countReadingStep } from '../reading-time.js';
import { placeOf, quote } from '../text.js';
import { longDecimal, shortDecimal } from './decimal.js';
import { type Mark, type Spelled, spelledNumber } from './spelling.js';

const FIRST_LEAD_BYTE = 0xc2;
/** Enough for the part of a word that a message shows, for a cell with its thousands set off, or for a rule. */
const PEEK_BYTES = 400;
/** Below this, one more digit still gives a whole number that a double holds. */
const HEAD_LIMIT = 9e14;
const MAX_TAIL_DIGITS = 15;

/** Unicode's spaces, with those of no width. */
export const SPACES = String.raw`\s\u0085\u200b\u2060`;
const WIDE_SPACE = new RegExp(`^[${SPACES}]`);
/**
 * Matches a line to ignore: a ruled line such as =====, with or without a label, or a comment in the style of another
 * language, such as one that starts with %.
 */
export const RULE_OR_COMMENT = letterPattern(
  String.raw`^(?:["']{0,2}[-=_~\u2013\u2014\u2500\u2550]{3,}(?:["\s,;|]*$|\s+\p{L}[^#/]*$)|\x60{3}|(?:[-=] ){2,}[-=]["\s,;|]*$|"?(?:[%!*]+(?:\s|$)|[%!]\p{L}))`,
);

/**
 * Matches what a spreadsheet writes for a failed formula, such as #DIV/0!. It starts like a comment, but skipping it
 * would hide the rest of its row.
 */
const SHEET_ERROR = /^#(?:N\/A|NV|DIV\/0!|[A-Z]{3,8}[!?])(?:["\r\n,;|]|$)/;

export interface Dialect {
  /** What stands between cells; '' where white space alone does. */
  readonly separator: string;
  /** Whether a comma separates only before a space, and is a decimal comma before a digit: `1,5, 2`. */
  readonly spaced?: boolean;
  /** The mark that sets off thousands in a number such as 1,000. Default: it is a decimal mark. */
  readonly thousands?: Mark;
}

export type SxTokenKind = 'number' | 'word' | 'end';

/** Walks over the tokens of an .sx file. It holds one token at a time, and makes no string of a common number. */
export class SxScanner {
  /** The current token is text[start .. end - 1]. */
  start = 0;
  end = 0;
  /** The current number, correctly rounded; NaN where a double cannot hold it. */
  value = Number.NaN;
  /** True only if `value` identifies the number as it is written. */
  isShortDecimal = false;
  startsLine = false;
  /** How many separators stand between the token and the one before it, or the start of its line. */
  separators = 0;
  /**
   * For each mark, the offset of the first number that shows it to be the decimal mark (0,5), and of the first that
   * leaves this open (1,000). Both are -1 until there is such a number.
   */
  readonly firstDecimalMark = { '.': -1, ',': -1 };
  readonly firstAmbiguousMark = { '.': -1, ',': -1 };
  readonly text: Buffer;
  readonly dialect: Dialect;
  private readonly separator: number;
  private readonly onComment?: (start: number, end: number) => void;
  private origin = 0;

  constructor(text: Buffer, dialect: Dialect, onComment?: (start: number, end: number) => void) {
    this.text = text;
    this.dialect = dialect;
    this.separator = dialect.separator ? dialect.separator.charCodeAt(0) : -1;
    this.onComment = onComment;
  }

  /** Goes on from `offset`, as from the start of a line. */
  moveTo(offset: number): this {
    this.origin = this.start = this.end = offset;
    return this;
  }

  next(): SxTokenKind {
    countReadingStep();
    const { text, separator } = this;
    const { length } = text;
    let at = this.end;
    this.startsLine = at === this.origin;
    this.separators = 0;
    while (at < length) {
      const byte = text[at];
      if (byte === SPACE) at++;
      else if (byte === separator) {
        this.separators++;
        at++;
      } else if (isSpace(byte)) {
        if (isLineEnd(byte)) {
          this.startsLine = true;
          this.separators = 0;
        }
        at++;
      } else {
        if (this.scanNumber(at)) return 'number';
        const after = this.skipIgnored(at);
        if (after === at) return this.scanOther(at);
        at = after;
      }
    }
    // "The end of the file" is placed just after the last token, where more was expected.
    this.start = this.end;
    return 'end';
  }

  /** The start of the current token, without its quotes. */
  word(): string {
    const word = this.text.toString('utf8', this.start, Math.min(this.end, this.start + PEEK_BYTES));
    return /^"(.*)"$/.exec(word)?.[1] ?? word;
  }

  /** The current number with all its digits, as 1.5e-3 or 1/3. */
  plainSpelling(): string {
    return (this.spelled() as Spelled).plain;
  }

  place(): Place {
    return placeOf(this.text, this.start);
  }

  /** The error that refuses the current token. */
  unexpected(code: string, expected: string, advice?: string): InputError {
    const found = this.start === this.end ? 'the end of the file' : quote(this.word());
    const message = `Found ${found}, expected ${expected}.`;
    return new InputError(code, advice ? `${message} ${advice}` : message, this.place());
  }

  /**
   * The fast path, which makes no string. It takes [sign] digits [mark digits] [exponent], quoted or not, if that is
   * the whole token. Otherwise it returns false, and the token is left to `scanOther`.
   */
  private scanNumber(start: number): boolean {
    const { text, separator } = this;
    const { length } = text;
    const quoted = text[start] === QUOTE;
    let at = quoted ? start + 1 : start;
    const negative = text[at] === MINUS;
    if (negative || text[at] === PLUS) at++;
    const first = at;
    let head = 0;
    let tail = 0;
    let tailLength = 0;
    let power = 0;
    let mark = -1;
    for (; at < length; at++) {
      const byte = text[at];
      if (isDigit(byte)) {
        if (head < HEAD_LIMIT) head = head * 10 + (byte - ZERO);
        else if (tailLength < MAX_TAIL_DIGITS) {
          tail = tail * 10 + (byte - ZERO);
          tailLength++;
        } else power++;
      } else if (mark < 0 && (byte === POINT || (byte === COMMA && (quoted || this.mayBeMark(at))))) mark = at;
      else break;
    }
    if (at - first === (mark < 0 ? 0 : 1)) return false;
    if (mark >= 0) power += mark + 1 - at;
    // In "1, 2" the comma is no decimal mark.
    if (mark >= 0 && mark === at - 1 && text[mark] === COMMA) return false;

    const letter = at < length ? text[at] | LOWER_CASE_BIT : 0;
    if (letter === LOWER_E || letter === LOWER_D) {
      const down = text[++at] === MINUS;
      if (down || text[at] === PLUS) at++;
      const digits = at;
      let exponent = 0;
      for (; at < length && isDigit(text[at]); at++) exponent = exponent * 10 + (text[at] - ZERO);
      if (at === digits) return false;
      power += down ? -exponent : exponent;
    }
    const isAmbiguous = mark > first && at - mark === 4 && mark - first <= 3 && power === -3 && text[first] !== ZERO;
    if (quoted && text[at++] !== QUOTE) return false;
    if (at < length) {
      const byte = text[at];
      if (!isSpace(byte) && byte !== separator && byte !== HASH) return false;
      if (separator >= 0 && separator !== COMMA && byte === SPACE && isDigit(text[at + 1])) return false;
    }

    const size = tailLength === 0 ? shortDecimal(head, power) : longDecimal(head, tail, tailLength, power);
    if (Number.isNaN(size)) return false;
    if (mark >= 0) {
      if (isAmbiguous && (this.dialect.thousands || !isDigit(text[mark + 2]))) return false;
      const seen = isAmbiguous ? this.firstAmbiguousMark : this.firstDecimalMark;
      if (text[mark] === POINT) {
        if (seen['.'] < 0) seen['.'] = start;
      } else if (seen[','] < 0) seen[','] = start;
    }
    this.value = negative ? 0 - size : size;
    this.isShortDecimal = at - start <= SHORT_DIGITS;
    this.start = start;
    this.end = at;
    return true;
  }

  private mayBeMark(comma: number): boolean {
    return this.separator !== COMMA || (this.dialect.spaced === true && isDigit(this.text[comma + 1]));
  }

  /** A word, or a number in a rarer spelling. */
  private scanOther(start: number): SxTokenKind {
    const { text, separator } = this;
    this.start = start;
    // Where semicolons part the cells, a space inside one may set off thousands.
    if (separator >= 0 && separator !== COMMA) {
      let end = start;
      const limit = Math.min(text.length, start + PEEK_BYTES);
      while (end < limit && text[end] !== separator && !isLineEnd(text[end])) end++;
      const isCell = end < start + PEEK_BYTES && (this.separators > 0 || text[end] === separator);
      if (isCell && this.takeNumber(end)) return 'number';
    }
    let end = start;
    if (text[start] === QUOTE) {
      let close = start + 1;
      while (close < text.length && text[close] !== QUOTE && !isLineEnd(text[close])) close++;
      if (text[close] === QUOTE) end = close + 1;
    }
    let mayBeNumber = true;
    for (; end < text.length && !isSpace(text[end]) && text[end] !== separator && !this.wideSpace(end); end++) {
      if (!mayBeNumber || !this.isComment(end)) continue;
      // A comment may follow a number with no space between them, but within a name # and // are part of the name.
      if (this.takeNumber(end)) return 'number';
      mayBeNumber = false;
    }
    return this.takeNumber(end) ? 'number' : 'word';
  }

  private takeNumber(end: number): boolean {
    const { text, start } = this;
    this.end = end;
    // No number starts with a letter. Returning here avoids compiling the patterns of spelling.ts for ordinary names.
    if (isLetter(text[start])) return false;
    const number = this.spelled();
    if (!number) return false;
    this.value = number.value;
    this.isShortDecimal = false;
    if (number.decimalMark && this.firstDecimalMark[number.decimalMark] < 0)
      this.firstDecimalMark[number.decimalMark] = start;
    if (number.ambiguousMark && this.firstAmbiguousMark[number.ambiguousMark] < 0)
      this.firstAmbiguousMark[number.ambiguousMark] = start;
    return true;
  }

  private spelled(): Spelled | undefined {
    const { text, start, end } = this;
    const quotes = text[start] === QUOTE && text[end - 1] === QUOTE ? 1 : 0;
    return spelledNumber(text.toString('utf8', start + quotes, end - quotes), this.dialect.thousands);
  }

  /** Passes over a comment, a rule, a Unicode space or an empty quoted cell, if one is at `start`. */
  private skipIgnored(start: number): number {
    const { text } = this;
    const space = this.wideSpace(start);
    if (space > 0) return start + space;
    const inner = text[start] === QUOTE ? start + 1 : start;
    if (inner > start && text[inner] === QUOTE) {
      const after = inner + 1;
      if (after === text.length || text[after] === this.separator || isSpace(text[after])) return after;
    }
    const isComment = this.isComment(inner);
    if (isComment && this.separator >= 0 && SHEET_ERROR.test(text.toString('latin1', inner, inner + 12))) return start;
    if (!isComment && !this.startsLine) return start;
    const end = endOfLine(text, start);
    if (isComment) this.onComment?.(inner, end);
    else if (!RULE_OR_COMMENT.test(text.toString('utf8', start, Math.min(end, start + PEEK_BYTES)))) return start;
    return end;
  }

  private isComment(at: number): boolean {
    const { text } = this;
    return text[at] === HASH || (text[at] === SLASH && text[at + 1] === SLASH);
  }

  /** The length in bytes of the space beyond ASCII at `at`, or 0. */
  private wideSpace(at: number): number {
    const lead = this.text[at];
    if (lead < FIRST_LEAD_BYTE) return 0;
    const length = lead === FIRST_LEAD_BYTE ? 2 : 3;
    return WIDE_SPACE.test(this.text.toString('utf8', at, at + length)) ? length : 0;
  }
}
