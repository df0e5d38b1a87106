import { ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import { type ListedObject, s3Store } from '../aws/object-store.js';
import type { Deployment } from './deployment.js';

interface ListingPage {
  readonly objects: ListedObject[];
  readonly hasMore: boolean;
}

export async function listPage(
  s3: S3Client,
  Bucket: string,
  Prefix: string,
  StartAfter?: string,
): Promise<ListingPage> {
  const page = await s3.send(new ListObjectsV2Command({ Bucket, Prefix, StartAfter }));
  const objects = (page.Contents ?? []).map(({ Key = '', ETag = '', LastModified }) => {
    return { key: Key, etag: ETag.replaceAll('"', ''), storedAt: LastModified?.getTime() ?? 0 };
  });
  return { objects, hasMore: page.NextContinuationToken !== undefined };
}

export async function listAll(s3: S3Client, bucket: string, prefix: string): Promise<Map<string, ListedObject>> {
  const listed = new Map<string, ListedObject>();
  for await (const object of s3Store(s3, bucket).list(prefix)) listed.set(object.key, object);
  return listed;
}

/** What a listing says of one input. The readers' policy allows no other look at it. */
export async function listedObject({ s3, inputBucket }: Deployment, key: string): Promise<ListedObject | undefined> {
  const [first] = (await listPage(s3, inputBucket, key)).objects;
  return first?.key === key ? first : undefined;
}
