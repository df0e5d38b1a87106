/** Checks that a report's `tolerated` gives a true account of the violations that its verdict rests on. */

import type { Model } from '../model/model.js';
import type { Tolerated } from '../model/result.js';
import type { Report } from '../report/schema.js';
import { toleratedText } from '../report/tolerated.js';
import { CORRECTABLE } from '../verify/conditions.js';
import { type Finding, rejected } from '../verify/finding.js';
import { NOISE } from '../verify/rounding.js';
import { largestOf } from '../verify/scales.js';
import { checkEach } from './figures.js';

/** A declared amount may differ from the true one by this part, so that it may be written to three digits. */
const LEEWAY = 0.01;

/**
 * `found` is what the check of the proof found. A report may also list what the check takes for rounding error, since
 * the solver sees more digits than the proof holds. Both are returned.
 */
export function checkTolerated(model: Model, report: Report, found: readonly Tolerated[], precision: number): Finding {
  const declared = report.tolerated ?? [];
  if (declared.length + found.length === 0) return { holds: true, tolerated: [] };
  const [declaredAmounts, foundAmounts] = [largestByName(declared), largestByName(found)];
  for (const violation of found) {
    const amount = declaredAmounts.get(violation.name);
    if (amount !== undefined && amount >= (1 - LEEWAY) * violation.amount) continue;
    if (amount === undefined && violation.amount <= remainderOfRounding(model, report)) continue;
    const account = amount === undefined ? 'does not list that under "tolerated"' : `gives the amount as ${amount}`;
    return rejected(
      `the verdict holds only if it is tolerated that ${toleratedText(violation)}, and the report ${account}`,
    );
  }
  const names = new Set([...model.rowNames, ...model.columnNames]);
  const small = Math.max(10 ** -precision, CORRECTABLE * largestTerm(model, report));
  const objection = checkEach('tolerated', declared, ({ name, amount }) => {
    if (!names.has(name)) return `name is ${JSON.stringify(name)}, which the model does not have`;
    if (amount < 0) return `amount is ${amount}, and should be a size`;
    const isTolerable = amount < small || amount <= (1 + LEEWAY) * (foundAmounts.get(name) ?? 0);
    return isTolerable ? undefined : `amount is ${amount}, which is too large to be tolerated`;
  });
  if (objection) return rejected(objection);
  const others = declared.flatMap(({ kind, name, amount }) =>
    kind && !foundAmounts.has(name) ? { kind, name, amount } : [],
  );
  return { holds: true, tolerated: [...found, ...others] };
}

/**
 * Multipliers or a ray may fail to cancel by this much through rounding error alone. Earlier releases could not tell
 * that from zero, so their reports do not list it. It is returned all the same.
 */
function remainderOfRounding({ matrix }: Model, { proof }: Report): number {
  const direction = proof?.kind === 'farkas' ? proof.multipliers : proof?.kind === 'ray' ? proof.ray : [];
  return 2 * NOISE * largestOf(matrix.value) * largestOf(Float64Array.from(direction));
}

/** A bound on the terms in the sums of a proof. It limits what a report may list, and excuses no violation. */
function largestTerm({ matrix }: Model, { proof }: Report): number {
  const vectors =
    proof?.kind === 'optimum' ? [proof.values, proof.duals] : proof?.kind === 'ray' ? [proof.point, proof.ray] : [];
  return Math.max(1, largestOf(matrix.value)) * largestOf(Float64Array.from(vectors.flat()));
}

function largestByName(violations: readonly Pick<Tolerated, 'name' | 'amount'>[]): Map<string, number> {
  const amounts = new Map<string, number>();
  for (const { name, amount } of violations) amounts.set(name, Math.max(amount, amounts.get(name) ?? -Infinity));
  return amounts;
}
