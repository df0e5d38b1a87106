/** The passes that turn the vectors of a scaled LP into those of a verdict. Both engines' kernels export them. */
import { BASIC } from '../../model/result.js';
import {
  type Bytes,
  bit,
  copyFloats,
  type Floats,
  type Ints,
  type int,
  newFloats,
  toFloat,
} from '../../runtime/kernel-language.js';
import { sumError } from './rounding-error.js';
import { REMAINS_OF_ZERO, SOLUTION_NOISE } from './tolerances.js';

export class Unscaler {
  /** Each vector in the model's units is written here, and holds until the next. Adding 0 turns -0 into 0. */
  private readonly out: Floats;

  constructor(
    private readonly n: int,
    private readonly m: int,
    private readonly lower: Floats,
    private readonly upper: Floats,
    private readonly unit: Floats,
  ) {
    this.out = newFloats(n + m);
  }

  /** A copy in which each basic value that is within rounding error of a bound or of zero lies on it. */
  cleanPoint(value: Floats, head: Ints): Floats {
    const lower = this.lower;
    const upper = this.upper;
    const z = newFloats(this.n + this.m);
    copyFloats(z, value, this.n + this.m);
    // The limit keeps a huge value from erasing an ordinary one beside it.
    const noise = SOLUTION_NOISE * Math.min(8, largestEntry(z, this.n + this.m));
    for (let p = 0, m = this.m; p < m; p++) {
      const k = head[p];
      if (Math.abs(z[k] - lower[k]) <= noise) z[k] = lower[k];
      else if (Math.abs(z[k] - upper[k]) <= noise) z[k] = upper[k];
      else if (Math.abs(z[k]) <= noise) z[k] = 0;
    }
    return z;
  }

  withoutTinyEntries(vector: Floats, length: int): Floats {
    const clean = newFloats(length);
    const noise = Math.max(REMAINS_OF_ZERO, SOLUTION_NOISE * largestEntry(vector, length));
    for (let k = 0; k < length; k++) clean[k] = vector[k] * toFloat(bit(Math.abs(vector[k]) > noise));
    return clean;
  }

  /** Those of an optimum, where a row whose logical is basic has none. */
  cleanDuals(duals: Floats, status: Bytes): Floats {
    const y = this.withoutTinyEntries(duals, this.m);
    for (let i = 0, n = this.n, m = this.m; i < m; i++) y[i] *= toFloat(bit(status[n + i] !== BASIC));
    return y;
  }

  /** The values, and then the activities. */
  point(z: Floats): Floats {
    const out = this.out;
    const unit = this.unit;
    for (let j = 0, n = this.n; j < n; j++) out[j] = z[j] * unit[j] + 0;
    for (let k = this.n, size = k + this.m; k < size; k++) out[k] = -z[k] * unit[k] + 0;
    return out;
  }

  reducedCosts(reduced: Floats, objectiveUnit: number): Floats {
    for (let j = 0, n = this.n; j < n; j++) this.out[j] = (reduced[j] * objectiveUnit) / this.unit[j] + 0;
    return this.out;
  }

  /** Also drops a multiplier whose row lacks the side that its sign calls for. */
  multipliers(y: Floats, factor: number): Floats {
    for (let i = 0, k = this.n, m = this.m; i < m; i++, k++) {
      const lacksUpper = bit(y[i] > 0) & bit(this.upper[k] === Infinity);
      const lacksSide = lacksUpper | (bit(y[i] < 0) & bit(this.lower[k] === -Infinity));
      this.out[i] = lacksSide === 1 ? 0 : (y[i] * factor) / this.unit[k] + 0;
    }
    return this.out;
  }
}

/** The model's objective at the scaled point z, as a compensated sum. */
export function sumObjective(n: int, constant: number, cost: Floats, objectiveUnit: number, z: Floats): number {
  let high = constant;
  let low: number = 0;
  for (let j = 0; j < n; j++) {
    const term = cost[j] * z[j] * objectiveUnit;
    const next = high + term;
    low += sumError(high, term, next);
    high = next;
  }
  return high + low;
}

/** The largest absolute value, or 0. */
export function largestEntry(vector: Floats, length: int): number {
  let largest: number = 0;
  for (let k = 0; k < length; k++) if (Math.abs(vector[k]) > largest) largest = Math.abs(vector[k]);
  return largest;
}
