/**
 * The basis algebra of the revised simplex method: LU factors, and tableau rows and columns made on demand. They live
 * in the kernel, with a copy of the matrix, and this class carries vectors there and back.
 */

import { AT_ZERO, BASIC } from '../../model/result.js';
import { floats } from '../../runtime/arena.js';
import { Kernel, type Workspace } from '../../runtime/kernel.js';
import type { BasisState } from '../lp/basis-state.js';
import { COUNTERS } from '../lp/counters.js';
import { LARGEST_DEVEX_WEIGHT } from '../lp/tolerances.js';
import { KERNEL_BINARY } from './kernel.generated.js';
import * as source from './kernel.js';
import type { BasisAlgebra } from './linalg/basis-algebra.js';
import type { SparseVector } from './linalg/sparse-vector.js';
import type { PackedAlgebra } from './packed-algebra.js';

export type SparseKernel = typeof source;

const KERNEL = new Kernel<SparseKernel>(source, KERNEL_BINARY);

export class FactoredBasis implements BasisAlgebra {
  /**
   * Devex estimates (Harris, 1973). Exact lengths would cost the primal simplex another BTRAN and PRICE at each step.
   */
  readonly edgeWeight: Float64Array;
  /** See counters.ts. */
  readonly counts: Float64Array;
  readonly workspace: Workspace<SparseKernel>;
  readonly inKernel: PackedAlgebra;
  private readonly kernel: SparseKernel;
  private readonly state: BasisState;
  private readonly status: Uint8Array;
  private readonly head: Int32Array;
  private readonly packedIndex: Int32Array;
  private readonly packedValue: Float64Array;

  constructor(state: BasisState) {
    const { n, m, matrix } = state.lp;
    const entries = matrix.start[n];
    let offered = 0;
    for (let j = 0; j < n; j++) if (state.status[j] === BASIC) offered++;
    const workspace = KERNEL.open(40 * entries + 120 * n + 500 * m);
    const { kernel } = workspace;
    const inKernel = kernel.newAlgebra(n, m, entries, Math.min(n, Math.max(m, offered)));
    workspace.ints(kernel.matrixStart(inKernel), n + 1).set(matrix.start.subarray(0, n + 1));
    workspace.ints(kernel.matrixIndex(inKernel), entries).set(matrix.index.subarray(0, entries));
    workspace.floats(kernel.matrixValue(inKernel), entries).set(matrix.value.subarray(0, entries));
    this.state = state;
    this.workspace = workspace;
    this.kernel = kernel;
    this.inKernel = inKernel;
    this.status = workspace.bytes(kernel.status(inKernel), n + m);
    this.head = workspace.ints(kernel.head(inKernel), m);
    this.packedIndex = workspace.ints(kernel.packedIndex(inKernel), n + m);
    this.packedValue = workspace.floats(kernel.packedValue(inKernel), n + m);
    this.counts = workspace.floats(kernel.counts(inKernel), COUNTERS);
    this.edgeWeight = floats(n + m).fill(1);
  }

  get updates(): number {
    return this.kernel.updates(this.inKernel);
  }

  /** Tells the kernel which bound each nonbasic variable is on. */
  sendStatuses(): void {
    this.status.set(this.state.status);
  }

  /** Makes the state show the kernel's basis. */
  fetchBasis(): void {
    this.state.status.set(this.status);
    this.state.head.set(this.head);
  }

  /** Returns whether columns had to leave the basis. */
  refactor(): boolean {
    const { state } = this;
    this.sendStatuses();
    const repaired = this.kernel.refactor(this.inKernel, state.negligibleEntry);
    this.fetchBasis();
    if (!repaired) return false;
    for (let j = 0; j < state.lp.n; j++) if (state.status[j] === AT_ZERO) state.makeNonbasic(j, AT_ZERO);
    return true;
  }

  /**
   * Returns a function that brings back the present basis and its factors. Should the basis prove singular, now or
   * then, another takes its place and `onRepair` is called.
   */
  save(onRepair: () => void): () => void {
    const { kernel, inKernel, state } = this;
    if (this.updates > 0 && this.refactor()) onRepair();
    const status = state.status.slice();
    let ofThisBasis = kernel.factorizations(inKernel);
    return () => {
      state.status.set(status);
      if (kernel.factorizations(inKernel) === ofThisBasis) {
        this.sendStatuses();
        kernel.undoUpdates(inKernel);
      } else if (this.refactor()) onRepair();
      else ofThisBasis = kernel.factorizations(inKernel);
    };
  }

  ftran(v: SparseVector): void {
    this.unpack(this.kernel.ftran(this.inKernel, this.pack(v)), v);
  }

  btran(v: SparseVector): void {
    this.unpack(this.kernel.btran(this.inKernel, this.pack(v)), v);
  }

  column(q: number, out: SparseVector): void {
    this.unpack(this.kernel.column(this.inKernel, q), out);
  }

  row(position: number, out: SparseVector): void {
    this.unpack(this.kernel.row(this.inKernel, position), out);
  }

  combineRows(weights: SparseVector, out: SparseVector): void {
    this.unpack(this.kernel.combineRows(this.inKernel, this.pack(weights)), out);
  }

  pivot(position: number, q: number, column: SparseVector, row: SparseVector): boolean {
    const { edgeWeight } = this;
    const alpha = column.value[position];
    const factor = edgeWeight[q] / (alpha * alpha);
    if (factor > LARGEST_DEVEX_WEIGHT) edgeWeight.fill(1);
    else {
      for (let t = 0; t < row.count; t++) {
        const k = row.index[t];
        edgeWeight[k] = Math.max(edgeWeight[k], factor * row.value[k] * row.value[k]);
      }
      edgeWeight[this.state.head[position]] = Math.max(1, factor);
    }
    return Boolean(this.kernel.pivot(this.inKernel, position, q, alpha));
  }

  private pack({ index, value, count }: SparseVector): number {
    const { packedIndex, packedValue } = this;
    for (let t = 0; t < count; t++) {
      packedIndex[t] = index[t];
      packedValue[t] = value[index[t]];
    }
    return count;
  }

  private unpack(count: number, out: SparseVector): void {
    const { packedIndex, packedValue } = this;
    const { index, value } = out;
    out.clear();
    for (let t = 0; t < count; t++) {
      index[t] = packedIndex[t];
      value[packedIndex[t]] = packedValue[t];
    }
    out.count = count;
  }
}
