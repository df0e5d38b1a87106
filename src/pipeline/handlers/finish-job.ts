import type { ObjectHead } from '../../aws/object-store.js';
import { headUnlessRefused, isRefusal } from '../../aws/refusal.js';
import { isPackKey, modelKeyOfTable } from '../../pack/names.js';
import type { Report } from '../../report/schema.js';
import { reportText } from '../../report/text.js';
import type { UploadEvent } from '../../results/notifications.js';
import { countReports } from '../../results/pack-reports.js';
import { type Reconciled, type ReconcileTask, reconcile } from '../../results/reconcile.js';
import type { Counts } from '../../results/stored-summary.js';
import { jobFinished } from '../events/job-finished.js';
import type { Dependencies } from './dependencies.js';
import { refusedInputReports } from './job-reports.js';
import { removeLateReports } from './packs/late-reports.js';
import type { Delivery } from './queue-handler.js';

/** The settings of a task that only reports a failure, and so downloads nothing. */
export const WITHOUT_READING = { redelivered: true, checkReportsFirst: true, maxBytes: 0 } as const;

/** A refusal is believed from this delivery on, after 6 to 9 seconds, because a new policy takes a moment to apply. */
const DELIVERIES_UNTIL_REFUSED = 3;

const rebuildText = (json: string): string => reportText(JSON.parse(json) as Report);

/**
 * Brings a key's reports up to date, and publishes the job-finished event. Every function ends its jobs here, so this
 * is the one place where a job is known to be finished. Returns `undefined` if the job was left to another message.
 */
export async function finishJob(
  dependencies: Dependencies,
  task: Omit<ReconcileTask, 'rebuildText'>,
  { messageId, count }: Delivery,
): Promise<Reconciled | undefined> {
  const reconciled = await reconcile(dependencies, { ...task, rebuildText }).catch((error: unknown) => {
    if (count < DELIVERIES_UNTIL_REFUSED || !isRefusal(error)) throw error;
    return reportRefusal(dependencies, task.event, error);
  });
  const isOutdated = isPackKey(task.event.key) && (await removeLateReports(dependencies, task.event.key));
  if (!reconciled || isOutdated) return undefined;

  const { logger, measure, publisher } = dependencies;
  const { status, isNew } = reconciled;
  logger.info(isNew ? 'Reported' : 'Already reported', { messageId, key: task.event.key, status });
  if (isNew) measureReports(measure, { [status]: 1 });
  // Publish even if the reports were already current: the invocation that wrote them may have crashed before
  // publishing.
  await publisher.publish(await jobFinished(dependencies, task.event.key, reconciled));
  return reconciled;
}

export function measureReports(measure: Dependencies['measure'], counts: Counts): void {
  const measured = {
    jobsFinished: countReports(counts),
    jobsFailed: counts.failed,
    invalidInputs: counts['invalid-input'],
    limitsReached: counts['limit-reached'],
  };
  for (const [metric, count] of Object.entries(measured)) if (count) measure(metric as keyof typeof measured, count);
}

/** Writes the reports for an input that S3 will not hand out. If something else was refused, it throws `fault` again. */
async function reportRefusal(
  { inputs, results }: Dependencies,
  event: UploadEvent,
  fault: Error,
): Promise<Reconciled | undefined> {
  // Only the answer to a GET request gives S3's reason.
  const refusalOf = (key: string) => inputs.getUpTo(key, 0).catch((error: unknown) => error);
  const model = modelKeyOfTable(event.key);
  const ofModel = model && (await refusalOf(model));
  const [refusedKey, refusal] =
    model && isRefusal(ofModel) ? [model, ofModel] : [event.key, await refusalOf(event.key)];
  if (!isRefusal(refusal)) throw fault;
  // An input that cannot even be described is treated as a deleted one is: a report that covers this event stays.
  const head = (key: string): Promise<ObjectHead | undefined> => headUnlessRefused(inputs, key);
  const reportsFor = (input: ObjectHead | undefined) => refusedInputReports(event.key, input, refusal, refusedKey);
  return reconcile({ inputs: { ...inputs, head }, results }, { ...WITHOUT_READING, event, reportsFor, rebuildText });
}
