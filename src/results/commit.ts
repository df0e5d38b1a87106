// Ends a batch or a pack: it stores the summary and the table of decisions, and removes what earlier runs left.
//
// Every object is seen BEFORE the input is checked, and is written or deleted only if it has not changed since. So a
// request that reaches S3 late cannot harm the results of a later upload. The head is written last: for a pack that is
// its own object, and for a manifest it is summary.html.
import { posix } from 'node:path';
import pMap from 'p-map';
import type { NewObject, ObjectStore } from '../aws/object-store.js';
import { folderOfBatch, isManifestKey, SUMMARY_METADATA, summaryKeysIn } from '../contract/batch-layout.js';
import { DECISIONS_PREFIX, isDecisionsPath } from '../report/decisions/files.js';
import { reportKeys } from './keys.js';
import { loadHead, type PackHead, type SeenHead, saveHead } from './pack-head.js';
import { placeOfReportFile } from './pack-reports.js';
import { type HeadStores, readHead } from './read-head.js';
import { headPair, type PairBodies, type PairLabel, writePair } from './report-pair.js';
import { type Ending, storedSummary, summaryMetadata } from './stored-summary.js';
import { findUploadUnlessRefused } from './upload.js';
import { DELETED } from './upload-identity.js';

type Body = AsyncIterable<string | Uint8Array>;

export interface BatchRun {
  /** Of a manifest or a pack. */
  readonly key: string;
  /** For a manifest, the id of its upload. For a pack, the `run` of its head. */
  readonly run: string;
}

export interface SummaryFiles {
  /** The paths of the files that this run has stored with `commitDecisions`. */
  readonly earlierDecisions?: readonly string[];
  readonly decisions?: DecisionsFile;
  readonly csv: Body;
  readonly html: Body;
  /** Only for a pack that cannot be read. */
  readonly reports?: PairBodies & { readonly label: PairLabel };
}

export interface DecisionsFile {
  /** As `decisionsPath` gives it. */
  readonly path: string;
  readonly body: Body;
}

/** The ETag of each object, by its key. */
type Seen = Map<string, string>;

/** What a run saw before it found that it may write. */
interface Permit {
  readonly key: string;
  readonly upload: string;
  readonly seen: Seen;
  readonly pack?: SeenHead;
}

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.csv': 'text/csv; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.parquet': 'application/vnd.apache.parquet',
};

/** Returns the keys of the table of decisions, or `undefined` if another upload or run has taken this one's place. */
export async function commit(
  stores: HeadStores,
  batch: BatchRun,
  ending: Ending,
  { earlierDecisions = [], decisions, csv, html, reports }: SummaryFiles,
): Promise<string[] | undefined> {
  const { results } = stores;
  const { key, run } = batch;
  const folder = folderOfBatch(key);
  const pair = reports && (await headPair(results, reportKeys(key)));
  const permit = await permitFor(stores, batch);
  if (!permit) return undefined;
  const { upload, seen, pack } = permit;

  const decisionKeys = [...earlierDecisions, ...(decisions ? [decisions.path] : [])].map((path) => folder + path);
  const head = pack?.head && { ...pack.head, ending, decisionKeys, report: reports?.label };
  const metadata = summaryMetadata({ ...ending, upload });
  if (decisions) await removeEarlierCsv(results, permit);
  // The three bodies are sent side by side, but each object appears only after the one before it.
  const tableStored = Promise.resolve(decisions && writeDecisions(results, permit, decisions)).then(() =>
    removeLeftOvers(results, key, seen, head ?? { decisionKeys }),
  );
  const csvStored = write(results, seen, summaryKeysIn(folder).csv, endingAfter(tableStored, csv), metadata);
  const htmlStored = write(results, seen, summaryKeysIn(folder).html, endingAfter(csvStored, html), metadata);
  await Promise.all([tableStored, csvStored, htmlStored]);
  if (pair && !(await writePair(results, reportKeys(key), pair, reports, reports.label))) {
    throw new Error(`The reports of ${key} changed while they were written`);
  }
  if (!pack || !head || (await saveHead(results, key, pack, head))) return decisionKeys;
  if ((await loadHead(results, key)).head?.run === run)
    throw new Error(`The head of ${key} changed while it was written`);
  // A later upload may have ended meanwhile, before it could see all that this one wrote.
  return void (await tidy(results, key));
}

