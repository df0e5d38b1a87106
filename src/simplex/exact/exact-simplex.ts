/**
 * The simplex method without tolerances. The dual simplex first makes the basis feasible, and the primal simplex then
 * makes it optimal. Both take the largest violation first. If a basis ever returns, they follow Bland's rule of the least
 * index, which cannot cycle, until the objective moves again.
 */
import { abs } from '../../model/fraction.js';
import { AT_LOWER, AT_UPPER } from '../../model/result.js';
import type { ExactBasis } from './exact-basis.js';
import { type RationalVector, zeros } from './integer-lp.js';
import { scatter } from './modulus.js';

/** The dual simplex works with reduced costs that are rounded to this many bits. */
const COST_BITS = 128n;

/** Each vector covers all variables of the `IntegerLp`. */
export type ExactStop =
  | { readonly kind: 'optimal'; readonly values: RationalVector; readonly reducedCosts: RationalVector }
  /** The rows make Sum(multiplier_k z_k) zero, and the bounds make it positive. */
  | { readonly kind: 'infeasible'; readonly multipliers: readonly bigint[] }
  | { readonly kind: 'unbounded'; readonly values: RationalVector; readonly ray: readonly bigint[] };

/** The variable k limits a step to room / rate. */
interface Breakpoint {
  readonly k: number;
  readonly room: bigint;
  readonly rate: bigint;
}

export class ExactSimplex {
  /** Hashes of the bases since the objective last moved. A false match only brings in Bland's rule early. */
  private readonly visited = new Set<number>();
  private followsBland = false;

  constructor(
    private readonly basis: ExactBasis,
    private readonly beforeStep: () => void,
  ) {}

  /** A violated variable among the `suspects` is taken first, since its row may prove infeasibility at once. */
  run(suspects: readonly number[]): ExactStop {
    const { basis } = this;
    let cost: bigint[] | undefined;
    for (let preferred = suspects; ; preferred = []) {
      const values = basis.values();
      const violations = this.violations(values);
      const leaving = preferred.find((k) => violations[k] !== 0n) ?? this.choose(violations);
      if (leaving < 0) return this.runPrimal(values);
      cost ??= this.dualFeasibleCosts();
      const multipliers = this.dualStep(leaving, violations[leaving] > 0n ? 1n : -1n, cost);
      if (multipliers) return { kind: 'infeasible', multipliers };
    }
  }

  /** How far each variable must rise or fall to reach its bounds. */
  private violations({ numerators, denominator }: RationalVector): bigint[] {
    const { lp, head } = this.basis;
    const violations = zeros(numerators.length);
    for (const k of head) {
      const [value, lower, upper] = [numerators[k], lp.lower[k], lp.upper[k]];
      if (lower !== undefined && value < lower * denominator) violations[k] = lower * denominator - value;
      if (upper !== undefined && value > upper * denominator) violations[k] = upper * denominator - value;
    }
    return violations;
  }

  /**
   * Costs for which the basis is dual feasible, and which keep it near the optimum: its reduced costs, with zero for those
   * of the wrong sign. A small perturbation makes degenerate steps rare.
   */
  private dualFeasibleCosts(): bigint[] {
    const { basis } = this;
    const { numerators } = basis.reducedCosts(basis.lp.cost);
    const scale = numerators.reduce((bits, reduced) => bits | abs(reduced), 1n);
    return numerators.map((reduced, k) => {
      const sign = basis.status[k] === AT_LOWER ? 1n : basis.status[k] === AT_UPPER ? -1n : 0n;
      return (sign * reduced > 0n ? (reduced << COST_BITS) / scale : 0n) + sign * BigInt(scatter(k));
    });
  }

  /** Moves a basic variable, in the direction 1 or -1, to the bound that it violates. If nothing can, returns the proof. */
  private dualStep(leaving: number, direction: bigint, cost: readonly bigint[]): bigint[] | undefined {
    const { basis } = this;
    // The tableau's row: with the direction as the only cost, the reduced costs say what helps the leaving variable.
    const unit = zeros(cost.length);
    unit[leaving] = direction;
    const { numerators: help, denominator } = basis.reducedCosts(unit);
    const candidates = [...help.keys()].filter((k) => basis.canMove(k, help[k]));
    if (candidates.length === 0) return help.map((rate, k) => (k === leaving ? direction * denominator : -rate));

    const { numerators: reduced } = basis.reducedCosts(cost);
    const first = this.first(candidates.map((k) => ({ k, room: abs(reduced[k]), rate: abs(help[k]) })));
    this.exchange(first.k, leaving, direction > 0n ? AT_LOWER : AT_UPPER, first);
    return undefined;
  }

  private runPrimal(start: RationalVector): ExactStop {
    const { basis } = this;
    const { cost, lower, upper } = basis.lp;
    this.forgetBases();
    for (let values = start; ; ) {
      const reducedCosts = basis.reducedCosts(cost);
      const gains = reducedCosts.numerators.map((reduced, k) => (basis.canMove(k, -reduced) ? -reduced : 0n));
      const entering = this.choose(gains);
      if (entering < 0) return { kind: 'optimal', values, reducedCosts };

      const { numerators: ray } = basis.edge(entering, gains[entering] > 0n ? 1n : -1n);
      const breakpoints = ray.flatMap((rate, k) => {
        const bound = rate > 0n ? upper[k] : rate < 0n ? lower[k] : undefined;
        if (bound === undefined) return [];
        return { k, room: abs(bound * values.denominator - values.numerators[k]), rate: abs(rate) };
      });
      if (breakpoints.length === 0) return { kind: 'unbounded', values, ray };
      const first = this.first(breakpoints);
      this.exchange(entering, first.k, ray[first.k] > 0n ? AT_UPPER : AT_LOWER, first);
      if (first.room > 0n) values = basis.values();
    }
  }

  /** The index of the violation to remove next, or -1 if all are zero. */
  private choose(violations: readonly bigint[]): number {
    const first = violations.findIndex((violation) => violation !== 0n);
    if (first < 0 || this.followsBland) return first;
    return violations.reduce((best, violation, k) => (abs(violation) > abs(violations[best]) ? k : best), first);
  }

  /** The ratio test, on breakpoints in the order of their variables. */
  private first(breakpoints: readonly Breakpoint[]): Breakpoint {
    return breakpoints.reduce((best, next) => {
      const lead = best.room * next.rate - next.room * best.rate;
      return lead > 0n || (lead === 0n && !this.followsBland && next.rate > best.rate) ? next : best;
    });
  }

  private exchange(entering: number, leaving: number, leavesTo: number, step: Breakpoint): void {
    this.beforeStep();
    this.basis.exchange(entering, leaving, leavesTo);
    if (step.room > 0n) this.forgetBases();
    const hash = this.basis.status.reduce((sum, status) => (Math.imul(sum, 0x01000193) + status + 1) | 0, 0);
    if (this.visited.has(hash)) this.followsBland = true;
    this.visited.add(hash);
  }

  private forgetBases(): void {
    this.visited.clear();
    this.followsBland = false;
  }
}
