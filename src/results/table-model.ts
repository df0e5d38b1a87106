// A table's results rest on two objects, the table and its model. So the head of a table includes that of its model,
// and `identify` covers both: to the rest of the pipeline, replacing the model is a new upload of the table.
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

interface Remembered {
  /** The upload of the table alone, as `identify` gives it. */
  readonly table: string;
  readonly model: ObjectHead;
}

const rememberedKey = (table: string): string => `${folderOfBatch(table)}model-upload`;
const identifyAlone = (table: ObjectHead): string => identify({ ...table, model: undefined });

/** Adds the `model` to the head of a table. */
export async function withModel({ inputs, results }: Stores, key: string, table: ObjectHead): Promise<ObjectHead> {
  const modelKey = modelKeyOfTable(key);
  if (modelKey === undefined || table.model) return table;
  const model = await inputs.head(modelKey);
  if (model) return { ...table, model };
  const { value } = await loadRemembered(results, key);
  return value?.table === identifyAlone(table) ? { ...table, model: { ...value.model, isDeleted: true } } : table;
}

/** The input bucket, with the `model` of each table that `head` or `getUpTo` finds. */
export function withModels(inputs: ObjectStore, results: ObjectStore): ObjectStore {
  const add = (key: string, table?: ObjectHead) => table && withModel({ inputs, results }, key, table);
  return {
    ...inputs,
    head: async (key) => add(key, await inputs.head(key)),
    getUpTo: async (key, maxBytes) => add(key, await inputs.getUpTo(key, maxBytes)),
  };
}

/** Call it before anything else is stored for this upload of the table. */
export async function rememberModel(results: ObjectStore, key: string, table: ObjectHead): Promise<void> {
  const { model } = table;
  if (!model || model.isDeleted) return;
  const own: Remembered = { table: identifyAlone(table), model };
  const { etag, value } = await loadRemembered(results, key);
  // A slow invocation must not bring back a model that has been replaced.
  const isKnown = value && (identify(value.model) === identify(model) || value.model.lastModified > model.lastModified);
  if (isKnown && value.table === own.table) return;
  const object = { body: `${JSON.stringify(own)}\n`, contentType: 'application/json', metadata: {} };
  if (await results.replace(rememberedKey(key), etag, object)) return;
  if ((await results.head(rememberedKey(key)))?.etag === etag)
    throw new Error(`S3 did not store ${rememberedKey(key)}`);
  return rememberModel(results, key, table);
}

async function loadRemembered(results: ObjectStore, table: string): Promise<{ etag?: string; value?: Remembered }> {
  const key = rememberedKey(table);
  const object = isLegalKey(key) ? await results.get(key) : undefined;
  return { etag: object?.etag, value: parseJson(new TextDecoder().decode(object?.bytes)) as Remembered | undefined };
}
