/**
 * A quick test that spares most verdicts the search for hidden violations. To hide one, it takes long numbers and a tie
 * for them to break: a basic variable on its bound, or a nonbasic one whose reduced cost is zero.
 */

import type { Model } from '../../model/model.js';
import { BASIC, type Optimum, type Verdict } from '../../model/result.js';
import { bytes, floats } from '../../runtime/arena.js';
import { Random } from '../lp/random.js';
import { largestOf, type SimplexRun } from '../lp/run.js';
import type { ScaledLp } from '../lp/scaled-lp.js';
import { DEGENERATE, NEGLIGIBLE_MOVE } from '../lp/tolerances.js';
import { isLong } from './decimal-lp.js';

const LIMITS = ['columnLower', 'columnUpper', 'rowLower', 'rowUpper'] as const;

/** Finds the long numbers of a model. Scenarios share most of their numbers, and it tests each of those only once. */
class LongNumbers {
  private readonly found = new Map<string, { given?: Float64Array; tested: Float64Array; places: Set<number> }>();
  private lastMatrix: { readonly value: Float64Array; readonly hasLong: boolean } | undefined;

  placesIn(model: Model, vector: 'cost' | (typeof LIMITS)[number]): ReadonlySet<number> {
    const numbers = model[vector];
    const last = this.found.get(vector) ?? { tested: new Float64Array(numbers.length), places: new Set() };
    const { tested, places } = last;
    if (last.given === numbers) return places;
    for (let k = 0; k < numbers.length; k++) {
      if (numbers[k] === tested[k]) continue;
      tested[k] = numbers[k];
      if (isLong(numbers[k])) places.add(k);
      else places.delete(k);
    }
    this.found.set(vector, { given: numbers, tested, places });
    return places;
  }

  inLimits(model: Model): boolean {
    return LIMITS.some((vector) => this.placesIn(model, vector).size > 0);
  }

  inMatrix({ matrix: { start, value }, cost }: Model): boolean {
    const last = this.lastMatrix;
    if (last?.value === value) return last.hasLong;
    const short = last && !last.hasLong && last.value.length === value.length ? last.value : undefined;
    let e = start[cost.length] - 1;
    while (e >= 0 && ((short !== undefined && short[e] === value[e]) || !isLong(value[e]))) e--;
    this.lastMatrix = { value, hasLong: e >= 0 };
    return e >= 0;
  }
}

const longNumbersOf = new WeakMap<ScaledLp, LongNumbers>();

/** With the run that found the verdict, a long limit or cost counts only if a tie depends on it. */
export function mayHideViolations(model: Model, verdict: Verdict, run?: SimplexRun<ScaledLp>): boolean {
  if (verdict.status === 'infeasible') return false;
  const long = (run && longNumbersOf.get(run.state.lp)) ?? new LongNumbers();
  if (run) longNumbersOf.set(run.state.lp, long);
  if (verdict.status === 'unbounded') return long.inLimits(model) || long.inMatrix(model);
  const byLimit = (): boolean => long.inLimits(model) && (!run || limitMovesTie(run, long));
  const byCost = (): boolean =>
    long.placesIn(model, 'cost').size > 0 && (!run || costMovesTie(run, long, nearZero(model, verdict)));
  return (
    ((long.inMatrix(model) || byLimit()) && isPrimalDegenerate(model, verdict)) ||
    ((long.inMatrix(model) || byCost()) && isDualDegenerate(model, verdict))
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
function limitMovesTie({ state }: SimplexRun<ScaledLp>, long: LongNumbers): boolean {
  const { status, head, value, lp } = state;
  const { n, m, lower, upper } = lp;
  const { start, index, value: entry } = lp.matrix;
  // In the model's units, every variable with a small unit would look tied beside one with a large unit.
  const near = DEGENERATE * largestOf(value);
  const isTied = (k: number): boolean => Math.min(value[k] - lower[k], upper[k] - value[k]) <= near;
  const random = new Random();
  const moves = floats(m);
  for (const vector of LIMITS) {
    const first = vector === 'rowLower' || vector === 'rowUpper' ? n : 0;
    for (const place of long.placesIn(lp.model, vector)) {
      const k = first + place;
      if (status[k] === BASIC) {
        if (isTied(k)) return true;
      } else if (k >= n) moves[place] += 1 + random.next();
      else {
        const move = 1 + random.next();
        for (let e = start[k]; e < start[k + 1]; e++) moves[index[e]] += move * entry[e];
      }
    }
  }
  state.ftran(moves);
  const noise = noiseIn(moves);
  for (let p = 0; p < m; p++) if (Math.abs(moves[p]) > noise && isTied(head[p])) return true;
  return false;
}

/** The same for long costs, which move the duals and so the reduced costs. */
function costMovesTie({ state }: SimplexRun<ScaledLp>, long: LongNumbers, near: number): boolean {
  const { status, head, reduced, lp } = state;
  const { n, m, lower, upper, unit } = lp;
  const { start, index, value: entry } = lp.matrix;
  const scaledNear = near / Math.abs(lp.objectiveUnit);
  const isTied = (k: number): boolean => Math.abs(reduced[k]) <= scaledNear * unit[k] && lower[k] < upper[k];
  const isLongCost = bytes(n + m);
  for (const j of long.placesIn(lp.model, 'cost')) {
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
