import { InputError, type Place } from '../model/input-error.js';
import { CARRIAGE_RETURN, LINE_FEED, placeOf, quote } from './text.js';

const TAB = 0x09;
const SPACE = 0x20;
const HASH = 0x23;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const LOWER_E = 0x65;
const LOWER_CASE_BIT = 0x20;
/** Enough for the part of a word that a message shows. */
const MAX_QUOTED_BYTES = 200;

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN);
}

export type TokenKind = 'number' | 'word' | 'end';

/** Walks over the tokens of an .sx file. It holds one token at a time, and makes no string of it unless asked. */
export class SxScanner {
  /** The current token is text[start .. end - 1]. */
  start = 0;
  end: number;
  private readonly text: Buffer;
  private readonly onComment?: (start: number, end: number) => void;
  // A number is (negative ? -1 : 1) * digits * 10^exponent.
  private negative = false;
  private digits = 0;
  private exponent = 0;

  constructor(text: Buffer, from: number, onComment?: (start: number, end: number) => void) {
    this.text = text;
    this.end = from;
    this.onComment = onComment;
  }

  next(): TokenKind {
    const { text } = this;
    const start = this.skipSpace(this.end);
    if (start === text.length) {
      // "The end of the file" is placed just after the last token, where more was expected.
      this.start = this.end;
      return 'end';
    }
    this.start = start;
    let end = this.scanNumber(start);
    const isNumber = end > start && (end === text.length || isSpace(text[end]) || text[end] === HASH);
    if (!isNumber) while (end < text.length && !isSpace(text[end])) end++;
    this.end = end;
    return isNumber ? 'number' : 'word';
  }

  /** Whether the current number is zero; cheaper than `value`. */
  isZero(): boolean {
    return this.digits === 0;
  }

  /** The current number, correctly rounded. */
  value(): number {
    const { digits, exponent } = this;
    if (digits === 0) return 0;
    // Clinger's fast path: both operands are exact, so the one operation rounds correctly.
    if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(exponent) < POWERS_OF_TEN.length) {
      const size = exponent < 0 ? digits / POWERS_OF_TEN[-exponent] : digits * POWERS_OF_TEN[exponent];
      return this.negative ? -size : size;
    }
    const value = Number(this.text.toString('latin1', this.start, this.end));
    if (value !== 0 && Number.isFinite(value)) return value;
    throw this.unexpected('number-out-of-range', 'zero or a number of a size between 1e-323 and 1e308');
  }

  word(): string {
    return this.text.toString('utf8', this.start, this.end);
  }

  place(): Place {
    return placeOf(this.text, this.start);
  }

  /** The error that refuses the current token. */
  unexpected(code: string, expected: string, advice?: string): InputError {
    const { text, start, end } = this;
    const found =
      start === end
        ? 'the end of the file'
        : quote(text.toString('utf8', start, Math.min(end, start + MAX_QUOTED_BYTES)));
    const message = `Found ${found}, expected ${expected}.`;
    return new InputError(code, advice ? `${message} ${advice}` : message, this.place());
  }

  private skipSpace(from: number): number {
    const { text } = this;
    let at = from;
    while (at < text.length) {
      const byte = text[at];
      if (isSpace(byte)) at++;
      else if (byte === HASH) at = this.skipComment(at);
      else break;
    }
    return at;
  }

  private skipComment(start: number): number {
    const { text } = this;
    let end = start;
    while (end < text.length && text[end] !== LINE_FEED && text[end] !== CARRIAGE_RETURN) end++;
    this.onComment?.(start, end);
    return end;
  }

  /** Reads [sign] digits [. digits] [e [sign] digits], and returns where that ends: at `start` if there is none. */
  private scanNumber(start: number): number {
    const { text } = this;
    let at = start;
    this.negative = text[at] === MINUS;
    if (this.negative || text[at] === PLUS) at++;
    const first = at;
    let digits = 0;
    let point = -1;
    for (; at < text.length; at++) {
      const byte = text[at];
      if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO);
      else if (byte === POINT && point < 0) point = at;
      else break;
    }
    if (at - first === (point < 0 ? 0 : 1)) return start;
    this.digits = digits;
    this.exponent = point < 0 ? 0 : point + 1 - at;
    return at < text.length && (text[at] | LOWER_CASE_BIT) === LOWER_E ? this.scanExponent(at) : at;
  }

  private scanExponent(letter: number): number {
    const { text } = this;
    let at = letter + 1;
    const negative = text[at] === MINUS;
    if (negative || text[at] === PLUS) at++;
    const first = at;
    let power = 0;
    for (; text[at] >= ZERO && text[at] <= NINE; at++) power = power * 10 + (text[at] - ZERO);
    this.exponent += negative ? -power : power;
    return at === first ? letter : at;
  }
}
