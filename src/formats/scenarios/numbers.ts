/** The numbers in a table's cells. */

import { parseFraction, shortestDecimal } from '../../model/fraction.js';
import { InputError } from '../../model/input-error.js';
import { SHORT_DIGITS } from '../arithmetic.js';
import { isDigit, MINUS, POINT, ZERO } from '../ascii.js';
import { ENCODING_ADVICE, isUndecoded } from '../encoding/decode.js';
import { shortDecimal } from '../sx/decimal.js';
import { type Mark, type Spelled, spelledNumber } from '../sx/spelling.js';
import { quote } from '../text.js';

/** Most cells are like this. */
const PLAIN = /^-?\d+(?:\.\d+)?$/;
/** In a number such as 1.234, the point may set off thousands. */
const THREE_DECIMALS = /^-?[1-9]\d{0,2}\.\d{3}$/;
const INFINITY = /^([-+\u2212]?)\s*(?:inf(?:inity)?|∞)$/i;
/** A spreadsheet saves a price as it shows it. */
const CURRENCY_SIGN = /(?<=^[-+]?)\p{Sc}\s*|\s?\p{Sc}$/u;

function spelled(cell: string): Spelled | undefined {
  if (THREE_DECIMALS.test(cell)) return { value: Number(cell), plain: cell, ambiguousMark: '.' };
  const sign = INFINITY.exec(cell)?.[1];
  if (sign !== undefined) return { value: sign === '' || sign === '+' ? Infinity : -Infinity, plain: cell };
  return spelledNumber(cell.replace(CURRENCY_SIGN, ''));
}

/** As `Number` for a short cell that is `PLAIN`, in a fraction of the time. NaN for any other. */
function shortPlainValue(cell: string, mayHavePoint: boolean): number {
  const start = cell.charCodeAt(0) === MINUS ? 1 : 0;
  const last = cell.length - 1;
  if (last < start || last >= SHORT_DIGITS) return Number.NaN;
  let digits = 0;
  let point = last;
  for (let at = start; at <= last; at++) {
    const code = cell.charCodeAt(at);
    if (isDigit(code)) digits = 10 * digits + (code - ZERO);
    else if (code === POINT && mayHavePoint && point === last && at > start && at < last) point = at;
    else return Number.NaN;
  }
  const size = shortDecimal(digits, point - last);
  return start === 0 ? size : 0 - size;
}

/** R writes NA for an empty cell. */
export function isEmpty(cell: string): boolean {
  return cell === '' || cell === 'NA';
}

/** Reads the cells of one table, and learns its decimal mark from those that show it, as 0,5 does and 1,000 does not. */
export class CellNumbers {
  private readonly shown = { '.': false, ',': false };
  private pointIsCertain = false;

  constructor(private readonly separator: string) {}

  /** Undefined if the cells leave a doubt. */
  get decimalMark(): Mark | undefined {
    const { '.': point, ',': comma } = this.shown;
    if (point !== comma) return point ? '.' : ',';
    // Where the comma is the decimal mark, spreadsheets separate cells by semicolons.
    return this.separator === ',' || (this.separator !== ';' && !point) ? '.' : undefined;
  }

  /** The cell's number, if it is finite, says all that the cell does, and does not depend on cells that are still to come. */
  certainValueOf(cell: string): number | undefined {
    const short = shortPlainValue(cell, this.pointIsCertain);
    if (!Number.isNaN(short)) return short;
    if (PLAIN.test(cell)) {
      if (!this.pointIsCertain) {
        if (THREE_DECIMALS.test(cell)) return undefined;
        this.shown['.'] ||= cell.includes('.');
        this.pointIsCertain = this.shown['.'] && this.separator === ',';
      }
      const value = Number(cell) + 0;
      return cell.length <= SHORT_DIGITS || String(value) === cell ? value : undefined;
    }
    const number = spelled(cell);
    if (number?.decimalMark) this.shown[number.decimalMark] = true;
    if (!number || number.ambiguousMark || !Number.isFinite(number.value)) return undefined;
    const isShort = number.plain.length <= SHORT_DIGITS && !number.plain.includes('/');
    return isShort || String(number.value) === number.plain ? number.value : undefined;
  }
}

/** Whether the number is the shortest decimal of its double, which is how exact solving will take it. */
export function isShortestDecimal({ value, plain }: Spelled): boolean {
  if (!Number.isFinite(value) || value === 0) return true;
  const [typed, taken] = [parseFraction(plain), shortestDecimal(value)];
  return typed.numerator * taken.denominator === taken.numerator * typed.denominator;
}

/** Whether the cell is what stands under a change, and not a heading. */
export function isFigure(cell = ''): boolean {
  return cell !== '' && (cell === 'NA' || /^m(?:in|ax)\S*\s/i.test(cell) || spelled(cell) !== undefined);
}

/** @throws InputError, without a place, unless the cell holds a number that can be read in only one way. */
export function numberIn(cell: string, decimalMark: Mark | undefined): Spelled {
  const number = spelled(cell);
  if (!number || Number.isNaN(number.value)) {
    const percentage = cell.endsWith('%') ? ' Write the new number itself, or a factor such as 1.1 under times:.' : '';
    const hint = isUndecoded(cell) ? ` ${ENCODING_ADVICE}` : percentage;
    const expected = number ? 'zero or a number of a size between 1e-323 and 1e308' : 'a number or an empty cell';
    throw new InputError('invalid-number', `Found ${quote(cell)}, expected ${expected}.${hint}`);
  }
  const mark = number.ambiguousMark;
  if (mark === undefined || mark === decimalMark) return number;
  const message =
    `${quote(cell)} is ambiguous: the ${mark === ',' ? 'comma' : 'point'} may be a decimal mark or a thousands ` +
    `separator. Write ${number.plain.replace('.', '')} or ${number.plain.replace('.', mark)}0.`;
  throw new InputError('ambiguous-number', message);
}
