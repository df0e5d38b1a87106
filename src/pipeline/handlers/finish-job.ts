import type { Report } from '../../report/schema.js';
import { reportText } from '../../report/text.js';
import { type Reconciled, type ReconcileTask, reconcile } from '../../results/reconcile.js';
import { type Counts, countReports } from '../../results/stored-summary.js';
import { jobFinished } from '../events/job-finished.js';
import type { Dependencies } from './dependencies.js';
import type { Delivery } from './queue-handler.js';

const rebuildText = (json: string): string => reportText(JSON.parse(json) as Report);

/**
 * Brings a model's reports up to date, and publishes the job-finished event. Every function ends its jobs on models
 * here. Returns false if the job was left to another message.
 */
export async function finishJob(
  dependencies: Dependencies,
  task: Omit<ReconcileTask, 'rebuildText'>,
  delivery: Delivery,
): Promise<boolean> {
  const reconciled = await reconcile(dependencies, { ...task, rebuildText });
  if (reconciled) await announceReports(dependencies, task.event.key, reconciled, delivery);
  return reconciled !== undefined;
}

/** It publishes even if the reports are not new: the invocation that wrote them may have crashed before it could. */
export async function announceReports(
  dependencies: Dependencies,
  key: string,
  reports: Reconciled,
  { messageId }: Delivery,
): Promise<void> {
  const { logger, measure, publisher } = dependencies;
  const { status, isNew } = reports;
  logger.info(isNew ? 'Reported' : 'Already reported', { messageId, key, status });
  if (isNew) measureReports(measure, { [status]: 1 });
  await publisher.publish(jobFinished(dependencies, key, reports));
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
