// From what the input bucket holds to the reports that should be stored.
import { createHash } from 'node:crypto';
import { type JobOutput, runJob, unsolvedJob } from './job.js';
import type { StoredObject } from './object-store.js';
import type { Answer } from './reconcile.js';
import { METADATA } from './settings.js';

/** A job's part of an invocation's time. */
export interface TimeShare {
  /** What the solver may use, from now. */
  seconds(): number;
  /** With less than this, a job that runs out of time has its neighbours to blame, and is tried again. */
  readonly fairSeconds: number;
  readonly lastDelivery: boolean;
}

export function answerFor(key: string, input: StoredObject | undefined, time: TimeShare): Answer {
  const timeLimit = time.seconds();
  const { report, text, json } = input ? solveUpload(key, input, timeLimit) : deletedUnread(key);
  if (report.progress?.limit === 'time' && timeLimit < time.fairSeconds && !time.lastDelivery) {
    throw new Error(`The rest of its batch left this model only ${timeLimit.toFixed(1)} s`);
  }
  return { status: report.status, text, json };
}

function solveUpload(key: string, input: StoredObject, timeLimit: number): JobOutput {
  const { bytes, etag, versionId, lastModified, metadata } = input;
  const upload = { etag, versionId, lastModified, uploadId: metadata[METADATA.uploadId] };
  const words = metadata[METADATA.options];
  try {
    const flags = words === undefined ? undefined : ({ words, source: 'metadata' } as const);
    return runJob({ key, bytes, flags, upload, solveOptions: { timeLimit } });
  } catch (error) {
    // A job does no I/O, so another delivery would only fail in the same way, and end with no report.
    const message = `The solver stopped on a fault of its own, not of the file: ${String(error)}`;
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    return unsolvedJob({ key, upload, sha256 }, 'failed', { code: 'internal-error', message });
  }
}

function deletedUnread(key: string): JobOutput {
  const message = 'The file was deleted before its reports were written. Upload it again to have it solved.';
  return unsolvedJob({ key }, 'failed', { code: 'input-deleted', message });
}
