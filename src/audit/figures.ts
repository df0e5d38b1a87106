/** Checks a report's proof, and that the values, duals and sizes that the report lists agree with the proof. */
import type { Model } from '../model/model.js';
import type { Verdict } from '../model/result.js';
import type { Report } from '../report/schema.js';
import { type Finding, type Objection, rejected } from '../verify/finding.js';
import { checkVerdict } from '../verify/verify.js';
import { checkExactVerdict } from './exact.js';
import type { RecordedModel } from './recorded-model.js';

type Proof = NonNullable<Report['proof']>;

export function differs(field: string, reported: unknown, actual: unknown): Objection {
  if (reported === actual) return undefined;
  return `${field} is ${JSON.stringify(reported) ?? 'missing'}, and should be ${JSON.stringify(actual) ?? 'absent'}`;
}

/** Checks the items in order, and returns the first objection, prefixed with the item's path in the report. */
export function checkEach<Item>(
  path: string,
  items: readonly Item[],
  check: (item: Item, at: number) => Objection,
): Objection {
  for (const [at, item] of items.entries()) {
    const objection = check(item, at);
    if (objection) return `${path}[${at}].${objection}`;
  }
  return undefined;
}

export function checkSizes({ model, relaxedIntegers }: RecordedModel, { model: sizes }: Report): Objection {
  return (
    differs('model.sense', sizes?.sense, model.sense) ??
    differs('model.rows', sizes?.rows, model.rowNames.length) ??
    differs('model.columns', sizes?.columns, model.columnNames.length) ??
    differs('model.nonzeros', sizes?.nonzeros, model.matrix.start[model.columnNames.length]) ??
    differs('model.precision', sizes?.precision, model.precision) ??
    differs('model.relaxedIntegers', sizes?.relaxedIntegers ?? 0, relaxedIntegers)
  );
}

export function checkProof(model: Model, report: Report, precision: number): Finding {
  const { proof, exact, status, objective, variables, constraints } = report;
  if (!proof) return rejected('the report has no proof');
  if (report.input.options?.exact?.value && !exact)
    return rejected('the report records --exact, and has no exact proof');
  const verdict = verdictOf(report, proof);
  const isOptimum = proof.kind === 'optimum';
  const objection =
    differs('status', status, verdict.status) ??
    (isOptimum ? undefined : differs('objective', objective, null)) ??
    differs('the number of variables', variables.length, isOptimum ? model.columnNames.length : 0) ??
    differs('the number of constraints', constraints.length, isOptimum ? model.rowNames.length : 0) ??
    (isOptimum ? checkLists(model, report, proof) : undefined);
  if (objection) return rejected(objection);
  return exact ? checkExactVerdict(model, { ...verdict, exact }) : checkVerdict(model, verdict, precision);
}

function checkLists(model: Model, report: Report, { values, duals }: Proof & { kind: 'optimum' }): Objection {
  return (
    checkEach('variables', report.variables, ({ name, value, cost }, j) => {
      return (
        differs('name', name, model.columnNames[j]) ??
        differs('value', value, values[j]) ??
        differs('cost', cost ?? model.cost[j], model.cost[j])
      );
    }) ??
    checkEach('constraints', report.constraints, ({ name, dual }, i) => {
      return differs('name', name, model.rowNames[i]) ?? differs('dual', dual, duals[i]);
    })
  );
}

export function verdictOf({ objective, variables, constraints }: Report, proof: Proof): Verdict {
  const vector = (numbers: readonly number[]) => Float64Array.from(numbers);
  switch (proof.kind) {
    case 'optimum':
    case 'plan':
      return {
        status: 'optimal',
        objective: objective ?? Number.NaN,
        values: vector(proof.values),
        duals: vector(proof.duals),
        reducedCosts: vector(variables.map(({ reducedCost }) => reducedCost)),
        activities: vector(constraints.map(({ activity }) => activity)),
      };
    case 'farkas':
      return { status: 'infeasible', objective: null, proof: { ...proof, multipliers: vector(proof.multipliers) } };
    case 'crossed-bounds':
      return { status: 'infeasible', objective: null, proof };
    case 'ray':
      return { status: 'unbounded', objective: null, values: vector(proof.point), ray: vector(proof.ray) };
  }
}
