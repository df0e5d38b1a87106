/** Compensated sums: the error of each stays near one rounding of its magnitude, however many terms it has. */
import type { Model } from '../model/model.js';
import { IN_JAVASCRIPT, type Passes } from './passes.js';

export interface Sums {
  readonly total: Float64Array;
  readonly magnitude: Float64Array;
}

export interface RowSums extends Sums {
  /** The largest coefficient of any variable that is not zero. */
  readonly largestCoefficient: number;
}

/** Arrays for the sums of so many lines, together with the passes that may write to them. */
export interface Scratch extends Sums {
  readonly passes: Passes;
  readonly low: Float64Array;
  /** Long enough for all rows or all columns. */
  readonly list: Int32Array;
}

export function scratchFor({ cost, rowLower }: Model, lines: 'rows' | 'columns', passes = IN_JAVASCRIPT): Scratch {
  const { length } = lines === 'rows' ? rowLower : cost;
  const [total, magnitude, low] = [length, length, lines === 'rows' ? length : 0].map((cells) => passes.floats(cells));
  return { passes, total, magnitude, low, list: passes.ints(Math.max(cost.length, rowLower.length)) };
}

/** A x. */
export function rowSums(model: Model, x: Float64Array, scratch = scratchFor(model, 'rows')): RowSums {
  const { start, index, value } = model.matrix;
  const { passes, total, magnitude, low } = scratch;
  const largestCoefficient = passes.run.sumRows(x.length, total.length, start, index, value, x, total, magnitude, low);
  return { total, magnitude, largestCoefficient };
}

/** A'y. */
export function columnSums(model: Model, y: Float64Array, scratch = scratchFor(model, 'columns')): Sums {
  const { start, index, value } = model.matrix;
  const { passes, total, magnitude, list } = scratch;
  passes.run.sumColumns(total.length, y.length, start, index, value, y, total, magnitude, list);
  return { total, magnitude };
}
