/**
 * Checks a verdict against the model as it was read. Why an accepted proof is true:
 *
 * - A point (point.ts) meets every row to within a cap that its values cannot raise beyond 1e-9 plus the rounding error
 *   of the row's own side.
 * - Duals (duals.ts) give reduced costs of the right signs, to within a cap set by the largest cost and by how far each
 *   variable can move. By weak duality they bound the objective, and the point reaches that bound (gap.ts).
 * - Farkas multipliers and rays (direction.ts) lie near a vector that cancels exactly where it must, and whose margin is
 *   positive.
 *
 * Each of these is shown either for the proof's own vector or for a slight correction of it (conditions.ts), with the
 * error of the check's own sums counted against the proof. So an optimum is that of a model whose sides and costs differ
 * from the given ones by those caps, and huge numbers in a proof buy nothing. Whatever exceeds a cap is either returned
 * as tolerated or rejected.
 */
import type { Model } from '../model/model.js';
import type { Tolerated, Verdict } from '../model/result.js';
import { Checker } from './checker.js';
import type { Finding, Objection } from './finding.js';
import { checkInfeasibility } from './infeasibility.js';
import { checkOptimum } from './optimum.js';
import { lastingPassesFor, passesFor } from './passes.js';
import { checkUnboundedness } from './unboundedness.js';

export type { Finding };

/**
 * The test of degeneracy.ts doubles the time of a small scenario. Short numbers come so near to dependence in dense
 * blocks, so a sweep makes the test only if at least this part of its matrix is nonzero.
 */
const DENSE = 0.2;

export function checkVerdict(model: Model, verdict: Verdict, precision: number): Finding {
  return checkIn(new Checker(model, passesFor(model)), model, verdict, precision);
}

/** A faster `checkVerdict` for many models that share the matrix of this one. */
export function checkerFor(base: Model): typeof checkVerdict {
  const passes = lastingPassesFor(base);
  if (!passes) return checkVerdict;
  const isDense = base.matrix.start[base.cost.length] >= DENSE * base.cost.length * base.rowLower.length;
  let checker = new Checker(base, passes, isDense);
  return (model, verdict, precision) => {
    const changed = passes.load(model);
    if (changed === 'places') return checkVerdict(model, verdict, precision);
    if (changed === 'values') checker = new Checker(model, passes, isDense, checker);
    passes.forgetVectors();
    return checkIn(checker, model, verdict, precision);
  };
}

function checkIn(checker: Checker, model: Model, verdict: Verdict, precision: number): Finding {
  const finding = checkProof(checker, model, verdict, 10 ** -precision);
  return finding.holds && finding.tolerated.length > 1
    ? { holds: true, tolerated: largestFirst(finding.tolerated) }
    : finding;
}

/** For callers that do not ask what a verdict rests on. */
export function findObjection(model: Model, verdict: Verdict, precision: number): Objection {
  const finding = checkVerdict(model, verdict, precision);
  return finding.holds ? undefined : finding.objection;
}

function checkProof(checker: Checker, model: Model, verdict: Verdict, tolerance: number): Finding {
  switch (verdict.status) {
    case 'optimal':
      return checkOptimum(checker, model, verdict, tolerance);
    case 'infeasible':
      return checkInfeasibility(checker, model, verdict.proof);
    case 'unbounded':
      return checkUnboundedness(checker, model, verdict, tolerance);
  }
}

/** Two steps of the check may name the same row. It is listed once, with the larger amount. */
function largestFirst(tolerated: readonly Tolerated[]): Tolerated[] {
  const seen = new Set<string>();
  return [...tolerated]
    .sort((a, b) => b.amount - a.amount)
    .filter(({ kind, name }) => !seen.has(`${kind} ${name}`) && seen.add(`${kind} ${name}`));
}
