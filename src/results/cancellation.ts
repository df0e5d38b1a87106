// A folder is cancelled by a marker in it, in the input bucket. The marker covers every model, pack and manifest that
// was uploaded below that folder before it. A cancelled job writes no report, and keeps its checkpoint.
//
// If the folder is a batch or a pack, the marker names the upload of its manifest or pack, and is void once that key
// holds another. So submitting again revives the batch, and nobody needs the right to delete an input.
//
// The functions read the marker themselves, because its S3 event waits in the queue behind the jobs that it is to stop.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { orIfRefused } from '../aws/refusal.js';
import { CANCEL_NAME, folderOfBatch, MANIFEST_NAME, SUMMARY_METADATA } from '../contract/batch-layout.js';
import { isPackKey } from '../pack/names.js';
import type { Stores } from './buckets.js';
import { foldersAbove, isLegalKey } from './keys.js';
import { findUploadUnlessRefused, type UploadRef } from './upload.js';
import { DELETED } from './upload-identity.js';

/** Whether this upload of a model, a pack or a manifest is cancelled. */
export type IsCancelled = (key: string, upload: Pick<UploadRef, 'storedAt'>) => Promise<boolean>;

/** For asking whether a key lies in a cancelled folder at all. */
export const ANY_UPLOAD = { storedAt: 0 };

/** For this long, a process trusts its finding that a folder is not cancelled. */
const TRUST_MS = 2000;

/** `batch` is any folder, without its trailing slash, or the key of a pack. */
export async function cancelBatch(stores: Stores, batch: string): Promise<void> {
  const { inputs } = stores;
  const key = `${batch}/${CANCEL_NAME}`;
  const upload = await uploadOfBatch(stores, `${batch}/`);
  const marker = {
    body: `${JSON.stringify({ schemaVersion: 1, id: randomUUID() })}\n`,
    contentType: 'application/json',
    metadata: { [SUMMARY_METADATA.manifest]: upload },
  };
  // If this write loses a race, the marker that won serves as well.
  await inputs.replace(key, (await inputs.head(key))?.etag, marker);
  // In a plain folder only the time revives an upload, and S3 gives times in whole seconds.
  if (upload === DELETED) await sleep(1000);
}

/**
 * A check costs one HEAD request for each folder in the key. Jobs share their folders, so most need none. A finding of
 * "cancelled" is never reused, since that could drop a job that has just been revived.
 */
export function cancellationCheck(stores: Stores, inputPrefix = ''): IsCancelled {
  const recent = new Map<string, Promise<number | undefined>>();
  let recentSince = 0;

  async function cancelledAt(folder: string): Promise<number | undefined> {
    const earlier = recent.get(folder);
    if (earlier && (await earlier.catch(() => 'unknown')) === undefined) return undefined;
    const lookup = readMarker(stores, folder);
    recent.set(folder, lookup);
    return lookup;
  }

  return async (key, { storedAt }) => {
    if (Date.now() - recentSince >= TRUST_MS) {
      recent.clear();
      recentSince = Date.now();
    }
    const folders = foldersAbove(isPackKey(key) ? folderOfBatch(key) : key);
    const times = await Promise.all(folders.filter((folder) => folder.startsWith(inputPrefix)).map(cancelledAt));
    // A listing's time may have milliseconds, which a marker's lacks.
    return times.some((time) => time !== undefined && storedAt < time + 1000);
  };
}

/** When the folder was cancelled, in milliseconds since the epoch, if it still is. */
async function readMarker(stores: Stores, folder: string): Promise<number | undefined> {
  if (!isLegalKey(folder + CANCEL_NAME)) return undefined;
  // A marker that the pipeline may not read must not stop the jobs that it may.
  const marker = await orIfRefused(stores.inputs.head(folder + CANCEL_NAME), undefined);
  if (!marker) return undefined;
  const upload = await uploadOfBatch(stores, folder);
  const holds = upload === DELETED || upload === marker.metadata[SUMMARY_METADATA.manifest];
  return holds ? Date.parse(marker.lastModified) : undefined;
}

async function uploadOfBatch(stores: Stores, folder: string): Promise<string> {
  const name = folder.slice(0, -1);
  const pack = isPackKey(name) ? await findUploadUnlessRefused(stores, name) : undefined;
  return (pack ?? (await findUploadUnlessRefused(stores, folder + MANIFEST_NAME)))?.id ?? DELETED;
}
