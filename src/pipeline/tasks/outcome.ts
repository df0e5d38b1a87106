// What a waiting state is told. It is read from the buckets, so it is the same whether the batch ended before or after
// the state began, and a late event about an earlier upload cannot pass for that of the present one.

import type { ObjectHead } from '../../aws/object-store.js';
import { headOrRefusal } from '../../aws/refusal.js';
import { isManifestKey, MANIFEST_NAME } from '../../contract/batch-layout.js';
import { TASK_ERRORS } from '../../contract/tasks.js';
import { isPackKey } from '../../pack/names.js';
import type { Buckets } from '../../results/buckets.js';
import { sha256Hex } from '../../results/digest.js';
import { isWellFormedKey, MAX_KEY_BYTES, reportKeys } from '../../results/keys.js';
import { countReports } from '../../results/pack-reports.js';
import { labelOfReport } from '../../results/report-pair.js';
import { storedSummary } from '../../results/stored-summary.js';
import { identify } from '../../results/upload-identity.js';
import { type BatchState, load, stateKey } from '../batch/state.js';
import { batchFinished, type Tally } from '../events/batch-finished.js';
import { jobFinished } from '../events/job-finished.js';
import type { PipelineEvent } from '../events/schema.js';

/** Without an `error`, the state succeeds with the event. */
export interface Outcome {
  readonly error?: (typeof TASK_ERRORS)[keyof typeof TASK_ERRORS];
  readonly message?: string;
  readonly event?: PipelineEvent;
}

/** The key may come from an execution's input, so it may be any JSON. */
export function faultInKey(key: unknown, { inputPrefix = '' }: Buckets): Outcome | undefined {
  const unusable = (message: string): Outcome => ({ error: TASK_ERRORS.unusableInput, message });
  if (typeof key !== 'string' || !isWellFormedKey(key)) {
    return unusable(`The key must be well-formed text of ${MAX_KEY_BYTES} bytes at most.`);
  }
  if (!isPackKey(key) && !isManifestKey(key)) {
    return unusable(`"${key}" is not the key of an archive, a scenario table or a ${MANIFEST_NAME}.`);
  }
  return key.startsWith(inputPrefix) ? undefined : unusable(`"${key}" must begin with the prefix "${inputPrefix}".`);
}

/**
 * Gives the outcome for the upload that the key holds or, while its batch has not ended, that upload. `announced` is an
 * event about the key, which counts only if the file has been deleted since, as a consumer of that event may do.
 */
export async function lookAtBatch(
  buckets: Buckets,
  key: string,
  announced?: PipelineEvent,
): Promise<Outcome | { readonly pending: ObjectHead }> {
  const { inputs, results, checkpoints, inputBucket } = buckets;
  const input = await headOrRefusal(inputs, key);
  if (input instanceof Error) {
    return { error: TASK_ERRORS.unusableInput, message: `S3 refuses to let the pipeline read "${key}".` };
  }
  if (!input) {
    if (announced?.type === 'batch-finished') return outcomeOf(announced);
    return { error: TASK_ERRORS.inputNotFound, message: `There is no s3://${inputBucket}/${key}.` };
  }

  const upload = identify(input);
  const summary = await storedSummary(results, key);
  // A summary of the first release has no counts, so its batch must be followed again.
  if (summary?.upload === upload && summary.counts) {
    const { outcome: status, reason, total = 0, counts, writtenAt } = summary;
    const { value: state } = await load<BatchState>(checkpoints, stateKey(sha256Hex(key)));
    const work = state?.manifest === upload ? state.work : undefined;
    const tally = { status, reason, total, counts, missing: total - countReports(counts), error: work?.error } as Tally;
    // S3 rounds its times down to a second.
    return outcomeOf(batchFinished(buckets, key, input, tally), work && work.deadline < writtenAt + 1000);
  }
  const label = isPackKey(key) ? labelOfReport(await results.head(reportKeys(key).json)) : undefined;
  return label?.upload === upload ? outcomeOf(await jobFinished(buckets, key, label)) : { pending: input };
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
