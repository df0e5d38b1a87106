import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { Upload as ManagedUpload } from '@aws-sdk/lib-storage';
import type { ObjectHead } from '../aws/object-store.js';
import { digestOfFile } from '../cli/local-packs.js';
import { METADATA } from '../contract/settings.js';
import type { IsCancelled } from '../results/cancellation.js';
import type { KeyedInput } from './batch-keys.js';
import { type Deployment, inputStore } from './deployment.js';
import { inputStatus } from './job-queue.js';
import { packContents } from './packing.js';

/** Each request may have `PARALLEL_PARTS` parts in flight, and the product stays within the SDK's 50 sockets. */
export const PARALLEL_REQUESTS = 16;
const PARALLEL_PARTS = 2;

/**
 * The metadata key for an input's SHA-256, by which a later `submit` recognises unchanged bytes. The ETag cannot serve,
 * since for a multipart upload it is not a digest of the contents.
 */
const CONTENT_DIGEST = 'simplex-content-sha256';

export interface Upload extends KeyedInput {
  /** For its metadata. */
  readonly flags?: string;
  /** The report repeats this id, which distinguishes it from the report on any other upload of this key. */
  readonly uploadId: string;
  /** The bucket holds these bytes with these flags already. */
  readonly isStored?: boolean;
  /** The stored object, if it has no report yet. Its message may have been lost. */
  readonly unreported?: ObjectHead;
  /** Why the file cannot be read. */
  readonly readError?: unknown;
}

/** Hashes the file and, where its key is taken, compares it with what is there. Sends nothing. */
export async function planUpload(
  deployment: Deployment,
  input: KeyedInput,
  flags: string,
  keyIsTaken: boolean,
  isCancelled: IsCancelled,
): Promise<Upload> {
  let sha256: string;
  try {
    sha256 = input.packed?.digest ?? (await digestOfFile(input.path));
  } catch (readError) {
    return { ...input, uploadId: randomUUID(), readError };
  }
  const stored = keyIsTaken ? await inputStore(deployment).head(input.key) : undefined;
  const isSame = stored?.metadata[CONTENT_DIGEST] === sha256 && (stored.metadata[METADATA.options] ?? '') === flags;
  const uploadId = isSame && stored.metadata[METADATA.uploadId];
  const status = uploadId && (await inputStatus(deployment, input.key, stored));
  // What was cancelled, and a pack that was closed unfinished, run again as a new upload.
  const isClosed =
    status === 'incomplete' || (status === 'pending' && stored && (await isCancelled(input.key, stored)));
  if (!uploadId || isClosed) return { ...input, flags, sha256, uploadId: randomUUID() };
  return { ...input, flags, sha256, uploadId, isStored: true, ...(status === 'pending' && { unreported: stored }) };
}

export async function sendUpload({ s3, inputBucket }: Deployment, upload: Upload): Promise<void> {
  const { flags } = upload;
  const Metadata = {
    [METADATA.uploadId]: upload.uploadId,
    [CONTENT_DIGEST]: upload.sha256 ?? '',
    ...(flags && { [METADATA.options]: flags }),
  };
  const Body = Readable.from(plannedBytes(upload), { objectMode: false });
  try {
    const params = { Bucket: inputBucket, Key: upload.key, Body, Metadata };
    await new ManagedUpload({ client: s3, params, queueSize: PARALLEL_PARTS }).done();
  } finally {
    Body.destroy();
  }
}

/**
 * Yields the file's bytes, and throws at the end if they no longer have the digest in the manifest. That aborts the
 * upload before the object is created.
 */
async function* plannedBytes({ path, sha256, packed }: Upload): AsyncGenerator<Buffer> {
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
