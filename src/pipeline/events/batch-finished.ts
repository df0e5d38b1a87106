import { folderOfBatch, summaryKeysIn } from '../../contract/batch-layout.js';
import { modelKeyOfTable } from '../../pack/names.js';
import type { Buckets } from '../../results/buckets.js';
import { shortUploadId } from '../../results/stored-brief.js';
import type { UploadRef } from '../../results/upload.js';
import { envelope } from './envelope.js';
import { asciiJson } from './publisher.js';
import type { BatchFinishedEvent } from './schema.js';

export type Tally = Pick<BatchFinishedEvent, 'status' | 'total' | 'counts' | 'missing' | 'error' | 'reason'>;

/** SNS, EventBridge and Step Functions each take 256 kB, and may escape an event once more. */
const MOST = { keysBytes: 100_000, notes: 10, noteCharacters: 500 };

/** The event for one upload of the manifest or pack at `key`. */
export function batchFinished(
  { inputBucket, resultsBucket }: Buckets,
  key: string,
  { id, etag, uploadId, model }: UploadRef,
  tally: Tally,
  decisionKeys: readonly string[] = [],
  notes: readonly string[] = [],
): BatchFinishedEvent {
  const folder = folderOfBatch(key);
  const modelKey = modelKeyOfTable(key);
  const decisions = decisionKeys.length > 0 && {
    bucket: resultsBucket,
    prefix: decisionKeys[0].replace(/\d+\.parquet$/, ''),
    ...(asciiJson(decisionKeys).length <= MOST.keysBytes && { keys: [...decisionKeys] }),
  };
  return {
    ...envelope('batch-finished', [inputBucket, key, id, tally.status]),
    ...tally,
    batch: folder.slice(0, -1),
    manifest: { bucket: inputBucket, key, etag, ...(uploadId && { uploadId: shortUploadId(uploadId) }) },
    ...(model &&
      modelKey && { model: { bucket: inputBucket, key: modelKey, etag: model.etag, versionId: model.versionId } }),
    summary: { bucket: resultsBucket, ...summaryKeysIn(folder) },
    ...(decisions && { decisions }),
    ...(notes.length > 0 && { notes: notes.slice(0, MOST.notes).map((note) => note.slice(0, MOST.noteCharacters)) }),
  };
}
