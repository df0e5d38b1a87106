/** A basis of an `IntegerLp`. Nothing is updated: after each exchange it is factored again, which costs little beside lifting. */
import { abs, bitsOf } from '../../model/fraction.js';
import { AT_LOWER, AT_UPPER, AT_ZERO, BASIC, type Basis } from '../../model/result.js';
import { addColumn, dot, type IntegerLp, type RationalVector, zeros } from './integer-lp.js';
import { type Budget, LiftingSolver } from './lifting.js';
import { Modulus } from './modulus.js';

/** Every prime that is used has more bits than this. */
const LEAST_PRIME_BITS = 12;

export class ExactBasis {
  /** The variable at each position. */
  readonly head: number[];
  private modulus: Modulus;
  private solver: LiftingSolver;

  /** Takes over `status`, and keeps it up to date. If it is singular, rows' activities replace some of its variables. */
  constructor(
    readonly lp: IntegerLp,
    readonly status: Basis,
    private readonly budget: Budget,
  ) {
    // A row of the lifting sums one product for each digit of each of its entries.
    const largest = lp.columns.flatMap(({ value }) => value).reduce((bits, entry) => bits | abs(entry), 0n);
    this.modulus = Modulus.forSumsOf((lp.m + 2) * (2 + bitsOf(largest) / LEAST_PRIME_BITS));

    this.head = [...status.keys()].filter((k) => status[k] === BASIC);
    this.solver = this.factor();
    const { rows, columns } = this.solver.lu;
    const isSingular = rows.pivots.length < Math.max(lp.m, this.head.length);
    if (isSingular) {
      const covered = new Set(rows.pivots);
      this.head = columns.pivots.map((position) => this.head[position]);
      for (let i = 0; i < lp.m; i++) if (!covered.has(i)) this.head.push(lp.n + i);
    }
    for (let k = 0; k < status.length; k++) this.makeNonbasic(k, status[k]);
    for (const k of this.head) status[k] = BASIC;
    if (isSingular) this.refactor();
  }

  /** Whether the nonbasic variable may rise (for a positive direction) or fall. */
  canMove(k: number, direction: bigint): boolean {
    const { lp, status } = this;
    if (direction === 0n || status[k] === BASIC || status[k] === (direction > 0n ? AT_UPPER : AT_LOWER)) return false;
    return lp.lower[k] === undefined || lp.lower[k] !== lp.upper[k];
  }

  /** If the two variables are the same, it only moves to its other bound. */
  exchange(entering: number, leaving: number, leavesTo: number): void {
    this.status[entering] = BASIC;
    this.makeNonbasic(leaving, leavesTo);
    if (entering === leaving) return;
    this.head[this.head.indexOf(leaving)] = entering;
    this.refactor();
  }

  /** The value of every variable. */
  values(): RationalVector {
    const { lower, upper } = this.lp;
    const bound = (status: number, k: number) => (status === AT_LOWER ? lower[k] : status === AT_UPPER ? upper[k] : 0n);
    return this.completed(Array.from(this.status, (status, k) => bound(status, k) ?? 0n));
  }

  /** How every variable changes while the nonbasic variable k moves in the direction 1 or -1. */
  edge(k: number, direction: bigint): RationalVector {
    const nonbasic = zeros(this.status.length);
    nonbasic[k] = direction;
    return this.completed(nonbasic);
  }

  /** For every variable, how much cost'z changes as it rises by one and the basic variables follow. */
  reducedCosts(cost: readonly bigint[]): RationalVector {
    const basicCosts = this.head.map((k) => cost[k]);
    const { numerators: duals, denominator } = this.solver.solve(basicCosts, 'transposed');
    const numerators = this.lp.columns.map((column, k) => {
      this.budget.checkTime();
      return this.status[k] === BASIC ? 0n : cost[k] * denominator - dot(column, duals);
    });
    return { numerators, denominator };
  }

  /** Given the nonbasic variables, solves the rows for the basic ones. */
  private completed(nonbasic: readonly bigint[]): RationalVector {
    const right = zeros(this.lp.m);
    for (const [k, column] of this.lp.columns.entries()) addColumn(right, column, -nonbasic[k]);
    const { numerators: basic, denominator } = this.solver.solve(right, 'plain');
    const numerators = nonbasic.map((value) => value * denominator);
    for (const [position, k] of this.head.entries()) numerators[k] = basic[position];
    return { numerators, denominator };
  }

  private makeNonbasic(k: number, wanted: number): void {
    const [hasLower, hasUpper] = [this.lp.lower[k] !== undefined, this.lp.upper[k] !== undefined];
    this.status[k] = hasUpper && (wanted === AT_UPPER || !hasLower) ? AT_UPPER : hasLower ? AT_LOWER : AT_ZERO;
  }

  private factor(): LiftingSolver {
    const columns = this.head.map((k) => this.lp.columns[k]);
    return new LiftingSolver(columns, this.lp.m, this.modulus, this.budget);
  }

  /** The basis is not singular. If it seems so, the prime divides its determinant, and the next one is tried. */
  private refactor(): void {
    for (this.solver = this.factor(); this.solver.lu.rows.pivots.length < this.lp.m; this.solver = this.factor()) {
      this.modulus = new Modulus(this.modulus.prime);
    }
  }
}
