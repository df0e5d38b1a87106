import { AT_LOWER, AT_UPPER, AT_ZERO, BASIC, type Basis } from '../../model/result.js';
import { bytes, floats, ints } from '../../runtime/arena.js';
import { nonbasicStatus } from './nonbasic-status.js';
import type { Lp, ScaledLp } from './scaled-lp.js';
import { NEGLIGIBLE_ENTRY } from './tolerances.js';

/** By status: BASIC, AT_LOWER, AT_UPPER and AT_ZERO, with the two bounds exchanged. */
const MIRRORED = Uint8Array.of(BASIC, AT_UPPER, AT_LOWER, AT_ZERO);

/**
 * A basis and its solution. Three index spaces occur throughout the core: a variable k < n + m, a row i < m,
 * and a position p < m in the basis.
 */
export class BasisState<Form extends Lp = Lp> {
  readonly lp: Form;
  /** Refinement lowers this, to take the small pivots that the first run passed over. */
  negligibleEntry: number = NEGLIGIBLE_ENTRY.firstRun;
  /** Whether the first basis was given. */
  readonly warm: boolean;
  /** BASIC, AT_LOWER, AT_UPPER or AT_ZERO for each variable. */
  readonly status: Uint8Array;
  /** The variable at each position; set by the algebra's `refactor`. */
  readonly head: Int32Array;
  readonly value: Float64Array;
  /** y with B'y = cost_B, as last computed; iterations update `reduced` alone. */
  readonly duals: Float64Array;
  /** The reduced cost of each variable. */
  readonly reduced: Float64Array;
  /** The working bounds: the LP's own, except while the primal simplex perturbs them or the dual runs its phase 1. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(lp: Form, start?: Basis) {
    const { n, m } = lp;
    this.lp = lp;
    this.warm = start !== undefined;
    this.status = start ? swapRowBounds(start, n) : bytes(n + m).fill(AT_ZERO, 0, n);
    this.head = ints(m);
    this.value = floats(n + m);
    this.duals = floats(m);
    this.reduced = floats(n + m);
    this.lower = floats(n + m);
    this.upper = floats(n + m);
    this.restoreBounds();
  }

  /** Resets the working bounds to the LP's own. The basic values must be recomputed afterwards. */
  restoreBounds(): void {
    this.lower.set(this.lp.lower);
    this.upper.set(this.lp.upper);
    for (let k = 0; k < this.status.length; k++) if (this.status[k] !== BASIC) this.makeNonbasic(k, this.status[k]);
  }

  makeNonbasic(k: number, wanted: number): void {
    const lower = this.lower[k];
    const upper = this.upper[k];
    const status = nonbasicStatus(lower, upper, wanted);
    this.status[k] = status;
    this.value[k] = status === AT_LOWER ? lower : status === AT_UPPER ? upper : 0;
  }

  exchange(position: number, entering: number, leavesTo: number): void {
    this.makeNonbasic(this.head[position], leavesTo);
    this.head[position] = entering;
    this.status[entering] = BASIC;
  }

  /** The nonbasic variables on these bounds, whichever ones the engine is working with, and zero for the others. */
  nonbasicPoint({ lower, upper }: Lp): Float64Array {
    const { status } = this;
    const point = new Float64Array(status.length);
    for (let k = 0; k < status.length; k++) {
      if (status[k] !== AT_LOWER && status[k] !== AT_UPPER) continue;
      const bound = (status[k] === AT_LOWER ? lower[k] > -Infinity : upper[k] === Infinity) ? lower[k] : upper[k];
      if (Number.isFinite(bound)) point[k] = bound;
    }
    return point;
  }

  /** Returns a function that brings back the present basis and its values. */
  save(): () => void {
    const [status, head, value] = [this.status.slice(), this.head.slice(), this.value.slice()];
    return () => {
      this.status.set(status);
      this.head.set(head);
      this.value.set(value);
    };
  }

  basis(): Basis {
    return swapRowBounds(this.status, this.lp.n);
  }
}

export function isWholeModel(state: BasisState): state is BasisState<ScaledLp> {
  return 'model' in state.lp;
}

/**
 * Converts between a public `Basis`, which gives the status of each row's activity, and the statuses of the logicals. A
 * logical is the negated activity, so one is at its lower bound when the other is at its upper.
 */
export function swapRowBounds(status: Uint8Array, n: number): Uint8Array {
  const mirrored = new Uint8Array(status);
  for (let k = n; k < mirrored.length; k++) mirrored[k] = MIRRORED[status[k]];
  return mirrored;
}
