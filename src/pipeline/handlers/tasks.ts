// The task function answers the Step Functions states that wait for a batch. It runs only when such a state begins, or a
// batch ends.
//
// A state's token is stored BEFORE its batch is looked at, and a batch's end is announced AFTER its summary is stored.
// So in whatever order the two happen, at least one of the two messages finds both the token and the summary.
import type { SQSRecord } from 'aws-lambda';
import pMap from 'p-map';
import { messageBody } from '../../aws/queue.js';
import { taskAnswerer } from '../../aws/step-functions.js';
import { isManifestKey } from '../../contract/batch-layout.js';
import type { TaskRequest } from '../../contract/tasks.js';
import { parseJson } from '../../results/json.js';
import { retryMessage, type Skipped } from '../../results/notifications.js';
import type { SeenUpload } from '../../results/seen-upload.js';
import { findUploadUnlessRefused } from '../../results/upload.js';
import { forgetBatch, listOpenBatches } from '../batch/register.js';
import type { BatchEnded } from '../events/task-queue.js';
import { faultInRequest, lookAtBatch } from '../tasks/outcome.js';
import { type Answering, addWaiting, answer, answerAll, listWaiting } from '../tasks/waiting.js';
import { type Dependencies, functionDependencies } from './dependencies.js';
import { type QueueHandler, queueHandler } from './queue-handler.js';

/** With `start`, the function's own reminder to start the batch if nothing else has. */
type TaskMessage = BatchEnded & Partial<TaskRequest> & { readonly start?: true };

/** S3's own event for an upload comes within this time. Starting the batch beside it would solve some models twice. */
const EVENT_SECONDS = 60;

export function createTaskHandler(dependencies: Dependencies & Answering = taskDependencies()): QueueHandler {
  const { inputBucket, checkpoints, jobQueue, taskQueue, logger } = dependencies;

  async function handleMessage({
    key,
    taskToken,
    uploadId,
    start,
    event,
    deletedUploadId,
  }: TaskMessage): Promise<void> {
    if (taskToken) {
      const fault = faultInRequest(key, uploadId, dependencies);
      if (fault) return answer(dependencies, { key, taskToken }, fault);
      const wasStored =
        uploadId !== undefined && uploadId === (await findUploadUnlessRefused(dependencies, key))?.uploadId;
      await addWaiting(checkpoints, { key, taskToken, uploadId, wasStored });
    }
    // A state that begins after this listing may be waiting for a later upload than the one that is looked at below.
    const waiting = await listWaiting(checkpoints, key);
    async function answerFor(id: string | undefined): Promise<void> {
      const states = waiting.filter((one) => one.uploadId === id);
      const wasStored = id === deletedUploadId || states.some((one) => one.wasStored);
      const found = await lookAtBatch(dependencies, { key, uploadId: id, wasStored }, event);
      if (!('pending' in found)) await answerAll(dependencies, states, found);
      else if (found.pending && (taskToken || start)) await startBatch(key, found.pending);
    }
    await pMap(new Set(waiting.map((one) => one.uploadId)), answerFor, { concurrency: 1, stopOnError: false });
  }

  /** An upload starts its own batch, unless it is older than the pipeline or its message was lost. */
  async function startBatch(key: string, input: SeenUpload): Promise<void> {
    if ((await listOpenBatches(checkpoints, key)).length > 0) return;
    const secondsToWait = Math.ceil(EVENT_SECONDS - (Date.now() - input.storedAt) / 1000);
    if (secondsToWait > 0) return taskQueue?.send(messageBody({ key, start: true }), secondsToWait);
    // A pack that is opened again has a new run, and so a new batch.
    if (isManifestKey(key)) await forgetBatch(checkpoints, key);
    await jobQueue.send(retryMessage(inputBucket, key, input));
    logger.info('Started for a task', { key });
  }

  return queueHandler<TaskMessage>(dependencies, readTaskMessage, handleMessage, 'concurrent');
}

function readTaskMessage({ body }: SQSRecord): [TaskMessage | Skipped] {
  const message = parseJson(body) as Partial<TaskMessage> | null | undefined;
  const isKnown = typeof message?.taskToken === 'string' || typeof message?.key === 'string';
  return [isKnown ? (message as TaskMessage) : { skipped: 'not a task message' }];
}

function taskDependencies(): Dependencies & Answering {
  return { ...functionDependencies(), answerTask: taskAnswerer() };
}
