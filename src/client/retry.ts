// Queues again each model or pack with a job that failed or has no current result, and each manifest without a summary.
//
// A message that expired or was purged leaves no trace, so the buckets cannot tell a lost job from one that is still
// waiting. Both are queued: the functions take a second message for a job as a duplicate.
import pMap from 'p-map';
import { folderOfBatch, isManifestKey, MANIFEST_NAME } from '../contract/batch-layout.js';
import { UsageError } from '../files/errors.js';
import { isInputKey } from '../pack/names.js';
import type { Found } from '../results/look-up.js';
import type { ManifestInput } from '../results/manifest.js';
import { isPairWhole } from '../results/read-reports.js';
import { listOne } from '../results/seen-upload.js';
import type { Deployment } from './deployment.js';
import { loadManifest } from './manifest.js';
import { folderOfTyped, keyOfTyped } from './names.js';
import { PARALLEL_REQUESTS } from './parallel.js';
import { settleManifest } from './settle.js';
import { Watch } from './watch.js';

type Need = 'pending' | 'failed';

interface RetryOptions {
  /** Find the jobs, and queue none. */
  readonly dryRun?: boolean;
  onQueued?(key: string, need: Need): Promise<void>;
}

interface Retried {
  /** How many models and packs were looked at. */
  readonly total: number;
  /** These two are sorted. */
  readonly keys: string[];
  readonly manifests: string[];
  /** How many were left out because they are cancelled. */
  readonly cancelled: number;
}

/** `typed` names a batch, a pack, a folder or one key. All that lies below it is looked at, other batches too. */
export async function retry(deployment: Deployment, typed: string, options: RetryOptions = {}): Promise<Retried> {
  const { enqueue, inputBucket, inputPrefix } = deployment;
  const { dryRun, onQueued } = options;
  if (!enqueue && !dryRun) throw new UsageError('Give --queue-url too, or name a stack with --stack.');
  const folder = folderOfTyped(typed, deployment);
  // The whole bucket may not fit in memory, so its listing is not kept.
  const watch = new Watch(deployment, { folder });
  const retried = { total: 0, keys: [] as string[], manifests: [] as string[], cancelled: 0 };
  /** Of the inputs of one named folder, whose manifest is then checked against them at no further cost. */
  const uploadIds = new Map<string, string | undefined>();
  let isEmpty = true;

  async function retryKey(key: string): Promise<void> {
    const { found } = await watch.look({ key, name: key });
    if (!found.input) return;
    isEmpty = false;
    if (folder !== inputPrefix) uploadIds.set(key, found.input.uploadId);
    if (!isManifestKey(key)) retried.total++;
    const need = await needOf(deployment, found);
    if (!need) return;
    if (await watch.isCancelled(key, found.input)) return void retried.cancelled++;
    if (!dryRun) await enqueue?.(key, found.input);
    (isManifestKey(key) ? retried.manifests : retried.keys).push(key);
    await onQueued?.(key, need);
  }

  await pMap(inputKeys(deployment, keyOfTyped(typed, deployment), folder), retryKey, PARALLEL_REQUESTS);
  if (isEmpty && folder !== inputPrefix) {
    throw new Error(`There is no model at or below s3://${inputBucket}/${keyOfTyped(typed, deployment)}.`);
  }

  // A batch that has ended can need settling too, if a submission replaced its inputs afterwards and then died.
  const isInDoubt = ({ key, uploadId }: ManifestInput): boolean => uploadIds.get(key) !== uploadId;
  for (const key of dryRun ? [] : new Set([...retried.manifests, folder + MANIFEST_NAME])) {
    if (!(await settleManifest(deployment, folderOfBatch(key), { isInDoubt })) || retried.manifests.includes(key))
      continue;
    retried.manifests.push(key);
    await onQueued?.(key, 'pending');
  }
  return { ...retried, keys: retried.keys.sort(), manifests: retried.manifests.sort() };
}

async function needOf({ results }: Deployment, found: Found): Promise<Need | undefined> {
  switch (found.state) {
    case 'reported':
      if (!(await isPairWhole(results, found))) return 'pending';
      return found.brief.status === 'failed' ? 'failed' : undefined;
    case 'ended':
      if (!found.pack) return undefined;
      if (found.ending.outcome === 'incomplete') return 'pending';
      return found.ending.counts?.failed ? 'failed' : undefined;
    default:
      return 'pending';
  }
}

/**
 * The models, packs and manifests at `key` and in `folder`, and those that its manifest names elsewhere. The inputs are
 * listed, not the reports: a job whose file is gone cannot run again.
 */
async function* inputKeys(deployment: Deployment, key: string, folder: string): AsyncGenerator<string> {
  const { inputs, inputPrefix } = deployment;
  const isJob = (name: string): boolean => isInputKey(name) || isManifestKey(name);
  if (isJob(key) && (await listOne(inputs, key))) yield key;
  for await (const { key: listed } of inputs.list(folder)) {
    if (isJob(listed)) yield listed;
    const stored = listed === folder + MANIFEST_NAME ? await loadManifest(deployment, folder) : undefined;
    for (const { key: named, missing } of stored && !stored.error ? (stored.manifest?.inputs ?? []) : []) {
      if (!missing && named.startsWith(inputPrefix) && !named.startsWith(folder) && isInputKey(named)) yield named;
    }
  }
}
