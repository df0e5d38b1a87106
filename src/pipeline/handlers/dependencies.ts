// The buckets, queues and topic that the handlers use. On Lambda they come from environment variables; tests pass their
// own.
import { createS3Client, createSnsClient, createSqsClient, IDLE_TIMEOUT_MS } from '../../aws/clients.js';
import { s3Store } from '../../aws/object-store.js';
import { type Queue, sqsQueue } from '../../aws/queue.js';
import { type SourceQueue, sqsSourceQueue } from '../../aws/source-queue.js';
import { createTelemetry } from '../../aws/telemetry.js';
import { ENVIRONMENT } from '../../contract/settings.js';
import { cancellationCheck } from '../../results/cancellation.js';
import type { BatchDependencies } from '../batch/dependencies.js';
import { busPublisher } from '../events/bus.js';
import { publisherToAll, snsPublisher } from '../events/publisher.js';
import { taskPublisher } from '../events/task-queue.js';

export interface Dependencies extends BatchDependencies {
  readonly jobQueue: Queue;
  readonly heavyQueue: Queue;
  readonly sourceQueue: SourceQueue;
}

export function functionDependencies(): Dependencies {
  const s3 = createS3Client();
  const inputBucket = requiredVariable(ENVIRONMENT.inputBucket);
  const inputPrefix = process.env[ENVIRONMENT.inputPrefix];
  const resultsBucket = requiredVariable(ENVIRONMENT.resultsBucket);
  const heavyQueueUrl = requiredVariable(ENVIRONMENT.heavyQueueUrl);
  // The functions receive no messages themselves, so they do not need the longer timeout that a long poll does.
  const sqs = createSqsClient({ idleTimeoutMs: IDLE_TIMEOUT_MS });
  const results = s3Store(s3, resultsBucket);
  const inputs = s3Store(s3, inputBucket);
  const publishers = [snsPublisher(createSnsClient(), requiredVariable(ENVIRONMENT.eventTopicArn))];
  const busArn = process.env[ENVIRONMENT.eventBusArn];
  if (busArn) publishers.push(busPublisher(busArn));
  const taskQueueUrl = process.env[ENVIRONMENT.taskQueueUrl];
  const taskQueue = taskQueueUrl ? sqsQueue(sqs, taskQueueUrl) : undefined;
  if (taskQueue) publishers.push(taskPublisher(taskQueue));
  return {
    inputBucket,
    inputPrefix,
    resultsBucket,
    inputs,
    isCancelled: cancellationCheck({ inputs, results }, inputPrefix),
    results,
    checkpoints: s3Store(s3, requiredVariable(ENVIRONMENT.checkpointBucket)),
    publisher: publisherToAll(publishers),
    jobQueue: sqsQueue(sqs, requiredVariable(ENVIRONMENT.jobQueueUrl)),
    heavyQueue: sqsQueue(sqs, heavyQueueUrl),
    taskQueue,
    sourceQueue: sqsSourceQueue(sqs, heavyQueueUrl),
    ...createTelemetry(),
  };
}

function requiredVariable(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`The environment variable ${name} is not set`);
  return value;
}
