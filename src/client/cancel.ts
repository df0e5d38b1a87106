import { UsageError } from '../cli/errors.js';
import { printJson, printNote } from '../cli/output.js';
import { manifestKey } from '../contract/batch-layout.js';
import { isPackKey } from '../pack/names.js';
import { cancelBatch } from '../results/cancellation.js';
import { type DeploymentOptions, inputStore, withDeployment } from './deployment.js';
import { batchStatus } from './job-queue.js';
import { listPage } from './listing.js';
import { keyOfTyped, nameOfKey } from './s3-url.js';

export function runCancel(typed: string, options: DeploymentOptions & { json?: boolean }): Promise<void> {
  return withDeployment(options, async (deployment) => {
    const { s3, inputBucket } = deployment;
    const batch = keyOfTyped(typed, deployment).replace(/\/$/, '');
    const name = nameOfKey(batch, deployment);
    if (name === '') throw new UsageError('Name a batch, a pack or a folder: the whole bucket cannot be cancelled.');
    const inputs = inputStore(deployment);
    const key = isPackKey(batch) && (await inputs.head(batch)) ? batch : manifestKey(batch);
    const object = await inputs.head(key);
    if (!object && (await listPage(s3, inputBucket, `${batch}/`)).objects.length === 0) {
      throw new Error(`There is no batch, pack or folder s3://${inputBucket}/${batch}: see "simplex-batch list".`);
    }
    const isComplete = object !== undefined && (await batchStatus(deployment, key, object)) === 'complete';
    if (!isComplete) await cancelBatch(inputs, batch);
    if (options.json) printJson({ batch: name, cancelled: !isComplete });
    printNote(
      isComplete
        ? `${name} is complete, so there is nothing to cancel.`
        : `${name} is cancelled. Its finished reports are kept. To go on with it, submit or upload it again.`,
    );
  });
}
