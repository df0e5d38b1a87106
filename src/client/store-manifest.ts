// Writes the manifest of a submission, in place of the batch's earlier one or, for `--add`, merged with it.
import { randomUUID } from 'node:crypto';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { type StoredObject, s3Store } from '../aws/object-store.js';
import { Census, countRows } from '../cli/census.js';
import { messageOf, UsageError } from '../cli/errors.js';
import { printNote } from '../cli/output.js';
import { manifestKey } from '../contract/batch-layout.js';
import { MANIFEST_LIMITS } from '../contract/batch-limits.js';
import { METADATA } from '../contract/settings.js';
import { isPackKey } from '../pack/names.js';
import type { ManifestInput } from '../pipeline/batch/current.js';
import type { ManifestSettings } from '../pipeline/batch/read-manifest.js';
import { selectsAny } from '../report/summary/decisions.js';
import { inNaturalOrder } from '../report/summary/natural-order.js';
import { cancellationCheck } from '../results/cancellation.js';
import type { Manifest } from '../results/manifest.js';
import type { Deployment } from './deployment.js';
import { batchStatus, withJobQueue } from './job-queue.js';
import { leftOver, sendRemainder } from './left-over.js';
import { listAll } from './listing.js';
import { followedInputs, impliedManifest, membersOfManifest, parseManifest } from './stored-batch.js';
import type { Upload } from './upload.js';

export async function replaceManifest(
  deployment: Deployment,
  batch: string,
  planned: readonly Upload[],
  settings: ManifestSettings,
): Promise<void> {
  const { s3, inputBucket } = deployment;
  const Key = manifestKey(batch);
  const Body = textOf({ ...settings, inputs: planned.map(entryOf) });
  const earlier = await s3Store(s3, inputBucket).get(Key);
  if (earlier && (await canStay(deployment, Key, earlier, Body))) return;
  if (earlier) await warnOfDropped(deployment, batch, earlier, planned);
  await s3.send(
    new PutObjectCommand({ Bucket: inputBucket, Key, Body, ContentType: 'application/json', Metadata: newUpload() }),
  );
}

async function warnOfDropped(
  deployment: Deployment,
  batch: string,
  earlier: StoredObject,
  planned: readonly Upload[],
): Promise<void> {
  const members = membersOfManifest(await followedInputs(earlier.bytes), `${batch}/`);
  let dropped = 0;
  for await (const { entry } of leftOver(deployment, members, planned)) dropped += entry.members ?? 1;
  if (dropped === 0) return;
  printNote(
    `warning: This submission drops ${dropped} of the ${new Census(members)} that the batch ${batch} ` +
      'held. Their reports stay in the bucket, but leave its summary. Pass --add to add or correct files and keep the ' +
      'rest; submitting the dropped ones with --add brings them back.',
  );
}

/** Returns the manifest's settings, and the packs that were uploaded again without the models that are corrected. */
export async function addToManifest(
  deployment: Deployment,
  batch: string,
  uploads: readonly Upload[],
  own: ManifestSettings,
): Promise<{ readonly settings: ManifestSettings; readonly repacked: Upload[] }> {
  const { s3, inputBucket } = deployment;
  const store = s3Store(s3, inputBucket);
  const [key, folder] = [manifestKey(batch), `${batch}/`];
  // The write is conditional, so that two commands that add at the same time lose nothing: one of them starts over.
  for (;;) {
    const stored = await store.get(key);
    const earlier = stored
      ? parseManifest(stored.bytes, `s3://${inputBucket}/${key}`)
      : impliedManifest(await listAll(s3, inputBucket, folder), new Map(), folder);
    const wasCancelled = stored && (await isCancelled(deployment, key, stored));
    const members = membersOfManifest(earlier.inputs, folder);
    // A table's model that the batch lists must be listed as it is now uploaded.
    const keys = new Set(members.map((member) => member.key));
    const planned = uploads.filter((upload) => !upload.isUnlisted || keys.has(upload.key));
    const entries = planned.map((upload) => ({ entry: entryOf(upload), firstName: firstNameOf(upload) }));
    const repacked: Upload[] = [];
    for await (const { entry, firstName, remainder } of leftOver(deployment, members, planned)) {
      const upload = remainder && (await sendRemainder(deployment, entry.key, remainder));
      if (upload) repacked.push(upload);
      entries.push({ entry: upload ? entryOf(upload) : entry, firstName });
    }
    const inputs = inNaturalOrder(entries, ({ firstName }) => firstName).map(({ entry }) => entry);
    const settings = mergedSettings(earlier, own);
    const body = textOf({ ...settings, inputs });
    const isStored =
      (stored && (await canStay(deployment, key, stored, body))) ||
      (await store.replace(key, stored?.etag, { body, contentType: 'application/json', metadata: newUpload() }));
    if (!isStored) continue;
    printNote(`The batch ${batch} held ${new Census(members)}, and now holds ${countRows(inputs)}.`);
    if (wasCancelled) printNote(`It was cancelled. To solve its other models too, run "simplex-batch retry ${batch}".`);
    return { settings, repacked };
  }
}

