/**
 * The point, edges and duals of one basis to about 30 digits, for the decimals as written. Residuals are summed in
 * twice the working precision, and the basis is used only to solve for corrections (FTRAN and BTRAN).
 */

import { AT_LOWER, AT_UPPER, BASIC } from '../../model/result.js';
import { floats, floatsBy } from '../../runtime/arena.js';
import type { Lp } from '../lp/lp.js';
import { Random } from '../lp/random.js';
import { productError, sumError } from '../lp/rounding-error.js';
import { type BasisView, largestOf } from '../lp/run.js';
import { PRECISE } from '../lp/tolerances.js';
import { type Bounds, type DecimalLp, type DoubleDoubles, exactly } from './decimal-lp.js';

const MOST_PASSES = 40;
/** One sample of a sensitivity can be small by chance; the larger of two rarely is. */
const SAMPLES = 2;

/** A number for each variable. */
export interface PreciseVector extends DoubleDoubles {
  /**
   * About how far each entry moves if every number of the model changes by a relative amount of 1. That tells a small
   * true value from a zero with rounding error, whatever the units. A solve with a random right-hand side of the size of
   * each equation's terms estimates it for all entries at once (Kenney and Laub, 1994).
   */
  readonly sensitivity: Float64Array;
  /** The error that the last correction may have left in any entry. */
  readonly error: number;
  /** False if the basis is singular to working precision. */
  readonly converged: boolean;
}

/** Whether `amount`, at entry k, could be a zero if the model's numbers are uncertain by this relative amount. */
export function isNoise(vector: PreciseVector, k: number, amount: number, uncertainty: number): boolean {
  return Math.abs(amount) <= uncertainty * vector.sensitivity[k] + vector.error;
}

/** The vector in doubles, with zero for each entry that could be one. */
export function withoutNoise(vector: PreciseVector, uncertainty: number): Float64Array {
  const { high } = vector;
  return floatsBy(high.length, (k) => (isNoise(vector, k, high[k], uncertainty) ? 0 : high[k]));
}

/** a[k] - b[k], rounded once. */
export function difference(a: DoubleDoubles, b: DoubleDoubles, k: number): number {
  return a.high[k] - b.high[k] + (a.low[k] - b.low[k]);
}

/** sum[i] += a[e] * x[k]. The two parts of the sum are left to overlap. */
export function addProduct(sum: DoubleDoubles, i: number, a: DoubleDoubles, e: number, x: DoubleDoubles, k: number) {
  const term = a.high[e] * x.high[k];
  const next = sum.high[i] + term;
  const smallTerms = productError(a.high[e], x.high[k], term) + a.high[e] * x.low[k] + a.low[e] * x.high[k];
  sum.low[i] += sumError(sum.high[i], term, next) + smallTerms;
  sum.high[i] = next;
}

/** Adds to x[k], and leaves in `high` the double nearest to the result. */
function add({ high, low }: DoubleDoubles, k: number, amount: number): void {
  const rounded = high[k] + amount;
  const rest = low[k] + sumError(high[k], amount, rounded);
  high[k] = rounded + rest;
  low[k] = sumError(rounded, rest, high[k]);
}

/** A square system whose unknowns are some entries of a vector. */
interface System {
  /** The entry that each unknown is. */
  readonly entryOf: (unknown: number) => number;
  readonly writeResiduals: (residual: Float64Array) => void;
  /** The summed sizes of each equation's terms. */
  readonly magnitudes: () => Float64Array;
  readonly solve: (v: Float64Array) => void;
  /** Is shown each sample of how the unknowns move with the model's numbers. */
  readonly onSample?: (change: Float64Array) => void;
}

export class PreciseSolver {
  private readonly work: Float64Array;

  constructor(
    private readonly decimals: DecimalLp,
    private readonly state: BasisView,
  ) {
    this.work = floats(decimals.lp.m);
  }

  /** The solution of [A I] z = 0 with the nonbasic variables on these bounds. */
  point(bounds: Bounds): PreciseVector {
    const { status } = this.state;
    const z = exactly(floats(status.length));
    for (let k = 0; k < status.length; k++) {
      if (status[k] !== AT_LOWER && status[k] !== AT_UPPER) continue;
      const bound = status[k] === AT_LOWER ? bounds.lower : bounds.upper;
      z.high[k] = bound.high[k];
      z.low[k] = bound.low[k];
    }
    return this.solveRows(z);
  }

  /** The change of every variable when the nonbasic q moves by `direction`. */
  edge(q: number, direction: number): PreciseVector {
    const edge = exactly(floats(this.state.status.length));
    edge.high[q] = direction;
    return this.solveRows(edge);
  }

