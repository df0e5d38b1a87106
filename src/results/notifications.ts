// Reads the notifications that S3 sends to the job queue, directly or, from an existing bucket, through EventBridge.

import { isManifestKey } from '../contract/batch-layout.js';
import { isInputKey } from '../pack/names.js';
import type { Buckets } from './buckets.js';
import { parseJson } from './json.js';
import { decodeEventKey } from './keys.js';

/**
 * An event saying that a model, a pack or a manifest was uploaded. It may be a duplicate, and the key may hold a later upload
 * by now.
 */
export interface UploadEvent {
  readonly key: string;
  /** Only from EventBridge: what `key` would stand for if it were URL-encoded. See ambiguous-keys.ts. */
  readonly decodedKey?: string;
  readonly etag?: string;
  readonly versionId?: string;
  /** A hexadecimal number from S3. Of two events for one key, the later has the greater sequencer. */
  readonly sequencer?: string;
  /** When S3 stored the upload, in milliseconds since the epoch. */
  readonly uploadedAt?: number;
  /** When its message was first queued, in milliseconds since the epoch. */
  readonly queuedAt?: number;
  /** The upload that a function has since found under the key, as `identify` gives it. */
  readonly upload?: string;
  /** The pipeline sent it for a table, whose model has come or has been waited for. */
  readonly isReminder?: boolean;
}

export interface Skipped {
  readonly skipped: string;
  readonly key?: string;
}

interface Notification {
  readonly Event?: unknown;
  readonly Records?: unknown;
}

interface EventBridgeEvent {
  readonly 'detail-type'?: unknown;
  readonly time?: unknown;
  readonly detail?: {
    readonly bucket?: { readonly name?: unknown };
    readonly object?: Readonly<Record<'key' | 'etag' | 'version-id' | 'sequencer', unknown>>;
  };
}

export type WatchedFolder = Pick<Buckets, 'inputBucket' | 'inputPrefix'>;

interface NotificationRecord {
  readonly eventName?: unknown;
  readonly eventTime?: unknown;
  readonly s3?: {
    readonly bucket?: { readonly name?: unknown };
    readonly object?: {
      readonly key?: unknown;
      readonly eTag?: unknown;
      readonly versionId?: unknown;
      readonly sequencer?: unknown;
    };
  };
}

export const SEQUENCER = /^[0-9a-f]{1,128}$/i;
const REMINDER = 'ObjectCreated:Reminder';

/** Returns one entry for each record of the message: the upload, or the reason for skipping the record. */
export function readNotification(body: string, watched: WatchedFolder): (UploadEvent | Skipped)[] {
  const notification = parseJson(body) as (Notification & EventBridgeEvent) | null | undefined;
  if (notification?.['detail-type'] === 'Object Created') return [readEventBridgeEvent(notification, watched)];
  if (notification?.Event === 's3:TestEvent') return [{ skipped: 'test event' }];
  if (!Array.isArray(notification?.Records)) return [{ skipped: 'not an S3 event' }];
  return notification.Records.map((record: NotificationRecord | null) => readRecord(record, watched, decodeEventKey));
}

/** A message that has the pipeline look at an upload again. Unlike S3's own, it has no sequencer. */
export function retryMessage(
  inputBucket: string,
  key: string,
  { etag, versionId, uploadedAt, isReminder }: Omit<UploadEvent, 'key'>,
): string {
  const s3 = { bucket: { name: inputBucket }, object: { key: encodeURIComponent(key), eTag: etag, versionId } };
  const eventTime = uploadedAt === undefined ? undefined : new Date(uploadedAt);
  return JSON.stringify({ Records: [{ eventName: isReminder ? REMINDER : 'ObjectCreated:Retry', eventTime, s3 }] });
}

function readEventBridgeEvent({ time, detail }: EventBridgeEvent, watched: WatchedFolder): UploadEvent | Skipped {
  const { key, etag: eTag, 'version-id': versionId, sequencer } = detail?.object ?? {};
  const s3 = { bucket: detail?.bucket, object: { key, eTag, versionId, sequencer } };
  // The time is in whole seconds. Taking the end of that second keeps an older report from passing for this upload's.
  const record = { eventName: 'ObjectCreated:', eventTime: String(time).replace(/(?<=:\d\d)Z$/, '.999Z'), s3 };
  const asGiven = readRecord(record, watched, (given) => given);
  try {
    const decoded = readRecord(record, watched, decodeEventKey);
    if ('skipped' in asGiven) return decoded;
    return 'skipped' in decoded || decoded.key === asGiven.key ? asGiven : { ...asGiven, decodedKey: decoded.key };
  } catch (error) {
    if (error instanceof URIError) return asGiven;
    throw error;
  }
}

function readRecord(
  record: NotificationRecord | null,
  { inputBucket, inputPrefix = '' }: WatchedFolder,
  decode: (key: string) => string,
): UploadEvent | Skipped {
  const { key: encodedKey, eTag, versionId, sequencer } = record?.s3?.object ?? {};
  if (typeof encodedKey !== 'string') return { skipped: 'not an S3 event' };
  const key = decode(encodedKey);
  if (!String(record?.eventName).includes('ObjectCreated:')) return { skipped: 'not an upload', key };
  if (record?.s3?.bucket?.name !== inputBucket) return { skipped: 'another bucket', key };
  if (!key.startsWith(inputPrefix)) return { skipped: 'outside the prefix', key };
  if (key.endsWith('/')) return { skipped: 'folder marker', key };
  if (!isInputKey(key) && !isManifestKey(key)) return { skipped: 'not a model file', key };
  const uploadedAt = Date.parse(String(record?.eventTime));
  return {
    key,
    ...(typeof eTag === 'string' && { etag: eTag.replaceAll('"', '') }),
    ...(typeof versionId === 'string' && versionId !== 'null' && { versionId }),
    ...(isSequencer(sequencer) && { sequencer }),
    ...(!Number.isNaN(uploadedAt) && { uploadedAt }),
    ...(record?.eventName === REMINDER && { isReminder: true }),
  };
}

function isSequencer(value: unknown): value is string {
  return typeof value === 'string' && SEQUENCER.test(value);
}

/** Whether `sequencer` is known to be that of this event, or of a later one for the same key. */
export function isAtOrAfter(sequencer: string | undefined, event: UploadEvent): boolean {
  if (!isSequencer(sequencer) || event.sequencer === undefined) return false;
  return BigInt(`0x${sequencer}`) >= BigInt(`0x${event.sequencer}`);
}
