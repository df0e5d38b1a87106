// What a batch holds: the inputs that its manifest names or, without one, the models and packs in its folder.
import { posix } from 'node:path';
import { folderOfBatch, MANIFEST_NAME, summaryKeysIn } from '../contract/batch-layout.js';
import { isInputKey, isPackKey } from '../pack/names.js';
import { folderOfKey, reportKeys } from '../results/keys.js';
import { headKeyOf } from '../results/look-up.js';
import type { Manifest, ManifestInput, ManifestSettings } from '../results/manifest.js';
import { MISSING } from '../results/manifest-missing.js';
import { nameOfEntry } from '../results/manifest-reader.js';
import { isOwnFile } from '../results/own-files.js';
import { type Listing, listOne } from '../results/seen-upload.js';
import type { UploadRef } from '../results/upload.js';
import type { Deployment } from './deployment.js';
import { listAll } from './listing.js';
import { InvalidManifest, loadManifest } from './manifest.js';
import { folderOfTyped, nameOfKey } from './names.js';

/** One input of a batch, with the name that its summary gives it. */
export type Entry = ManifestInput & { readonly name: string };

type Listings = Pick<Listing, 'inputs' | 'results'>;

export interface Contents {
  readonly name: string;
  /** With its trailing slash. It is empty for the whole bucket. */
  readonly folder: string;
  readonly entries: readonly Entry[];
  readonly settings: ManifestSettings;
  readonly manifest?: Pick<UploadRef, 'etag' | 'storedAt'>;
  /** Of the folder. An input elsewhere is not in them. */
  readonly listings: Listings;
}

/** `typed` names a batch, a pack, a folder or one key. */
export async function readContents(deployment: Deployment, typed: string): Promise<Contents> {
  const { inputs, results, inputBucket, inputPrefix } = deployment;
  const folder = folderOfTyped(typed, deployment);
  const key = folder.slice(0, -1);
  const listings = { inputs: await listAll(inputs, folder), results: await listAll(results, folder) };
  const stored = listings.inputs.has(folder + MANIFEST_NAME) ? await loadManifest(deployment, folder) : undefined;
  if (stored && !stored.manifest) throw new InvalidManifest(deployment, folder, stored.error);
  const { inputs: listed, ...settings } = stored?.manifest ?? impliedManifest(listings, folder);

  // In S3 one name can be both a file and a folder.
  const isFile = await isOrWasInput(deployment, key, listings);
  const above = isFile ? folderOfKey(key) : folder;
  const all = isFile && !listed.some((input) => input.key === key) ? [{ key }, ...listed] : listed;
  if (!stored && all.length === 0) {
    throw new Error(`There is no batch or model in s3://${inputBucket}/${key}: check the name, and --stack.`);
  }
  const entries = entriesOf({ inputs: all }, above).map((entry) =>
    entry.missing || entry.key.startsWith(inputPrefix) ? entry : { ...entry, missing: MISSING.outside },
  );
  const manifest = stored && { etag: stored.upload.etag, storedAt: stored.upload.storedAt };
  return { name: nameOfKey(key, deployment), folder, entries, settings, manifest, listings };
}

export function entriesOf({ inputs }: Pick<Manifest, 'inputs'>, folder: string): Entry[] {
  return inputs.map((input) => ({ ...input, name: nameOfEntry(input, folder) }));
}

async function isOrWasInput({ inputs, results }: Deployment, key: string, below: Listings): Promise<boolean> {
  if (!isInputKey(key)) return false;
  if (below.results.has(headKeyOf(key)) || (await listOne(inputs, key))) return true;
  if (isPackKey(key) && below.inputs.size === 0 && below.results.has(summaryKeysIn(folderOfBatch(key)).html))
    return true;
  return (await listOne(results, reportKeys(key).json)) !== undefined;
}

/** The manifest of a folder that has none: its models and packs, and the deleted ones whose results remain. */
export function impliedManifest({ inputs, results }: Listings, folder: string): Manifest {
  const keys = [...inputs.keys()];
  const present = keys.filter(isInputKey);
  const reported = new Set(present.map((key) => reportKeys(key).json));
  const deleted = [...results.keys()].flatMap((key) => {
    if (key.endsWith('.json')) return reported.has(key) ? [] : [key.slice(0, -'.json'.length)].filter(isReportStem);
    const pack = posix.dirname(key);
    const isOfPack = isPackKey(pack) && (key === headKeyOf(pack) || key === summaryKeysIn(folderOfBatch(pack)).html);
    return isOfPack && pack.startsWith(folder) && !inputs.has(folderOfBatch(pack) + MANIFEST_NAME) ? [pack] : [];
  });
  const skipped = keys.filter((key) => !isInputKey(key) && !key.endsWith('/') && !isOwnFile(key));
  return {
    schemaVersion: 1,
    inputs: [...new Set([...present, ...deleted])].map((key) => ({ key })),
    skipped: skipped.map((key) => key.slice(folder.length)),
  };
}

/** The reports of a very long key end in its digest. */
function isReportStem(stem: string): boolean {
  return isInputKey(stem) || /~[\da-f]{32}$/.test(stem);
}

/** How many rows of the summary an entry stands for. A pack that has not been counted has one. */
export function rowsOfEntry(
  { members = 1, without = [] }: Pick<Entry, 'members' | 'without'>,
  total = members,
): number {
  return total - without.length;
}

export function rowsOfEntries(entries: readonly Entry[]): number {
  return entries.reduce((sum, entry) => sum + rowsOfEntry(entry), 0);
}
