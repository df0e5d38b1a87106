// Makes the reports for an upload: by solving it, or to say why it was not solved.
import type { SearchLimits } from '../../integer/search.js';
import { type Attempt, type JobOutput, oversizedJob, runJob, unsolvedJob } from '../../job/job.js';
import type { MemberError } from '../../pack/pack.js';
import { briefOf } from '../../report/brief.js';
import type { Report } from '../../report/schema.js';
import type { SolveProgress } from '../../results/checkpoint.js';
import { sha256Hex } from '../../results/digest.js';
import type { JobReports } from '../../results/reconcile.js';
import { jobOfUpload, type Upload } from '../../results/upload.js';

/** What one invocation made of a model. */
export interface Run<Reports> {
  /** If the time ran out, these say how far the solver got. */
  readonly reports: Reports;
  /** The solving time of this run, without that of earlier ones. */
  readonly seconds: number;
  /** Where to continue. It is set only if this run's limit stopped the solver, and not if the user's own limit did. */
  readonly unfinished?: SolveProgress;
  /** This run's time or memory stopped the search of an integer model, which cannot be continued. */
  readonly searchCutShort?: boolean;
  /** The user gave --time-limit. */
  readonly hasTimeLimit?: boolean;
}

export function attemptFrom(timeLimit: number, start?: SolveProgress): Attempt {
  const { secondsUsed, iterationsUsed } = start ?? {};
  return { solveOptions: { timeLimit }, resumeFrom: start, secondsUsed, iterationsUsed };
}

/** `used` counts this run and those that led to `start`. */
export function runOf<Reports>(
  reports: Reports,
  { interruptedAt, searchCutShort }: Pick<JobOutput, 'interruptedAt' | 'searchCutShort'>,
  used: { readonly seconds?: number; readonly iterations?: number },
  options: Report['input']['options'] | undefined,
  start?: SolveProgress,
): Run<Reports> {
  const { seconds: secondsUsed = 0, iterations: iterationsUsed = 0 } = used;
  return {
    reports,
    seconds: Math.max(0, secondsUsed - (start?.secondsUsed ?? 0)),
    unfinished: interruptedAt && { ...interruptedAt, secondsUsed, iterationsUsed },
    searchCutShort,
    hasTimeLimit: typeof options?.timeLimit?.value === 'number',
  };
}

export async function solveUpload(
  input: Upload,
  bytes: Uint8Array,
  timeLimit: number,
  search: SearchLimits,
  start?: SolveProgress,
): Promise<Run<JobReports>> {
  const relaxed = runJob({ ...jobOfUpload(input), ...attemptFrom(timeLimit, start), bytes });
  const output = relaxed.search ? await relaxed.search(search) : relaxed;
  const reports = reportsOf(output);
  return runOf(reports, output, reports.brief, output.report.input.options, start);
}

export function oversizedReports(input: Upload): JobReports {
  return reportsOf(oversizedJob(jobOfUpload(input), input.size));
}

export function internalError(error: unknown): MemberError {
  return {
    code: 'internal-error',
    message: `The solver stopped on a fault of its own, not of the file: ${String(error)}`,
  };
}

/** For an upload that never reached the solver, or never came back from it. */
export function unsolvedReports(
  input: Upload,
  status: 'failed' | 'invalid-input',
  error: MemberError,
  sha256 = input.bytes && sha256Hex(input.bytes),
): JobReports {
  return reportsOf(unsolvedJob({ ...jobOfUpload(input), sha256 }, status, error));
}

export function deletedInputReports(key: string): JobReports {
  const message = 'The file was deleted before its reports were written. Upload it again to have it solved.';
  return reportsOf(unsolvedJob({ key }, 'failed', { code: 'input-deleted', message }));
}

/** There is no `input` if S3 refuses even to describe it. */
export function refusedInputReports(
  key: string,
  input: Upload | undefined,
  refusal: Error,
  refusedKey: string,
): JobReports {
  const message =
    `S3 refuses to let the pipeline read ${refusedKey === key ? 'the file' : `its model ${refusedKey}`} (${refusal.name}: ${refusal.message}). ` +
    'Remove the cause and run "simplex-batch retry", or upload the file again.';
  return reportsOf(unsolvedJob(input ? jobOfUpload(input) : { key }, 'failed', { code: 'unreadable-file', message }));
}

function reportsOf({ report, text, json }: JobOutput): JobReports {
  return { status: report.status, brief: briefOf(report), text, json };
}
