// Queues again each model or pack with a job that failed or has no current report, and each manifest without a summary.
import pMap from 'p-map';
import { type ObjectHead, s3Store } from '../aws/object-store.js';
import { EXIT, UsageError } from '../cli/errors.js';
import { outputWritten, printJson, printLine, printNote } from '../cli/output.js';
import { isManifestKey, MANIFEST_NAME } from '../contract/batch-layout.js';
import { isInputKey, isPackKey } from '../pack/names.js';
import { counted } from '../report/layout.js';
import { cancellationCheck } from '../results/cancellation.js';
import { storedSummary } from '../results/stored-summary.js';
import { type Deployment, type DeploymentOptions, inputStore, withDeployment } from './deployment.js';
import { batchStatus, type Enqueue, inputStatus, withJobQueue } from './job-queue.js';
import { keyOfTyped, nameOfKey } from './s3-url.js';
import { followedInputs } from './stored-batch.js';
import { PARALLEL_REQUESTS } from './upload.js';

export interface RetryOptions extends DeploymentOptions {
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

export function runRetry(typed: string, options: RetryOptions): Promise<number> {
  return withDeployment(options, (deployment) =>
    withJobQueue(deployment, (enqueue) => retryAll(deployment, keyOfTyped(typed, deployment), options, enqueue)),
  );
}

async function retryAll(
  deployment: Deployment,
  batch: string,
  { dryRun = false, json }: RetryOptions,
  enqueue?: Enqueue,
): Promise<number> {
  if (!enqueue && !dryRun) throw new UsageError('Give --queue-url too, or name a stack with --stack.');
  const inputs = inputStore(deployment);
  const isCancelled = cancellationCheck(inputs, deployment.inputPrefix);
  const found = { models: 0, manifests: 0, cancelled: 0 };
  const queued = { models: [] as string[], manifests: [] as string[] };

  async function retry(key: string): Promise<void> {
    const object = await inputs.head(key);
    if (!object) return;
    const kind = isManifestKey(key) ? 'manifests' : 'models';
    found[kind]++;
    const status = await (kind === 'models' ? retryStatus : batchStatus)(deployment, key, object);
    if (status !== 'failed' && status !== 'pending') return;
    if (await isCancelled(key, object)) return void found.cancelled++;
    if (!dryRun) await enqueue?.(key, object);
    queued[kind].push(key);
    if (!json) printLine(dryRun ? status : 'queued', key);
    await outputWritten();
  }

  await pMap(inputKeys(deployment, batch), retry, { concurrency: PARALLEL_REQUESTS });
  if (found.models + found.manifests === 0 && batch !== deployment.inputPrefix) {
    throw new Error(`There is no model at or below s3://${deployment.inputBucket}/${batch}.`);
  }
  const { models, manifests } = queued;
  if (json)
    printJson({
      batch: nameOfKey(batch, deployment),
      total: found.models,
      dryRun,
      keys: models.sort(),
      manifests: manifests.sort(),
    });
  const andManifests = manifests.length > 0 ? ` and ${counted(manifests.length, 'manifest')}` : '';
  printNote(
    `${models.length} of ${counted(found.models, 'job')}${andManifests} ${dryRun ? 'would be ' : ''}queued again.`,
  );
  if (found.cancelled > 0) printNote('What was cancelled is left out. To go on with it, submit or upload it again.');
  return EXIT.ok;
}

/** A finished pack is `pending` or `failed` if one of its members is. */
async function retryStatus(deployment: Deployment, key: string, input: ObjectHead): Promise<string> {
  const status = await inputStatus(deployment, key, input);
  if (!isPackKey(key) || status !== 'complete') return status === 'incomplete' ? 'pending' : status;
  const summary = await storedSummary(s3Store(deployment.s3, deployment.resultsBucket), key);
  return summary?.counts?.failed ? 'failed' : status;
}

/**
 * The models and manifests at or below `batch`, and the models that its manifest names in other folders. The inputs are
 * listed, not the reports: a job whose file is gone cannot run again.
 */
async function* inputKeys({ s3, inputBucket, inputPrefix }: Deployment, batch: string): AsyncGenerator<string> {
  const folder = batch === '' || batch.endsWith('/') ? batch : `${batch}/`;
  const inputs = s3Store(s3, inputBucket);
  for await (const { key: listed } of inputs.list(batch)) {
    if (listed !== batch && !listed.startsWith(folder)) continue;
    if (isInputKey(listed) || isManifestKey(listed)) yield listed;
    if (listed !== folder + MANIFEST_NAME) continue;
    const stored = await inputs.get(listed);
    for (const { key, missing } of stored ? await followedInputs(stored.bytes) : []) {
      if (!missing && key.startsWith(inputPrefix) && !key.startsWith(folder) && isInputKey(key)) yield key;
    }
  }
}
