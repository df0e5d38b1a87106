// Writes the `failed` report of a job that is not tried again. It never reads the model, so whatever crashed the job
// cannot crash this too. It keeps a good report of the present upload, and leaves a newer upload to its own message.

import type { ObjectHead } from '../../aws/object-store.js';
import { isPackKey } from '../../pack/names.js';
import type { UploadEvent } from '../../results/notifications.js';
import type { JobReports } from '../../results/reconcile.js';
import { coversEvent, storedSummary } from '../../results/stored-summary.js';
import { isOverwritten } from '../../results/upload-identity.js';
import type { Dependencies } from './dependencies.js';
import { finishJob, WITHOUT_READING } from './finish-job.js';
import { deadLetterReports, deletedInputReports, jobOfUpload } from './job-reports.js';
import type { Delivery } from './queue-handler.js';

/** `cause` says why the job did not finish, in sentences for the report. */
export async function giveUp(
  dependencies: Dependencies,
  event: UploadEvent,
  cause: string,
  delivery: Delivery,
): Promise<void> {
  const { key } = event;
  const { messageId } = delivery;

  async function reportsFor(input: ObjectHead | undefined): Promise<JobReports | undefined> {
    if (isPackKey(key) && coversEvent(await storedSummary(dependencies.results, key), event, input)) return undefined;
    if (!input) return deletedInputReports(key);
    if (isOverwritten(event, input)) return void dependencies.logger.info('Left to a later upload', { messageId, key });
    return deadLetterReports(
      jobOfUpload(key, input),
      givenUpMessage(cause, `The file (${input.size} bytes)`, delivery),
    );
  }

  await finishJob(dependencies, { ...WITHOUT_READING, event, reportsFor }, delivery);
}

/** `input` names the object that holds the model, at the start of a sentence. */
export function givenUpMessage(cause: string, input: string, { messageId }: Delivery): string {
  return (
    `The job was given up after repeated tries; this says nothing about the model. ${cause} ` +
    `${input} is still in the input bucket: run "simplex-batch retry", or upload it again. ` +
    `If it fails again, search the functions' logs for its key or for the message ${messageId}.`
  );
}
