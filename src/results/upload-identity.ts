// Tells one upload of a key from another.
import type { ObjectHead } from '../aws/object-store.js';
import { METADATA } from '../contract/settings.js';
import { shortDigest } from './digest.js';
import type { UploadEvent } from './notifications.js';

/** Takes the place of an upload's identity when the key holds nothing. */
export const DELETED = 'deleted';

/** S3's dates are in whole seconds, and its clock is not the queue's. */
const CLOCK_SLACK_MS = 2000;

/**
 * The identity of an upload: a digest of everything about the object that can affect its reports, a table's model
 * included. In a bucket without versioning, two uploads of the same bytes and metadata within one second have the same
 * identity.
 */
export function identify(input: ObjectHead | undefined): string {
  if (!input) return DELETED;
  const { etag, versionId, lastModified, metadata, model } = input;
  const parts = [etag, versionId, lastModified, metadata[METADATA.options], metadata[METADATA.uploadId]];
  return shortDigest(JSON.stringify(model ? [...parts, identify(model)] : parts));
}

/** Whether the key is known to hold a later upload than the event's. The later upload has an event of its own. */
export function isOverwritten(event: UploadEvent, input: ObjectHead): boolean {
  if (event.upload) return event.upload !== identify(input);
  if (event.versionId && input.versionId) return event.versionId !== input.versionId;
  if (event.etag && event.etag !== input.etag) return true;
  return event.queuedAt !== undefined && Date.parse(input.lastModified) > event.queuedAt + CLOCK_SLACK_MS;
}
