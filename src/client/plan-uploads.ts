// Decides what a submission must upload, and with which flags.
import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import { withProgress } from '../cli/progress.js';
import { isPackKey, isSubmittedPack, isTableKey, modelKeyOfTable } from '../pack/names.js';
import { type Selection, selectionWords } from '../report/summary/decisions.js';
import { cancellationCheck } from '../results/cancellation.js';
import type { KeyedInput } from './batch-keys.js';
import { type Deployment, inputStore } from './deployment.js';
import { listAll } from './listing.js';
import { packSmallModels, suggestPacking } from './packing.js';
import { PARALLEL_REQUESTS, planUpload, type Upload } from './upload.js';

export interface Submission {
  /** Their keys are below the batch's folder. */
  readonly inputs: readonly KeyedInput[];
  readonly flagWords: readonly string[];
  /** Whether to upload the small models in packs. */
  readonly pack: boolean;
  /** Whether the batch keeps the inputs that it has, unless one of these takes their name. */
  readonly add: boolean;
}

export async function planUploads(
  deployment: Deployment,
  folder: string,
  { inputs: given, flagWords, pack, add }: Submission,
  selection: Selection,
): Promise<Upload[]> {
  const taken = await listAll(deployment.s3, deployment.inputBucket, folder);
  // A table needs its model as an object of its own, also if the table was submitted earlier.
  const tables = [...taken.keys(), ...given.map(({ key }) => folder + key)].filter(isTableKey);
  const modelsOfTables = new Set(tables.map(modelKeyOfTable));
  const mayPack = ({ key }: KeyedInput): boolean => !modelsOfTables.has(folder + key);
  if (!pack) suggestPacking(given.filter(mayPack));
  const inputs = pack
    ? await withProgress('Packing', given.length, (tick) => packSmallModels(given, tick, mayPack))
    : given;

  const isCancelled = cancellationCheck(inputStore(deployment), deployment.inputPrefix);
  const planned = await withProgress('Reading', inputs.length, (tick) => {
    const plan = (input: KeyedInput) => {
      const key = folder + input.key;
      const flags = flagsOf(key, flagWords, selection);
      return planUpload(deployment, { ...input, key }, flags, taken.has(key), isCancelled).finally(tick);
    };
    return pMap(inputs, plan, { concurrency: PARALLEL_REQUESTS });
  });

  const models = new Map(planned.filter(({ key }) => modelsOfTables.has(key)).map((model) => [model.key, model]));
  return planned
    .map((upload) => followingModel(upload, models.get(modelKeyOfTable(upload.key) ?? ''), add))
    .filter(({ isUnlisted, readError }) => !(isUnlisted && readError));
}

/**
 * A user's pack has a summary of its own, which gets the selected columns too. No other upload carries them, and only a
 * table carries --reports, so that changing these solves nothing else again.
 */
function flagsOf(key: string, flagWords: readonly string[], selection: Selection): string {
  const own = flagWords.filter((word) => word !== '--reports' || isTableKey(key)).join(' ');
  return isPackKey(key) && !isSubmittedPack(key) ? `${own} ${selectionWords(selection)}`.trim() : own;
}

/**
 * A table is sent again whenever its model is. The manifest, which is written first, then names an upload of the table
 * that cannot have run on the earlier model.
 */
function followingModel(table: Upload, model: Upload | undefined, add: boolean): Upload {
  if (!model || model.isStored) return table;
  if (!model.readError) return { ...table, uploadId: randomUUID(), isStored: false, unreported: undefined };
  // A table that is added may be meant for the model that the batch already has.
  return add && model.isUnlisted ? table : { ...table, isStored: false, readError: table.packError ?? model.readError };
}
