import { InputError } from '../../model/input-error.js';
import { type Arithmetic, takeDecimal } from '../arithmetic.js';
import {
  ASTERISK,
  endOfLine,
  isDigit,
  isLetter,
  isLineEnd,
  isSpace,
  LOWER_CASE_BIT,
  LOWER_E,
  MINUS,
  PLUS,
  POINT,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from '../ascii.js';
import { countReadingStep } from '../reading-time.js';
import { placeOf, quote } from '../text.js';

export type Relation = '<=' | '>=' | '=';
/** In the standard reading an operator ends a name. In the spaced reading only white space does. */
export type Spacing = 'standard' | 'spaced';
type LpTokenKind = 'number' | 'name' | 'sign' | 'relation' | 'arrow' | 'mark' | 'end';

const code = (character: string) => character.charCodeAt(0);
const [BACKSLASH, COLON, SEMICOLON, LESS, EQUALS, GREATER, OPEN, CLOSE] = [...'\\:;<=>[]'].map(code);
/** How far a look ahead goes, so that reading stays linear. The format's own limit on a name is 255. */
const LOOK_AHEAD_BYTES = 1024;
/** A double holds every whole number of this many digits, and the powers of ten up to there. */
const EXACT_DIGITS = 15;

const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > SPACE && !'+-<>=:\\*^\x7f'.includes(String.fromCharCode(byte))),
);

/** The words that are not names in the spaced reading, other than plain numbers. The comma is let in to be refused. */
const NO_NAME =
  /^(?:[-+]?(?:[\d.]+(?:e[-+]?\d+)?|\d+(?:,\d+)+(?:\.\d*)?)|[-+]inf(?:inity)?|[<=>]{1,2}|<?->|[[\]*;]|::?|\^2?)$/i;
/** Recent names are kept as strings, because making a string takes longer than all else that is done with a term. */
const MOST_RECENT_NAMES = 2 ** 16;

const isBlank = (byte: number) => byte === SPACE || byte === TAB;
const isSign = (byte: number) => byte === PLUS || byte === MINUS;
const isNumeral = (byte: number) => isDigit(byte) || byte === POINT;
const isRelation = (byte: number) => byte >= LESS && byte <= GREATER;

/** Walks over the tokens of an LP file, holding one at a time. The first call of `next` gives the first. */
export class LpScanner {
  kind: LpTokenKind = 'end';
  /** The current token is text[start .. end - 1]. */
  start = 0;
  end = 0;
  startsLine = true;
  /** The value of a number, or 1 or -1 for a sign. */
  value = 0;
  /** The text of a name or a punctuation mark. */
  word = '';
  relation: Relation = '=';
  readonly arithmetic: Arithmetic;
  readonly spacing: Spacing;
  private readonly text: Buffer;
  private readonly recentNames: string[];
  private readonly onComment: (start: number, end: number) => void;

  constructor(text: Buffer, arithmetic: Arithmetic, spacing: Spacing, onComment: (start: number, end: number) => void) {
    this.text = text;
    this.arithmetic = arithmetic;
    this.spacing = spacing;
    this.recentNames = new Array(Math.min(MOST_RECENT_NAMES, 2 ** Math.ceil(Math.log2(1 + text.length / 16)))).fill('');
    this.onComment = onComment;
  }

  is(kind: LpTokenKind): boolean {
    return this.kind === kind;
  }

  isMark(mark: string): boolean {
    return this.kind === 'mark' && this.word === mark;
  }

  next(): void {
    const { text } = this;
    countReadingStep();
    const start = this.skipSpace();
    if (start === text.length) {
      // "The end of the file" is placed just after the last token, where more was expected.
      this.start = this.end;
      this.kind = 'end';
      return;
    }
    this.start = start;
    const byte = text[start];
    if (this.spacing === 'spaced' && this.scanSpacedName()) return;
    if (isDigit(byte) || (byte === POINT && isDigit(text[start + 1]))) this.scanNumber();
    else if (byte === MINUS && text[start + 1] === GREATER) this.take('arrow', start + 2);
    else if (isSign(byte)) {
      this.value = byte === PLUS ? 1 : -1;
      this.take('sign', start + 1);
    } else if (isRelation(byte)) this.scanRelation();
    else if (IN_NAME[byte] && byte !== OPEN && byte !== CLOSE && byte !== SEMICOLON) this.scanName();
    else {
      this.word = String.fromCharCode(byte);
      this.take('mark', start + 1);
    }
  }

  /** Moves to the first token after the `bytes` that begin with the current one. */
  skip(bytes: number): void {
    this.end = this.start + bytes;
    this.next();
  }

