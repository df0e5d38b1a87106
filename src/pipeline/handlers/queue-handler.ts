// The loop that the queue-driven functions share. It handles the jobs of each message in order. An error fails
// only its own message, which returns to the same queue after a back-off.
//
// The back-off is the message's visibility timeout. No new message is sent, so if SQS itself is failing, the message
// merely returns after the queue's own timeout.
import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import type { SourceQueue } from '../../aws/source-queue.js';
import { BACK_OFF } from '../../contract/settings.js';
import { resolveKey } from '../../results/ambiguous-keys.js';
import type { Skipped, UploadEvent } from '../../results/notifications.js';
import type { Dependencies } from './dependencies.js';
import { readPartMessage } from './packs/part-job.js';

export type QueueHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;

export interface Delivery {
  readonly messageId: string;
  /** How many times the message has been delivered, including this time. */
  readonly count: number;
  /** The time that the invocation had when it began. */
  readonly totalSeconds: number;
  secondsLeft(): number;
  /** What the function may use, if Lambda says. */
  readonly memoryBytes?: number;
}

/** The time that Lambda gets, after an invocation's last moment, to delete the messages that succeeded. */
const DELETION_SECONDS = 30;

export function queueHandler<Job extends UploadEvent>(
  { inputs, logger, measure, sourceQueue }: Dependencies,
  jobsIn: (message: SQSRecord) => readonly (Job | Skipped)[],
  handleJob: (job: Job, delivery: Delivery) => Promise<void>,
  /**
   * With `concurrent`, a handler must keep its solves from timing out other jobs' requests: see solve-scheduler.ts.
   * Redelivered messages always run one at a time, so that a crash can be traced to its job: see crashes.ts.
   */
  firstDeliveries: 'sequential' | 'concurrent' = 'sequential',
): QueueHandler {
  async function handleMessage(message: SQSRecord, delivery: Delivery): Promise<void> {
    const { messageId, count } = delivery;
    const queuedAt = Number(message.attributes?.SentTimestamp) || undefined;
    const faults: unknown[] = [];
    const recordFault = (error: unknown, key?: string): void => {
      logger.error('Not finished; the message goes back to the queue', { messageId, key, delivery: count, error });
      measure('jobFaults');
      faults.push(error);
    };
    try {
      for (const job of jobsIn(message)) {
        if ('skipped' in job) logger.info('Skipped', { messageId, key: job.key, reason: job.skipped });
        else {
          for (const meant of await resolveKey(inputs, job)) {
            await handleJob({ queuedAt, ...meant }, delivery).catch((error: unknown) => recordFault(error, meant.key));
          }
        }
      }
    } catch (error) {
      recordFault(error);
    }
    if (faults.length > 0) throw faults[0];
  }

  const hide: SourceQueue['hide'] = (messages, secondsFor) =>
    sourceQueue
      .hide(messages, secondsFor)
      .catch((error: unknown) => logger.warn('A message may return later than it should', { error }));

  return async ({ Records: messages }, context) => {
    logger.addContext(context);
    const secondsLeft = (): number => context.getRemainingTimeInMillis() / 1000;
    const invocation = {
      totalSeconds: secondsLeft(),
      secondsLeft,
      memoryBytes: Number(context.memoryLimitInMB) * 2 ** 20 || undefined,
    };

    async function failuresAmong(Records: SQSRecord[], processInParallel: boolean) {
      const handleRecord = (message: SQSRecord): Promise<void> =>
        handleMessage(message, { messageId: message.messageId, count: countOf(message), ...invocation });
      const options = { processInParallel, throwOnFullBatchFailure: false };
      const processor = new BatchProcessor(EventType.SQS);
      return (await processPartialResponse({ Records }, handleRecord, processor, options)).batchItemFailures;
    }

    const together = messages.filter((message) => firstDeliveries === 'concurrent' && countOf(message) === 1);
    const singly = messages.filter((message) => !together.includes(message));
    // After a crash, a message would stay hidden for six times the function's timeout. This brings it back as soon as
    // the invocation must be over. An ordinary batch of small files is spared the request.
    if (singly.length > 0 || messages.some(({ body }) => readPartMessage(body))) {
      await hide(messages, () => Math.ceil(secondsLeft()) + DELETION_SECONDS);
    }
    const batchItemFailures = [...(await failuresAmong(together, true)), ...(await failuresAmong(singly, false))];

    const failedIds = batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
    const failed = messages.filter(({ messageId }) => failedIds.includes(messageId));
    await hide(failed, (message) => backOffSeconds(countOf(message)));
    return { batchItemFailures };
  };
}

function countOf(message: SQSRecord): number {
  return Number(message.attributes?.ApproximateReceiveCount ?? 1);
}

function backOffSeconds(deliveries: number): number {
  const { firstSeconds, longestSeconds, jitter } = BACK_OFF;
  return Math.round(Math.min(firstSeconds * 2 ** (deliveries - 1), longestSeconds) * (1 + jitter * Math.random()));
}
