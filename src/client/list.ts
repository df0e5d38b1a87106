// The batches and packs in the input bucket, newest first, with their progress.
import pMap from 'p-map';
import type { ListedObject } from '../aws/object-store.js';
import { folderOfBatch, isManifestKey, MANIFEST_NAME } from '../contract/batch-layout.js';
import { isPackKey } from '../pack/names.js';
import { foldersAbove, isLegalKey } from '../results/keys.js';
import { headKeyOf, seemsReported } from '../results/look-up.js';
import { listOne } from '../results/seen-upload.js';
import { countReports } from '../results/stored-summary.js';
import type { Contents, Entry } from './contents.js';
import type { Deployment } from './deployment.js';
import { listPage } from './listing.js';
import { InvalidManifest } from './manifest.js';
import { keyOfTyped, nameOfKey } from './names.js';
import { PARALLEL_REQUESTS } from './parallel.js';
import { progressOf, withFiles } from './status.js';
import { Watch, watch } from './watch.js';

interface Standing {
  /** `running`, `cancelled`, the outcome in its summary, or the status of a pack that could not be read. */
  readonly status: string;
  readonly reported: number;
  /** Null for a pack that has not been counted. */
  readonly total: number | null;
}

interface ListedBatch extends Standing {
  readonly batch: string;
  readonly kind: 'batch' | 'pack';
  /** ISO 8601. */
  readonly submittedAt: string;
}

/** Few, because a running batch's listings are held in memory while it is counted. */
const PARALLEL_BATCHES = { concurrency: 4 };
/** In a batch with more inputs, the models' reports are counted from the listings, to save a request for each. */
const MOST_LOOKED_UP = 1000;

/** Of those whose names begin with `typed`: how many there are, and the newest. */
export async function listBatches(
  deployment: Deployment,
  typed: string,
  limit: number,
): Promise<{ readonly total: number; readonly batches: ListedBatch[] }> {
  const found = await findBatches(deployment, keyOfTyped(typed, deployment));
  const newest = found.sort((a, b) => b.storedAt - a.storedAt || (a.key < b.key ? 1 : -1)).slice(0, limit);
  const describe = async (object: ListedObject): Promise<ListedBatch> => ({
    batch: nameOfKey(nameOf(object), deployment),
    kind: isManifestKey(object.key) ? 'batch' : 'pack',
    submittedAt: new Date(object.storedAt).toISOString(),
    ...(await standingOf(deployment, object)),
  });
  return { total: found.length, batches: await pMap(newest, describe, PARALLEL_BATCHES) };
}

function nameOf({ key }: ListedObject): string {
  return folderOfBatch(key).slice(0, -1);
}

/** Finds the manifests and packs whose keys begin with `prefix`, except those that lie within another batch. */
async function findBatches(deployment: Deployment, prefix: string): Promise<ListedObject[]> {
  const found = new Map<string, ListedObject>();
  for (let after: string | undefined; ; ) {
    const { objects, hasMore } = await listPage(deployment.inputs, prefix, after);
    for (const object of objects) {
      if (isPackKey(object.key) || isNamedManifest(object.key, deployment)) found.set(object.key, object);
    }
    const last = objects.at(-1);
    if (!hasMore || !last) break;
    // The rest of a batch, which may be a million files, is passed over. "0" is the character after "/".
    const manifest = await manifestAbove(deployment, last.key, prefix);
    if (manifest) found.set(manifest.key, manifest);
    after = manifest ? `${nameOf(manifest)}0` : last.key;
  }
  const isWithinAnother = ({ key }: ListedObject): boolean =>
    manifestKeysAbove(key).some((above) => above !== key && found.has(above));
  return [...found.values()].filter((object) => !isWithinAnother(object));
}

/** The batch of a manifest in the prefix itself has no name, and would hide all the others. */
function isNamedManifest(key: string, { inputPrefix }: Deployment): boolean {
  return isManifestKey(key) && key !== inputPrefix + MANIFEST_NAME;
}

/** The keys that a manifest would have in each of the key's folders, the outermost first. */
function manifestKeysAbove(key: string): string[] {
  return foldersAbove(key)
    .map((folder) => folder + MANIFEST_NAME)
    .filter(isLegalKey);
}

async function manifestAbove(deployment: Deployment, key: string, prefix: string): Promise<ListedObject | undefined> {
  for (const above of manifestKeysAbove(key)) {
    if (!above.startsWith(prefix) || !isNamedManifest(above, deployment)) continue;
    const manifest = await listOne(deployment.inputs, above);
    if (manifest) return manifest;
  }
  return undefined;
}

async function standingOf(deployment: Deployment, object: ListedObject): Promise<Standing> {
  const { key } = object;
  const seen = await new Watch(deployment, { folder: folderOfBatch(key) }).look({ key, name: key });
  const { found, isCancelled } = seen;
  if (found.state === 'reported') return { status: found.brief.status, reported: 0, total: null };
  const ending = found.state === 'ended' ? found.ending : undefined;
  const status = isCancelled ? 'cancelled' : (ending?.outcome ?? 'running');
  // A summary of the first release has no counts.
  if (ending?.counts) return { status, reported: countReports(ending.counts), total: ending.total ?? null };
  if (isPackKey(key) && found.state === 'pending') return { status, reported: 0, total: null };
  try {
    return { status, ...(await countReported(await watch(deployment, nameOf(object)))) };
  } catch (error) {
    if (error instanceof InvalidManifest) return { status: 'invalid-manifest', reported: 0, total: null };
    throw error;
  }
}

async function countReported(watch: Watch<Contents>): Promise<Omit<Standing, 'status'>> {
  const { deployment, batch } = watch;
  const { inputs, results } = batch.listings;
  let [reported, total] = [0, 0];
  async function count(entry: Entry): Promise<void> {
    const input = batch.entries.length > MOST_LOOKED_UP && !entry.missing && inputs.get(entry.key);
    if (input && !isPackKey(entry.key)) {
      reported += Number(seemsReported(input, results.get(headKeyOf(entry.key))));
      total++;
      return;
    }
    const { times, pending } = await progressOf(deployment, await withFiles(deployment, await watch.look(entry)));
    reported += times.length;
    total += entry.missing ? 1 : times.length + pending;
  }
  await pMap(batch.entries, count, PARALLEL_REQUESTS);
  return { reported, total };
}
