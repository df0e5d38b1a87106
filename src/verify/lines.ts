/** The matrix seen by rows or by columns, so that one piece of code can check a point, duals, multipliers or a ray. */

import type { Model, SparseMatrix } from '../model/model.js';
import type { Passes } from './passes.js';
import { lostInReading, PreciseSum } from './precise-sum.js';
import { residueOf } from './residues.js';
import { largestOf, NEGLIGIBLE_ENTRY } from './scales.js';
import { columnSums, rowSums, type Scratch, type Sums, scratchFor } from './sums.js';

/** A vector to twice the precision of a double: entry j is high[j] + low[j]. */
export interface PreciseVector {
  readonly high: Float64Array;
  readonly low?: Float64Array;
}

export class Lines {
  /** For the sums at a proof's own vector. The next check overwrites it, so no finding may refer to it. */
  readonly scratch: Scratch;
  /** Only its matrix and its size are read. */
  private readonly model: Model;
  private readonly of: 'rows' | 'columns';
  private transposed: SparseMatrix | undefined;
  private spare: { readonly vector: Float64Array; readonly scratch: Scratch } | undefined;
  private residues: Int32Array | undefined;
  /** What each entry lost in reading, once that was needed. */
  private lost: Float64Array | undefined;

  constructor(model: Model, of: 'rows' | 'columns', passes: Passes, earlier?: Lines) {
    this.model = model;
    this.of = of;
    this.scratch = earlier?.scratch ?? scratchFor(model, of, passes);
    this.spare = earlier?.spare;
  }

  /** Line k holds the entries start[k] .. start[k + 1] - 1. Most checks never ask, so the rows are made on demand. */
  get entries(): SparseMatrix {
    if (this.of === 'columns') return this.model.matrix;
    this.transposed ??= transpose(this.model);
    return this.transposed;
  }

  /** Of entry e, modulo the prime of residues.ts. */
  residueAt(e: number): number {
    const { value } = this.entries;
    this.residues ??= new Int32Array(value.length);
    this.residues[e] ||= residueOf(value[e]);
    return this.residues[e];
  }

  sums(vector: Float64Array, scratch?: Scratch): Sums {
    return (this.of === 'rows' ? rowSums : columnSums)(this.model, vector, scratch);
  }

  /** For a vector that changes from call to call. It leaves `scratch` alone, but overwrites its own last result. */
  trialSums(vector: Float64Array): Sums {
    const { passes } = this.scratch;
    this.spare ??= { vector: passes.floats(vector.length), scratch: scratchFor(this.model, this.of, passes) };
    this.spare.vector.set(vector);
    return this.sums(this.spare.vector, this.spare.scratch);
  }

  /** Line k times the vector, less a number of the model. */
  residual(k: number, { high, low }: PreciseVector, less: number): PreciseSum {
    const { start, index, value } = this.entries;
    const sum = new PreciseSum();
    this.lost ??= new Float64Array(value.length);
    const { lost } = this;
    for (let e = start[k], end = start[k + 1]; e < end; e++) {
      const j = index[e];
      if (high[j] === 0) continue;
      lost[e] ||= lostInReading(value[e]);
      sum.addDecimal(value[e], lost[e], high[j], low ? low[j] : 0);
    }
    sum.add(less, -1);
    return sum;
  }

  /** The smallest of line k's terms at the vector (by default, all ones), but for zeros and negligible entries. */
  smallestTerm(k: number, vector?: Float64Array): number {
    const { start, index, value } = this.entries;
    const negligible = NEGLIGIBLE_ENTRY * largestOf(this.coefficients(k));
    let smallest = Infinity;
    for (let e = start[k]; e < start[k + 1]; e++) {
      const term = Math.abs(value[e] * (vector ? vector[index[e]] : 1));
      if (term > 0 && term < smallest && Math.abs(value[e]) > negligible) smallest = term;
    }
    return smallest;
  }

  coefficients(k: number): Float64Array {
    const { start, value } = this.entries;
    return value.subarray(start[k], start[k + 1]);
  }
}

function transpose({ matrix, rowLower, cost }: Model): SparseMatrix {
  const size = matrix.start[cost.length];
  const start = new Int32Array(rowLower.length + 1);
  for (let e = 0; e < size; e++) start[matrix.index[e] + 1]++;
  for (let i = 0; i < rowLower.length; i++) start[i + 1] += start[i];
  const [next, index, value] = [start.slice(), new Int32Array(size), new Float64Array(size)];
  for (let j = 0; j < cost.length; j++) {
    for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
      const at = next[matrix.index[e]]++;
      index[at] = j;
      value[at] = matrix.value[e];
    }
  }
  return { start, index, value };
}
