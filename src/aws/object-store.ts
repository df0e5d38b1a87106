import { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  type S3Client,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { httpStatusOf } from './clients.js';

export interface ObjectHead {
  /** Without its quotes, as in S3's events. */
  readonly etag: string;
  readonly versionId?: string;
  /** In bytes. */
  readonly size: number;
  /** ISO 8601, in whole seconds. */
  readonly lastModified: string;
  readonly metadata: Readonly<Record<string, string>>;
}

export interface StoredObject extends ObjectHead {
  readonly bytes: Uint8Array;
}

export interface ListedObject {
  readonly key: string;
  /** Without its quotes. */
  readonly etag: string;
  /** In milliseconds since the epoch. */
  readonly storedAt: number;
}

export interface NewObject {
  /** A body that comes in pieces is sent as it comes, in parts if it is large. */
  readonly body: string | Uint8Array | AsyncIterable<string | Uint8Array>;
  readonly contentType: string;
  readonly metadata: Readonly<Record<string, string>>;
}

/** What the pipeline needs of a bucket. A missing object is returned as `undefined`; any other failure is thrown. */
export interface ObjectStore {
  head(key: string): Promise<ObjectHead | undefined>;
  get(key: string): Promise<StoredObject | undefined>;
  /** Like `get`, but an object of more than `maxBytes` is returned without its bytes, which are not downloaded. */
  getUpTo(key: string, maxBytes: number): Promise<StoredObject | ObjectHead | undefined>;
  /** The bytes from `start` up to, but not including, `end`. An object that ends before `start` counts as missing. */
  getRange(key: string, start: number, end: number): Promise<StoredObject | undefined>;
  /** The objects whose keys begin with `prefix`, in the order of their keys. */
  list(prefix: string, after?: string): AsyncIterable<ListedObject>;
  /** With an ETag, it removes the object only if it still has that one. */
  remove(key: string, etag?: string): Promise<void>;
  /**
   * A conditional write: it succeeds only if the object still has this ETag or, for `undefined`, if there is no object.
   * Returns whether it wrote.
   */
  replace(key: string, etag: string | undefined, object: NewObject): Promise<boolean>;
}

/** Whether `getUpTo` downloaded the object's body. */
export function isRead(object: ObjectHead): object is StoredObject {
  return 'bytes' in object;
}

/** The SDK tries a request three times, but only until the headers arrive. A body that breaks gets as many tries. */
const BODY_TRIES = 3;

export function s3Store(s3: S3Client, bucket: string): ObjectStore {
  async function getUpTo(key: string, maxBytes: number, Range?: string, tries = 1): Promise<ObjectHead | undefined> {
    const request = new AbortController();
    const command = new GetObjectCommand({ Bucket: bucket, Key: key, Range });
    const response = await s3.send(command, { abortSignal: request.signal }).catch(ignoreMissingKey);
    if (!response) return undefined;
    if (!response.Body) throw new Error(`S3 sent no body for ${key}`);
    const head = headOf(response);
    if (head.size > maxBytes) {
      // An unread body would keep its socket busy, so we abort the request. That makes the stream emit an error, which
      // we expect and ignore.
      (response.Body as Readable).on('error', () => {});
      request.abort();
      return head;
    }
    try {
      return { ...head, bytes: await response.Body.transformToByteArray() } as StoredObject;
    } catch (error) {
      if (tries === BODY_TRIES) throw error;
      return getUpTo(key, maxBytes, Range, tries + 1);
    }
  }

  return {
    async head(key) {
      const response = await s3.send(new HeadObjectCommand({ Bucket: bucket, Key: key })).catch(ignoreMissingKey);
      return response && headOf(response);
    },

    get: (key) => getUpTo(key, Infinity) as Promise<StoredObject | undefined>,
    getUpTo,
    getRange: (key, start, end) =>
      getUpTo(key, Infinity, `bytes=${start}-${end - 1}`).catch(ignoreMissingRange) as Promise<
        StoredObject | undefined
      >,

    async *list(Prefix, StartAfter) {
      for await (const { Contents = [] } of paginateListObjectsV2(
        { client: s3 },
        { Bucket: bucket, Prefix, StartAfter },
      )) {
        for (const { Key = '', ETag = '', LastModified } of Contents) {
          yield { key: Key, etag: ETag.replaceAll('"', ''), storedAt: LastModified?.getTime() ?? 0 };
        }
      }
    },

    async remove(key, etag) {
      try {
        await s3.send(new DeleteObjectCommand({ Bucket: bucket, Key: key, IfMatch: etag && `"${etag}"` }));
      } catch (error) {
        if (etag === undefined || !isFailedCondition(error)) throw error;
      }
    },

    async replace(key, etag, { body, contentType, metadata }) {
      const condition = etag === undefined ? { IfNoneMatch: '*' } : { IfMatch: `"${etag}"` };
      const object = { Bucket: bucket, Key: key, ContentType: contentType, Metadata: metadata, ...condition };
      try {
        if (typeof body === 'string' || body instanceof Uint8Array)
          await s3.send(new PutObjectCommand({ ...object, Body: body }));
        else
          await new Upload({
            client: s3,
            params: { ...object, Body: Readable.from(body, { objectMode: false }) },
          }).done();
        return true;
      } catch (error) {
        if (isFailedCondition(error)) return false;
        throw error;
      }
    },
  };
}

/** 412: the key holds something else. 409: another write is under way. 404: the expected object is gone. */
function isFailedCondition(error: unknown): boolean {
  const status = httpStatusOf(error);
  return status === 412 || status === 409 || isMissingKey(error);
}

function isMissingKey(error: unknown): boolean {
  return httpStatusOf(error) === 404 && (error as Error).name !== 'NoSuchBucket';
}

function ignoreMissingKey(error: unknown): undefined {
  if (isMissingKey(error)) return undefined;
  throw error;
}

function ignoreMissingRange(error: unknown): undefined {
  if (httpStatusOf(error) === 416) return undefined;
  throw error;
}

function headOf(response: {
  ETag?: string;
  VersionId?: string;
  ContentLength?: number;
  LastModified?: Date;
  Metadata?: Record<string, string>;
}): ObjectHead {
  const { ETag, VersionId, ContentLength = 0, LastModified, Metadata = {} } = response;
  if (!ETag || !LastModified) throw new Error('S3 described an object without its ETag or date');
  return {
    etag: ETag.replaceAll('"', ''),
    // Objects from before versioning was turned on all have the version "null".
    ...(VersionId && VersionId !== 'null' && { versionId: VersionId }),
    size: ContentLength,
    lastModified: LastModified.toISOString(),
    metadata: Metadata,
  };
}
