// AWS documents that keys are URL-encoded in S3's notifications. It does not say whether they are in S3's events on
// EventBridge, and users report both. So where the two readings of a key differ, the bucket decides between them.
import type { ObjectStore } from '../aws/object-store.js';
import { orIfRefused } from '../aws/refusal.js';
import type { UploadEvent } from './notifications.js';

/** Returns two events only if both keys hold the event's bytes. The one that was not meant is then a duplicate. */
export async function resolveKey<Event extends UploadEvent>(inputs: ObjectStore, event: Event): Promise<Event[]> {
  if (event.decodedKey === undefined) return [event];
  const readings = [event.key, event.decodedKey].map((key) => ({ ...event, key, decodedKey: undefined }));
  const heads = await Promise.all(readings.map(({ key }) => orIfRefused(inputs.head(key), undefined)));
  const matching = readings.filter((_, index) => heads[index] && heads[index].etag === event.etag);
  // Without a match the upload has been replaced or deleted since.
  return matching.length > 0 ? matching : [readings[heads[1] && !heads[0] ? 1 : 0]];
}
