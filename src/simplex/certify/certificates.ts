/** Turns the solution of a basis into a verdict in the model's units, with zeros where it has only rounding error. */

import type { Infeasibility, Optimum, Unboundedness, Verdict } from '../../model/result.js';
import { floats, floatsBy } from '../../runtime/arena.js';
import type { Floats } from '../../runtime/kernel-language.js';
import { type BasisView, largestOf, type SimplexRun } from '../lp/run.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { PRECISE } from '../lp/tolerances.js';
import type { Unscaler } from '../lp/unscaler.js';
import { type Bounds, type DecimalLp, exactly } from './decimal-lp.js';
import { addProduct, difference, isNoise, PreciseSolver, withoutNoise } from './precise-solver.js';
import type { Refined } from './refinement.js';

/** The verdict that an engine stopped with, from the doubles that it has already. It suffices for most models. */
export function plainCertificate({ state, stop }: SimplexRun<ScaledLp>): Verdict | undefined {
  if (stop.kind === 'limit' || stop.kind === 'stalled') return undefined;
  const { lp, space } = state;
  const { kernel, floatsOf } = space;
  return space.scratch(() => {
    const verdicts = new Verdicts(lp, space);
    const { unscaler } = verdicts;
    const duals = floatsOf(state.duals);
    if (stop.kind === 'infeasible') return verdicts.infeasibility(unscaler.withoutTinyEntries(duals, lp.m));
    const z = unscaler.cleanPoint(floatsOf(state.value), space.intsOf(state.head));
    if (stop.kind === 'unbounded') {
      return verdicts.unboundedness(z, unscaler.withoutTinyEntries(floatsOf(stop.edge), lp.n + lp.m));
    }
    const objective = kernel.sumObjective(lp.n, lp.model.constant, floatsOf(lp.cost), lp.objectiveUnit, z);
    const y = unscaler.cleanDuals(duals, space.bytesOf(state.status));
    return verdicts.optimum(objective, z, y, floatsOf(state.reduced));
  });
}

/** The verdict of a refined basis, with its nonbasic variables on `bounds`. */
export function preciseCertificate(decimals: DecimalLp, refined: Refined, bounds: Bounds): Verdict | undefined {
  const { lp } = decimals;
  if (refined.kind !== 'optimal' && refined.kind !== 'unbounded' && refined.kind !== 'infeasible') return undefined;
  const { space } = refined.run.state;
  const { floatsOf } = space;
  const inKernel = (make: (verdicts: Verdicts) => Verdict) => space.scratch(() => make(new Verdicts(lp, space)));
  const clean = withoutNoise(refined.kind === 'unbounded' ? refined.edge : refined.reduced, decimals.uncertainty);
  const duals = (): Floats => floatsOf(floatsBy(lp.m, (i) => -clean[lp.n + i]));
  if (refined.kind === 'infeasible') return inKernel((verdicts) => verdicts.infeasibility(duals()));

  const point = new PreciseSolver(decimals, refined.run.state).point(bounds);
  const z = withoutNoise(point, PRECISE.rounding);
  for (const k of refined.run.state.head) {
    for (const bound of [decimals.bounds.lower, decimals.bounds.upper]) {
      if (isNoise(point, k, difference(bound, point, k), PRECISE.rounding)) z[k] = bound.high[k];
    }
  }
  if (refined.kind === 'unbounded') return inKernel((verdicts) => verdicts.unboundedness(floatsOf(z), floatsOf(clean)));
  const sum = exactly(floats(1));
  for (let j = 0; j < lp.n; j++) if (z[j] !== 0) addProduct(sum, 0, decimals.cost, j, point, j);
  const objective = lp.model.constant + sum.high[0] * lp.objectiveUnit + sum.low[0] * lp.objectiveUnit;
  return inKernel((verdicts) => verdicts.optimum(objective, floatsOf(z), duals(), floatsOf(clean)));
}

/** Makes verdicts from scaled vectors in an engine's kernel. Use it within `scratch`. */
class Verdicts {
  readonly unscaler: Unscaler;

  constructor(
    private readonly lp: ScaledLp,
    private readonly space: BasisView['space'],
  ) {
    const { kernel, floatsOf } = space;
    this.unscaler = new kernel.Unscaler(lp.n, lp.m, floatsOf(lp.lower), floatsOf(lp.upper), floatsOf(lp.unit));
  }

  optimum(objective: number, z: Floats, y: Floats, reduced: Floats): Optimum {
    const { n, m, objectiveUnit } = this.lp;
    const point = this.space.floats(this.unscaler.point(z), n + m);
    const [values, activities] = [new Float64Array(point.subarray(0, n)), new Float64Array(point.subarray(n))];
    const reducedCosts = this.copy(this.unscaler.reducedCosts(reduced, objectiveUnit), n);
    const duals = this.copy(this.unscaler.multipliers(y, objectiveUnit), m);
    return { status: 'optimal', objective: objective + 0, values, reducedCosts, activities, duals };
  }

  infeasibility(y: Floats): Infeasibility {
    const multipliers = normalise(this.space.floats(this.unscaler.multipliers(y, 1), this.lp.m));
    return { status: 'infeasible', objective: null, proof: { kind: 'farkas', multipliers } };
  }

  unboundedness(z: Floats, edge: Floats): Unboundedness {
    const { n, lower, upper } = this.lp;
    const rates = this.copy(this.unscaler.point(edge), n);
    const ray = normalise(rates.map((rate, j) => (Number.isFinite(rate > 0 ? upper[j] : lower[j]) ? 0 : rate)));
    return { status: 'unbounded', objective: null, values: this.copy(this.unscaler.point(z), n), ray };
  }

  private copy(vector: Floats, length: number): Float64Array {
    return new Float64Array(this.space.floats(vector, length));
  }
}

/** Scales a direction so that its largest entry is 1 in size. */
export function normalise(direction: Float64Array): Float64Array {
  const largest = largestOf(direction) || 1;
  const normalised = new Float64Array(direction.length);
  for (let k = 0; k < direction.length; k++) normalised[k] = direction[k] / largest + 0;
  return normalised;
}
