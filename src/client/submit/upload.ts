// Plans and sends one upload.
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { Upload as ManagedUpload } from '@aws-sdk/lib-storage';
import { digestOfFile } from '../../files/checked-inputs.js';
import { messageOf } from '../../files/errors.js';
import { isPackKey } from '../../pack/names.js';
import { sha256Hex } from '../../results/digest.js';
import type { ManifestInput } from '../../results/manifest.js';
import { isPairWhole } from '../../results/read-reports.js';
import { findUpload, prepareUpload, type Upload as StoredUpload, type UploadRef } from '../../results/upload.js';
import type { Deployment } from '../deployment.js';
import type { Watch } from '../watch.js';
import type { KeyedInput } from './keys.js';
import { packContents } from './packing.js';

const PARALLEL_PARTS = 2;

export interface Upload extends KeyedInput {
  /** The report repeats this id, which distinguishes it from the report on any other upload of this key. */
  readonly uploadId: string;
  /** The bucket holds these bytes with these flags already. */
  readonly isStored?: boolean;
  /** The stored upload, if it has no result yet. Its message may have been lost. */
  readonly unreported?: Pick<UploadRef, 'etag' | 'versionId'>;
}

/** Hashes the file and, where its key is taken, compares it with what is there. Sends nothing. */
export async function planUpload(watch: Watch, input: KeyedInput, keyIsTaken: boolean): Promise<Upload> {
  const { deployment } = watch;
  const { key, name, packed, bytes, path } = input;
  const fresh = { ...input, uploadId: randomUUID() };
  if (input.readError) return fresh;
  try {
    fresh.sha256 = packed?.digest ?? (bytes ? sha256Hex(bytes) : await digestOfFile(path));
  } catch (readError) {
    return { ...fresh, readError };
  }
  const stored = keyIsTaken ? await findUpload(deployment, key) : undefined;
  if (!stored?.uploadId || !isSameAs(stored, fresh)) return fresh;

  const { uploadId, etag, versionId } = stored;
  const { found, isCancelled } = await watch.look({ key, name, uploadId });
  const isClosed = found.state === 'ended' && found.ending.outcome === 'incomplete';
  // These run again as a new upload. A table that an earlier release solved has no decisions.
  if (isCancelled || isClosed || found.pack?.lacksPlans) return fresh;
  const isDone = found.state === 'reported' ? await isPairWhole(deployment.results, found) : found.state === 'ended';
  return { ...fresh, uploadId, isStored: true, ...(!isDone && { unreported: { etag, versionId } }) };
}

/** Whether the stored upload has the same bytes and flags, and so the same result. */
export function isSameAs({ sha256, options = '' }: StoredUpload, upload: Upload): boolean {
  return sha256 === upload.sha256 && options === upload.flags;
}

export function entryOf({ key, name, sha256, uploadId, members, readError }: Upload): ManifestInput & { name: string } {
  if (readError) return { key, name, missing: `the file could not be read: ${messageOf(readError)}` };
  return isPackKey(key) ? { key, name, uploadId, members } : { key, name, sha256, uploadId };
}

export async function sendUpload({ s3, inputs, inputBucket }: Deployment, upload: Upload): Promise<void> {
  const { key, uploadId, sha256, flags } = upload;
  const Metadata = await prepareUpload(inputs, key, { uploadId, sha256, options: flags });
  const Body = Readable.from(plannedBytes(upload), { objectMode: false });
  try {
    const params = { Bucket: inputBucket, Key: key, Body, Metadata };
    await new ManagedUpload({ client: s3, params, queueSize: PARALLEL_PARTS }).done();
  } finally {
    Body.destroy();
  }
}

/**
 * Yields the file's bytes, and throws at the end if they no longer have the digest in the manifest. That aborts the
 * upload before the object is created.
 */
async function* plannedBytes({ path, bytes, sha256, packed }: Upload): AsyncGenerator<Uint8Array> {
  if (bytes) return yield bytes;
  if (packed) {
    const contents = await packContents(packed);
    if (!contents) throw new Error('a file of its pack changed while it was submitted; submit again');
    return yield contents;
  }
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest('hex') !== sha256) throw new Error('the file changed while it was submitted; submit again');
}
