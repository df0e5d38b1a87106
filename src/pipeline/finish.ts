import type { Dependencies } from './dependencies.js';
import type { Delivery } from './queue-handler.js';
import { type Outcome, reconcile, type Task } from './reconcile.js';

/**
 * Brings a key's reports up to date. Every function ends its jobs here, so this is the one place where a job is known
 * to be finished. Gives `undefined` where the task left the job to another message.
 */
export async function finishJob(
  dependencies: Dependencies,
  task: Task,
  { messageId }: Delivery,
): Promise<Outcome | undefined> {
  const outcome = await reconcile(dependencies, task);
  if (!outcome) return undefined;

  const { logger, measure } = dependencies;
  const { status, solved } = outcome;
  logger.info(solved ? 'Reported' : 'Already reported', { messageId, key: task.event.key, status });
  if (solved) {
    measure('jobsFinished');
    if (status === 'failed') measure('jobsFailed');
    if (status === 'invalid-input') measure('invalidInputs');
    if (status === 'limit-reached') measure('limitsReached');
  }
  return outcome;
}
