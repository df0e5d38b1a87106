// The list of open batches. Each S3 event for a manifest or a pack adds one marker object to the checkpoint bucket.
//
// A marker only tells the batch function to look at a manifest's key. The function deletes only the markers that it
// listed BEFORE it last looked at the manifest. A manifest that is stored meanwhile therefore keeps its own marker, so
// registering needs no read and cannot lose a race.
import { randomUUID } from 'node:crypto';
import type { ObjectStore } from '../../aws/object-store.js';
import { OPEN_BATCHES_PREFIX } from '../../contract/batch-limits.js';
import { sha256Hex } from '../../results/digest.js';
import { load } from '../../results/stored-json.js';
import { type BatchState, stateKey } from './state.js';

export interface OpenBatch {
  /** The SHA-256 of the manifest's key. The key itself may be too long to be part of another key. */
  readonly id: string;
  readonly markers: readonly string[];
}

export async function registerBatch(checkpoints: ObjectStore, manifestKey: string): Promise<void> {
  const id = sha256Hex(manifestKey);
  const marker = { body: JSON.stringify({ version: 1, manifestKey }), contentType: 'application/json', metadata: {} };
  if (!(await checkpoints.replace(`${OPEN_BATCHES_PREFIX}${id}/${randomUUID()}.json`, undefined, marker))) {
    throw new Error(`S3 did not store the marker for ${manifestKey}`);
  }
}

/** With a key, it gives that batch alone, if it is open. */
export async function listOpenBatches(checkpoints: ObjectStore, manifestKey?: string): Promise<OpenBatch[]> {
  const byId = new Map<string, string[]>();
  for await (const { key: marker } of checkpoints.list(
    OPEN_BATCHES_PREFIX + (manifestKey ? sha256Hex(manifestKey) : ''),
  )) {
    const [id = ''] = marker.slice(OPEN_BATCHES_PREFIX.length).split('/');
    byId.get(id)?.push(marker) ?? byId.set(id, [marker]);
  }
  return Array.from(byId, ([id, own]) => ({ id, markers: own }));
}

/** Lets a batch that has finished run again for the same upload. */
export async function forgetBatch(checkpoints: ObjectStore, manifestKey: string): Promise<void> {
  const key = stateKey(sha256Hex(manifestKey));
  if ((await load<BatchState>(checkpoints, key)).value?.announced) await checkpoints.remove(key);
}
