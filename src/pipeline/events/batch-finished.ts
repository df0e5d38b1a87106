import type { ObjectHead } from '../../aws/object-store.js';
import { folderOfBatch, summaryKeysIn } from '../../contract/batch-layout.js';
import { modelKeyOfTable } from '../../pack/names.js';
import type { Buckets } from '../../results/buckets.js';
import { identify } from '../../results/upload-identity.js';
import { envelope } from './envelope.js';
import type { BatchFinishedEvent } from './schema.js';

export type Tally = Pick<BatchFinishedEvent, 'status' | 'total' | 'counts' | 'missing' | 'error' | 'reason'>;

/** The event for one upload of the manifest or pack at `key`. */
export function batchFinished(
  { inputBucket, resultsBucket }: Buckets,
  key: string,
  manifest: ObjectHead,
  tally: Tally,
): BatchFinishedEvent {
  const folder = folderOfBatch(key);
  const [model, modelKey] = [manifest.model, modelKeyOfTable(key)];
  return {
    ...envelope('batch-finished', [inputBucket, key, identify(manifest), tally.status]),
    ...tally,
    batch: folder.slice(0, -1),
    manifest: { bucket: inputBucket, key, etag: manifest.etag },
    ...(model &&
      modelKey && { model: { bucket: inputBucket, key: modelKey, etag: model.etag, versionId: model.versionId } }),
    summary: { bucket: resultsBucket, ...summaryKeysIn(folder) },
  };
}