/** Stores one file of a table of decisions that is too large for one invocation. Returns false as `commit` would. */
export async function commitDecisions(stores: HeadStores, batch: BatchRun, file: DecisionsFile): Promise<boolean> {
  const permit = await permitFor(stores, batch);
  if (!permit) return false;
  await removeEarlierCsv(stores.results, permit);
  await writeDecisions(stores.results, permit, file);
  return true;
}

async function permitFor(stores: HeadStores, { key, run }: BatchRun): Promise<Permit | undefined> {
  const seen = await seeResults(stores.results, key);
  const pack = isManifestKey(key) ? undefined : await readHead(stores, key);
  const input = await findUploadUnlessRefused(stores, key);
  if (!pack) return input?.id === run ? { key, upload: run, seen } : undefined;
  const upload = pack.head?.input?.id ?? DELETED;
  // Unlike a manifest, a pack that has been deleted still ends with a summary.
  return pack.head?.run === run && (input?.id ?? upload) === upload ? { key, upload, seen, pack } : undefined;
}

/** An earlier run's summary.csv goes first, so that it never lies beside decisions that are not its own. */
async function removeEarlierCsv(results: ObjectStore, { key, upload, seen, pack }: Permit): Promise<void> {
  const { csv } = summaryKeysIn(folderOfBatch(key));
  // A run whose event was not sent commits a second time, while its readers may already be at work.
  if (seen.has(csv) && !(pack ? pack.head?.ending : (await storedSummary(results, key))?.upload === upload)) {
    await results.remove(csv, seen.get(csv));
    seen.delete(csv);
  }
}

function writeDecisions(
  results: ObjectStore,
  { key, upload, seen }: Permit,
  { path, body }: DecisionsFile,
): Promise<void> {
  return write(results, seen, folderOfBatch(key) + path, body, { [SUMMARY_METADATA.manifest]: upload });
}

/** S3 stores nothing of a body until it has ended, and nothing at all if it ends in an error. */
async function* endingAfter(earlier: Promise<unknown>, body: Body): Body {
  yield* body;
  await earlier;
}

async function write(
  results: ObjectStore,
  seen: Seen,
  key: string,
  body: Body,
  metadata: NewObject['metadata'],
): Promise<void> {
  if (await results.replace(key, seen.get(key), { body, contentType: CONTENT_TYPES[posix.extname(key)], metadata }))
    return;
  throw new Error(`${key} changed while it was written`);
}

/** Removes what requests for an earlier upload of a pack have stored since it ended. `commit` removes all the rest. */
export async function tidy(results: ObjectStore, key: string): Promise<void> {
  const seen = await seeResults(results, key);
  const { head } = await loadHead(results, key);
  if (head?.ending) await removeLeftOvers(results, key, seen, head);
}

/** The keys of the table of decisions that lies beside the summary of this manifest or pack. */
export async function listDecisions(results: ObjectStore, key: string): Promise<string[]> {
  const folder = folderOfBatch(key);
  const keys: string[] = [];
  for await (const object of results.list(folder + DECISIONS_PREFIX)) {
    if (isDecisionsPath(object.key.slice(folder.length))) keys.push(object.key);
  }
  return keys;
}

/** The folder of a manifest may hold millions of reports, so only that of a pack is listed whole. */
async function seeResults(results: ObjectStore, key: string): Promise<Seen> {
  const folder = folderOfBatch(key);
  const [prefix, others] = isManifestKey(key)
    ? [folder + DECISIONS_PREFIX, summaryKeysIn(folder)]
    : [folder, reportKeys(key)];
  const seen: Seen = new Map();
  for await (const object of results.list(prefix)) seen.set(object.key, object.etag);
  for (const name of Object.values(others)) {
    const object = await results.head(name);
    if (object) seen.set(name, object.etag);
  }
  return seen;
}

async function removeLeftOvers(
  results: ObjectStore,
  key: string,
  seen: Seen,
  { input, decisionKeys = [], report }: Pick<PackHead, 'input' | 'decisionKeys' | 'report'>,
): Promise<void> {
  const folder = folderOfBatch(key);
  function isLeftOver(name: string): boolean {
    if (!name.startsWith(folder)) return !report;
    const place = placeOfReportFile(name);
    if (place) return place.packKey === key && place.upload !== input?.id;
    return isDecisionsPath(name.slice(folder.length)) && !decisionKeys.includes(name);
  }
  await pMap([...seen.keys()].filter(isLeftOver), (name) => results.remove(name, seen.get(name)), { concurrency: 10 });
}
