/** The fields of the JSON report that explain a verdict. */
import { type Conflict, type Explanation, type Intervals, nearestSide, type Ranges } from '../model/explanation.js';
import { nearestDouble, parseFraction } from '../model/fraction.js';
import type { Model } from '../model/model.js';
import { BASIC, type Optimum, type Result, type Run, type Unboundedness } from '../model/result.js';
import { finiteOrNull, plain } from './layout.js';
import type { Report } from './schema.js';

/**
 * The largest model that is explained, in rows plus variables. An explanation doubles the size of the JSON report, and
 * the largest models leave no memory for that.
 */
export const MOST_EXPLAINED = 250_000;

/** A slack below this fraction of sum(abs(a_ij x_j)) is rounding error, so its row counts as binding. */
const ROUNDING = 1e-13;

const INCOMPLETE_MESSAGES = {
  'turned-off': 'The explanation is left out, as --no-explain asks.',
  'too-large': `The explanation is left out: the model has more than ${MOST_EXPLAINED} rows and variables together.`,
  'time-limit': 'The time for the explanation ran out.',
  numerical: 'Rounding error kept the explanation from being finished.',
  'internal-error': 'The explanation is left out because of an internal error. The verdict is not affected.',
} as const;

/** What came of the attempt to explain a verdict. */
export type Findings =
  | { readonly leftOut: 'turned-off' | 'too-large' | 'internal-error' }
  | { readonly found: Explanation | undefined; readonly outOfTime: boolean };

export function explainedFields(model: Model, result: Result, findings: Findings): Partial<Report> {
  if ('leftOut' in findings) return { explanation: incomplete(findings.leftOut) };
  const { found, outOfTime } = findings;
  const state = (complete: boolean) => (complete ? { complete } : incomplete(outOfTime ? 'time-limit' : 'numerical'));
  if (result.status === 'unbounded') return { explanation: { complete: true }, runaway: runawayOf(model, result) };
  if (found?.kind === 'conflict') return { explanation: state(found.irreducible), conflict: conflictOf(model, found) };
  if (found === undefined || result.status !== 'optimal') return {};
  return {
    explanation: state(found.complete),
    variables: variablesOf(model, result, found),
    constraints: constraintsOf(model, result, found),
  };
}

function incomplete(reason: keyof typeof INCOMPLETE_MESSAGES): Report['explanation'] {
  return { complete: false, reason, message: INCOMPLETE_MESSAGES[reason] };
}

function rangeAt({ lower, upper }: Intervals, at: number): Report['variables'][number]['costRange'] {
  if (Number.isNaN(lower[at]) || Number.isNaN(upper[at])) return undefined;
  return { lower: finiteOrNull(lower[at]), upper: finiteOrNull(upper[at]) };
}

function variablesOf(model: Model, { values, reducedCosts }: Optimum, { costs }: Ranges): Report['variables'] {
  return model.columnNames.map((name, j) => {
    // A fixed variable keeps its value at any cost, which says nothing of the integer model.
    const costRange = model.integer?.[j] ? undefined : rangeAt(costs, j);
    return {
      name,
      value: plain(values[j]),
      reducedCost: plain(reducedCosts[j]),
      cost: plain(model.cost[j]),
      ...(costRange && { costRange }),
    };
  });
}

function constraintsOf(model: Model, optimum: Optimum & Run, { sides }: Ranges): Report['constraints'] {
  const magnitudes = rowMagnitudes(model, optimum.values);
  const tolerance = Number(`1e-${model.precision}`);
  return model.rowNames.map((name, i) => {
    const [lower, upper, activity] = [model.rowLower[i], model.rowUpper[i], plain(optimum.activities[i])];
    const dual = plain(optimum.duals[i]);
    const side = nearestSide(lower, upper, activity);
    if (!Number.isFinite(side)) return { name, activity, dual, binding: false };
    const room = side === lower ? activity - lower : upper - activity;
    // An exact activity has no error, so its distance from the limit decides alone.
    const isAtLimit = lower === upper || (!optimum.exact && optimum.basis[model.cost.length + i] !== BASIC);
    const binding = isAtLimit || room < Math.max(tolerance, ROUNDING * magnitudes[i]);
    const rightHandSideRange = rangeAt(sides, i);
    return {
      name,
      activity,
      dual,
      rightHandSide: plain(side),
      slack: binding ? 0 : Math.min(room, Number.MAX_VALUE),
      binding,
      ...(rightHandSideRange && { rightHandSideRange }),
    };
  });
}

function rowMagnitudes({ matrix, rowLower }: Model, values: Float64Array): Float64Array {
  const sums = new Float64Array(rowLower.length);
  values.forEach((x, j) => {
    for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) sums[matrix.index[e]] += Math.abs(matrix.value[e] * x);
  });
  return sums;
}

function conflictOf(model: Model, { members, irreducible }: Conflict): Report['conflict'] {
  const parts = {
    row: { names: model.rowNames, lower: model.rowLower, upper: model.rowUpper },
    column: { names: model.columnNames, lower: model.columnLower, upper: model.columnUpper },
  };
  return {
    irreducible,
    members: members.map(({ of, index, side, multiplier }) => {
      const limit = finite(parts[of][side][index]);
      return { of, index, name: parts[of].names[index], side, limit, multiplier: finite(multiplier) };
    }),
  };
}

function runawayOf({ cost, columnNames }: Model, { ray, exact }: Unboundedness & Run): Report['runaway'] {
  const objectiveRate =
    exact?.kind === 'ray'
      ? nearestDouble(parseFraction(exact.objectiveRate))
      : ray.reduce((sum, rate, j) => sum + rate * cost[j], 0);
  return {
    objectiveRate: finite(objectiveRate),
    variables: columnNames.flatMap((name, index) => (ray[index] === 0 ? [] : [{ index, name, rate: ray[index] }])),
  };
}

/** Throws on Infinity and NaN, which the report's schema forbids. The report is then written without an explanation. */
function finite(value: number): number {
  if (Number.isFinite(value)) return plain(value);
  throw new RangeError(`An explanation holds ${value}.`);
}
