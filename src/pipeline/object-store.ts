import { GetObjectCommand, HeadObjectCommand, PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { httpStatusOf } from './clients.js';

export interface ObjectHead {
  /** Without its quotes, as in S3's events. */
  readonly etag: string;
  readonly versionId?: string;
  /** ISO 8601, in whole seconds. */
  readonly lastModified: string;
  readonly metadata: Readonly<Record<string, string>>;
}

export interface StoredObject extends ObjectHead {
  readonly bytes: Uint8Array;
}

export interface NewObject {
  readonly body: string;
  readonly contentType: string;
  readonly metadata: Readonly<Record<string, string>>;
}

/** The little that the pipeline needs of a bucket. A missing object is `undefined`; a fault is thrown. */
export interface ObjectStore {
  head(key: string): Promise<ObjectHead | undefined>;
  get(key: string): Promise<StoredObject | undefined>;
  /** Writes only if the key still holds `etag` (nothing, for `undefined`), and says whether it did. */
  replace(key: string, etag: string | undefined, object: NewObject): Promise<boolean>;
}

export function s3Store(s3: S3Client, bucket: string): ObjectStore {
  return {
    async head(key) {
      const response = await s3.send(new HeadObjectCommand({ Bucket: bucket, Key: key })).catch(ignoreMissingKey);
      return response && headOf(response);
    },

    async get(key) {
      const response = await s3.send(new GetObjectCommand({ Bucket: bucket, Key: key })).catch(ignoreMissingKey);
      if (!response) return undefined;
      if (!response.Body) throw new Error(`S3 sent no body for ${key}`);
      return { ...headOf(response), bytes: await response.Body.transformToByteArray() };
    },

    async replace(key, etag, { body, contentType, metadata }) {
      const condition = etag === undefined ? { IfNoneMatch: '*' } : { IfMatch: `"${etag}"` };
      const object = { Bucket: bucket, Key: key, Body: body, ContentType: contentType, Metadata: metadata };
      try {
        await s3.send(new PutObjectCommand({ ...object, ...condition }));
        return true;
      } catch (error) {
        // 412: the key holds something else. 409: another write is under way. 404: the expected object is gone.
        const status = httpStatusOf(error);
        if (status === 412 || status === 409 || isMissingKey(error)) return false;
        throw error;
      }
    },
  };
}

function isMissingKey(error: unknown): boolean {
  return httpStatusOf(error) === 404 && (error as Error).name !== 'NoSuchBucket';
}

function ignoreMissingKey(error: unknown): undefined {
  if (isMissingKey(error)) return undefined;
  throw error;
}

function headOf(response: {
  ETag?: string;
  VersionId?: string;
  LastModified?: Date;
  Metadata?: Record<string, string>;
}): ObjectHead {
  const { ETag, VersionId, LastModified, Metadata = {} } = response;
  if (!ETag || !LastModified) throw new Error('S3 described an object without its ETag or date');
  return {
    etag: ETag.replaceAll('"', ''),
    // Objects from before versioning was turned on all have the version "null".
    ...(VersionId && VersionId !== 'null' && { versionId: VersionId }),
    lastModified: LastModified.toISOString(),
    metadata: Metadata,
  };
}
