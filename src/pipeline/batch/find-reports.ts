// Finds the current reports of one page's inputs. An input is resolved once it has its report or is known to be
// missing.
//
// An input with an upload id costs one HEAD request, for its report. Any other costs two, for the report and the input,
// and two more in the second pass. If the manifest asks for values or duals, each optimal report is read as well.
import pMap from 'p-map';
import type { ObjectHead } from '../../aws/object-store.js';
import { headUnlessRefused, isRefusal } from '../../aws/refusal.js';
import { METADATA } from '../../contract/settings.js';
import { isInputKey, isPackKey, isTableKey } from '../../pack/names.js';
import { type Brief, briefOf } from '../../report/brief.js';
import type { Report } from '../../report/schema.js';
import { decisionsOf } from '../../report/summary/decisions.js';
import type { Stores } from '../../results/buckets.js';
import { reportKeys } from '../../results/keys.js';
import { labelOfReport } from '../../results/report-pair.js';
import { briefOfHead } from '../../results/stored-brief.js';
import { identify } from '../../results/upload-identity.js';
import { judgeBrief } from './current.js';
import type { BatchDependencies } from './dependencies.js';
import { followPack } from './follow-pack.js';
import { keyInFolder, relativeKeyMessage } from './relative-keys.js';
import { MISSING, type Search } from './search.js';
import type { Item, Pass } from './state.js';

const REQUESTS_AT_ONCE = 40;
/** Larger reports are read one at a time, to fit into memory. */
const SMALL_REPORT_BYTES = 4 * 2 ** 20;

export function isResolved({ key, pass, uploadId, brief, pack }: Item, currentPass: Pass): boolean {
  if (pass === undefined) return false;
  // A report for a given upload id cannot change, so it needs no second pass, unless its job failed and may have been
  // retried, or it is a table, whose model may have been replaced.
  const isFinal = pack ? !pack.mayChange : brief !== undefined && brief.status !== 'failed';
  return pass >= currentPass || (uploadId !== undefined && isFinal && !isTableKey(key));
}

/**
 * Updates items in place, and returns whether it changed any. It checks groups of 1, 2, 4 and so on, and stops after the
 * first group with an input that is still awaited. So the checks that find nothing outnumber the successful ones by at
 * most one.
 */
export async function resolveItems(stores: BatchDependencies, items: Item[], search: Search): Promise<boolean> {
  const { pass, selection } = search.work;
  const open = [...items.entries()].filter(([, item]) => !isResolved(item, pass));
  let resolved = 0;
  let hasNewRows = false;
  let largeReads: Promise<unknown> = Promise.resolve();
  const readReport = (key: string, seen: ObjectHead): Promise<Report | undefined> => {
    const read = () => readBody(stores.results, key, seen);
    if (seen.size <= SMALL_REPORT_BYTES) return read();
    const reading = largeReads.then(read);
    largeReads = reading.then(
      () => undefined,
      () => undefined,
    );
    return reading;
  };
  const resolve = async ([index, item]: [number, Item]): Promise<void> => {
    if (!item.key.startsWith(stores.inputPrefix ?? '')) {
      items[index] = { ...item, missing: MISSING.outside, pass };
      resolved++;
      return;
    }
    const pack = isPackKey(item.key) && (await followPack(stores, item, search));
    if (pack) {
      const isWhole = pack.next > pack.total;
      items[index] = { ...item, brief: undefined, missing: undefined, pack, pass: isWhole ? pass : undefined };
      hasNewRows ||= pack.pages.at(-1) !== item.pack?.pages.at(-1);
      if (isWhole) resolved++;
      return;
    }
    const report = isInputKey(item.key) ? await stores.results.head(reportKeys(item.key).json) : undefined;
    const found = await judgeReport(stores, item, report, search);
    if (!found) return;
    let decisions: Item['decisions'];
    if (selection && report && 'brief' in found && found.brief.status === 'optimal') {
      const body = await readReport(item.key, report);
      if (!body) return;
      decisions = decisionsOf(body, selection);
    }
    items[index] = { ...item, brief: undefined, missing: undefined, pack: undefined, ...found, decisions, pass };
    resolved++;
  };
  for (let start = 0; start < open.length && resolved === start; start = 2 * start + 1) {
    await pMap(open.slice(start, 2 * start + 1), resolve, { concurrency: REQUESTS_AT_ONCE });
  }
  return resolved > 0 || hasNewRows;
}

