/**
 * Checks a stored report against its model file. So that users need not trust the solver, neither this module nor any
 * that it imports may import it.
 */
import { createHash } from 'node:crypto';
import { type Format, readModelFile } from '../formats/index.js';
import type { Table } from '../formats/scenarios/table.js';
import { InputError } from '../model/input-error.js';
import { withIntegersFixed } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Tolerated } from '../model/result.js';
import { type Report, reportSchema } from '../report/schema.js';
import { errorText } from '../report/text.js';
import { type Finding, type Objection, rejected } from '../verify/finding.js';
import { checkExplanation } from './explanation.js';
import { checkProof, checkSizes } from './figures.js';
import { asFixedOptimum, checkIntegerClaims, checkProvedBest } from './integer.js';
import { type RecordedModel, recordedModel } from './recorded-model.js';
import { recordedScenario } from './recorded-scenario.js';
import { checkTolerated } from './tolerated.js';

export interface AuditResult {
  /** What is wrong with the report, or undefined if it passed every check. */
  readonly objection: Objection;
  /** For a report that passed: the violations that its verdict rests on. */
  readonly tolerated?: readonly Tolerated[];
  readonly report?: Report;
  readonly recorded?: RecordedModel;
}

interface AuditInput {
  readonly bytes: Uint8Array;
  readonly format: Format;
  /** As `parseReport` gives it. */
  readonly report: Report | string;
  /** The coarsest precision to accept. Default: that of the file's comment, or else of its format. */
  readonly precision?: number;
  /** For the report of a scenario. */
  readonly table?: Table;
}

export function checkReport({ bytes, format, report, precision, table }: AuditInput): AuditResult {
  if (typeof report === 'string') return { objection: report };
  const objection = checkHasProof(report) ?? checkIdentity(report, bytes, format);
  if (objection) return { objection, report };
  try {
    const encoding = report.input.options?.encoding?.value ?? undefined;
    const base = recordedModel(readModelFile(bytes, format, { encoding }), report, precision);
    if (typeof base === 'string') return { objection: base, report };
    const model = recordedScenario(base.model, format, report, table);
    if (typeof model === 'string') return { objection: model, report };
    const recorded = { ...base, model };
    const wrongFact = checkSizes(recorded, report) ?? checkIntegerClaims(model, report);
    const finding = wrongFact ? rejected(wrongFact) : checkCertificate(recorded, report);
    if (!finding.holds) return { objection: finding.objection, report, recorded };
    return { objection: undefined, tolerated: finding.tolerated, report, recorded };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { objection: `the model cannot be read as the report says it was: ${errorText(error)}`, report };
  }
}

/** Returns the report, or an objection. */
export function parseReport(json: string): Report | string {
  try {
    const { data, error } = reportSchema.safeParse(JSON.parse(json));
    return (
      data ?? `this is not a report of version 1: ${error.issues[0].path.join('.') || 'it'} is missing or malformed`
    );
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return `the report is not JSON (${error.message}); name the .json report, not the .txt`;
  }
}

function checkHasProof({ status, verified, error, proof, integer }: Report): Objection {
  if (proof?.kind === 'plan') {
    if (verified) return 'the report says verified, and proves only its plan';
    return status === 'optimal' && error
      ? 'the report says optimal, and also that its search stopped early'
      : undefined;
  }
  if (status !== 'optimal' && status !== 'infeasible' && status !== 'unbounded') {
    return `the report has no verdict to check: its status is ${status}`;
  }
  if (status === 'infeasible' && integer && !verified) {
    return 'the report has no proof to check: that no plan has whole numbers is the word of HiGHS';
  }
  return !verified || error ? `the report says ${status}, and also that it has no verified verdict` : undefined;
}

function checkIdentity({ input }: Report, bytes: Uint8Array, format: Format): Objection {
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  if (sha256 !== input.sha256) return `the report is for another file: its SHA-256 is ${input.sha256}, not ${sha256}`;
  return format === input.format ? undefined : `the report is for the format ${input.format}, not ${format}`;
}

/**
 * Checks the proof and the explanation. If they pass only at the report's own, coarser precision, the objection says
 * how to accept that.
 */
function checkCertificate({ model, precision }: RecordedModel, report: Report): Finding {
  const plan = model.integer && asFixedOptimum(report);
  const checkAt = (digits: number): Finding => {
    if (!plan) return checkLinear(model, report, digits);
    const finding = checkLinear(withIntegersFixed(model, plan.proof.values), plan, digits);
    const objection = finding.holds && checkProvedBest(model, report, digits);
    return objection ? rejected(objection) : finding;
  };
  const finding = checkAt(precision);
  if (finding.holds || precision === model.precision || !checkAt(model.precision).holds) return finding;
  return rejected(
    `${finding.objection}. The report holds only at the coarser precision that it records, 1e-${model.precision}; ` +
      `add -p${model.precision} if that is enough for you`,
  );
}

function checkLinear(model: Model, report: Report, digits: number): Finding {
  const proved = checkProof(model, report, digits);
  const finding = proved.holds ? checkTolerated(model, report, proved.tolerated, digits) : proved;
  const objection = finding.holds && checkExplanation(model, report, digits);
  return objection ? rejected(objection) : finding;
}