function mergedSettings(earlier: ManifestSettings, own: ManifestSettings): ManifestSettings {
  const { values, duals } = selectsAny(own) ? own : earlier;
  const isStillAhead = earlier.deadline !== undefined && Date.parse(earlier.deadline) > Date.now();
  return {
    schemaVersion: own.schemaVersion,
    deadline: own.deadline ?? (isStillAhead ? earlier.deadline : undefined),
    skipped: [...new Set([...(earlier.skipped ?? []), ...(own.skipped ?? [])])],
    values,
    duals,
  };
}

/**
 * Each write of a manifest leads to a batch-finished event, so an identical one is written again only to reopen a batch
 * that ended incomplete or was cancelled. One that has no summary yet is queued again, since its message may have been lost.
 */
async function canStay(deployment: Deployment, key: string, stored: StoredObject, text: string): Promise<boolean> {
  if (!Buffer.from(text).equals(stored.bytes)) return false;
  const status = await batchStatus(deployment, key, stored);
  if (status === 'pending' && (await isCancelled(deployment, key, stored))) return false;
  if (status === 'pending') await withJobQueue(deployment, async (enqueue) => enqueue?.(key, stored));
  return status !== 'incomplete';
}

function isCancelled(
  { s3, inputBucket, inputPrefix }: Deployment,
  key: string,
  manifest: StoredObject,
): Promise<boolean> {
  return cancellationCheck(s3Store(s3, inputBucket), inputPrefix)(key, manifest);
}

/** The id tells this upload from one of the same text in the same second, which may have been cancelled. */
function newUpload(): Record<string, string> {
  return { [METADATA.uploadId]: randomUUID() };
}

function entryOf({ key, name, sha256, uploadId, members, readError }: Upload): ManifestInput {
  if (readError) return { key, name, missing: `the file could not be read: ${messageOf(readError)}` };
  return isPackKey(key) ? { key, name, uploadId, members } : { key, name, sha256, uploadId };
}

function firstNameOf(upload: Upload): string {
  return (upload.packed?.files[0] ?? upload).name;
}

/** @throws UsageError if the pipeline would refuse it for its size, which it could say only after the uploads. */
function textOf(manifest: Manifest): string {
  const { length } = manifest.inputs;
  if (length > MANIFEST_LIMITS.inputs) {
    throw new UsageError(`A batch has at most ${MANIFEST_LIMITS.inputs} files; this would have ${length}.`);
  }
  const text = `${JSON.stringify(manifest)}\n`;
  const bytes = Buffer.byteLength(text);
  if (bytes > MANIFEST_LIMITS.bytes) {
    throw new UsageError(
      `A batch's manifest has at most ${MANIFEST_LIMITS.bytes} bytes; this would have ${bytes}. ` +
        'Pass --pack, or submit the files apart.',
    );
  }
  return text;
}
