// Makes the reports for an object of the input bucket: by solving it, or to say why it was not solved.

import type { ObjectHead, StoredObject } from '../../aws/object-store.js';
import { METADATA } from '../../contract/settings.js';
import { type Job, type JobOutput, oversizedJob, runJob, unsolvedJob } from '../../job/job.js';
import type { MemberError, PackJob } from '../../pack/member.js';
import { briefOf } from '../../report/brief.js';
import type { Report } from '../../report/schema.js';
import type { SolveProgress } from '../../results/checkpoint.js';
import { sha256Hex } from '../../results/digest.js';
import { metadataWarnings } from '../../results/metadata-warnings.js';
import type { JobReports } from '../../results/reconcile.js';
import type { MemberOutput } from './packs/member-source.js';

interface MadeReports extends JobReports {
  readonly report: Report;
}

export interface Attempt<Reports = MadeReports> {
  /** If the time ran out, these say how far the solver got. */
  readonly reports: Reports;
  /** The solving time of this attempt, without that of earlier ones. */
  readonly seconds: number;
  /** Where to continue. It is set only if `timeLimit` stopped the solver, and not if the user's own limit did. */
  readonly unfinished?: SolveProgress;
}

/** The job that an upload asks for, without the bytes of a model. The members of a pack share it. */
export function jobOfUpload(key: string, input: ObjectHead): PackJob {
  const words = input.metadata[METADATA.options];
  return {
    key,
    flags: words === undefined ? undefined : { words, source: 'metadata' },
    upload: describeUpload(input),
    warnings: metadataWarnings(input.metadata),
  };
}

export function solveUpload(key: string, input: StoredObject, timeLimit: number, start?: SolveProgress): Attempt {
  const attempt = attemptJob(
    jobOfUpload(key, input),
    (job) => runJob({ ...job, bytes: input.bytes }),
    timeLimit,
    start,
  );
  return { ...attempt, reports: reportsOf(attempt.reports) };
}

export function attemptJob<Output extends MemberOutput>(
  job: PackJob,
  run: (job: PackJob) => Output,
  timeLimit: number,
  start?: SolveProgress,
): Attempt<Output> {
  const output = run({
    ...job,
    solveOptions: { timeLimit },
    resumeFrom: start,
    secondsUsed: start?.secondsUsed,
    iterationsUsed: start?.iterationsUsed,
  });
  const { interruptedAt } = output;
  const { seconds: secondsUsed = 0, iterations: iterationsUsed = 0 } =
    ('row' in output ? output.row.brief : output.report.solver) ?? {};
  return {
    reports: output,
    seconds: Math.max(0, secondsUsed - (start?.secondsUsed ?? 0)),
    ...(interruptedAt && { unfinished: { ...interruptedAt, secondsUsed, iterationsUsed } }),
  };
}

export function oversizedReports(key: string, input: ObjectHead): JobReports {
  return reportsOf(oversizedJob({ key, upload: describeUpload(input) }, input.size));
}

export function internalErrorReports(job: PackJob, bytes: Uint8Array, error: unknown): MadeReports {
  const message = `The solver stopped on a fault of its own, not of the file: ${String(error)}`;
  return reportsOf(unsolvedJob({ ...job, sha256: sha256Hex(bytes) }, 'failed', { code: 'internal-error', message }));
}

export function invalidPackReports(key: string, input: ObjectHead, error: MemberError, sha256?: string): JobReports {
  return reportsOf(unsolvedJob({ ...jobOfUpload(key, input), sha256 }, 'invalid-input', error));
}

export function deletedInputReports(key: string): JobReports {
  const message = 'The file was deleted before its reports were written. Upload it again to have it solved.';
  return reportsOf(unsolvedJob({ key }, 'failed', { code: 'input-deleted', message }));
}

/** There is no `input` if S3 refuses even to describe it. */
export function refusedInputReports(
  key: string,
  input: ObjectHead | undefined,
  refusal: Error,
  refusedKey: string,
): JobReports {
  const message =
    `S3 refuses to let the pipeline read ${refusedKey === key ? 'the file' : `its model ${refusedKey}`} (${refusal.name}: ${refusal.message}). ` +
    'Remove the cause and run "simplex-batch retry", or upload the file again.';
  const job = { key, upload: input && describeUpload(input) };
  return reportsOf(unsolvedJob(job, 'failed', { code: 'unreadable-file', message }));
}

export function deadLetterReports(job: PackJob, message: string): MadeReports {
  return reportsOf(unsolvedJob(job, 'failed', { code: 'dead-letter', message }));
}

/** What a report says of an upload. */
function describeUpload({ etag, versionId, lastModified, metadata }: ObjectHead): Job['upload'] {
  return { etag, versionId, lastModified, uploadId: metadata[METADATA.uploadId] };
}

function reportsOf({ report, text, json }: JobOutput): MadeReports {
  return { report, status: report.status, brief: briefOf(report), text, json };
}
