// A table's results rest on two objects, the table and its model. So the identity of a table covers both: to the rest
// of the pipeline, replacing the model is a new upload of the table.
//
// Deleting the model is not. `P/model-upload` in the results bucket remembers the model that the table P last found,
// and stands in for it, so that a run goes on and finished results stay current.
import type { ObjectHead, ObjectStore } from '../aws/object-store.js';
import { folderOfBatch } from '../contract/batch-layout.js';
import { modelKeyOfTable } from '../pack/names.js';
import type { Stores } from './buckets.js';
import { parseJson } from './json.js';
import { isLegalKey } from './keys.js';
import { identify } from './upload-identity.js';

export interface TableAndModel {
  /** The upload of the table alone, as `identify` gives it. */
  readonly table: string;
  readonly model: ObjectHead;
  readonly isDeleted?: boolean;
}

const rememberedKey = (table: string): string => `${folderOfBatch(table)}model-upload`;

/** Returns `undefined` unless the key is that of a table which has, or had, a model. */
export async function findModel(
  { inputs, results }: Stores,
  key: string,
  object: ObjectHead,
): Promise<TableAndModel | undefined> {
  const modelKey = modelKeyOfTable(key);
  if (modelKey === undefined) return undefined;
  const table = identify(object);
  const model = await inputs.head(modelKey);
  if (model) return { table, model };
  const { value } = await loadRemembered(results, key);
  return value?.table === table ? { ...value, isDeleted: true } : undefined;
}

/** Call it before anything else is stored for this upload of the table. */
export async function rememberModel(results: ObjectStore, key: string, found?: TableAndModel): Promise<void> {
  if (!found || found.isDeleted) return;
  const { table, model } = found;
  const { etag, value } = await loadRemembered(results, key);
  // A slow invocation must not bring back a model that has been replaced.
  const isKnown = value && (identify(value.model) === identify(model) || value.model.lastModified > model.lastModified);
  if (isKnown && value.table === table) return;
  const object = { body: `${JSON.stringify({ table, model })}\n`, contentType: 'application/json', metadata: {} };
  if (await results.replace(rememberedKey(key), etag, object)) return;
  if ((await results.head(rememberedKey(key)))?.etag === etag)
    throw new Error(`S3 did not store ${rememberedKey(key)}`);
  return rememberModel(results, key, found);
}

async function loadRemembered(results: ObjectStore, table: string): Promise<{ etag?: string; value?: TableAndModel }> {
  const key = rememberedKey(table);
  const object = isLegalKey(key) ? await results.get(key) : undefined;
  return { etag: object?.etag, value: parseJson(object?.bytes) as TableAndModel | undefined };
}
