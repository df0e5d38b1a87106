/**
 * Sums of products to about 32 digits, with a bound on their own error. They take each number of the model as the
 * decimal that its file wrote, so 0.1 + 0.2 - 0.3 is zero here.
 */
import { sumError } from './kernel.js';
import { UNIT } from './rounding.js';

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The leading 26 bits of a number (Veltkamp). NaN past about 1e300, so that no check passes on such a product. */
function upperHalf(value: number): number {
  const scaled = (2 ** 27 + 1) * value;
  return scaled - (scaled - value);
}

/** a * b less its rounded value, exactly (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** A number with a fractional part and more digits than this was probably rounded when it was written. */
const FEW_DIGITS = 11;

/**
 * The decimal digits / power that was read as this double. At most one decimal of up to 15 digits rounds to any double,
 * so it can be recovered. Undefined where there is none with 1 to 22 places.
 */
export function decimalOf(value: number, mostDigits = 15): { digits: number; power: number } | undefined {
  const places = Math.min(22, mostDigits - 1 - Math.floor(Math.log10(Math.abs(value))));
  if (!(places >= 1)) return undefined;
  const power = POWERS_OF_TEN[places];
  const digits = Math.round(value * power);
  return digits / power === value ? { digits, power } : undefined;
}

export function isRounded(value: number): boolean {
  return !Number.isInteger(value) && !decimalOf(value, FEW_DIGITS);
}

/** What a decimal lost when it was read as this double. A double that is no short decimal is taken as it is. */
export function lostInReading(value: number): number {
  const decimal = Number.isInteger(value) ? undefined : decimalOf(value);
  if (!decimal) return 0;
  const { digits, power } = decimal;
  return (digits - value * power - productError(value, power)) / power;
}

export class PreciseSum {
  private high = 0;
  private low = 0;
  private dropped = 0;

  /** Adds a number of the model times the factor `high + low`. */
  add(written: number, high: number, low = 0): void {
    if (written !== 0 && high !== 0) this.addDecimal(written, lostInReading(written), high, low);
  }

  /** The same, for a caller that knows what was lost in reading the number. */
  addDecimal(written: number, lost: number, high: number, low: number): void {
    this.addProduct(written, high);
    if (low !== 0) this.addProduct(written, low);
    if (lost === 0) return;
    this.addExactly(lost * high);
    this.dropped += 4 * UNIT * Math.abs(lost * high);
  }

  get total(): number {
    return this.high + this.low;
  }

  /** What rounding `total` to a double left out. */
  get rest(): number {
    return sumError(this.high, this.low);
  }

  /** How far the true sum may be from `total + rest`. */
  get error(): number {
    return this.dropped;
  }

  private addProduct(a: number, b: number): void {
    this.addExactly(a * b);
    this.addExactly(productError(a, b));
  }

  private addExactly(term: number): void {
    const carry = sumError(this.high, term);
    this.high += term;
    this.dropped += Math.abs(sumError(this.low, carry));
    this.low += carry;
  }
}
