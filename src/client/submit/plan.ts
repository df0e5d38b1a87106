// Decides what a submission must upload, and stores its manifest. That comes before the uploads, so that the batch knows
// which are missing if the submission dies.
import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import { MANIFEST_NAME } from '../../contract/batch-layout.js';
import type { CheckedInput } from '../../files/checked-inputs.js';
import { UsageError } from '../../files/errors.js';
import { parseFlags } from '../../formats/flags.js';
import { isPackKey, isTableKey, modelKeyOfTable } from '../../pack/names.js';
import { counted } from '../../report/layout.js';
import { type Selection, selectionWords } from '../../report/summary/decisions.js';
import type { Manifest, ManifestSettings } from '../../results/manifest.js';
import { type Entry, entriesOf, impliedManifest, rowsOfEntries } from '../contents.js';
import type { Deployment } from '../deployment.js';
import { type Listed, listAll } from '../listing.js';
import {
  bytesOfManifest,
  checkBatchSize,
  InvalidManifest,
  loadManifest,
  type StoredManifest,
  storeManifest,
} from '../manifest.js';
import { PARALLEL_REQUESTS } from '../parallel.js';
import { Watch } from '../watch.js';
import { asCorrections, mergedEntries, mergedSettings } from './add.js';
import { finderOf, heldFiles } from './held.js';
import { assignKeys, filesOf, type KeyedInput } from './keys.js';
import { canBePacked, packSmallModels } from './packing.js';
import { entryOf, planUpload, type Upload } from './upload.js';

/** What is asked for, by the command or by a program. */
export interface Order {
  readonly batch: string;
  /** In the summary's order. */
  readonly inputs: readonly CheckedInput[];
  readonly skipped: readonly string[];
  readonly flagWords: readonly string[];
  readonly selection: Selection;
  /** ISO 8601. */
  readonly deadline?: string;
  readonly pack?: boolean;
  readonly add?: boolean;
  readonly replace?: boolean;
}

export interface Plan {
  readonly batch: string;
  /** With its trailing slash. */
  readonly folder: string;
  readonly uploads: readonly Upload[];
  readonly manifest: Manifest;
  /** The upload id with which it is stored. */
  readonly manifestId?: string;
  /** For `add`: the batch's entries before it, and whether it was cancelled. */
  readonly earlier?: { readonly entries: readonly Entry[]; readonly wasCancelled: boolean };
  /** How many of the uploads are small models that could have been packed. */
  readonly packable: number;
}

/** Runs one long step, which calls `tick` for each of its `total` pieces. A command shows its progress. */
type RunStep = <Result>(label: string, total: number, step: (tick: () => void) => Promise<Result>) => Promise<Result>;

const silently: RunStep = (_label, _total, step) => step(() => {});

export async function planBatch(deployment: Deployment, order: Order, runStep = silently): Promise<Plan> {
  checkBatchSize(order.inputs.length);
  const folder = `${deployment.inputPrefix}${order.batch}/`;
  const watch = new Watch(deployment, { folder });
  // The write is conditional, so that of two submissions at once neither drops the other's files unseen.
  for (;;) {
    const stored = await loadManifest(deployment, folder);
    const found = stored && (await watch.look({ key: folder + MANIFEST_NAME, name: '' }));
    const taken = await listAll(deployment.inputs, folder);
    const planning = { watch, order, stored, taken, runStep };
    const { uploads, manifest, entries } = await (order.add ? planAddition : planWhole)(planning);

    // Each write leads to a batch-finished event, so the same text is written again only to reopen the batch.
    const isClosed =
      found?.isCancelled || (found?.found.state === 'ended' && found.found.ending.outcome === 'incomplete');
    const canStay = stored && !isClosed && bytesOfManifest(manifest).equals(stored.bytes);
    const manifestId = canStay ? stored.upload.uploadId : await storeManifest(deployment, folder, manifest, stored);
    if (!canStay && !manifestId) continue;
    // Its message may have been lost.
    if (canStay && found?.found.state === 'pending') await deployment.enqueue?.(folder + MANIFEST_NAME, stored.upload);
    const earlier = entries && { entries, wasCancelled: Boolean(found?.isCancelled) };
    const packable = order.pack ? 0 : uploads.filter(mayBePacked(taken, uploads)).filter(canBePacked).length;
    return { batch: order.batch, folder, uploads, manifest, manifestId, earlier, packable };
  }
}

interface Planning {
  readonly watch: Watch;
  readonly order: Order;
  readonly stored?: StoredManifest;
  /** What the batch's folder holds. */
  readonly taken: Listed;
  readonly runStep: RunStep;
}

type Planned = Pick<Plan, 'uploads' | 'manifest'> & { readonly entries?: readonly Entry[] };

async function planWhole(planning: Planning): Promise<Planned> {
  const { watch, order, stored } = planning;
  const settings = settingsOf(order);
  const uploads = await planUploads(planning, keyedInputs(planning, settings));
  const listed = uploads.filter(({ isUnlisted }) => !isUnlisted);
  // A manifest that the pipeline refuses holds nothing.
  if (stored?.manifest && !stored.error && !order.replace) {
    await refuseToDrop(watch, order.batch, entriesOf(stored.manifest, watch.batch.folder), listed);
  }
  return { uploads, manifest: { ...settings, inputs: listed.map(entryOf) } };
}

