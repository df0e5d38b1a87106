/** Row and column factors that bring the entries near 1. All are powers of two, so scaling rounds nothing. */

import type { Model } from '../../../model/model.js';
import { floats, ints } from '../../../runtime/arena.js';
import { NEGLIGIBLE_IN_SCALING } from '../../lp/tolerances.js';
import { SPARSE_KERNEL, type SparseWorkspace } from '../workspace.js';
import { sizeOf, sumExponents } from './exponents.js';

export interface Scaling {
  /** The scaled entry is row[i] * a_ij * column[j]. */
  readonly row: Float64Array;
  readonly column: Float64Array;
  /** The scaled cost is cost * c_j * column[j]. */
  readonly cost: number;
}

/** A row or column needs this many sampled entries for its mean exponent to be trusted. */
const LONG_LINE = 16;
/** Mean exponents that differ by no more than this need no scaling against each other. */
const ALIKE = 3;

/** `home` is the workspace that holds the model's matrix, if one does. The factors are then arrays of that workspace. */
export function chooseScaling(model: Model, home?: SparseWorkspace): Scaling {
  const [m, n] = [model.rowLower.length, model.cost.length];
  const kept = withoutNegligibleEntries(model);
  const { start, index, value } = kept.matrix;
  const uniform = uniformExponent(kept);
  const bytes = 12 * value.length + 48 * (n + m);
  const space = home ?? (uniform === undefined ? SPARSE_KERNEL.openIfWorthCopying(bytes) : SPARSE_KERNEL.inJavaScript);
  const { kernel, floatsOf, intsOf } = space;
  // Entries that are near 1 already need not even be copied.
  const column = floatsOf(floats(n).fill(uniform === undefined || Math.abs(uniform) <= ALIKE ? 0 : -uniform));
  const row = floatsOf(floats(m));
  if (uniform === undefined) kernel.balance(n, m, intsOf(start), intsOf(index), floatsOf(value), row, column);
  const bounds = new kernel.MeanExponent();
  kernel.addBounds(bounds, m, floatsOf(model.rowLower), floatsOf(model.rowUpper), row, 1);
  kernel.addBounds(bounds, n, floatsOf(model.columnLower), floatsOf(model.columnUpper), column, -1);
  const cost = kernel.takeFactors(bounds, n, m, floatsOf(model.cost), row, column);
  return { row: space.floats(row, m), column: space.floats(column, n), cost };
}

/**
 * An entry such as the tail of a distribution, 1e-60 among numbers near 1, would pull its row and column so far that the
 * entries which matter fall below the tolerances. So the factors are chosen without the entries that are negligible in
 * both their row, with its sides, and their column, with its cost.
 */
function withoutNegligibleEntries(model: Model): Model {
  const { start, index, value } = model.matrix;
  const n = model.cost.length;
  let smallest = Infinity;
  for (let e = 0, end = start[n]; e < end; e++) if (Math.abs(value[e]) < smallest) smallest = Math.abs(value[e]);
  if (smallest >= NEGLIGIBLE_IN_SCALING) return model;

  const inRow = model.rowLower.map((lower, i) => Math.max(sizeOf(lower), sizeOf(model.rowUpper[i])));
  for (let e = 0; e < start[n]; e++) inRow[index[e]] = Math.max(inRow[index[e]], Math.abs(value[e]));
  const kept = { start: ints(n + 1), index: ints(start[n]), value: floats(start[n]) };
  let count = 0;
  for (let j = 0; j < n; j++) {
    let inColumn = Math.abs(model.cost[j]);
    for (let e = start[j]; e < start[j + 1]; e++) inColumn = Math.max(inColumn, Math.abs(value[e]));
    for (let e = start[j]; e < start[j + 1]; e++) {
      if (Math.abs(value[e]) < NEGLIGIBLE_IN_SCALING * Math.min(1, inColumn, inRow[index[e]])) continue;
      kept.index[count] = index[e];
      kept.value[count++] = value[e];
    }
    kept.start[j + 1] = count;
  }
  return { ...model, matrix: kept };
}

/**
 * The typical exponent of a dense model whose rows and columns are all of one size, judged from a sample. Undefined for
 * any other model.
 */
function uniformExponent({ matrix: { start, index, value }, cost, rowLower }: Model): number | undefined {
  const [m, n] = [rowLower.length, cost.length];
  const step = Math.min(8, Math.floor(Math.min(m, n) / (2 * LONG_LINE)));
  if (step === 0 || 2 * start[n] < m * n) return undefined;
  const [sums, counts] = [floats(n + m), ints(n + m)];
  sumExponents(n, start, index, value, step, sums, counts);
  return commonExponent(sums, counts, n, n + m) === undefined ? undefined : commonExponent(sums, counts, 0, n);
}

/** The mean exponent that a range of lines share, or undefined if they differ or one is too short to tell. */
function commonExponent(sums: Float64Array, counts: Int32Array, from: number, to: number): number | undefined {
  let least = Infinity;
  let most = -Infinity;
  for (let line = from; line < to; line++) {
    if (counts[line] < LONG_LINE) return undefined;
    least = Math.min(least, sums[line] / counts[line]);
    most = Math.max(most, sums[line] / counts[line]);
  }
  return most - least <= ALIKE ? (least + most) / 2 : undefined;
}
