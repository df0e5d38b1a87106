/**
 * A vector in doubles can meet a set of equations to the last digit although they have no solution near it, or none at
 * all. So the lines that a proof holds to their limits are eliminated with exact residues. The independent ones have an
 * exact solution, and how it responds to rounding error tells how far from the vector it lies (Kenney and Laub, 1994).
 * Each of the others follows from those exactly, or is left for the caller to judge.
 */
import { Elimination } from './elimination.js';
import { sumError } from './kernel.js';
import type { Lines, PreciseVector } from './lines.js';
import { isRounded } from './precise-sum.js';
import { lessProduct, residueOf } from './residues.js';
import { NOISE, PRECISE_NOISE, SUM_ERROR } from './rounding.js';
import type { Sums } from './sums.js';

/** A line follows from others in doubles if elimination leaves no term above this part of its magnitude. */
const DEPENDENT = 2 ** -38;

/** If rounding error could move an entry by more than this part of its size, doubles cannot tell where it lies. */
const LARGEST_ERROR = 2 ** -3;

/** An estimate from random samples can be small by chance, so it is multiplied by this. */
const SAFETY = 16;
const SAMPLES = 2;

const MOST_ROUNDS = 20;

/** In multiplications. It is enough for a dense system of 1,800 equations. */
const MOST_WORK = 2e9;

export interface TightSystem {
  readonly lines: Lines;
  readonly vector: PreciseVector;
  /** The size of each entry that may change, and 0 for one that is a number of the model. */
  readonly weights: Float64Array;
  /** Those of the lines at the vector. */
  readonly sums: Sums;
  /** The number that each tight line should equal. */
  readonly limits: ReadonlyMap<number, number>;
}

/** Stands for an exact solution of the independent lines, from which no entry differs by more than `error` of its size. */
export interface NearSolution {
  readonly vector: PreciseVector;
  readonly error: number;
}

export class TightLines {
  /** The lines that follow from the others in doubles, but not exactly. The solution misses them by a tiny amount. */
  readonly missed: number[] = [];
  private readonly system: TightSystem;
  private readonly elimination: Elimination;
  private isComplete = true;
  private errorAsGiven: number | undefined;

  constructor(system: TightSystem) {
    const { lines, weights, sums, limits } = system;
    const { start, index } = lines.entries;
    const uses = new Int32Array(weights.length);
    // While an unknown has one use left, this is that line.
    const lastUse = new Int32Array(weights.length);
    for (const k of limits.keys()) {
      for (let e = start[k]; e < start[k + 1]; e++) {
        uses[index[e]]++;
        lastUse[index[e]] ^= k;
      }
    }
    this.system = system;
    this.elimination = new Elimination(lines, weights, uses);

    // Lines are taken from the end: first any that is alone in using an unknown, since that causes no fill, and else the
    // shortest. A line that visibly misses its limit comes last, so that it is the one left over.
    const isMissed = (k: number): boolean => Math.abs(this.missAt(k)) > SUM_ERROR * sums.magnitude[k];
    const order = new Int32Array(sums.total.length);
    for (const k of limits.keys()) order[k] = start[k + 1] - start[k] + (isMissed(k) ? weights.length : 0);
    const waiting = [...limits.keys()].sort((a, b) => order[b] - order[a]);
    for (let j = 0; j < uses.length; j++) if (uses[j] === 1 && weights[j] > 0) waiting.push(lastUse[j]);
    const taken = new Uint8Array(sums.total.length);
    for (let k = waiting.pop(); k !== undefined && this.isComplete; k = waiting.pop()) {
      if (taken[k]) continue;
      taken[k] = 1;
      for (let e = start[k]; e < start[k + 1]; e++) {
        const j = index[e];
        lastUse[j] ^= k;
        if (--uses[j] === 1 && weights[j] > 0) waiting.push(lastUse[j]);
      }
      if (this.elimination.add(k, DEPENDENT * sums.magnitude[k], this.sideOf(k)) === 'nearly') this.missed.push(k);
      this.isComplete = this.elimination.work <= MOST_WORK;
    }
  }

  get rank(): number {
    return this.elimination.rank;
  }

