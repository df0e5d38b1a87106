// Tells one upload of a key from another.
import type { ObjectHead } from '../aws/object-store.js';
import { METADATA } from '../contract/settings.js';
import { shortDigest } from './digest.js';

/** Takes the place of an upload's identity when the key holds nothing. */
export const DELETED = 'deleted';

/** S3 would return any other upload id encoded or trimmed, so no result could ever match it. */
export function isLegalUploadId(uploadId: string): boolean {
  return !/[^ -~]|^ | $/.test(uploadId);
}

/**
 * The identity of an upload: a digest of everything about the object that can affect its reports, a table's model
 * included. In a bucket without versioning, two uploads of the same bytes and metadata within one second have the same
 * identity.
 */
export function identify({ etag, versionId, lastModified, metadata }: ObjectHead, model?: ObjectHead): string {
  const parts = [etag, versionId, lastModified, metadata[METADATA.options], metadata[METADATA.uploadId]];
  return shortDigest(JSON.stringify(model ? [...parts, identify(model)] : parts));
}
