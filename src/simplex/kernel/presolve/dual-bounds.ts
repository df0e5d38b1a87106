/**
 * Dominated columns and tight rows, from bounds on the duals y. A row with one side gives its dual a sign, and a column
 * without an upper bound needs d_j = c_j - A_j'y >= 0, which bounds each of its duals by the others. A variable whose
 * reduced cost has one sign within these bounds is at its bound in every optimum.
 */
import { AT_LOWER, AT_UPPER } from '../../../model/result.js';
import { type Bytes, type Floats, type int, newBytes, newFloats } from '../../../runtime/kernel-language.js';
import { DOMINATION_MARGIN, HUGE_TERM, PRESOLVE_CANCELLATION } from '../../lp/tolerances.js';
import type { ReducedLp } from './reduced-lp.js';

export class DualBounds {
  private readonly least: Floats;
  private readonly most: Floats;
  /** 1 for each column that has given a bound. It cannot be dominated by the bounds that it gave. */
  private readonly isSource: Bytes;

  constructor(private readonly lp: ReducedLp) {
    this.least = newFloats(lp.m);
    this.most = newFloats(lp.m);
    this.isSource = newBytes(lp.n);
  }

  fixDominated(): void {
    const lp = this.lp;
    for (let i = 0; i < lp.m; i++) {
      this.least[i] = lp.upper[lp.n + i] === Infinity ? 0 : -Infinity;
      this.most[i] = lp.lower[lp.n + i] === -Infinity ? 0 : Infinity;
    }
    // Singletons go first, as their bounds depend on no others.
    for (let j = 0; j < lp.n; j++) {
      this.isSource[j] = 0;
      if (lp.removed[j] === 0 && lp.columns.count(j) === 1) this.tightenBy(j);
    }
    for (let j = 0; j < lp.n; j++) if (lp.removed[j] === 0 && lp.columns.count(j) > 1) this.tightenBy(j);
    for (let j = 0; j < lp.n; j++) {
      if (lp.removed[j] === 1) continue;
      if (lp.lower[j] > -Infinity && this.isDominated(j, 1)) lp.fixColumn(j, AT_LOWER);
      else if (lp.upper[j] < Infinity && this.isDominated(j, -1)) lp.fixColumn(j, AT_UPPER);
    }
    for (let i = 0; i < lp.m; i++) {
      if (lp.removed[lp.n + i] === 1 || lp.isEquation(i) || this.least[i] > this.most[i]) continue;
      if (this.least[i] > DOMINATION_MARGIN) lp.makeEquation(i, AT_LOWER);
      else if (this.most[i] < -DOMINATION_MARGIN) lp.makeEquation(i, AT_UPPER);
    }
  }

  private tightenBy(j: int): void {
    if (this.lp.upper[j] === Infinity) this.tighten(j, 1);
    if (this.lp.lower[j] === -Infinity) this.tighten(j, -1);
  }

  /** Uses sign * A_j'y <= sign * c_j. */
  private tighten(j: int, sign: number): void {
    const columns = this.lp.columns;
    let first = columns.start[j];
    let end = columns.end[j];
    let slack = sign * this.lp.cost[j];
    let unbounded = -1;
    for (let e = first; e < end; e++) {
      const term = this.leastTerm(columns.index[e], sign * columns.value[e]);
      if (Math.abs(term) < HUGE_TERM) slack -= term;
      else if (unbounded >= 0) return;
      else unbounded = e;
    }
    // If one term has no lower bound, only its own dual can be bounded.
    if (unbounded >= 0) {
      first = unbounded;
      end = unbounded + 1;
    }
    for (let e = first; e < end; e++) {
      const i = columns.index[e];
      const a = sign * columns.value[e];
      const bound = (unbounded >= 0 ? slack : slack + this.leastTerm(i, a)) / a;
      if (a > 0 ? bound >= this.most[i] : bound <= this.least[i]) continue;
      if (a > 0) this.most[i] = bound;
      else this.least[i] = bound;
      this.isSource[j] = 1;
    }
  }

  /** Whether sign * d_j >= 0 for all duals within their bounds. */
  private isDominated(j: int, sign: number): boolean {
    const columns = this.lp.columns;
    let least = sign * this.lp.cost[j];
    let magnitude = Math.abs(least);
    for (let e = columns.start[j], end = columns.end[j]; e < end; e++) {
      const term = this.leastTerm(columns.index[e], -sign * columns.value[e]);
      if (!(Math.abs(term) < HUGE_TERM)) return false;
      least += term;
      magnitude += Math.abs(term);
    }
    return least >= (this.isSource[j] === 1 ? DOMINATION_MARGIN * (1 + magnitude) : -PRESOLVE_CANCELLATION * magnitude);
  }

  private leastTerm(i: int, a: number): number {
    return a * (a > 0 ? this.least[i] : this.most[i]);
  }
}
