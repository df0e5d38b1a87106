/** Turns the solution of a basis into a verdict in the model's units, with zeros where it has only rounding error. */

import { BASIC, type Infeasibility, type Optimum, type Unboundedness, type Verdict } from '../../model/result.js';
import { copyOf, floats, floatsBy } from '../../runtime/arena.js';
import { type BasisView, largestOf, type SimplexRun } from '../lp/run.js';
import { objectiveAt, type ScaledLp } from '../lp/scaled-lp.js';
import { PRECISE, SOLUTION_NOISE } from '../lp/tolerances.js';
import { type Bounds, type DecimalLp, exactly } from './decimal-lp.js';
import { addProduct, difference, isNoise, PreciseSolver, withoutNoise } from './precise-solver.js';
import type { Refined } from './refinement.js';

/** The verdict that an engine stopped with, from the doubles that it has already. It suffices for most models. */
export function plainCertificate({ state, stop }: SimplexRun<ScaledLp>): Verdict | undefined {
  const { lp } = state;
  if (stop.kind === 'optimal') {
    const z = plainPoint(state);
    const y = withoutTinyEntries(state.duals);
    const { status } = state;
    for (let i = 0; i < y.length; i++) y[i] *= Number(status[lp.n + i] !== BASIC);
    return optimum(lp, objectiveAt(lp, z), z, y, state.reduced);
  }
  if (stop.kind === 'unbounded') return unboundedness(lp, plainPoint(state), withoutTinyEntries(stop.edge));
  return stop.kind === 'infeasible' ? infeasibility(lp, withoutTinyEntries(state.duals)) : undefined;
}

function withoutTinyEntries(vector: Float64Array): Float64Array {
  const clean = floats(vector.length);
  const noise = SOLUTION_NOISE * largestOf(vector);
  for (let k = 0; k < clean.length; k++) clean[k] = vector[k] * Number(Math.abs(vector[k]) > noise);
  return clean;
}

function plainPoint({ value, head, lp }: BasisView): Float64Array {
  const z = copyOf(value);
  // The limit keeps a huge value from erasing an ordinary one beside it.
  const noise = SOLUTION_NOISE * Math.min(8, largestOf(z));
  const { lower, upper } = lp;
  for (let p = 0; p < head.length; p++) {
    const k = head[p];
    if (Math.abs(z[k] - lower[k]) <= noise) z[k] = lower[k];
    else if (Math.abs(z[k] - upper[k]) <= noise) z[k] = upper[k];
    else if (Math.abs(z[k]) <= noise) z[k] = 0;
  }
  return z;
}

/** The verdict of a refined basis, with its nonbasic variables on `bounds`. */
export function preciseCertificate(decimals: DecimalLp, refined: Refined, bounds: Bounds): Verdict | undefined {
  const { lp } = decimals;
  const dualsOf = (reduced: Float64Array): Float64Array => floatsBy(lp.m, (i) => -reduced[lp.n + i]);
  if (refined.kind === 'infeasible')
    return infeasibility(lp, dualsOf(withoutNoise(refined.reduced, decimals.uncertainty)));
  if (refined.kind !== 'optimal' && refined.kind !== 'unbounded') return undefined;

  const point = new PreciseSolver(decimals, refined.run.state).point(bounds);
  const z = withoutNoise(point, PRECISE.rounding);
  for (const k of refined.run.state.head) {
    for (const bound of [decimals.bounds.lower, decimals.bounds.upper]) {
      if (isNoise(point, k, difference(bound, point, k), PRECISE.rounding)) z[k] = bound.high[k];
    }
  }
  if (refined.kind === 'unbounded') return unboundedness(lp, z, withoutNoise(refined.edge, decimals.uncertainty));
  const sum = exactly(floats(1));
  for (let j = 0; j < lp.n; j++) if (z[j] !== 0) addProduct(sum, 0, decimals.cost, j, point, j);
  const objective = lp.model.constant + sum.high[0] * lp.objectiveUnit + sum.low[0] * lp.objectiveUnit;
  const reduced = withoutNoise(refined.reduced, decimals.uncertainty);
  return optimum(lp, objective, z, dualsOf(reduced), reduced);
}

function optimum(lp: ScaledLp, objective: number, z: Float64Array, y: Float64Array, reduced: Float64Array): Optimum {
  const { n, m, unit, objectiveUnit } = lp;
  const reducedCosts = new Float64Array(n);
  const activities = new Float64Array(m);
  // Adding 0 turns -0 into 0.
  for (let j = 0; j < n; j++) reducedCosts[j] = (reduced[j] * objectiveUnit) / unit[j] + 0;
  for (let i = 0; i < m; i++) activities[i] = -z[n + i] * unit[n + i] + 0;
  const duals = unscaleRows(lp, y, objectiveUnit);
  return {
    status: 'optimal',
    objective: objective + 0,
    values: unscaleColumns(lp, z),
    reducedCosts,
    activities,
    duals,
  };
}

function infeasibility(lp: ScaledLp, y: Float64Array): Infeasibility {
  const multipliers = normalise(unscaleRows(lp, y, 1));
  return { status: 'infeasible', objective: null, proof: { kind: 'farkas', multipliers } };
}

function unboundedness(lp: ScaledLp, z: Float64Array, edge: Float64Array): Unboundedness {
  const unblocked = floatsBy(lp.n, (j) => (Number.isFinite(edge[j] > 0 ? lp.upper[j] : lp.lower[j]) ? 0 : edge[j]));
  const ray = normalise(unscaleColumns(lp, unblocked));
  return { status: 'unbounded', objective: null, values: unscaleColumns(lp, z), ray };
}

/** Also drops a multiplier whose row lacks the side that its sign calls for. */
function unscaleRows({ n, m, unit, lower, upper }: ScaledLp, y: Float64Array, factor: number): Float64Array {
  const multipliers = new Float64Array(m);
  for (let i = 0; i < m; i++) {
    if (Number.isFinite(y[i] > 0 ? upper[n + i] : lower[n + i])) multipliers[i] = (y[i] * factor) / unit[n + i] + 0;
  }
  return multipliers;
}

function unscaleColumns({ n, unit }: ScaledLp, z: Float64Array): Float64Array {
  const x = new Float64Array(n);
  for (let j = 0; j < n; j++) x[j] = z[j] * unit[j] + 0;
  return x;
}

/** Scales a direction so that its largest entry is 1 in size. */
export function normalise(direction: Float64Array): Float64Array {
  const largest = largestOf(direction) || 1;
  const normalised = new Float64Array(direction.length);
  for (let k = 0; k < direction.length; k++) normalised[k] = direction[k] / largest + 0;
  return normalised;
}
