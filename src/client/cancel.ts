import { MANIFEST_NAME } from '../contract/batch-layout.js';
import { UsageError } from '../files/errors.js';
import { isPackKey } from '../pack/names.js';
import { cancelBatch } from '../results/cancellation.js';
import type { Deployment } from './deployment.js';
import { listPage } from './listing.js';
import { folderOfTyped } from './names.js';
import { Watch } from './watch.js';

/** `typed` names a batch, a pack or any folder. Returns false if it is complete, so that there is nothing to cancel. */
export async function cancel(deployment: Deployment, typed: string): Promise<boolean> {
  const { inputs, inputBucket, inputPrefix } = deployment;
  const folder = folderOfTyped(typed, deployment);
  if (folder === inputPrefix) {
    throw new UsageError('Name a batch, a pack or a folder: the whole bucket cannot be cancelled.');
  }
  const name = folder.slice(0, -1);
  const look = async (key: string) => (await new Watch(deployment, { folder }).look({ key, name })).found;
  const pack = isPackKey(name) ? await look(name) : undefined;
  const found = pack?.input ? pack : await look(folder + MANIFEST_NAME);
  if (!found.input && (await listPage(inputs, folder)).objects.length === 0) {
    throw new Error(`There is no batch, pack or folder s3://${inputBucket}/${name}: see "simplex-batch list".`);
  }
  if (found.state === 'ended' && found.ending.outcome === 'complete') return false;
  await cancelBatch(deployment, name);
  return true;
}
