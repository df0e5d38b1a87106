/**
 * Scans plain lines, which make up nearly all of a file: a name, and one or two pairs of a known row and a decimal
 * number. It stops before any other line, and so has no errors of its own. Lines in a row with one name are a group.
 */

import {
  type Bytes,
  type Floats,
  type Ints,
  type int,
  newBytes,
  newFloats,
  newInts,
  toFloat,
} from '../../runtime/kernel-language.js';
import { SHORT_DIGITS } from '../arithmetic.js';
import {
  ASTERISK,
  CARRIAGE_RETURN,
  LINE_FEED,
  LOWER_CASE_BIT,
  LOWER_E,
  MINUS,
  PLUS,
  POINT,
  SPACE,
  TAB,
  ZERO,
} from '../ascii.js';
import { isName, type NameTable, UNKNOWN } from './name-table.js';

const MOST_FIELDS = 5;
/** A double holds the powers of ten up to this one exactly, so one operation rounds a short number correctly. */
const EXACT_POWER = 22;
/** Within these limits a number can neither overflow nor vanish. */
const LONGEST_NUMBER = 64;
const LARGEST_EXPONENT = 200;
/** Stands for a sound number that the caller must convert. */
const LONG: number = Infinity;

/** The cells of `counts`. */
export const LINES = 0;
export const GROUPS = 1;
export const ENTRIES = 2;
export const NAME_BYTES = 3;
export const LONG_NUMBERS = 4;
export const COUNTS = 5;

/** A pair takes four bytes or more. */
export function mostPairs(windowBytes: int): int {
  return (windowBytes >> 2) + 1;
}

export class EntryScanner {
  /** A window on the file. */
  readonly text: Bytes;
  /** The model's rows, and then the objective. */
  readonly rows: NameTable;
  readonly counts: Ints = newInts(COUNTS);
  /** The groups' names, each followed by a line feed. */
  readonly names: Bytes;
  /** By group: where its entries end, and where it names the objective, if it does, or 0. */
  readonly end: Ints;
  readonly objectiveOffset: Ints;
  /** By entry: its row, and where the file names that. */
  readonly row: Ints;
  readonly offset: Ints;
  /** By entry, and from `mostPairs` on the objective's by group. */
  readonly numbers: Floats;
  /** Three cells for each long number: its place in `numbers`, and its start and end in the file. */
  readonly long: Ints;
  private readonly objective: int;
  private readonly pairs: int;
  private readonly powers: Floats = newFloats(EXACT_POWER + 1);
  /** Of the present line's fields. */
  private readonly starts: Ints = newInts(MOST_FIELDS);
  private readonly ends: Ints = newInts(MOST_FIELDS);
  private lastName: int = 0;
  private origin: int = 0;

  constructor(windowBytes: int, rows: NameTable, objective: int) {
    const pairs = mostPairs(windowBytes);
    this.text = newBytes(windowBytes + 1);
    this.rows = rows;
    this.names = newBytes(windowBytes);
    this.end = newInts(pairs);
    this.objectiveOffset = newInts(pairs);
    this.row = newInts(pairs);
    this.offset = newInts(pairs);
    this.numbers = newFloats(2 * pairs);
    this.long = newInts(3 * pairs);
    this.objective = objective;
    this.pairs = pairs;
    for (let power = 0; power <= EXACT_POWER; power++) this.powers[power] = power > 0 ? 10 * this.powers[power - 1] : 1;
  }

  /** The window holds `length` bytes, from the file's offset `origin` on. Returns where the last line taken ends. */
  scan(from: int, length: int, origin: int): int {
    const text = this.text;
    text[length] = LINE_FEED;
    this.origin = origin;
    for (let cell = 0; cell < COUNTS; cell++) this.counts[cell] = 0;
    let end = from;
    for (let at = from; text[at] !== ASTERISK; at++) {
      let fields = 0;
      while (true) {
        while (text[at] === SPACE || text[at] === TAB) at++;
        if (text[at] < SPACE || fields === MOST_FIELDS) break;
        this.starts[fields] = at;
        while (text[at] > SPACE) at++;
        this.ends[fields++] = at;
      }
      if (at === length || (text[at] !== LINE_FEED && text[at] !== CARRIAGE_RETURN)) break;
      if (fields === 0) continue;
      if ((fields !== 3 && fields !== MOST_FIELDS) || !this.takeLine(fields)) break;
      this.counts[LINES] += 1;
      end = at;
    }
    return end;
  }

