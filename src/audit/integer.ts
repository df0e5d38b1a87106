/** Checks what the report of an integer model says beyond the proof of a linear one. */
import { checkBest, checkWhole } from '../integer/check-plan.js';
import { relativeGap } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Report } from '../report/schema.js';
import type { Objection } from '../verify/finding.js';
import { differs, verdictOf } from './figures.js';

/**
 * A report with a plan, as the report of the linear model that is left when the plan's integers are fixed. Returns
 * undefined if it has no plan.
 */
export function asFixedOptimum(report: Report): (Report & { proof: { kind: 'optimum' } }) | undefined {
  const { proof, constraints } = report;
  if (proof?.kind !== 'plan' && proof?.kind !== 'optimum') return undefined;
  // The duals of the proof of an optimum are those of the relaxation.
  const duals = proof.kind === 'plan' ? proof.duals : constraints.map(({ dual }) => dual);
  return { ...report, status: 'optimal', proof: { kind: 'optimum', values: proof.values, duals } };
}

/** The whole numbers, and that the report claims no more than its kind of proof can show. */
export function checkIntegerClaims(model: Model, report: Report): Objection {
  const { status, proof, integer, objective } = report;
  if (!model.integer)
    return (
      differs('integer', integer, undefined) ??
      (proof?.kind === 'plan' ? 'the model has no integer variables' : undefined)
    );
  if (!integer) return 'the model has integer variables, and the report does not say what became of them';
  const values = proof && 'values' in proof ? proof.values : undefined;
  const point = values ?? (proof?.kind === 'ray' ? proof.point : undefined);
  const isStopped = proof?.kind === 'plan' && status === 'limit-reached';
  return (
    (point && checkWhole(model, point)) ??
    differs('integer.planVerified', integer.planVerified, values !== undefined) ??
    (values && !isStopped ? differs('status', status, 'optimal') : undefined) ??
    differs('integer.gap', integer.gap, relativeGap(objective, integer.bound)) ??
    (proof?.kind === 'optimum' ? differs('integer.bound', integer.bound, objective) : checkBound(model, report))
  );
}

function checkBound({ sense }: Model, { objective, integer }: Report): Objection {
  const bound = integer?.bound ?? null;
  if (objective === null || bound === null) return undefined;
  const isPassed = sense === 'minimize' ? objective < bound : objective > bound;
  return isPassed ? `integer.bound is ${bound}, and the report's own plan is better` : undefined;
}

/** Call this only after the plan has passed. */
export function checkProvedBest(model: Model, report: Report, precision: number): Objection {
  const { proof } = report;
  if (proof?.kind !== 'optimum') return undefined;
  const plan = verdictOf(report, proof);
  const objection = plan.status === 'optimal' && checkBest(model, plan, plan.duals, precision);
  return objection
    ? `the report says that no plan is better, and its proof does not show that: ${objection}`
    : undefined;
}
