/**
 * The condensed tableau B^-1 N: one row a position, one column (a slot) a nonbasic variable, m x n in all.
 * It holds B^-1 too: column i of the inverse is the slot of row i's logical, or a unit vector while that is basic.
 */
import { AT_ZERO, BASIC } from '../../model/result.js';
import type { BasisAlgebra } from '../algebra.js';
import type { SparseVector } from '../sparse-vector.js';
import type { State } from '../state.js';
import { sweep } from './sweep.js';

/** Testing a column against the original data costs a few sweeps, so it is done once in this many. */
const DRIFT_PERIOD = 64;
/** A column whose residual exceeds this part of its size shows that error has built up. */
const LARGEST_DRIFT = 1e-9;

export class Tableau implements BasisAlgebra {
  updates = 0;
  readonly edgeWeight: Float64Array;
  private readonly state: State;
  private readonly cells: Float64Array;
  private readonly width: number;
  private readonly variableInSlot: Int32Array;
  /** A basic variable's position, or the complement (~) of a nonbasic one's slot. */
  private readonly place: Int32Array;
  private readonly byRow: Float64Array;
  private readonly bySlot: Float64Array;
  private readonly slots: Int32Array;

  constructor(state: State) {
    const { n, m } = state.problem;
    this.state = state;
    this.width = n;
    this.cells = new Float64Array((m + 1) * this.width);
    this.edgeWeight = new Float64Array(n + m);
    this.variableInSlot = new Int32Array(n);
    this.place = new Int32Array(n + m);
    this.byRow = new Float64Array(m);
    this.bySlot = new Float64Array(n);
    this.slots = new Int32Array(n);
  }

  refactor(): void {
    const { state, cells, width } = this;
    const { standing, head } = state;
    const { n, m } = state.problem;
    this.loadLogicalBasis();
    for (let j = 0; j < n; j++) {
      if (standing[j] !== BASIC) continue;
      let best = -1;
      let largest = state.tolerances.entry / 10;
      for (let p = 0; p < m; p++) {
        const size = Math.abs(cells[p * width + j]);
        if (size > largest && standing[head[p]] !== BASIC) {
          best = p;
          largest = size;
        }
      }
      if (best < 0) state.rest(j, AT_ZERO);
      else {
        this.exchange(best, j);
        head[best] = j;
      }
    }
    for (const k of head) standing[k] = BASIC;
    this.readNorms();
    this.updates = 0;
  }

  solve(v: SparseVector): void {
    const { cells, width, place, byRow, bySlot, slots } = this;
    const { n, m } = this.state.problem;
    byRow.fill(0);
    let used = 0;
    for (let t = 0; t < v.count; t++) {
      const i = v.index[t];
      if (place[n + i] >= 0) byRow[place[n + i]] = v.value[i];
      else {
        slots[used] = ~place[n + i];
        bySlot[used++] = v.value[i];
      }
    }
    for (let p = 0; p < m; p++) {
      const row = p * width;
      let sum = byRow[p];
      for (let t = 0; t < used; t++) sum += cells[row + slots[t]] * bySlot[t];
      v.value[p] = sum;
    }
    v.relist();
  }

  solveTransposed(v: SparseVector): void {
    const { place, byRow, bySlot } = this;
    const { n, m } = this.state.problem;
    this.sumRows(v);
    byRow.set(v.value);
    for (let i = 0; i < m; i++) v.value[i] = place[n + i] >= 0 ? byRow[place[n + i]] : bySlot[~place[n + i]];
    v.relist();
  }

  column(q: number, out: SparseVector): void {
    const { cells, width } = this;
    const { value, index } = out;
    let count = 0;
    for (let p = 0, cell = ~this.place[q]; p < value.length; p++, cell += width) {
      value[p] = cells[cell];
      if (value[p] !== 0) index[count++] = p;
    }
    out.count = count;
  }

  combineRows(weights: SparseVector, out: SparseVector): void {
    const { bySlot, variableInSlot } = this;
    this.sumRows(weights);
    out.clear();
    for (let s = 0; s < bySlot.length; s++) if (bySlot[s] !== 0) out.push(variableInSlot[s], bySlot[s]);
  }

  pivot(position: number, q: number, column: SparseVector): boolean {
    if (++this.updates % DRIFT_PERIOD === 0 && this.hasDrifted(q, column)) return false;
    this.exchange(position, q);
    this.readNorms();
    return true;
  }

  private loadLogicalBasis(): void {
    const { cells, width, place } = this;
    const { n, m, matrix } = this.state.problem;
    const { start, index, value } = matrix;
    cells.fill(0);
    for (let j = 0; j < n; j++) {
      let norm = 0;
      for (let e = start[j], end = start[j + 1]; e < end; e++) {
        cells[index[e] * width + j] = value[e];
        norm += value[e] * value[e];
      }
      cells[m * width + j] = norm;
      this.variableInSlot[j] = j;
      place[j] = ~j;
    }
    for (let i = 0; i < m; i++) {
      this.state.head[i] = n + i;
      place[n + i] = i;
    }
  }

  private exchange(position: number, q: number): void {
    const leaving = this.state.head[position];
    const slot = ~this.place[q];
    sweep(this.cells, this.state.problem.m, this.width, position, slot);
    this.variableInSlot[slot] = leaving;
    this.place[leaving] = ~slot;
    this.place[q] = position;
  }

  private readNorms(): void {
    const { cells, edgeWeight, variableInSlot } = this;
    const norms = this.state.problem.m * this.width;
    for (let s = 0; s < variableInSlot.length; s++) edgeWeight[variableInSlot[s]] = 1 + cells[norms + s];
  }

  private sumRows(weights: SparseVector): void {
    const { cells, width, bySlot } = this;
    bySlot.fill(0);
    for (let t = 0; t < weights.count; t++) {
      const row = weights.index[t] * width;
      const weight = weights.value[weights.index[t]];
      for (let s = 0; s < bySlot.length; s++) bySlot[s] += weight * cells[row + s];
    }
  }

  /** Whether B alpha has come to differ from a_q. */
  private hasDrifted(q: number, alpha: SparseVector): boolean {
    const { byRow: residual } = this;
    const { n, matrix } = this.state.problem;
    const { start, index, value } = matrix;
    residual.fill(0);
    for (let t = -1; t < alpha.count; t++) {
      const k = t < 0 ? q : this.state.head[alpha.index[t]];
      const factor = t < 0 ? -1 : alpha.value[alpha.index[t]];
      if (k >= n) residual[k - n] += factor;
      else for (let e = start[k], end = start[k + 1]; e < end; e++) residual[index[e]] += factor * value[e];
    }
    const allowed = LARGEST_DRIFT * Math.max(1, alpha.largest());
    return residual.some((entry) => !(Math.abs(entry) <= allowed));
  }
}
