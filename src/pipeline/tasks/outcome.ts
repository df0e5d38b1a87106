// What a waiting state is told. It is read from the buckets, so it is the same whether the batch ended before or after
// the state began, and a late event about an earlier upload cannot pass for that of the present one.

import { isManifestKey, MANIFEST_NAME } from '../../contract/batch-layout.js';
import { TASK_ERRORS } from '../../contract/tasks.js';
import { isPackKey } from '../../pack/names.js';
import type { Buckets } from '../../results/buckets.js';
import { listDecisions } from '../../results/commit.js';
import { isWellFormedKey, MAX_KEY_BYTES } from '../../results/keys.js';
import { lookUp, type Wanted } from '../../results/look-up.js';
import type { SeenUpload } from '../../results/seen-upload.js';
import { shortUploadId } from '../../results/stored-brief.js';
import { countReports } from '../../results/stored-summary.js';
import { isLegalUploadId } from '../../results/upload-identity.js';
import type { BatchDependencies } from '../batch/dependencies.js';
import { batchFinished, type Tally } from '../events/batch-finished.js';
import { jobFinished } from '../events/job-finished.js';
import type { PipelineEvent } from '../events/schema.js';

/** Without an `error`, the state succeeds with the event. */
export interface Outcome {
  readonly error?: (typeof TASK_ERRORS)[keyof typeof TASK_ERRORS];
  readonly message?: string;
  readonly event?: PipelineEvent;
}

/** The key and the id may come from an execution's input, so they may be any JSON. */
export function faultInRequest(key: unknown, uploadId: unknown, { inputPrefix = '' }: Buckets): Outcome | undefined {
  if (uploadId !== undefined && (typeof uploadId !== 'string' || uploadId === '' || !isLegalUploadId(uploadId))) {
    return unusable('The upload id must be printable ASCII, with no space at an end.');
  }
  if (typeof key !== 'string' || !isWellFormedKey(key)) {
    return unusable(`The key must be well-formed text of ${MAX_KEY_BYTES} bytes at most.`);
  }
  if (!isPackKey(key) && !isManifestKey(key)) {
    return unusable(`"${key}" is not the key of an archive, a scenario table or a ${MANIFEST_NAME}.`);
  }
  return key.startsWith(inputPrefix) ? undefined : unusable(`"${key}" must begin with the prefix "${inputPrefix}".`);
}

/**
 * Gives the outcome for the wanted upload, which by default is the one that the key holds. Until its batch has ended,
 * it gives that upload as `pending`, if it is there. `announced` is the event in the message in hand, if any.
 */
export async function lookAtBatch(
  dependencies: BatchDependencies,
  wanted: Wanted & { readonly wasStored: boolean },
  announced: PipelineEvent | undefined,
): Promise<Outcome | { readonly pending: SeenUpload | undefined }> {
  const { inputs, results, isCancelled, inputBucket } = dependencies;
  const { key, uploadId, wasStored } = wanted;
  const found = await lookUp({ inputs, results, isCancelled }, wanted, { explain: true });
  const { input } = found;
  const why = found.state === 'pending' ? found.why : undefined;
  if (why === 'refused' || (input && !input.id)) return unusable(`S3 refuses to let the pipeline read "${key}".`);
  const finished = announced?.type === 'batch-finished' ? announced : undefined;
  const isWanted = uploadId === undefined || (why && shortUploadId(uploadId) === finished?.manifest.uploadId);
  const isGone = !input || why === 'other-upload';
  // The results of a file that is gone may be last night's. But a consumer of the event may have just deleted it.
  if (isGone && finished && isWanted) return outcomeOf(finished);
  // An upload that is named may be still to come, unless the key is known to have held it.
  if (isGone && (uploadId === undefined || (why && wasStored))) {
    const url = `s3://${inputBucket}/${key}`;
    const message = input ? `Another upload has replaced ${url}.` : `There is no ${url}.`;
    return { error: TASK_ERRORS.inputNotFound, message };
  }
  if (found.state === 'reported') return outcomeOf(jobFinished(dependencies, key, found.label));
  // A summary of the first release has no counts, so its batch must be followed again.
  const upload = found.state === 'ended' && (found.pack?.input ?? (input?.id ? { ...input, id: input.id } : undefined));
  if (!upload || !found.ending.counts) return { pending: why === 'other-upload' ? undefined : input };

  const { outcome: status, reason, total = 0, counts, error, isOverdue } = found.ending;
  const tally = { status, reason, total, counts, missing: total - countReports(counts), error } as Tally;
  const event = batchFinished(dependencies, key, upload, tally, await listDecisions(results, key));
  // The summary's metadata has no room for the notes.
  const notes = finished?.id === event.id && finished.notes;
  return outcomeOf(notes ? { ...event, notes } : event, isOverdue);
}

function unusable(message: string): Outcome {
  return { error: TASK_ERRORS.unusableInput, message };
}

function outcomeOf(event: PipelineEvent, isOverdue = false): Outcome {
  const failure = (error: Outcome['error'], message: string | undefined): Outcome => ({ error, message, event });
  if (event.type === 'job-finished') return failure(TASK_ERRORS.unusableInput, event.error?.message);
  if (event.status === 'complete') return { event };
  if (event.status === 'invalid-manifest') {
    return failure(TASK_ERRORS.unusableInput, event.error ?? 'The manifest cannot be used. Its summary says why.');
  }
  const lacking = `with no report for ${event.missing} of its ${event.total} inputs`;
  if (event.reason) return failure(TASK_ERRORS.cancelled, `The batch was cancelled ${lacking}.`);
  if (isOverdue) return failure(TASK_ERRORS.deadlinePassed, `The batch was closed at its deadline ${lacking}.`);
  return failure(TASK_ERRORS.incomplete, `The batch was closed ${lacking}. Its summary says why.`);
}