  /**
   * d = cost - [A I]'y, where B'y = cost_B. If the logicals have no cost, their entries are -y. The unknowns here are
   * those entries, -y, so that one vector holds all.
   */
  reducedCosts(cost: DoubleDoubles): PreciseVector {
    const { n, matrix } = this.decimals.lp;
    const { start, index, value } = matrix;
    const { head, status } = this.state;
    const d = exactly(floats(status.length));
    const columnMagnitude = floats(n);
    const price = (j: number): void => {
      d.high[j] = cost.high[j];
      d.low[j] = cost.low[j];
      let magnitude = Math.abs(cost.high[j]);
      for (let e = start[j], end = start[j + 1]; e < end; e++) {
        const logical = n + index[e];
        if (d.high[logical] === 0) continue;
        addProduct(d, j, this.decimals.entries, e, d, logical);
        magnitude += Math.abs(value[e] * d.high[logical]);
      }
      columnMagnitude[j] = magnitude;
      add(d, j, 0);
    };
    // The duals of nearly dependent rows move far, but together, so their changes are priced with their signs.
    const columnChange = floats(n);
    const priceChange = (change: Float64Array): void => {
      for (let j = 0; j < n; j++) {
        let sum = 0;
        for (let e = start[j], end = start[j + 1]; e < end; e++) sum += value[e] * change[index[e]];
        columnChange[j] = Math.max(columnChange[j], Math.abs(sum));
      }
    };
    const result = this.refine(d, {
      entryOf: (i) => n + i,
      writeResiduals: (residual) => {
        for (let p = 0; p < head.length; p++) {
          const k = head[p];
          if (k < n) price(k);
          residual[p] = k < n ? d.high[k] : cost.high[k] + d.high[k] + d.low[k];
        }
      },
      magnitudes: () =>
        floatsBy(head.length, (p) => (head[p] < n ? columnMagnitude[head[p]] : Math.abs(cost.high[head[p]]))),
      solve: (v) => this.state.btran(v),
      onSample: priceChange,
    });
    for (let j = 0; j < n; j++) {
      d.high[j] = d.low[j] = 0;
      if (status[j] === BASIC) continue;
      price(j);
      result.sensitivity[j] = columnMagnitude[j] + columnChange[j];
    }
    for (const k of head) if (k >= n) [d.high[k], d.low[k]] = [-cost.high[k], 0];
    return result;
  }

  private solveRows(z: DoubleDoubles): PreciseVector {
    const { n, m, matrix } = this.decimals.lp;
    const { head } = this.state;
    const low = floats(m);
    return this.refine(z, {
      entryOf: (p) => head[p],
      writeResiduals: (high) => {
        const sums = { high, low };
        high.set(z.high.subarray(n));
        low.set(z.low.subarray(n));
        for (let j = 0; j < n; j++) {
          if (z.high[j] === 0) continue;
          for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
            addProduct(sums, matrix.index[e], this.decimals.entries, e, z, j);
          }
        }
        for (let i = 0; i < m; i++) high[i] += low[i];
      },
      magnitudes: () => rowMagnitudes(this.decimals.lp, z.high),
      solve: (v) => this.state.ftran(v),
    });
  }

  /** Corrects x until the corrections are negligible or stop shrinking. */
  private refine(x: DoubleDoubles, { entryOf, writeResiduals, magnitudes, solve, onSample }: System): PreciseVector {
    const { work } = this;
    let correction = Infinity;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      writeResiduals(work);
      solve(work);
      for (let u = 0; u < work.length; u++) if (work[u] !== 0) add(x, entryOf(u), -work[u]);
      const before = correction;
      correction = largestOf(work);
      if (correction <= PRECISE.rounding * largestOf(x.high) || !(correction < before / 2)) break;
    }
    const sensitivity = floats(x.high.length);
    const [magnitude, random] = [magnitudes(), new Random()];
    for (let sample = 0; sample < SAMPLES; sample++) {
      for (let i = 0; i < work.length; i++) work[i] = magnitude[i] * (2 * random.next() - 1);
      solve(work);
      onSample?.(work);
      for (let u = 0; u < work.length; u++)
        sensitivity[entryOf(u)] = Math.max(sensitivity[entryOf(u)], Math.abs(work[u]));
    }
    const converged = correction <= PRECISE.converged * largestOf(x.high);
    return { high: x.high, low: x.low, sensitivity, error: PRECISE.errorLeft * correction, converged };
  }
}

/** Sum(|a_ij z_j|) for each row. */
export function rowMagnitudes({ n, m, matrix }: Lp, z: Float64Array): Float64Array {
  const { start, index, value } = matrix;
  const magnitude = floats(m);
  for (let j = 0; j < n; j++) {
    if (z[j] === 0) continue;
    for (let e = start[j], end = start[j + 1]; e < end; e++) magnitude[index[e]] += Math.abs(value[e] * z[j]);
  }
  return magnitude;
}
