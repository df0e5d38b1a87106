// The dead-letter function writes a `failed` report for each job that used up its deliveries.
import type { SQSRecord } from 'aws-lambda';
import { isManifestKey } from '../../contract/batch-layout.js';
import { readNotification, type Skipped, type UploadEvent, type WatchedFolder } from '../../results/notifications.js';
import { registerBatch } from '../batch/register.js';
import { type Dependencies, functionDependencies } from './dependencies.js';
import { giveUp } from './give-up.js';
import { keyOfHeavyMessage, readHeavyMessage, whyInHeavyLane } from './heavy-queue.js';
import { giveUpPart } from './packs/finish-part.js';
import { isPartJob, type PartJob, readPartMessage } from './packs/part-job.js';
import { type Delivery, type QueueHandler, queueHandler } from './queue-handler.js';

type DeadJob = (UploadEvent | PartJob) & {
  /** What is known about why the job did not finish, in sentences for the report. */
  readonly cause: string;
};

const EVERY_TRY_FAILED =
  'could not start, or could not use S3, SQS or SNS. Or Lambda stopped it as a loop, if the setting allowLoops is false.';

export function createDeadLetterHandler(dependencies: Dependencies = functionDependencies()): QueueHandler {
  const { checkpoints, logger, measure } = dependencies;

  function jobsIn({ body, messageId }: SQSRecord): (DeadJob | Skipped)[] {
    logger.warn('Dead letter', { messageId, body });
    measure('deadLetters');
    return readDeadLetter(body, dependencies);
  }

  function handleJob(job: DeadJob, delivery: Delivery): Promise<void> {
    // The solver function could not register this manifest, so do it here, or its batch would never get a summary.
    if (isManifestKey(job.key)) return registerBatch(checkpoints, job.key);
    if (isPartJob(job)) return giveUpPart(dependencies, job, job.cause, delivery);
    return giveUp(dependencies, job, job.cause, delivery);
  }

  return queueHandler<DeadJob>(dependencies, jobsIn, handleJob);
}

function readDeadLetter(body: string, watched: WatchedFolder): (DeadJob | Skipped)[] {
  const cause = `The solver function ${EVERY_TRY_FAILED}`;
  const job = readHeavyMessage(body) ?? readPartMessage(body);
  if (job) return [{ ...job, cause: job.reason ? `${whyInHeavyLane(job)} That function ${EVERY_TRY_FAILED}` : cause }];
  const key = keyOfHeavyMessage(body);
  if (key) return [{ key, cause: 'Its queue message was damaged, or written by another release.' }];

  try {
    return readNotification(body, watched).map((event) => ('skipped' in event ? event : { ...event, cause }));
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
    return [{ skipped: 'a key that S3 would not send' }];
  }
}
