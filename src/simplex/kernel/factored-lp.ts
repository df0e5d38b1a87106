/** The kernel's `BasisState` as the rest of the core sees it: views of its arrays, and solves with its factors. */
import { AT_ZERO, BASIC, type Basis } from '../../model/result.js';
import type { Floats } from '../../runtime/kernel-language.js';
import type { Lp } from '../lp/lp.js';
import { swapRowBounds, type TableauLine, type TableauSource } from '../lp/run.js';
import { NEGLIGIBLE_ENTRY } from '../lp/tolerances.js';
import type { BasisState } from './basis-state.js';
import type { PackedVector } from './linalg/indexed-vector.js';
import type { SparseBasis } from './linalg/sparse-basis.js';
import { inKernel, openWorkspace, type SparseWorkspace } from './workspace.js';

export interface Factoring {
  /** Default: the basis of the logicals. If it is singular, logicals replace some of its columns. */
  readonly basis?: Basis;
  /** Default: a new one, to which the LP is copied. */
  readonly space?: SparseWorkspace;
  /** Refinement lowers this, to take the small pivots that the first run passed over. */
  readonly negligibleEntry?: number;
}

export class FactoredLp<Form extends Lp = Lp> implements TableauSource<Form> {
  readonly lp: Form;
  readonly space: SparseWorkspace;
  readonly inKernel: BasisState;
  readonly basis: SparseBasis;
  readonly status: Uint8Array;
  readonly head: Int32Array;
  readonly value: Float64Array;
  readonly duals: Float64Array;
  readonly reduced: Float64Array;
  private readonly argument: Floats;
  private readonly argumentView: Float64Array;
  private line: PackedVector | undefined;

  constructor(lp: Form, { basis, space: given, negligibleEntry = NEGLIGIBLE_ENTRY.firstRun }: Factoring = {}) {
    const { n, m } = lp;
    const space = given ?? openWorkspace(n, m, lp.matrix.start[n]);
    let offered = 0;
    if (basis) for (let j = 0; j < n; j++) if (basis[j] === BASIC) offered++;
    const state = new space.kernel.BasisState(inKernel(space, lp), Math.min(n, Math.max(m, offered)), negligibleEntry);
    this.lp = lp;
    this.space = space;
    this.inKernel = state;
    this.basis = state.basis;
    this.status = space.bytes(state.status, n + m);
    this.head = space.ints(this.basis.head, m);
    this.value = space.floats(state.value, n + m);
    this.duals = space.floats(state.duals, m);
    this.reduced = space.floats(state.reduced, n + m);
    this.argument = space.kernel.newFloats(m);
    this.argumentView = space.floats(this.argument, m);
    this.factor(basis);
  }

  /** It leaves the solution to be computed. */
  factor(basis?: Basis): void {
    if (basis) this.status.set(swapRowBounds(basis, this.lp.n));
    else this.status.fill(AT_ZERO, 0, this.lp.n);
    this.inKernel.factor();
  }

  ftran(v: Float64Array): void {
    this.solve(v, false);
  }

  btran(v: Float64Array): void {
    this.solve(v, true);
  }

  row(position: number): TableauLine {
    return this.packed((line) => this.basis.packRow(position, line));
  }

  column(q: number): TableauLine {
    return this.packed((line) => this.basis.packColumn(q, line));
  }

  private solve(v: Float64Array, isTransposed: boolean): void {
    this.argumentView.set(v);
    this.basis.solve(this.argument, isTransposed);
    v.set(this.argumentView);
  }

  private packed(fill: (line: PackedVector) => void): TableauLine {
    const { space } = this;
    if (!this.line) {
      this.line = new space.kernel.PackedVector(this.status.length + 1);
      this.basis.priceMovable(this.inKernel.move);
    }
    fill(this.line);
    const { index, value, count } = this.line;
    return { index: space.ints(index, count), value: space.floats(value, count) };
  }
}
