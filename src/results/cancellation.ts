// A batch is cancelled by a marker in its folder of the input bucket. The marker covers every model, pack and manifest
// that was uploaded below that folder before it. A cancelled job writes no report, and keeps its checkpoint.
//
// The marker names the upload of the batch's manifest or pack, and is void once that key holds another. So submitting
// again revives the batch, and nobody needs the right to delete an input.
//
// The functions read the marker themselves, because its S3 event waits in the queue behind the jobs that it is to stop.
import { randomUUID } from 'node:crypto';
import type { ObjectHead, ObjectStore } from '../aws/object-store.js';
import { headUnlessRefused } from '../aws/refusal.js';
import { CANCEL_NAME, folderOfBatch, MANIFEST_NAME, SUMMARY_METADATA } from '../contract/batch-layout.js';
import { isPackKey } from '../pack/names.js';
import { isLegalKey } from './keys.js';
import { DELETED, identify } from './upload-identity.js';

/** Whether this upload of a model, a pack or a manifest is cancelled. */
export type IsCancelled = (key: string, upload: Pick<ObjectHead, 'lastModified' | 'model'>) => Promise<boolean>;

/** For this long, a process trusts its finding that a folder is not cancelled. */
const TRUST_MS = 2000;

/** `batch` is a folder, without its trailing slash, or the key of a pack. */
export async function cancelBatch(inputs: ObjectStore, batch: string): Promise<void> {
  const key = `${batch}/${CANCEL_NAME}`;
  const marker = {
    body: `${JSON.stringify({ schemaVersion: 1, id: randomUUID() })}\n`,
    contentType: 'application/json',
    metadata: { [SUMMARY_METADATA.manifest]: await uploadOfBatch(inputs, `${batch}/`) },
  };
  // If this write loses a race, the marker that won serves as well.
  await inputs.replace(key, (await inputs.head(key))?.etag, marker);
}

/**
 * A check costs one HEAD request for each folder in the key. Jobs share their folders, so most need none. A finding of
 * "cancelled" is never reused, since that could drop a job that has just been revived.
 */
export function cancellationCheck(inputs: ObjectStore, inputPrefix = ''): IsCancelled {
  const recent = new Map<string, Promise<string | undefined>>();
  let recentSince = 0;

  async function cancelledAt(folder: string): Promise<string | undefined> {
    const earlier = recent.get(folder);
    if (earlier && (await earlier.catch(() => 'unknown')) === undefined) return undefined;
    const lookup = readMarker(inputs, folder);
    recent.set(folder, lookup);
    return lookup;
  }

  return async (key, { lastModified, model }) => {
    if (Date.now() - recentSince >= TRUST_MS) {
      recent.clear();
      recentSince = Date.now();
    }
    const path = isPackKey(key) ? folderOfBatch(key) : key;
    const folders = Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1));
    const times = await Promise.all(folders.filter((folder) => folder.startsWith(inputPrefix)).map(cancelledAt));
    return times.some((time) => time !== undefined && lastModified <= time && (model?.lastModified ?? '') <= time);
  };
}

/** When the folder was cancelled, in ISO 8601, if it still is. */
async function readMarker(inputs: ObjectStore, folder: string): Promise<string | undefined> {
  if (!isLegalKey(folder + CANCEL_NAME)) return undefined;
  // A marker that the pipeline may not read must not stop the jobs that it may.
  const marker = await headUnlessRefused(inputs, folder + CANCEL_NAME);
  if (!marker) return undefined;
  const upload = await uploadOfBatch(inputs, folder);
  return upload === DELETED || upload === marker.metadata[SUMMARY_METADATA.manifest] ? marker.lastModified : undefined;
}

async function uploadOfBatch(inputs: ObjectStore, folder: string): Promise<string> {
  const name = folder.slice(0, -1);
  const pack = isPackKey(name) ? await inputs.head(name) : undefined;
  return identify(pack ?? (await inputs.head(folder + MANIFEST_NAME)));
}