  /** The text from the current token on, a character a byte. */
  ahead(bytes: number): string {
    return this.text.toString('latin1', this.start, this.start + bytes);
  }

  /** The current token with so many bytes on either side, a character a byte. */
  around(before: number, after: number): string {
    return this.text.toString('latin1', Math.max(0, this.start - before), this.end + after);
  }

  /** The text that touches the current token on either side, up to white space, for a message. */
  beside(): [string, string] {
    const { start, end } = this;
    const before = this.decode(Math.max(0, start - LOOK_AHEAD_BYTES), start).split(/\s/);
    return [before[before.length - 1], this.decode(end, end + LOOK_AHEAD_BYTES).split(/\s/)[0]];
  }

  decode(start: number, end: number): string {
    return this.text.toString('utf8', start, end);
  }

  /** Whether the current name touches a coefficient, or a sign between two terms: `2x`, `x-1`, `y+x`. */
  isJoined(): boolean {
    const { text, start, end } = this;
    if (isSign(text[end]) || isNumeral(text[start - 1])) return true;
    return isSign(text[start - 1]) && IN_NAME[text[start - 2]] === 1;
  }

  /** What lies just before `start`, with a space between: a coefficient as in `3 x` or `3 * x`, or a sign as in `y + x`. */
  spacedOperandBefore(start = this.start): 'coefficient' | 'sign' | undefined {
    const { text } = this;
    if (text[start - 1] === ASTERISK) return 'sign';
    if (!isBlank(text[start - 1])) return undefined;
    let at = start - 2;
    while (isBlank(text[at])) at--;
    if (isNumeral(text[at]) || text[at] === ASTERISK) return 'coefficient';
    return isSign(text[at]) && text[at - 1] <= SPACE ? 'sign' : undefined;
  }

  /**
   * Whether the word text[start .. end - 1] is surely part of a formula. It is if it ends in a coefficient, as `x+2` does
   * in `x+2 y`, or if it has a plus and touches an operator, as `x+y` does in `2*x+y` and `x+y<=4`.
   */
  runsOn(start: number, end: number, hasPlus: boolean): boolean {
    const { text } = this;
    let at = end;
    while (isBlank(text[at])) at++;
    const precedesName = text[at] === ASTERISK || (at > end && IN_NAME[text[at]] === 1 && text[at] !== SLASH);
    return (
      (isNumeral(text[end - 1]) && precedesName) || (hasPlus && (isRelation(text[end]) || text[start - 1] === ASTERISK))
    );
  }

  /** The start and end of the names, numbers and signs that touch the current token, without a leading sign. */
  wholeWord(): [number, number] {
    const { text } = this;
    const isInWord = (byte: number) => IN_NAME[byte] === 1 || isSign(byte);
    let { start, end } = this;
    while (isInWord(text[start - 1])) start--;
    while (isSign(text[start])) start++;
    while (isInWord(text[end])) end++;
    return [start, end];
  }

  /** The length of the label that starts here, with its colon, or 0. Unlike a variable, it may be "12" or "a-b". */
  labelLength(): number {
    const { text, start } = this;
    const limit = Math.min(text.length, this.end + LOOK_AHEAD_BYTES);
    let at = start;
    // PuLP lets any sign into a label, as in "flour_<=_80:", and MOSEK ends that of a range with two colons.
    while (at < limit && text[at] > SPACE && text[at] !== BACKSLASH) at++;
    if (this.startsLine && this.kind !== 'end' && at > start + 1 && text[at - 1] === COLON) return at - start;
    if (this.kind !== 'name' && this.kind !== 'number') return 0;
    at = this.end;
    while (at < limit && text[at] > SPACE && text[at] !== COLON && text[at] !== BACKSLASH && !isRelation(text[at]))
      at = text[at] === OPEN ? this.afterSubscript(at) : at + 1;
    while (at < limit && isBlank(text[at])) at++;
    return text[at] === COLON ? at + (text[at + 1] === COLON ? 2 : 1) - start : 0;
  }

  /** Reads the label that starts here, if one does. */
  label(): string | undefined {
    const length = this.labelLength();
    if (length === 0) return undefined;
    const label = this.text.toString('utf8', this.start, this.start + length).replace(/\s*::?$/, '');
    this.skip(length);
    return label;
  }

  error(errorCode: string, message: string, offset = this.start): InputError {
    return new InputError(errorCode, message, placeOf(this.text, offset));
  }

  /** The current token, for a message. */
  found(): string {
    const { text, start, end } = this;
    if (this.kind === 'end') return 'the end of the file';
    return quote(text.toString('utf8', start, Math.min(end, start + LOOK_AHEAD_BYTES)));
  }

  private take(kind: LpTokenKind, end: number): void {
    this.kind = kind;
    this.end = end;
  }

