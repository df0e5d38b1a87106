/**
 * Solves the dual problem and maps the answer back:
 *   dual optimal: its duals are the primal point, its point the primal duals;
 *   dual unbounded: its ray is a Farkas combination of the primal rows;
 *   dual infeasible: its Farkas combination is a primal ray. The primal is then unbounded if it has a feasible point
 *   and infeasible if not, which the dual of the model without its objective decides.
 */

import type { Model } from '../../model/model.js';
import { AT_UPPER, BASIC, type Basis, type Infeasibility, type Optimum, type Verdict } from '../../model/result.js';
import { normalise, plainCertificate } from '../certify/certificates.js';
import { basisOf } from '../lp/run.js';
import type { SolveSettings } from '../progress/settings.js';
import { runSimplex } from '../search.js';
import { type DualModel, dualBasis, dualOf, primalBasis } from './dual-model.js';

/** In terms of the primal model. The verdict has yet to be verified. */
interface DualAnswer {
  readonly verdict?: Verdict;
  readonly basis: Basis;
}

export function solveByDual(primal: Model, settings: SolveSettings, start?: Basis): DualAnswer {
  const first = solveDual(primal, settings, start);
  if (!first.ray) return first;
  const feasibility = solveDual({ ...primal, cost: new Float64Array(primal.cost.length) }, settings, first.basis);
  if (feasibility.verdict?.status !== 'optimal') return feasibility;
  const verdict: Verdict = { status: 'unbounded', objective: null, values: feasibility.verdict.values, ray: first.ray };
  return { verdict, basis: feasibility.basis };
}

function solveDual(primal: Model, settings: SolveSettings, start?: Basis): DualAnswer & { ray?: Float64Array } {
  const dual = dualOf(primal);
  const run = runSimplex(dual.model, settings, start && dualBasis(dual, start));
  const basis = primalBasis(primal, dual, basisOf(run.state));
  const certificate = plainCertificate(run);
  if (certificate?.status === 'optimal') return { basis, verdict: mapOptimum(primal, dual, certificate, basis) };
  if (certificate?.status === 'unbounded') return { basis, verdict: mapRay(primal, dual, certificate.ray) };
  if (certificate?.proof.kind !== 'farkas') return { basis };
  return { basis, ray: certificate.proof.multipliers.map((multiplier) => -multiplier + 0) };
}

function rowMultipliers(primal: Model, { owner }: DualModel, dualValues: Float64Array, sign: number): Float64Array {
  const n = primal.cost.length;
  const y = new Float64Array(primal.rowLower.length);
  for (let v = 0; v < owner.length; v++) if (owner[v] >= n) y[owner[v] - n] += sign * dualValues[v];
  for (let i = 0; i < y.length; i++) {
    if (!Number.isFinite(sign * y[i] > 0 ? primal.rowLower[i] : primal.rowUpper[i])) y[i] = 0;
  }
  return y;
}

function mapOptimum(primal: Model, dual: DualModel, optimum: Optimum, basis: Basis): Optimum {
  const { start, index, value } = primal.matrix;
  const n = primal.cost.length;
  const duals = rowMultipliers(primal, dual, optimum.values, dual.sign);
  const values = new Float64Array(n);
  const reducedCosts = new Float64Array(n);
  const activities = new Float64Array(duals.length);
  for (let j = 0; j < n; j++) {
    const x = basis[j] === AT_UPPER ? primal.columnUpper[j] : dual.anchor[j] + optimum.duals[j];
    values[j] = x;
    let reduced = primal.cost[j];
    for (let e = start[j], end = start[j + 1]; e < end; e++) {
      activities[index[e]] += value[e] * x;
      reduced -= value[e] * duals[index[e]];
    }
    reducedCosts[j] = basis[j] === BASIC ? 0 : reduced + 0;
  }
  for (let i = 0; i < duals.length; i++) {
    if (basis[n + i] !== BASIC) activities[i] = basis[n + i] === AT_UPPER ? primal.rowUpper[i] : primal.rowLower[i];
  }
  return { status: 'optimal', objective: dual.sign * optimum.objective + 0, values, reducedCosts, activities, duals };
}

function mapRay(primal: Model, dual: DualModel, ray: Float64Array): Infeasibility {
  const multipliers = normalise(rowMultipliers(primal, dual, ray, 1));
  return { status: 'infeasible', objective: null, proof: { kind: 'farkas', multipliers } };
}
