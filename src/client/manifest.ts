// Loads and stores a batch's manifest.
import { randomUUID } from 'node:crypto';
import { MANIFEST_NAME } from '../contract/batch-layout.js';
import { MANIFEST_LIMITS } from '../contract/batch-limits.js';
import { UsageError } from '../files/errors.js';
import { sourceOfBytes } from '../pack/source.js';
import type { Manifest } from '../results/manifest.js';
import { readManifest } from '../results/manifest-reader.js';
import { findUpload, prepareUpload, type UploadRef } from '../results/upload.js';
import type { Deployment } from './deployment.js';

/** `manifest` is absent if it cannot be read at all, and `error` says why the pipeline refuses it. */
export type StoredManifest = Awaited<ReturnType<typeof readManifest>> & {
  readonly upload: UploadRef;
  readonly bytes: Uint8Array;
};

export class InvalidManifest extends Error {
  constructor({ inputBucket }: Deployment, folder: string, reason: string) {
    super(`${reason} Correct s3://${inputBucket}/${folder}${MANIFEST_NAME}, or delete it to use the whole folder.`);
  }
}

export async function loadManifest(deployment: Deployment, folder: string): Promise<StoredManifest | undefined> {
  const upload = await findUpload(deployment, folder + MANIFEST_NAME, Infinity);
  return upload?.bytes && { upload, bytes: upload.bytes, ...(await readManifest(sourceOfBytes(upload.bytes))) };
}

/** Returns its upload id, or `undefined` if it stored nothing because someone else has stored one since `earlier` was loaded. */
export async function storeManifest(
  { inputs }: Deployment,
  folder: string,
  manifest: Manifest,
  earlier: StoredManifest | undefined,
): Promise<string | undefined> {
  const key = folder + MANIFEST_NAME;
  // The id tells this upload from one of the same text in the same second, which may have been cancelled.
  const uploadId = randomUUID();
  const metadata = await prepareUpload(inputs, key, { uploadId });
  const object = { body: bytesOfManifest(manifest), contentType: 'application/json', metadata };
  return (await inputs.replace(key, earlier?.upload.etag, object)) ? uploadId : undefined;
}

/** @throws UsageError if the pipeline would refuse it for its size, which it could say only after the uploads. */
export function bytesOfManifest(manifest: Manifest): Buffer {
  checkBatchSize(manifest.inputs.length);
  const bytes = Buffer.from(`${JSON.stringify(manifest)}\n`);
  if (bytes.length > MANIFEST_LIMITS.bytes) {
    throw new UsageError(
      `A batch's manifest has at most ${MANIFEST_LIMITS.bytes} bytes; this would have ${bytes.length}. ` +
        'Pass --pack, or submit the files apart.',
    );
  }
  return bytes;
}

export function checkBatchSize(files: number): void {
  if (files <= MANIFEST_LIMITS.inputs) return;
  throw new UsageError(
    `A batch has at most ${MANIFEST_LIMITS.inputs} files; this would have ${files}. Submit them apart.`,
  );
}
