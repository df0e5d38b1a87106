import { ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import type { ListedObject, ObjectStore } from '../aws/object-store.js';

/** By key. */
export type Listed = ReadonlyMap<string, ListedObject>;

/** For a caller that skips ahead between pages. */
export async function listPage(
  s3: S3Client,
  Bucket: string,
  Prefix: string,
  StartAfter?: string,
): Promise<{ readonly objects: ListedObject[]; readonly hasMore: boolean }> {
  const page = await s3.send(new ListObjectsV2Command({ Bucket, Prefix, StartAfter }));
  const objects = (page.Contents ?? []).map(({ Key = '', ETag = '', LastModified }) => {
    return { key: Key, etag: ETag.replaceAll('"', ''), storedAt: LastModified?.getTime() ?? 0 };
  });
  return { objects, hasMore: page.NextContinuationToken !== undefined };
}

export async function listAll(store: ObjectStore, prefix: string): Promise<Listed> {
  const listed = new Map<string, ListedObject>();
  for await (const object of store.list(prefix)) listed.set(object.key, object);
  return listed;
}

/** S3 lists by UTF-8 bytes, which is not the order of JavaScript's strings. */
export function inListingOrder(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
