/**
 * A by rows, each row with its nonbasic entries first. The tableau row rho'[A I] is then a sum over the nonzeros of
 * rho that touches no basic column. Keeping the split costs one search a row of each column that enters or leaves.
 */
import { BASIC } from '../../model/result.js';
import type { Problem } from '../problem.js';
import { CANCELLED, type SparseVector } from '../sparse-vector.js';

export class NonbasicRows {
  private readonly problem: Problem;
  private readonly start: Int32Array;
  private readonly split: Int32Array;
  private readonly index: Int32Array;
  private readonly value: Float64Array;
  private readonly countsAsBasic: Uint8Array;

  constructor(problem: Problem) {
    const { n, m, matrix } = problem;
    this.problem = problem;
    this.index = new Int32Array(matrix.start[n]);
    this.value = new Float64Array(matrix.start[n]);
    this.countsAsBasic = new Uint8Array(n);
    const start = new Int32Array(m + 1);
    for (let e = 0; e < matrix.start[n]; e++) start[matrix.index[e] + 1]++;
    for (let i = 0; i < m; i++) start[i + 1] += start[i];
    const split = start.slice(0, m);
    for (let j = 0; j < n; j++) {
      for (let e = matrix.start[j], end = matrix.start[j + 1]; e < end; e++) {
        const at = split[matrix.index[e]]++;
        this.index[at] = j;
        this.value[at] = matrix.value[e];
      }
    }
    this.start = start;
    this.split = split;
  }

  follow(standing: Uint8Array): void {
    const { countsAsBasic } = this;
    for (let j = 0; j < countsAsBasic.length; j++) {
      if ((standing[j] === BASIC) !== (countsAsBasic[j] === 1)) this.toggle(j);
    }
  }

  /** Variable k has entered or left the basis. */
  toggle(k: number): void {
    const { n, matrix } = this.problem;
    if (k >= n) return;
    const { start, split, index, value } = this;
    const entering = this.countsAsBasic[k] === 0;
    this.countsAsBasic[k] = entering ? 1 : 0;
    for (let e = matrix.start[k], end = matrix.start[k + 1]; e < end; e++) {
      const i = matrix.index[e];
      let from = entering ? start[i] : split[i];
      while (index[from] !== k) from++;
      const to = entering ? --split[i] : split[i]++;
      index[from] = index[to];
      value[from] = value[to];
      index[to] = k;
      value[to] = matrix.value[e];
    }
  }

  /** out := rho'[A I], without the basic columns of A. */
  price(rho: SparseVector, out: SparseVector, tiny: number): void {
    const { start, split, index, value } = this;
    const { n } = this.problem;
    const { value: row, index: list } = out;
    out.clear();
    let work = 0;
    for (let t = 0; t < rho.count; t++) work += split[rho.index[t]] - start[rho.index[t]];
    let count = 0;
    if (2 * work > n) {
      for (let t = 0; t < rho.count; t++) {
        const i = rho.index[t];
        const weight = rho.value[i];
        for (let e = start[i], end = split[i]; e < end; e++) row[index[e]] += weight * value[e];
      }
      for (let j = 0; j < n; j++) {
        if (Math.abs(row[j]) > tiny) list[count++] = j;
        else row[j] = 0;
      }
    } else {
      for (let t = 0; t < rho.count; t++) {
        const i = rho.index[t];
        const weight = rho.value[i];
        for (let e = start[i], end = split[i]; e < end; e++) {
          const j = index[e];
          const before = row[j];
          if (before === 0) list[count++] = j;
          const after = before + weight * value[e];
          row[j] = after === 0 ? CANCELLED : after;
        }
      }
    }
    for (let t = 0; t < rho.count; t++) {
      const i = rho.index[t];
      row[n + i] = rho.value[i];
      list[count++] = n + i;
    }
    out.count = count;
  }
}