async function planAddition(planning: Planning): Promise<Planned> {
  const { watch, order, stored, taken } = planning;
  const {
    deployment,
    batch: { folder },
  } = watch;
  if (stored && !stored.manifest) throw new InvalidManifest(deployment, folder, stored.error);
  const earlier = stored?.manifest ?? impliedManifest({ inputs: taken, results: new Map() }, folder);
  const settings = mergedSettings(earlier, settingsOf(order));
  const entries = entriesOf(earlier, folder);
  const held = await heldFiles(watch, entries);
  const uploads = await planUploads(
    planning,
    await asCorrections(deployment, folder, keyedInputs(planning, settings), held),
  );
  return { uploads, entries, manifest: { ...settings, inputs: mergedEntries(held, uploads) } };
}

function settingsOf({ deadline, skipped, selection: { values, duals }, flagWords }: Order): ManifestSettings {
  const { decisions } = parseFlags(flagWords);
  // An upload that is kept is named by its id, so the batch need not wait for a newer one.
  return {
    schemaVersion: 1,
    reuse: true,
    deadline,
    skipped: [...skipped],
    values: values?.slice(),
    duals: duals?.slice(),
    decisions,
  };
}

/**
 * A user's pack has a summary of its own, so it carries the batch's columns and its form of decisions. No other upload
 * does, and only a table carries --reports, so that changing these solves nothing else again.
 */
function keyedInputs({ watch, order }: Planning, settings: ManifestSettings): KeyedInput[] {
  const { flagWords } = order;
  const common = flagWords.filter(
    (word, at) => word !== '--reports' && word !== '--decisions' && flagWords[at - 1] !== '--decisions',
  );
  const joined = (...words: (string | false | undefined)[]): string => words.filter(Boolean).join(' ');
  const ofModel = joined(...common);
  const ofArchive = joined(
    ofModel,
    settings.decisions && `--decisions ${settings.decisions}`,
    selectionWords(settings),
  );
  const ofTable = joined(ofArchive, flagWords.includes('--reports') && '--reports');
  const flagsOf = (name: string): string => (isTableKey(name) ? ofTable : isPackKey(name) ? ofArchive : ofModel);
  return assignKeys(order.inputs, watch.batch.folder, flagsOf);
}

/** A table needs its model as an object of its own, also if the table was submitted earlier. */
function mayBePacked(taken: Listed, inputs: readonly KeyedInput[]): (input: KeyedInput) => boolean {
  const modelsOfTables = new Set(
    [...taken.keys(), ...inputs.map(({ key }) => key)].filter(isTableKey).map(modelKeyOfTable),
  );
  return ({ key }) => !modelsOfTables.has(key);
}

async function planUploads(
  { watch, order, taken, runStep }: Planning,
  given: readonly KeyedInput[],
): Promise<Upload[]> {
  const mayPack = mayBePacked(taken, given);
  const inputs = order.pack
    ? await runStep('Packing', given.length, (tick) => packSmallModels(given, { isAdded: order.add, mayPack, tick }))
    : given;
  const planned = await runStep('Reading', inputs.length, (tick) =>
    pMap(inputs, (input) => planUpload(watch, input, taken.has(input.key)).finally(tick), PARALLEL_REQUESTS),
  );
  const models = new Map(planned.filter((upload) => !mayPack(upload)).map((model) => [model.key, model]));
  return planned
    .map((upload) => followingModel(upload, models.get(modelKeyOfTable(upload.key) ?? ''), order))
    .filter(({ isUnlisted, readError }) => !(isUnlisted && readError));
}

/**
 * A table is sent again whenever its model is. The manifest, which is written first, then names an upload of the table
 * that cannot have run on the earlier model.
 */
function followingModel(table: Upload, model: Upload | undefined, { add }: Order): Upload {
  if (!model || model.isStored) return table;
  if (!model.readError) return { ...table, uploadId: randomUUID(), isStored: false, unreported: undefined };
  // A table that is added may be meant for the model that the batch already has.
  return add && model.isUnlisted ? table : { ...table, isStored: false, readError: table.packError ?? model.readError };
}

async function refuseToDrop(
  watch: Watch,
  batch: string,
  entries: readonly Entry[],
  uploads: readonly Upload[],
): Promise<void> {
  const uploadIds = new Map(uploads.map(({ key, uploadId }) => [key, uploadId]));
  const isGiven = finderOf(uploads.flatMap(filesOf));
  const others = entries.filter(
    ({ key, uploadId, missing }) => !missing && (!uploadId || uploadIds.get(key) !== uploadId),
  );
  const held = await heldFiles(watch, others);
  const names = held.flatMap(({ files }) => files.filter((file) => !isGiven(file)).map(({ name, key }) => name || key));
  const unknown = held.filter(({ entry, files }) => files.length === 0 && !uploadIds.has(entry.key));
  const dropped = names.length + rowsOfEntries(unknown.map(({ entry }) => entry));
  if (dropped === 0) return;
  throw new UsageError(
    `The batch ${batch} holds ${counted(dropped, 'file')} that this submission does not name${names.length > 0 ? `, such as ${names[0]}` : ''}. ` +
      'Pass --add to add or correct files and keep the others, or --replace to drop them.',
  );
}
