/**
 * A quick test that spares most verdicts the search for hidden violations. To hide one, it takes long numbers and a tie
 * for them to break: a basic variable on its bound, or a nonbasic one whose reduced cost is zero.
 */

import { findLongNumbers, type LongNumbers } from '../../model/digits.js';
import type { Model } from '../../model/model.js';
import { BASIC, type Optimum, type Verdict } from '../../model/result.js';
import { bytes, floats } from '../../runtime/arena.js';
import { Random } from '../lp/random.js';
import { largestOf, type SimplexRun } from '../lp/run.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { DEGENERATE, NEGLIGIBLE_MOVE } from '../lp/tolerances.js';

const longNumbersOfBase = new WeakMap<ScaledLp, LongNumbers>();

/** In a sweep only the changes are looked at anew. A long number of the base model counts even if it was replaced. */
function longNumbersOf(lp: ScaledLp): LongNumbers {
  if (!lp.scenario) return findLongNumbers(lp.model);
  const { base, changed, columns } = lp.scenario;
  const shared = longNumbersOfBase.get(lp) ?? findLongNumbers(base);
  longNumbersOfBase.set(lp, shared);
  const { costs, limits, inMatrix } = findLongNumbers(lp.model, changed, columns);
  return {
    costs: shared.costs.concat(costs),
    limits: shared.limits.concat(limits),
    inMatrix: shared.inMatrix || inMatrix,
  };
}

/** With the run that found the verdict, a long limit or cost counts only if a tie depends on it. */
export function mayHideViolations(model: Model, verdict: Verdict, run?: SimplexRun<ScaledLp>): boolean {
  if (verdict.status === 'infeasible') return false;
  const { costs, limits, inMatrix } = run ? longNumbersOf(run.state.lp) : findLongNumbers(model);
  if (verdict.status === 'unbounded') return limits.length > 0 || inMatrix;
  const byLimit = (): boolean => limits.length > 0 && (!run || limitMovesTie(run, limits));
  const byCost = (): boolean => costs.length > 0 && (!run || costMovesTie(run, costs, nearZero(model, verdict)));
  return (
    ((inMatrix || byLimit()) && isPrimalDegenerate(model, verdict)) ||
    ((inMatrix || byCost()) && isDualDegenerate(model, verdict))
  );
}

function nearBound({ values, activities }: Optimum): number {
  return DEGENERATE * Math.max(largestOf(values), largestOf(activities));
}

function nearZero({ cost }: Model, { duals }: Optimum): number {
  return DEGENERATE * Math.max(largestOf(cost), largestOf(duals));
}

/** Whether more rows are tight than there are variables to meet them. */
function isPrimalDegenerate(model: Model, optimum: Optimum): boolean {
  const { values, activities } = optimum;
  const near = nearBound(optimum);
  const { rowLower, rowUpper, columnLower, columnUpper } = model;
  let excess = 0;
  for (let i = 0; i < activities.length; i++) {
    if (Math.min(activities[i] - rowLower[i], rowUpper[i] - activities[i]) <= near) excess++;
  }
  for (let j = 0; j < values.length; j++) {
    if (Math.min(values[j] - columnLower[j], columnUpper[j] - values[j], Math.abs(values[j])) > near) excess--;
  }
  return excess > 0;
}

/** Whether more reduced costs are zero than there are duals to make them so. */
function isDualDegenerate(model: Model, optimum: Optimum): boolean {
  const { reducedCosts, duals } = optimum;
  const near = nearZero(model, optimum);
  let excess = 0;
  for (let j = 0; j < reducedCosts.length; j++) if (Math.abs(reducedCosts[j]) <= near) excess++;
  for (let i = 0; i < duals.length; i++) if (Math.abs(duals[i]) > near) excess--;
  return excess > 0;
}

/** Moves all long limits at once by random amounts, which cannot cancel, and sees whether a tied variable follows. */
function limitMovesTie({ state }: SimplexRun<ScaledLp>, limits: readonly number[]): boolean {
  const { status, head, value, lp } = state;
  const { n, m, lower, upper } = lp;
  const { start, index, value: entry } = lp.matrix;
  // In the model's units, every variable with a small unit would look tied beside one with a large unit.
  const near = DEGENERATE * largestOf(value);
  const isTied = (k: number): boolean => Math.min(value[k] - lower[k], upper[k] - value[k]) <= near;
  const random = new Random();
  const moves = floats(m);
  for (const k of limits) {
    if (status[k] === BASIC) {
      if (isTied(k)) return true;
    } else if (k >= n) moves[k - n] += 1 + random.next();
    else {
      const move = 1 + random.next();
      for (let e = start[k]; e < start[k + 1]; e++) moves[index[e]] += move * entry[e];
    }
  }
  state.ftran(moves);
  const noise = noiseIn(moves);
  for (let p = 0; p < m; p++) if (Math.abs(moves[p]) > noise && isTied(head[p])) return true;
  return false;
}

/** The same for long costs, which move the duals and so the reduced costs. */
function costMovesTie({ state }: SimplexRun<ScaledLp>, costs: readonly number[], near: number): boolean {
  const { status, head, reduced, lp } = state;
  const { n, m, lower, upper, unit } = lp;
  const { start, index, value: entry } = lp.matrix;
  const scaledNear = near / Math.abs(lp.objectiveUnit);
  const isTied = (k: number): boolean => Math.abs(reduced[k]) <= scaledNear * unit[k] && lower[k] < upper[k];
  const isLongCost = bytes(n + m);
  for (const j of costs) {
    if (status[j] !== BASIC && isTied(j)) return true;
    isLongCost[j] = 1;
  }
  const random = new Random();
  const moves = floats(m);
  for (let p = 0; p < m; p++) if (isLongCost[head[p]]) moves[p] = 1 + random.next();
  if (largestOf(moves) === 0) return false;
  state.btran(moves);
  const noise = noiseIn(moves);
  const duals = moves;
  for (let k = 0; k < n + m; k++) {
    // Few variables are both, so one test of the two is predicted better than one of each.
    if (!(Number(status[k] !== BASIC) & Number(Math.abs(reduced[k]) <= scaledNear * unit[k])) || !isTied(k)) continue;
    let move = k >= n ? duals[k - n] : 0;
    if (k < n) for (let e = start[k]; e < start[k + 1]; e++) move += entry[e] * duals[index[e]];
    if (Math.abs(move) > noise) return true;
  }
  return false;
}

/** The limit keeps a huge move from hiding an ordinary one beside it. */
function noiseIn(moves: Float64Array): number {
  return NEGLIGIBLE_MOVE * Math.min(8, largestOf(moves));
}
