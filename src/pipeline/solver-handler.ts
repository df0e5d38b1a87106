import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import { Logger } from '@aws-lambda-powertools/logger';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { answerFor, type TimeShare } from './answer.js';
import { createS3Client } from './clients.js';
import { readNotification } from './events.js';
import { s3Store } from './object-store.js';
import { reconcile, type Stores } from './reconcile.js';
import { ENVIRONMENT, SERVICE_NAME, SOLVER_LANE } from './settings.js';

export interface SolverDependencies extends Stores {
  readonly inputBucket: string;
  readonly logger: Logger;
}

export type SolverHandler = (event: SQSEvent, context: Context) => Promise<SQSBatchResponse>;

/** The part of an invocation that is kept for checking the last job and writing its reports. */
const RESERVE = 0.1;
/** The part that is kept for each message still waiting in the batch: ample for a small model. */
const RESERVE_PER_MESSAGE = 0.02;

export function createSolverHandler(dependencies: SolverDependencies = fromEnvironment()): SolverHandler {
  const { inputBucket, logger } = dependencies;

  async function handleMessage(message: SQSRecord, share: Omit<TimeShare, 'lastDelivery'>): Promise<void> {
    const { messageId } = message;
    const delivery = Number(message.attributes?.ApproximateReceiveCount ?? 1);
    const time = { ...share, lastDelivery: delivery >= SOLVER_LANE.maxReceiveCount };
    const faults: unknown[] = [];
    const fault = (error: unknown, key?: string): void => {
      logger.error('Not finished; the message goes back to the queue', { messageId, key, delivery, error });
      faults.push(error);
    };

    try {
      for (const event of readNotification(message.body, inputBucket)) {
        const { key } = event;
        if ('skipped' in event) {
          logger.info('Skipped', { messageId, key, reason: event.skipped });
          continue;
        }
        await reconcile(dependencies, {
          event,
          redelivered: delivery > 1,
          answer: (input) => answerFor(event.key, input, time),
        }).then(
          ({ status, solved }) => logger.info(solved ? 'Reported' : 'Already reported', { messageId, key, status }),
          (error: unknown) => fault(error, key),
        );
      }
    } catch (error) {
      fault(error);
    }
    if (faults.length > 0) throw faults[0];
  }

  return (event, context) => {
    logger.addContext(context);
    const remaining = (): number => context.getRemainingTimeInMillis() / 1000;
    const whole = remaining();
    const handleInTurn = (message: SQSRecord): Promise<void> => {
      const waiting = event.Records.length - 1 - event.Records.indexOf(message);
      const reserve = whole * Math.min(RESERVE + RESERVE_PER_MESSAGE * waiting, 0.4);
      return handleMessage(message, { seconds: () => Math.max(0, remaining() - reserve), fairSeconds: whole / 2 });
    };
    // One at a time: a solve blocks the thread, and would run out the timers of its neighbours' requests.
    return processPartialResponse(event, handleInTurn, new BatchProcessor(EventType.SQS), {
      processInParallel: false,
      throwOnFullBatchFailure: false,
    });
  };
}

function fromEnvironment(): SolverDependencies {
  const s3 = createS3Client();
  const inputBucket = requiredVariable(ENVIRONMENT.inputBucket);
  return {
    inputBucket,
    inputs: s3Store(s3, inputBucket),
    results: s3Store(s3, requiredVariable(ENVIRONMENT.resultsBucket)),
    logger: new Logger({ serviceName: SERVICE_NAME }),
  };
}

function requiredVariable(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set`);
  return value;
}
