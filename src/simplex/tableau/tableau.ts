/**
 * The basis algebra of the condensed tableau, whose cells are in the kernel (see kernel/cells.ts). A large tableau
 * starts with only the rows and columns that hold the inverse, and is completed when the others are first asked for.
 */
import type { SparseMatrix } from '../../model/model.js';
import { AT_ZERO, BASIC } from '../../model/result.js';
import { floats } from '../../runtime/arena.js';
import { Kernel, type Workspace } from '../../runtime/kernel.js';
import type { BasisAlgebra } from '../kernel/linalg/basis-algebra.js';
import type { SparseVector } from '../kernel/linalg/sparse-vector.js';
import type { BasisState } from '../lp/basis-state.js';
import type { Lp } from '../lp/scaled-lp.js';
import { TABLEAU_DRIFT } from '../lp/tolerances.js';
import { KERNEL_BINARY } from './kernel/kernel.generated.js';
import * as source from './kernel/kernel.js';
import { padded } from './kernel/vectors.js';

const KERNEL = new Kernel(source, KERNEL_BINARY);

/** Testing a column against the original data costs a few sweeps, so it is done once in this many. */
const DRIFT_PERIOD = 64;
/** A smaller tableau is swept in less time than a round of sifting takes to set up. */
const FEWEST_SIFTED_CELLS = 6000;
/** In a sparser model most rows and columns matter, since each meets only a few of the others. */
const LEAST_SIFTED_DENSITY = 0.15;
/** About what the kernel's vectors take for each variable. */
const BYTES_PER_VARIABLE = 160;

export class Tableau implements BasisAlgebra {
  updates = 0;
  readonly edgeWeight: Float64Array;
  readonly workspace: Workspace<typeof source>;
  readonly solver: ReturnType<typeof source.newSolver>;
  private readonly state: BasisState;
  private readonly height: number;
  private readonly cells: Float64Array;
  private readonly head: Int32Array;
  private readonly variableInSlot: Int32Array;
  private readonly norms: Float64Array;
  /** The kernel's arguments and results. */
  private readonly byRow: Float64Array;
  private readonly byPosition: Float64Array;
  private readonly bySlot: Float64Array;
  private startsWhole: boolean;
  /** Whether the tableau is whole and `edgeWeight` is true of it. */
  private isComplete = false;

  constructor(state: BasisState) {
    const { n, m, matrix } = state.lp;
    const workspace = KERNEL.open(16 * n * m + BYTES_PER_VARIABLE * (n + m));
    const { kernel } = workspace;
    const solver = kernel.newSolver(n, m);
    this.state = state;
    this.workspace = workspace;
    this.solver = solver;
    this.height = padded(m);
    this.cells = workspace.floats(kernel.cellsOf(solver), n * this.height);
    this.head = workspace.ints(kernel.headOf(solver), m);
    this.variableInSlot = workspace.ints(kernel.nonbasicOf(solver), n);
    this.norms = workspace.floats(kernel.normsOf(solver), n);
    this.byRow = workspace.floats(kernel.byRowOf(solver), m);
    this.byPosition = workspace.floats(kernel.byPositionOf(solver), this.height);
    this.bySlot = workspace.floats(kernel.bySlotOf(solver), n);
    this.edgeWeight = floats(n + m);
    this.startsWhole =
      n * m < FEWEST_SIFTED_CELLS || matrix.start[n] < LEAST_SIFTED_DENSITY * n * m || isMostlyBoxes(state.lp);
    spread(state.lp, workspace.floats(kernel.matrixOf(solver), n * m));
  }

  refactor(): void {
    const { state, workspace, solver } = this;
    const { status, head } = state;
    workspace.bytes(workspace.kernel.statusOf(solver), status.length).set(status);
    workspace.kernel.rebuild(solver, state.negligibleEntry / 10, this.startsWhole);
    this.readBasis();
    for (const k of this.variableInSlot) if (status[k] === BASIC) state.makeNonbasic(k, AT_ZERO);
    for (let p = 0; p < head.length; p++) status[head[p]] = BASIC;
    this.updates = 0;
  }

  /** Call after the kernel has changed the basis by itself. */
  readBasis(): void {
    this.state.head.set(this.head);
    this.isComplete = false;
  }

  /** Returns a function that brings back the present cells. */
  save(): () => void {
    const { workspace, solver, updates } = this;
    const { kernel } = workspace;
    const [rows, columns] = [kernel.rowCount(solver), kernel.columnCount(solver)];
    const cells = this.cells.slice(0, columns * padded(rows));
    const [head, variableInSlot] = [this.head.slice(), this.variableInSlot.slice()];
    return () => {
      this.cells.set(cells);
      this.head.set(head);
      this.variableInSlot.set(variableInSlot);
      kernel.setShape(solver, rows, columns);
      this.readBasis();
      this.updates = updates;
    };
  }

  ftran(v: SparseVector): void {
    this.byRow.set(v.value);
    this.workspace.kernel.ftran(this.solver);
    v.value.set(this.byPosition.subarray(0, v.value.length));
    v.relist();
  }

