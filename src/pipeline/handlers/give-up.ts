// Writes the `failed` report of a model or pack that is not tried again. It never reads the file, so whatever crashed
// the job cannot crash this too. It keeps a good result of the present upload, and leaves a newer upload to its own
// message.
import { isRefusal, orIfRefused } from '../../aws/refusal.js';
import { modelKeyOfTable } from '../../pack/names.js';
import type { MemberError } from '../../pack/pack.js';
import type { UploadEvent } from '../../results/notifications.js';
import { hasHead } from '../../results/pack-head.js';
import type { JobReports } from '../../results/reconcile.js';
import { isOverwritten, type Upload } from '../../results/upload.js';
import type { Dependencies } from './dependencies.js';
import { finishJob } from './finish-job.js';
import { deletedInputReports, refusedInputReports, unsolvedReports } from './job-reports.js';
import { failPack } from './packs/unreadable-pack.js';
import type { Delivery } from './queue-handler.js';

/** A refusal is believed from this delivery on, after 6 to 9 seconds, because a new policy takes a moment to apply. */
const DELIVERIES_UNTIL_REFUSED = 3;

/** `cause` says why the job did not finish, in sentences for the report. */
export function giveUp(
  dependencies: Dependencies,
  event: UploadEvent,
  cause: string,
  delivery: Delivery,
): Promise<void> {
  const { key } = event;
  const { messageId } = delivery;
  return unlessRefused(dependencies, event, delivery, () =>
    reportFailure(dependencies, event, delivery, (input) => {
      if (!input) return deletedInputReports(key);
      if (isOverwritten(event, input))
        return void dependencies.logger.info('Left to a later upload', { messageId, key });
      return unsolvedReports(input, 'failed', givenUp(cause, `The file (${input.size} bytes)`, delivery));
    }),
  );
}

/** `input` names the object that holds the model, at the start of a sentence. */
export function givenUp(cause: string, input: string, { messageId }: Delivery): MemberError {
  const message =
    `The job was given up after repeated tries; this says nothing about the model. ${cause} ` +
    `${input} is still in the input bucket: run "simplex-batch retry", or upload it again. ` +
    `If it fails again, search the functions' logs for its key or for the message ${messageId}.`;
  return { code: 'dead-letter', message };
}

/** Runs the job, and reports on its input instead if S3 will not hand that out. */
export async function unlessRefused(
  dependencies: Dependencies,
  event: UploadEvent,
  delivery: Delivery,
  job: () => Promise<unknown>,
): Promise<void> {
  try {
    await job();
  } catch (fault) {
    if (delivery.count < DELIVERIES_UNTIL_REFUSED || !isRefusal(fault)) throw fault;
    const { inputs } = dependencies;
    // Only the answer to a GET request gives S3's reason.
    const refusalOf = (key: string) => inputs.getUpTo(key, 0).catch((error: unknown) => error);
    const model = modelKeyOfTable(event.key);
    const ofModel = model && (await refusalOf(model));
    const [refusedKey, refusal] =
      model && isRefusal(ofModel) ? [model, ofModel] : [event.key, await refusalOf(event.key)];
    if (!isRefusal(refusal)) throw fault;
    // An input that cannot even be described is treated as a deleted one is: a result that covers this event stays.
    const isHidden = (await orIfRefused(inputs.head(refusedKey), undefined)) === undefined;
    const seen = isHidden ? { ...inputs, head: async () => undefined } : inputs;
    await reportFailure({ ...dependencies, inputs: seen }, event, delivery, (input) =>
      refusedInputReports(event.key, input, refusal, refusedKey),
    );
  }
}

async function reportFailure(
  dependencies: Dependencies,
  event: UploadEvent,
  delivery: Delivery,
  reportsFor: (input: Upload | undefined) => JobReports | undefined,
): Promise<void> {
  if (hasHead(event.key)) return failPack(dependencies, event, delivery, reportsFor);
  await finishJob(
    dependencies,
    { event, redelivered: true, checkReportsFirst: true, maxBytes: 0, reportsFor },
    delivery,
  );
}