  private skipSpace(): number {
    const { text } = this;
    let at = this.end;
    this.startsLine = at === 0;
    while (at < text.length) {
      const byte = text[at];
      if (byte === BACKSLASH) {
        const start = at;
        at = endOfLine(text, at);
        this.onComment(start, at);
      } else if (byte === SLASH && text[at + 1] === ASTERISK) {
        const end = text.indexOf('*/', at + 2);
        if (end < 0) throw this.error('invalid-syntax', 'This comment is never closed. End it with "*/".', at);
        this.startsLine ||= text.subarray(at, end).some(isLineEnd);
        at = end + 2;
      } else if (isSpace(byte)) {
        if (!isBlank(byte)) this.startsLine = true;
        at++;
      } else break;
    }
    return at;
  }

  /** "<" and "=<" mean "<=", and likewise the other way. */
  private scanRelation(): void {
    const { text, start } = this;
    const first = text[start];
    const second = text[start + 1];
    const isPair = second === EQUALS || (first === EQUALS && isRelation(second));
    const direction = first === EQUALS && isPair ? second : first;
    this.relation = direction === LESS ? '<=' : direction === GREATER ? '>=' : '=';
    if (first === LESS && second === MINUS && text[start + 2] === GREATER) this.take('arrow', start + 3);
    else this.take('relation', start + (isPair ? 2 : 1));
  }

  private scanNumber(): void {
    const { text, start } = this;
    let at = start;
    let digits = 0;
    let divisor = 1;
    for (; isDigit(text[at]); at++) digits = digits * 10 + (text[at] - ZERO);
    if (text[at] === POINT) {
      for (at++; isDigit(text[at]); at++, divisor *= 10) digits = digits * 10 + (text[at] - ZERO);
    }
    let isExact = at - start <= EXACT_DIGITS;
    if ((text[at] | LOWER_CASE_BIT) === LOWER_E) {
      // Without digits after it, the letter starts a name: "3eggs".
      let power = at + (isSign(text[at + 1]) ? 2 : 1);
      for (; isDigit(text[power]); isExact = false) at = ++power;
    }
    this.take('number', at);
    if (isExact) this.value = digits / divisor;
    else {
      const word = text.toString('latin1', start, at);
      this.value = takeDecimal(this.arithmetic, Number(word), word);
    }
    if (this.value === 0 && digits !== 0) {
      throw this.error('number-out-of-range', `Found ${this.found()}, expected zero or a size of at least 1e-323.`);
    }
  }

  private scanName(): void {
    const { text, start } = this;
    let at = start;
    while (at < text.length && IN_NAME[text[at]]) at = text[at] === OPEN ? this.afterSubscript(at) : at + 1;
    if (text[at] === ASTERISK && text[at - 1] === SLASH) at--;
    // A name may hold a semicolon, but one at its end is the end of a statement in another language.
    while (text[at - 1] === SEMICOLON) at--;
    this.takeName(at);
  }

  /** Takes all up to the next white space or a label's colon as a name, unless it is an operator or a number. */
  private scanSpacedName(): boolean {
    const { text, start } = this;
    // The rest of a word that was not a name, such as the number in "+3".
    if (start === this.end && text[start - 1] > SPACE) return false;
    let end = isSign(text[start]) ? start + 1 : start;
    while (isDigit(text[end])) end++;
    if (text[end] === POINT)
      do end++;
      while (isDigit(text[end]));
    if (!(text[end] > SPACE)) return false;
    while (text[end] > SPACE) end++;
    if (!isLetter(text[start]) && end - start <= LOOK_AHEAD_BYTES && NO_NAME.test(text.toString('latin1', start, end)))
      return false;
    this.takeName(text[end - 1] === COLON ? end - 1 : end);
    return true;
  }

  private takeName(end: number): void {
    const { text, start, recentNames } = this;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + text[at]) | 0;
    const slot = hash & (recentNames.length - 1);
    const recent = recentNames[slot];
    let isSame = recent.length === end - start;
    for (let at = start; isSame && at < end; at++)
      isSame = text[at] < 0x80 && text[at] === recent.charCodeAt(at - start);
    if (!isSame) recentNames[slot] = this.decode(start, end);
    this.word = recentNames[slot];
    this.take('name', end);
  }

  /** Gurobi writes any subscript between brackets, as in flow[New-York,-1]. */
  private afterSubscript(open: number): number {
    const { text } = this;
    const limit = Math.min(text.length, open + LOOK_AHEAD_BYTES);
    for (let at = open + 1; at < limit && text[at] > SPACE && text[at] !== OPEN; at++) {
      if (text[at] === CLOSE) return at + 1;
    }
    return open + 1;
  }
}