  /** Whether a number of these lines has so many digits that it was probably rounded. */
  get hasRoundedNumbers(): boolean {
    const { lines, vector, weights, limits } = this.system;
    const { start, index, value } = lines.entries;
    for (const [k, limit] of limits) {
      if (isRounded(limit)) return true;
      for (let e = start[k]; e < start[k + 1]; e++) {
        const entry = vector.high[index[e]];
        if (entry !== 0 && (isRounded(value[e]) || (weights[index[e]] === 0 && isRounded(entry)))) return true;
      }
    }
    return false;
  }

  /** The vector as it was given. Undefined if no solution is known to lie near it. */
  asGiven(): NearSolution | undefined {
    this.errorAsGiven ??= this.errorFrom((k) => Math.abs(this.missAt(k)) + NOISE * this.system.sums.magnitude[k]);
    const error = this.errorAsGiven;
    return this.isComplete && error <= LARGEST_ERROR ? { vector: this.system.vector, error } : undefined;
  }

  /** The vector after iterative refinement to about 30 digits. */
  refined(): NearSolution | undefined {
    if (!this.asGiven()) return undefined;
    const { lines, vector: given, sums, limits } = this.system;
    const high = given.high.slice();
    const low = given.low?.slice() ?? new Float64Array(high.length);
    const vector = { high, low };
    for (let round = 0; round < MOST_ROUNDS; round++) {
      let hasConverged = true;
      const shortOfLimit = (k: number): number => {
        const { total } = lines.residual(k, vector, limits.get(k) ?? 0);
        hasConverged &&= Math.abs(total) <= PRECISE_NOISE * sums.magnitude[k];
        return -total;
      };
      this.elimination.solve(shortOfLimit, (j, change) => {
        const rest = low[j] + change;
        [high[j], low[j]] = [high[j] + rest, sumError(high[j], rest)];
      });
      if (hasConverged) return { vector, error: this.errorFrom((k) => PRECISE_NOISE * sums.magnitude[k]) };
    }
    return undefined;
  }

  private missAt(k: number): number {
    return this.system.sums.total[k] - (this.system.limits.get(k) ?? 0);
  }

  /** The residue of line k's limit, less the terms of the entries that may not change. */
  private sideOf(k: number): number {
    const { lines, vector, weights, limits } = this.system;
    const { start, index } = lines.entries;
    let side = residueOf(limits.get(k) ?? 0);
    for (let e = start[k]; e < start[k + 1]; e++) {
      const entry = vector.high[index[e]];
      if (entry !== 0 && weights[index[e]] === 0) side = lessProduct(side, lines.residueAt(e), residueOf(entry));
    }
    return side;
  }

  /** The largest relative change of an entry when each line is off by about `size(k)`, in either direction. */
  private errorFrom(size: (k: number) => number): number {
    const { weights } = this.system;
    let seed = 1;
    let largest = 0;
    const randomMiss = (k: number): number => {
      seed = (Math.imul(seed, 0x2c9277b5) + 0x6c8e9cf5) | 0;
      return size(k) * (seed / 2 ** 31 + Math.sign(seed)) * 0.5;
    };
    for (let sample = 0; sample < SAMPLES; sample++) {
      this.elimination.solve(randomMiss, (j, change) => {
        largest = Math.max(largest, Math.abs(change) / weights[j]);
      });
    }
    return SAFETY * largest;
  }
}

/** The scenarios of a sweep are often infeasible for the same reason, so the last few eliminations are kept. */
const MOST_KEPT = 8;
const keptFor = new WeakMap<Lines, { vector: Float64Array; cancelled: readonly number[]; tight: TightLines }[]>();

/** The lines that multipliers or a ray should make zero. */
export function cancellation(lines: Lines, given: Float64Array, sums: Sums, cancelled: readonly number[]): TightLines {
  const kept = keptFor.get(lines) ?? [];
  const known = kept.find((entry) => areEqual(entry.vector, given) && areEqual(entry.cancelled, cancelled));
  if (known) return known.tight;
  const vector = given.slice();
  const tight = new TightLines({
    lines,
    vector: { high: vector },
    weights: vector.map(Math.abs),
    sums: { total: sums.total.slice(), magnitude: sums.magnitude.slice() },
    limits: new Map(cancelled.map((k) => [k, 0])),
  });
  keptFor.set(lines, [{ vector, cancelled, tight }, ...kept.slice(0, MOST_KEPT - 1)]);
  return tight;
}

function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  let k = 0;
  while (k < a.length && a[k] === b[k]) k++;
  return k === a.length && k === b.length;
}
