/** The few fields of a report that a row of the summary or an event needs. */
import { conflictSentence } from './conflict.js';
import { searchedText } from './integer.js';
import type { Report } from './schema.js';
import { errorText } from './text.js';

/** The table that a scenario comes from, and the model that its result rests on. */
export interface SweepLabel {
  readonly table: string;
  readonly model: string;
  /** Of the model's bytes. */
  readonly sha256: string;
  /** When the model was stored in the bucket, in ISO 8601. */
  readonly uploadedAt?: string;
}

export interface Brief {
  readonly status: Report['status'];
  readonly objective: number | null;
  readonly sense?: NonNullable<Report['model']>['sense'];
  /** Only where the status is the word of a search for whole numbers, which our check has not proved. */
  readonly search?: Report['integer'];
  readonly sha256: string | null;
  readonly uploadId?: string;
  readonly readAs?: NonNullable<Report['input']['rows']>['readAs'];
  readonly rows?: number;
  readonly columns?: number;
  readonly iterations?: number;
  readonly seconds?: number;
  readonly errorCode?: string;
  readonly warnings: number;
  /** The error with its place, or else the conflict or what a search leaves unproved, and the first warning. It may be cut short. */
  readonly message?: string;
  /** Only in a scenario's row. */
  readonly sweep?: SweepLabel;
}

export function briefOf(report: Report): Brief {
  const { status, verified, objective, integer, input, model, solver, error, warnings, conflict } = report;
  const cause = conflict ? `Conflict: ${conflictSentence(conflict.members)}` : searchedText(report);
  const remark = cause ? [cause, ...warnings.slice(0, 1)].join(' ') : warnings[0];
  return {
    status,
    objective,
    sense: model?.sense,
    search: verified ? undefined : integer,
    sha256: input.sha256,
    uploadId: input.upload?.uploadId,
    readAs: input.rows?.readAs,
    rows: model?.rows,
    columns: model?.columns,
    iterations: solver?.iterations,
    seconds: solver?.seconds,
    errorCode: error?.code,
    warnings: warnings.length,
    message: error ? errorText(error) : remark,
  };
}

/** An optimum that --gap allowed, so that a better plan may exist. */
export function hasGap({ status, search }: Brief): boolean {
  return status === 'optimal' && search !== undefined && search.gap !== 0;
}
