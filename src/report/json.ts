/** Builds the JSON report. A `Report` holds no Infinity, NaN or -0, so it equals what its JSON parses to. */
import { type IntegerResult, linearPart } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import { explainedFields, type Findings } from './explained.js';
import { integerFields } from './integer.js';
import { counted, finiteOrNull, plain, printable } from './layout.js';
import type { Report } from './schema.js';

interface Solved {
  readonly input: Report['input'];
  readonly warnings: readonly string[];
  readonly model: Model;
  /** How many of its variables the file declares integer. */
  readonly relaxedIntegers?: number;
  readonly result: Result | IntegerResult;
  readonly seconds: number;
  readonly findings?: Findings;
  /** Of a linear model's optimum, give the objective alone. */
  readonly isBrief?: boolean;
}

export function unsolvedReport(
  input: Report['input'],
  status: 'failed' | 'invalid-input' | 'limit-reached',
  { code, message, line, column, excerpt }: NonNullable<Report['error']>,
): Report {
  return {
    ...emptyReport(input, status),
    error: { code, message, ...(line && { line }), ...(column && { column }), ...(excerpt && { excerpt }) },
  };
}

export function solvedReport(solved: Solved): Report {
  const { input, warnings, model, relaxedIntegers = 0, result, seconds, findings } = solved;
  const { sense, precision, rowNames, columnNames, matrix } = model;
  const columns = columnNames.length;
  const isBrief = solved.isBrief && result.status === 'optimal' && !('integer' in result);
  return {
    ...emptyReport(input, result.status),
    warnings: relaxedIntegers > 0 ? [relaxationWarning(relaxedIntegers), ...warnings] : [...warnings],
    model: {
      sense,
      rows: rowNames.length,
      columns,
      nonzeros: matrix.start[columns],
      precision,
      ...(relaxedIntegers > 0 && { relaxedIntegers }),
    },
    solver: { engine: result.engine, route: result.route, iterations: result.iterations, seconds },
    ...(isBrief ? { verified: true, objective: plain(result.objective) } : namedResult(model, result, findings)),
  };
}

/** The part of a report that a model and its result decide alone. */
export type NamedResult = Omit<Report, 'schemaVersion' | 'warnings' | 'input' | 'model' | 'solver'>;

export function namedResult(model: Model, result: Result | IntegerResult, findings?: Findings): NamedResult {
  const linear = linearPart(model, result);
  const named: NamedResult = {
    status: result.status,
    verified: false,
    objective: null,
    error: null,
    variables: [],
    constraints: [],
    proof: null,
    ...(linear && linearFields(linear.model, linear.result, findings)),
  };
  return 'integer' in result ? { ...named, ...integerFields(result, named) } : named;
}

function linearFields(model: Model, result: Result, findings?: Findings): Partial<Report> {
  return {
    ...resultFields(model, result),
    ...(result.exact && { exact: result.exact }),
    ...('tolerated' in result && result.tolerated?.length && { tolerated: [...result.tolerated] }),
    ...(findings && explainedFields(model, result, findings)),
  };
}

function relaxationWarning(integers: number): string {
  return (
    `This is the relaxation of an integer model (--relax): ${counted(integers, 'integer variable')} may take ` +
    'fractional values. The integer model may have a worse optimum, or no solution.'
  );
}

/**
 * Formats the report with one line for each record of a list, and one for a whole vector of numbers. With a line for
 * every field, a report on millions of variables would exceed the longest string that V8 allows.
 */
export function reportJson(report: Report): string {
  return `${layOut(report, '')}\n`;
}

function layOut(value: unknown, indent: string): string {
  if (typeof value !== 'object' || value === null) return oneLine(value);
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    if (value.length === 0 || typeof value[0] === 'number') return JSON.stringify(value);
    return `[\n${inner}${value.map(oneLine).join(`,\n${inner}`)}\n${indent}]`;
  }
  let fields = '';
  // A field's name is one of the schema's, so it needs no escaping.
  for (const name in value) {
    const field = value[name as keyof typeof value];
    if (field !== undefined) fields += `${fields && ','}\n${inner}"${name}": ${layOut(field, inner)}`;
  }
  return `{${fields}\n${indent}}`;
}

/** JSON.stringify escapes only the first 32 control characters, so `printable` escapes the others. */
function oneLine(value: unknown): string {
  return printable(JSON.stringify(value));
}

function emptyReport(input: Report['input'], status: Report['status']): Report {
  return {
    schemaVersion: 1,
    status,
    verified: false,
    objective: null,
    error: null,
    warnings: [],
    input,
    model: null,
    solver: null,
    variables: [],
    constraints: [],
    proof: null,
  };
}

function resultFields(model: Model, result: Result): Partial<Report> {
  switch (result.status) {
    case 'optimal': {
      const [values, reducedCosts] = [plainArray(result.values), plainArray(result.reducedCosts)];
      const [duals, activities] = [plainArray(result.duals), plainArray(result.activities)];
      return {
        verified: true,
        objective: plain(result.objective),
        variables: model.columnNames.map((name, j) => ({ name, value: values[j], reducedCost: reducedCosts[j] })),
        constraints: model.rowNames.map((name, i) => ({ name, activity: activities[i], dual: duals[i] })),
        proof: { kind: 'optimum', values, duals },
      };
    }
    case 'infeasible': {
      const { proof } = result;
      return {
        verified: true,
        proof: proof.kind === 'farkas' ? { kind: 'farkas', multipliers: plainArray(proof.multipliers) } : proof,
      };
    }
    case 'unbounded':
      return { verified: true, proof: { kind: 'ray', point: plainArray(result.values), ray: plainArray(result.ray) } };
    case 'limit-reached': {
      const { limit, progress } = result;
      const name = limit === 'time' ? 'time' : 'iteration';
      return {
        error: { code: `${name}-limit`, message: `The ${name} limit was reached before a verdict.` },
        progress: { limit, objective: finiteOrNull(progress.objective), violation: finiteOrNull(progress.violation) },
      };
    }
    case 'failed':
      return { error: { code: 'not-verified', message: result.reason } };
  }
}

/** Copies a vector without -0. It needs no test for Infinity or NaN, since the verdict's check has rejected those. */
function plainArray(values: Float64Array): number[] {
  // `Array.from` takes several times as long, which a table of small scenarios would notice.
  const copy: number[] = [];
  for (let k = 0; k < values.length; k++) copy.push(plain(values[k]));
  return copy;
}
