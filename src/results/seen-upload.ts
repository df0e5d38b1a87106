// What a key of the input bucket holds, as far as the caller may know. The reader policy allows listing the models, but
// not reading their metadata.
import type { ListedObject, ObjectStore } from '../aws/object-store.js';
import { orIfRefused } from '../aws/refusal.js';
import { isManifestKey } from '../contract/batch-layout.js';
import { modelKeyOfTable } from '../pack/names.js';
import type { Stores } from './buckets.js';
import { findUpload, type UploadRef } from './upload.js';

/** It has an `id` unless it is known only from a listing. */
export type SeenUpload = Omit<UploadRef, 'id'> & { readonly id?: string };

/** The caller's listings of one folder in both buckets, by key. */
export interface Listing {
  readonly prefix: string;
  readonly inputs: ReadonlyMap<string, ListedObject>;
  readonly results: ReadonlyMap<string, ListedObject>;
  /** `seeUpload` sets it at the first refusal, so as not to ask again for each model. */
  isHeadRefused?: boolean;
}

export async function seeUpload(
  stores: Stores,
  key: string,
  listing?: Listing,
): Promise<SeenUpload | undefined | 'refused'> {
  const isListed = (name: string): boolean => listing !== undefined && name.startsWith(listing.prefix);
  if (isListed(key) && !listing?.inputs.has(key)) return undefined;
  if (!listing?.isHeadRefused || isManifestKey(key)) {
    const upload = await orIfRefused(findUpload(stores, key), 'refused' as const);
    if (upload !== 'refused') return upload;
    if (listing) listing.isHeadRefused = true;
  }

  const listed = async (name: string) => (isListed(name) ? listing?.inputs.get(name) : listOne(stores.inputs, name));
  const modelKey = modelKeyOfTable(key);
  const both = await orIfRefused(
    Promise.all([listed(key), modelKey === undefined ? undefined : listed(modelKey)]),
    undefined,
  );
  if (!both) return 'refused';
  const [own, model] = both;
  return own && { etag: own.etag, storedAt: Math.max(own.storedAt, model?.storedAt ?? 0), model };
}

/** What a listing says of one key, which is all that the reader policy shows of a model. */
export async function listOne(store: ObjectStore, key: string): Promise<ListedObject | undefined> {
  // A key comes before all others that begin with it.
  for await (const object of store.list(key)) return object.key === key ? object : undefined;
  return undefined;
}
