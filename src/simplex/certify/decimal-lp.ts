/**
 * The scaled LP with its numbers as they were written. A model holds the double nearest to each decimal, and where rows
 * are nearly dependent that rounding alone can change the verdict. No two decimals of up to 15 digits share a double,
 * so such a decimal can be recovered, and kept as the double plus a small remainder.
 */
import { scaleFor } from '../../model/digits.js';
import type { Model } from '../../model/model.js';
import { floats, floatsBy, lasting } from '../../runtime/arena.js';
import { productError } from '../lp/rounding-error.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { DATA_ROUNDING, PRECISE } from '../lp/tolerances.js';

/** Each number is high + low, which holds about 32 digits. */
export interface DoubleDoubles {
  readonly high: Float64Array;
  readonly low: Float64Array;
}

export interface Bounds {
  readonly lower: DoubleDoubles;
  readonly upper: DoubleDoubles;
}

export interface DecimalLp {
  readonly lp: ScaledLp;
  /** In the order of `lp.matrix.value`. */
  readonly entries: DoubleDoubles;
  readonly cost: DoubleDoubles;
  readonly bounds: Bounds;
  /** The relative error of the numbers. It is that of a double if one is no short decimal, such as a computed third. */
  readonly uncertainty: number;
}

const MOST_DIGITS = 15;

/** (decimal - x) / x, for the short decimal whose nearest double is x. NaN if there is none. */
function relativeRemainder(x: number): number {
  if (Number.isInteger(x) || !Number.isFinite(x)) return 0;
  const scale = scaleFor(x, MOST_DIGITS);
  const product = x * scale;
  const digits = Math.round(product);
  return digits / scale === x ? (digits - product - productError(x, scale, product)) / product : Number.NaN;
}

/** The scenarios of a sweep share one LP, and most of them its matrix too. */
const lastEntries = new WeakMap<ScaledLp, { readonly of: Model['matrix']; readonly entries: Recovered }>();

interface Recovered extends DoubleDoubles {
  readonly areAllShort: boolean;
}

/** Scaling multiplies by powers of two, so a scaled number has the relative remainder of the model's own. */
function withRemainders(high: Float64Array, written: (k: number) => number): Recovered {
  const low = floats(high.length);
  let areAllShort = true;
  for (let k = 0; k < high.length; k++) {
    const remainder = relativeRemainder(written(k));
    if (Number.isNaN(remainder)) areAllShort = false;
    else if (remainder !== 0) low[k] = remainder * high[k];
  }
  return { high, low, areAllShort };
}

function entriesOf(lp: ScaledLp): Recovered {
  const { model, n, matrix, unit } = lp;
  const last = lastEntries.get(lp);
  if (last?.of === model.matrix) return last.entries;
  const { start, index, value } = matrix;
  let j = 0;
  const written = (e: number): number => {
    while (e >= start[j + 1]) j++;
    return (value[e] * unit[n + index[e]]) / unit[j];
  };
  const entries = lasting(() => withRemainders(value.subarray(0, start[n]), written));
  lastEntries.set(lp, { of: model.matrix, entries });
  return entries;
}

export function recoverDecimals(lp: ScaledLp): DecimalLp {
  const { model, n } = lp;
  const entries = entriesOf(lp);
  const cost = withRemainders(lp.cost, (k) => (k < n ? model.cost[k] : 0));
  const lower = withRemainders(lp.lower, (k) => (k < n ? model.columnLower[k] : model.rowUpper[k - n]));
  const upper = withRemainders(lp.upper, (k) => (k < n ? model.columnUpper[k] : model.rowLower[k - n]));
  // Bounds that crossed slightly were made equal in scaling.
  for (let k = 0; k < lp.lower.length; k++) if (lp.lower[k] === lp.upper[k]) upper.low[k] = lower.low[k];
  const areAllShort = [entries, cost, lower, upper].every((numbers) => numbers.areAllShort);
  const uncertainty = areAllShort ? PRECISE.rounding : DATA_ROUNDING;
  return { lp, entries, cost, bounds: { lower, upper }, uncertainty };
}

/** Doubles that are taken as they are. */
export function exactly(high: Float64Array): DoubleDoubles {
  return { high, low: floats(high.length) };
}

/** Both bounds of variable k, moved outwards by width(k). */
export function widened({ lower, upper }: Bounds, width: (k: number) => number): Bounds {
  const moved = ({ high, low }: DoubleDoubles, outwards: number): DoubleDoubles => ({
    high: floatsBy(high.length, (k) => high[k] + outwards * width(k)),
    low: floatsBy(low.length, (k) => (width(k) === 0 ? low[k] : 0)),
  });
  return { lower: moved(lower, -1), upper: moved(upper, 1) };
}
