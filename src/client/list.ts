// The batches and packs in the input bucket, newest first, with their progress.
import pMap from 'p-map';
import { type ListedObject, s3Store } from '../aws/object-store.js';
import { printJson, printLine, printNote } from '../cli/output.js';
import { folderOfBatch, isManifestKey, MANIFEST_NAME } from '../contract/batch-layout.js';
import { isPackKey, modelKeyOfTable } from '../pack/names.js';
import { isLegalKey, reportKeys } from '../results/keys.js';
import { countReports } from '../results/pack-reports.js';
import { labelOfReport } from '../results/report-pair.js';
import { storedSummary } from '../results/stored-summary.js';
import { identify } from '../results/upload-identity.js';
import { type Deployment, type DeploymentOptions, withDeployment } from './deployment.js';
import { listedObject, listPage } from './listing.js';
import { keyOfTyped, nameOfKey } from './s3-url.js';
import { InvalidManifest, isWrittenSince, openBatch } from './stored-batch.js';

export interface ListOptions extends DeploymentOptions {
  readonly limit: number;
  readonly json?: boolean;
}

interface Progress {
  /** `running`, `cancelled`, the outcome in its summary, or the status of a pack that could not be read. */
  readonly status: string;
  readonly reported: number;
  /** Null for a pack that has not been counted. */
  readonly total: number | null;
}

/** Few, because a running batch's listings are held in memory while it is counted. */
const PARALLEL_BATCHES = 4;

export function runList(typed: string, options: ListOptions): Promise<void> {
  return withDeployment(options, async (deployment) => {
    const found = await findBatches(deployment, keyOfTyped(typed, deployment));
    const newest = found.sort((a, b) => b.storedAt - a.storedAt || (a.key < b.key ? 1 : -1)).slice(0, options.limit);
    const describe = async (object: ListedObject) => ({
      batch: nameOfKey(nameOf(object), deployment),
      kind: isManifestKey(object.key) ? 'batch' : 'pack',
      submittedAt: new Date(object.storedAt).toISOString(),
      ...(await progressOf(deployment, object)),
    });
    const batches = await pMap(newest, describe, { concurrency: PARALLEL_BATCHES });
    if (options.json) printJson({ total: found.length, batches });
    else {
      for (const { batch, submittedAt, status, reported, total } of batches) {
        const progress = total === null ? undefined : `${reported} of ${total} reported`;
        printLine(status, `${submittedAt.slice(0, 19)}Z`, batch, progress);
      }
    }
    const place = `${deployment.inputBucket}/${deployment.inputPrefix}`.replace(/\/$/, '');
    if (found.length === 0) printNote(`There is no batch or pack in s3://${place}.`);
    if (found.length > newest.length) printNote(`These are the newest of ${found.length}. For more, raise --limit.`);
  });
}

function nameOf({ key }: ListedObject): string {
  return folderOfBatch(key).slice(0, -1);
}

/** Finds the manifests and packs whose keys begin with `prefix`, except those that lie within another batch. */
async function findBatches(deployment: Deployment, prefix: string): Promise<ListedObject[]> {
  const found = new Map<string, ListedObject>();
  for (let StartAfter: string | undefined; ; ) {
    const { objects, hasMore } = await listPage(deployment.s3, deployment.inputBucket, prefix, StartAfter);
    for (const object of objects) {
      if (isPackKey(object.key) || isNamedManifest(object.key, deployment)) found.set(object.key, object);
    }
    const last = objects.at(-1);
    if (!hasMore || !last) break;
    // The rest of a batch, which may be a million files, is passed over. "0" is the character after "/".
    const manifest = await manifestAbove(deployment, last.key, prefix);
    if (manifest) found.set(manifest.key, manifest);
    StartAfter = manifest ? `${nameOf(manifest)}0` : last.key;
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
  return Array.from(key.matchAll(/\//g), ({ index }) => key.slice(0, index + 1) + MANIFEST_NAME).filter(isLegalKey);
}

async function manifestAbove(deployment: Deployment, key: string, prefix: string): Promise<ListedObject | undefined> {
  for (const above of manifestKeysAbove(key)) {
    if (!above.startsWith(prefix) || !isNamedManifest(above, deployment)) continue;
    const manifest = await listedObject(deployment, above);
    if (manifest) return manifest;
  }
  return undefined;
}

async function progressOf(deployment: Deployment, object: ListedObject): Promise<Progress> {
  const { status, reported, total = null } = (await finalProgress(deployment, object)) ?? {};
  if (status && reported !== undefined) return { status, reported, total };
  try {
    // A summary of the first release has a status, but no counts.
    return { ...(await countProgress(deployment, object)), ...(status && { status }) };
  } catch (error) {
    if (error instanceof InvalidManifest) return { status: 'invalid-manifest', reported: 0, total: null };
    throw error;
  }
}

/** What the pipeline wrote when it ended this upload of a manifest or pack, if it has. */
async function finalProgress(
  deployment: Deployment,
  { key, storedAt: ownTime }: ListedObject,
): Promise<Partial<Progress> | undefined> {
  const { s3, inputBucket, resultsBucket } = deployment;
  const modelKey = modelKeyOfTable(key);
  const model = modelKey === undefined ? undefined : await listedObject(deployment, modelKey);
  const storedAt = Math.max(ownTime, model?.storedAt ?? 0);
  const results = s3Store(s3, resultsBucket);
  const summary = await storedSummary(results, key);
  // The readers' policy allows no look at a pack, so there the times decide.
  const isCurrent = isManifestKey(key)
    ? summary && summary.upload === identify(await s3Store(s3, inputBucket).head(key))
    : summary && isWrittenSince(summary.writtenAt, storedAt);
  if (summary && isCurrent) {
    const { reason, outcome, counts, total } = summary;
    return { status: reason ?? outcome, ...(counts && { reported: countReports(counts), total }) };
  }
  const report = isManifestKey(key) ? undefined : await results.head(reportKeys(key).json);
  const status = report && isWrittenSince(Date.parse(report.lastModified), storedAt) && labelOfReport(report)?.status;
  return status ? { status, reported: 0, total: null } : undefined;
}

/** Counts from the listings, which is much quicker than `status`, and as good unless a file was just replaced. */
async function countProgress(deployment: Deployment, object: ListedObject): Promise<Progress> {
  const batch = await openBatch(deployment, nameOf(object));
  let [reported, total] = [0, 0];
  for (const member of batch.members) {
    const pack = await batch.currentPack(member);
    reported += pack ? countReports(pack.counts) : Number(batch.seemsReported(member));
    total += pack?.total ?? member.members ?? 1;
  }
  const status = batch.isCancelled ? 'cancelled' : 'running';
  return { status, reported, total: reported === 0 && isPackKey(object.key) ? null : total };
}
