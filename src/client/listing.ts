import type { ListedObject, ObjectStore } from '../aws/object-store.js';

/** By key. */
export type Listed = ReadonlyMap<string, ListedObject>;

/** S3 lists this many keys in one request. */
const PAGE_KEYS = 1000;

/** For a caller that skips ahead between pages. */
export async function listPage(
  store: ObjectStore,
  prefix: string,
  after?: string,
): Promise<{ readonly objects: ListedObject[]; readonly hasMore: boolean }> {
  const objects: ListedObject[] = [];
  for await (const object of store.list(prefix, after)) if (objects.push(object) === PAGE_KEYS) break;
  return { objects, hasMore: objects.length === PAGE_KEYS };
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
