// Finds work that the pipeline has not finished, and queues it again as an upload would.
//
// A message that expired or was purged leaves no trace, so the buckets cannot tell a lost job from one that is still
// waiting. Both are queued: the functions take a second message for a job as a duplicate.

import { createSqsClient } from '../aws/clients.js';
import { type ObjectHead, s3Store } from '../aws/object-store.js';
import { sqsQueue } from '../aws/queue.js';
import { isPackKey } from '../pack/names.js';
import { reportKeys } from '../results/keys.js';
import { retryMessage } from '../results/notifications.js';
import { headPair, isOneRun, labelOfPair } from '../results/report-pair.js';
import { storedSummary } from '../results/stored-summary.js';
import { identify } from '../results/upload-identity.js';
import type { Deployment } from './deployment.js';

export type Enqueue = (key: string, object: ObjectHead) => Promise<void>;

/** A pack has a summary, unless it cannot be read at all. Then it has reports, as a model has. */
export async function inputStatus(deployment: Deployment, key: string, input: ObjectHead): Promise<string> {
  const status = isPackKey(key) ? await batchStatus(deployment, key, input) : 'pending';
  return status === 'pending' ? jobStatus(deployment, key, input) : status;
}

/** The status in this upload's reports, or `pending` if either report is missing or describes another upload. */
async function jobStatus({ s3, resultsBucket }: Deployment, key: string, model: ObjectHead): Promise<string> {
  const pair = await headPair(s3Store(s3, resultsBucket), reportKeys(key));
  const label = labelOfPair(pair);
  return label?.upload === identify(model) && isOneRun(pair) ? label.status : 'pending';
}

/** The outcome in the summary of this upload of a manifest or pack, or `pending` if it has none. */
export async function batchStatus(
  { s3, resultsBucket }: Deployment,
  key: string,
  manifest: ObjectHead,
): Promise<string> {
  const summary = await storedSummary(s3Store(s3, resultsBucket), key);
  return summary?.upload === identify(manifest) ? summary.outcome : 'pending';
}

/** `work` gets no function to queue with if the deployment's job queue is not known. */
export async function withJobQueue<Result>(
  { queueUrl, inputBucket, clientConfig }: Deployment,
  work: (enqueue?: Enqueue) => Promise<Result>,
): Promise<Result> {
  if (!queueUrl) return work();
  const sqs = createSqsClient(clientConfig);
  const enqueue: Enqueue = (key, object) => sqsQueue(sqs, queueUrl).send(retryMessage(inputBucket, key, object));
  return work(enqueue).finally(() => sqs.destroy());
}