  /** Takes all of the line, or nothing. */
  private takeLine(fields: int): boolean {
    const first = this.rows.find(this.text, this.starts[1], this.ends[1]);
    const firstNumber = this.numberIn(2);
    const second = fields === 3 ? UNKNOWN : this.rows.find(this.text, this.starts[3], this.ends[3]);
    const secondNumber: number = fields === 3 ? 0 : this.numberIn(4);
    if (first === UNKNOWN || first === second || (fields > 3 && second === UNKNOWN)) return false;
    if (!(firstNumber <= LONG && secondNumber <= LONG)) return false;
    const group = this.counts[GROUPS] - 1;
    if (group < 0 || !isName(this.names, this.lastName, this.text, this.starts[0], this.ends[0])) this.beginGroup();
    else if (this.objectiveOffset[group] > 0 && (first === this.objective || second === this.objective)) return false;
    this.takePair(1, first, firstNumber);
    if (fields > 3) this.takePair(3, second, secondNumber);
    return true;
  }

  private beginGroup(): void {
    const counts = this.counts;
    let end = counts[NAME_BYTES];
    this.lastName = end;
    for (let at = this.starts[0]; at < this.ends[0]; at++) this.names[end++] = this.text[at];
    this.names[end] = LINE_FEED;
    counts[NAME_BYTES] = end + 1;
    this.objectiveOffset[counts[GROUPS]] = 0;
    counts[GROUPS] += 1;
  }

  private takePair(field: int, row: int, value: number): void {
    const counts = this.counts;
    const group = counts[GROUPS] - 1;
    const place = row === this.objective ? this.pairs + group : counts[ENTRIES];
    if (row === this.objective) this.objectiveOffset[group] = this.origin + this.starts[field];
    else {
      this.row[place] = row;
      this.offset[place] = this.origin + this.starts[field];
      counts[ENTRIES] += 1;
    }
    this.end[group] = counts[ENTRIES];
    this.numbers[place] = value;
    if (value !== LONG) return;
    const cell = 3 * counts[LONG_NUMBERS];
    this.long[cell] = place;
    this.long[cell + 1] = this.origin + this.starts[field + 1];
    this.long[cell + 2] = this.origin + this.ends[field + 1];
    counts[LONG_NUMBERS] += 1;
  }

  /** The field's value or LONG, and NaN if it is no plain number. */
  private numberIn(field: int): number {
    const text = this.text;
    const start = this.starts[field];
    const end = this.ends[field];
    const first = afterSign(text, start);
    let at = first;
    let point = -1;
    let digits: number = 0;
    for (; isDigit(text[at]) || (text[at] === POINT && point < 0); at++) {
      if (text[at] === POINT) point = at;
      else digits = 10 * digits + toFloat(text[at] - ZERO);
    }
    if (at - first === (point < 0 ? 0 : 1) || end - start > LONGEST_NUMBER) return NaN;
    let power = point < 0 ? 0 : point + 1 - at;
    if ((text[at] | LOWER_CASE_BIT) === LOWER_E) {
      const sign = text[at + 1] === MINUS ? -1 : 1;
      let exponent = 0;
      at = afterSign(text, at + 1);
      if (at === end) return NaN;
      for (; isDigit(text[at]) && exponent <= LARGEST_EXPONENT; at++) exponent = 10 * exponent + text[at] - ZERO;
      if (exponent > LARGEST_EXPONENT) return NaN;
      power += sign * exponent;
    }
    if (at < end) return NaN;
    if (end - start > SHORT_DIGITS || power > EXACT_POWER || power < -EXACT_POWER) return LONG;
    const size = power < 0 ? digits / this.powers[-power] : digits * this.powers[power];
    return text[start] === MINUS ? 0 - size : size;
  }
}

function isDigit(byte: int): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function afterSign(text: Bytes, at: int): int {
  return text[at] === PLUS || text[at] === MINUS ? at + 1 : at;
}
