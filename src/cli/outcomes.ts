import { type Brief, briefOf } from '../report/brief.js';
import { planOfReport } from '../report/decisions/plan.js';
import { searchedRemark } from '../report/integer.js';
import { shortNumber } from '../report/layout.js';
import type { Report } from '../report/schema.js';
import { decisionsOf, type Selection } from '../report/summary/decisions.js';
import type { SolvedRow } from '../report/summary/summary.js';
import { errorText } from '../report/text.js';
import { EXIT } from './errors.js';

/** What became of one model: what its line says, and its row of the summary if it has a report. */
export interface FileOutcome extends Partial<Omit<SolvedRow, 'name'>> {
  readonly status: Report['status'] | 'uploaded' | 'unchanged' | 'pending' | 'no-report';
  readonly detail?: string;
  /** The first of its report's warnings. */
  readonly warning?: string;
}

export type NamedOutcome = FileOutcome & Pick<SolvedRow, 'name'>;

const SUCCESSES: ReadonlySet<string> = new Set(['optimal', 'infeasible', 'unbounded', 'uploaded', 'unchanged']);

export const JSON_HELP = 'print one JSON object in place of the lines';
export const KEEP_REPORTS = 'Add --out DIR to keep the reports.';

export function outcomeOf(report: Report, selection?: Selection): FileOutcome {
  const { status, error, model, warnings } = report;
  const brief = briefOf(report);
  return {
    status,
    detail: error ? errorText(error) : verdictText(brief, Boolean(model?.relaxedIntegers)),
    warning: warnings.at(0),
    brief,
    decisions: decisionsOf(report, selection),
    plan: planOfReport(report),
  };
}

/** For a scenario, which may have no report. Its message is its error, or else its conflict and its first warning. */
export function outcomeOfRow<Scenario extends Omit<SolvedRow, 'name'>>(row: Scenario): Scenario & FileOutcome {
  const { status, message, errorCode, warnings } = row.brief;
  if (errorCode !== undefined) return { ...row, status, detail: message };
  const warning = warnings > 0 ? message : undefined;
  return { ...row, status, detail: verdictText(row.brief) ?? (warning ? undefined : message), warning };
}

function verdictText({ objective, search }: Brief, isRelaxed = false): string | undefined {
  const parts = [
    // Twelve digits hide the rounding noise; the report and the summary have them all.
    objective !== null && `objective ${shortNumber(objective)}`,
    isRelaxed && '(relaxation)',
    search && searchedRemark(search),
  ];
  return parts.filter(Boolean).join('  ') || undefined;
}

export function exitCodeOf(statuses: readonly string[]): number {
  return statuses.every((status) => SUCCESSES.has(status)) ? EXIT.ok : EXIT.incomplete;
}
