// The small JSON objects in which the pipeline keeps its own records.
import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import type { ObjectHead, ObjectStore } from '../aws/object-store.js';
import { parseJson } from './json.js';

const VERSION = 1;

/** There is no `value` if the object is missing, damaged or of another version. */
export interface Loaded<T> extends Partial<Pick<ObjectHead, 'etag' | 'lastModified'>> {
  readonly value?: T;
}

export async function load<T>(store: ObjectStore, key: string): Promise<Loaded<T>> {
  const object = await store.get(key);
  if (!object) return {};
  const { etag, lastModified, bytes } = object;
  const stored = parseJson(bytes) as { version?: unknown } | null | undefined;
  return { etag, lastModified, value: stored?.version === VERSION ? (stored as T) : undefined };
}

/**
 * Writes only if the stored object still has `etag`, and returns whether it wrote. The random revision makes every body
 * different, so that an ETag never recurs.
 */
export function save(
  store: ObjectStore,
  key: string,
  etag: string | undefined,
  value: object,
  revision: string = randomUUID(),
): Promise<boolean> {
  const body = JSON.stringify({ ...value, version: VERSION, revision });
  return store.replace(key, etag, { body, contentType: 'application/json', metadata: {} });
}

/** A write may lose to that of another invocation which stores the same thing, and that one may then fail. */
export async function ensureStored(store: ObjectStore, key: string, write: Promise<boolean>): Promise<void> {
  if (!(await write) && !(await store.head(key))) throw new Error(`S3 did not store ${key}`);
}

export async function removeAll(store: ObjectStore, prefix: string): Promise<void> {
  await pMap(store.list(prefix), ({ key }) => store.remove(key), { concurrency: 10 });
}