  btran(v: SparseVector): void {
    const { variableInSlot, bySlot, byRow } = this;
    const { head, lp } = this.state;
    this.sumRows(v);
    for (let p = 0; p < lp.m; p++) if (head[p] >= lp.n) byRow[head[p] - lp.n] = v.value[p];
    for (let s = 0; s < lp.n; s++) if (variableInSlot[s] >= lp.n) byRow[variableInSlot[s] - lp.n] = bySlot[s];
    v.value.set(byRow);
    v.relist();
  }

  column(q: number, out: SparseVector): void {
    this.complete();
    const first = this.variableInSlot.indexOf(q) * this.height;
    out.value.set(this.cells.subarray(first, first + out.value.length));
    out.relist();
  }

  row(position: number, out: SparseVector): void {
    const { cells, bySlot, height } = this;
    this.complete();
    for (let s = 0; s < bySlot.length; s++) bySlot[s] = cells[s * height + position];
    this.readSlots(out);
  }

  combineRows(weights: SparseVector, out: SparseVector): void {
    this.sumRows(weights);
    this.readSlots(out);
  }

  pivot(position: number, q: number, column: SparseVector): boolean {
    if (++this.updates % DRIFT_PERIOD === 0 && this.hasDrifted(q, column)) return false;
    this.workspace.kernel.pivot(this.solver, position, this.variableInSlot.indexOf(q));
    this.readNorms();
    return true;
  }

  private complete(): void {
    if (this.isComplete) return;
    this.workspace.kernel.complete(this.solver);
    this.readNorms();
    this.isComplete = this.startsWhole = true;
  }

  /** Sets `out` to `bySlot`, by variable. */
  private readSlots(out: SparseVector): void {
    const { variableInSlot, bySlot } = this;
    out.clear();
    for (let s = 0; s < bySlot.length; s++) if (bySlot[s] !== 0) out.push(variableInSlot[s], bySlot[s]);
  }

  private readNorms(): void {
    const { edgeWeight, variableInSlot, norms } = this;
    for (let s = 0; s < norms.length; s++) edgeWeight[variableInSlot[s]] = 1 + norms[s];
  }

  /**
   * Writes the weighted sum of rows to `bySlot`. The cells are stored by columns, so for more than a few rows it is
   * quicker to let the kernel pass over them all.
   */
  private sumRows({ index, value, count }: SparseVector): void {
    const { cells, height, bySlot } = this;
    this.complete();
    if (count > 1 && 8 * count > height) {
      this.byPosition.fill(0, value.length).set(value);
      this.workspace.kernel.combineRows(this.solver);
      return;
    }
    bySlot.fill(0);
    for (let t = 0; t < count; t++) {
      const weight = value[index[t]];
      for (let s = 0, cell = index[t]; s < bySlot.length; s++, cell += height) bySlot[s] += weight * cells[cell];
    }
  }

  /** Whether B alpha has come to differ from a_q. */
  private hasDrifted(q: number, alpha: SparseVector): boolean {
    const { byRow: residual } = this;
    const { n, matrix } = this.state.lp;
    const { start, index, value } = matrix;
    residual.fill(0);
    for (let t = -1; t < alpha.count; t++) {
      const k = t < 0 ? q : this.state.head[alpha.index[t]];
      const factor = t < 0 ? -1 : alpha.value[alpha.index[t]];
      if (k >= n) residual[k - n] += factor;
      else for (let e = start[k], end = start[k + 1]; e < end; e++) residual[index[e]] += factor * value[e];
    }
    const allowed = TABLEAU_DRIFT * Math.max(1, alpha.largest());
    return residual.some((entry) => !(Math.abs(entry) <= allowed));
  }
}

/** The dual simplex moves many boxed columns to their other bounds in one step, but only those that are in the tableau. */
function isMostlyBoxes({ n, m, lower, upper }: Lp): boolean {
  let boxes = 0;
  for (let j = 0; j < n; j++) if (upper[j] - lower[j] < Infinity) boxes++;
  return boxes > 3 * m;
}

/** Writes the matrix by columns into cells that hold zeros. */
function spread({ n, m, matrix }: Lp, cells: Float64Array): void {
  const { start, index, value } = matrix;
  if (start[n] === n * m && isInOrder(matrix, n, m)) cells.set(value.subarray(0, n * m));
  else {
    for (let j = 0; j < n; j++) {
      for (let e = start[j], end = start[j + 1], top = j * m; e < end; e++) cells[top + index[e]] = value[e];
    }
  }
}

/** Whether a full matrix lists its rows in order: the first column does, and each of the others repeats the last. */
function isInOrder({ index }: SparseMatrix, n: number, m: number): boolean {
  if (n === 0 || !(index instanceof Int32Array)) return false;
  for (let i = 0; i < m; i++) if (index[i] !== i) return false;
  const from = (first: number): Buffer => Buffer.from(index.buffer, index.byteOffset + 4 * first, 4 * (n - 1) * m);
  return from(0).equals(from(m));
}