/** Returns `undefined` if the batch must go on waiting for this input. */
async function judgeReport(
  { inputs, results }: Stores,
  item: Item,
  report: ObjectHead | undefined,
  search: Search,
): Promise<{ brief: Brief } | { missing: string } | undefined> {
  const { overdue, manifestStoredAt, folder } = search;
  if (!isInputKey(item.key)) return { missing: MISSING.notModel };
  const brief = report && (briefOfHead(report) ?? (await briefOfBody(results, item.key, report)));
  const match = brief && judgeBrief(brief, item);
  if (brief && match === 'current' && (await isOnLatestModel(inputs, item.key, report))) return { brief };
  const missing = await whyUploadIsLost(inputs, item, report, search);
  if (missing) return { missing };
  const wasRefused = brief?.errorCode === 'unreadable-file';
  if (match !== 'unproven' && !wasRefused) {
    if (search.work.cancelled) return { missing: MISSING.cancelled };
    if (!overdue) return undefined;
  }

  let input: ObjectHead | undefined;
  try {
    input = await inputs.head(item.key);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    // Nothing can tell which upload the key holds, so a report of that very refusal is all that the batch will get.
    if (brief && wasRefused) return { brief };
    return overdue ? { missing: MISSING.refused } : undefined;
  }
  const describesInput = input !== undefined && labelOfReport(report)?.upload === identify(input);
  if (report && brief && match === 'unproven') {
    const isAfterManifest = ({ lastModified }: ObjectHead): boolean => lastModified > manifestStoredAt;
    // If the entry gives a digest but the job never read its file, the two cannot be compared. The report then counts
    // only for an upload made after the manifest, since an earlier one may be about to be replaced.
    const isDigestUnchecked = item.sha256 !== undefined && brief.sha256 === null;
    if (input && describesInput && (!isDigestUnchecked || isAfterManifest(input))) return { brief };
    // An absent input may have been deleted after it was solved, or may be still to come. Its report counts if it was
    // counted before, has the entry's digest, or was written after the manifest.
    if (!input && (item.brief || item.sha256 === brief.sha256 || isAfterManifest(report))) return { brief };
  }
  if (search.work.cancelled) return { missing: MISSING.cancelled };
  if (!overdue) return undefined;
  if (!input) {
    const meant = keyInFolder(item.key, folder);
    return { missing: meant && (await inputs.head(meant)) ? relativeKeyMessage(meant) : MISSING.absent };
  }
  const otherId = item.uploadId !== undefined && input.metadata[METADATA.uploadId] !== item.uploadId;
  return { missing: otherId || (describesInput && match === 'other') ? MISSING.replaced : MISSING.unreported };
}

/** A table's upload id says nothing of its model, which may have come or been mended since the report. */
async function isOnLatestModel(inputs: Stores['inputs'], key: string, report: ObjectHead): Promise<boolean> {
  if (!isTableKey(key)) return true;
  const table = await headUnlessRefused(inputs, key);
  return !table || labelOfReport(report)?.upload === identify(table);
}

/** Says why the upload that the entry names will get no report under its key, if that is known before the deadline. */
async function whyUploadIsLost(
  inputs: Stores['inputs'],
  { key, uploadId }: Item,
  report: ObjectHead | undefined,
  { manifestStoredAt, folder }: Search,
): Promise<string | undefined> {
  if (uploadId === undefined) return undefined;
  // S3's events carry no metadata, so only the time ties a deleted upload to the entry. One from before the manifest may
  // be left from an earlier run, with the entry's own still to come.
  const wasDeleted = (labelOfReport(report)?.deletedUploadAt ?? 0) >= Date.parse(manifestStoredAt);
  const meant = key.startsWith(folder) ? undefined : keyInFolder(key, folder);
  try {
    const isInFolder = meant !== undefined && (await inputs.head(meant))?.metadata[METADATA.uploadId] === uploadId;
    if ((!wasDeleted && !isInFolder) || (await inputs.head(key))) return undefined;
    return isInFolder && !wasDeleted ? relativeKeyMessage(meant) : MISSING.deletedUnread;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/** Reads the brief from the report's body, for a report whose metadata has none that this release can decode. */
async function briefOfBody(results: Stores['results'], key: string, seen: ObjectHead): Promise<Brief | undefined> {
  const report = labelOfReport(seen) && (await readBody(results, key, seen));
  return report && briefOf(report);
}

/** Returns `undefined` if the report was replaced since it was seen. */
async function readBody(results: Stores['results'], key: string, seen: ObjectHead): Promise<Report | undefined> {
  const stored = await results.get(reportKeys(key).json);
  return stored?.etag === seen.etag ? JSON.parse(new TextDecoder().decode(stored.bytes)) : undefined;
}
