import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { type ListedObject, type ObjectHead, s3Store } from '../aws/object-store.js';
import { messageOf } from '../cli/errors.js';
import { outputWritten, printNote } from '../cli/output.js';
import type { Reports } from '../cli/report-files.js';
import { folderOfBatch, MANIFEST_NAME, summaryKeysIn } from '../contract/batch-layout.js';
import { METADATA } from '../contract/settings.js';
import { isPackKey, isTableKey } from '../pack/names.js';
import { briefOf } from '../report/brief.js';
import type { Report } from '../report/schema.js';
import { reportKeys } from '../results/keys.js';
import { countReports, labelOfFile, placeOfReportFile } from '../results/pack-reports.js';
import { labelOfReport } from '../results/report-pair.js';
import { shortUploadId } from '../results/stored-brief.js';
import { storedSummary } from '../results/stored-summary.js';
import { identify } from '../results/upload-identity.js';
import { adviceFor } from './aws-errors.js';
import { type Deployment, inputStore } from './deployment.js';
import { listPage } from './listing.js';
import { stallNote } from './pace.js';
import { PARALLEL_PACKS } from './pack-members.js';
import { isAccessRefused, readReports } from './read-reports.js';
import { PARALLEL_REQUESTS, type Upload } from './upload.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5_000;
/**
 * The pause between polls grows by this much for each key that was listed without giving a new report. That limits the
 * rate of useless list requests, whatever the batch's size.
 */
const PAUSE_PER_IDLE_KEY_MS = 0.5;
/** The wait goes on after this much silence, but the user is told. */
const STALL_NOTE_MS = 900_000;

const CANCELLED = 'the batch was cancelled';

type Finding = 'collected' | 'of-another-upload' | 'being-rewritten';

export interface WaitOptions {
  /** The batch's folder, with its trailing slash. */
  readonly prefix: string;
  /** The listing of the results from before the uploads were sent. */
  readonly earlier: ReadonlyMap<string, ListedObject>;
  /** Give up when no report has come for this long. */
  readonly timeoutMs: number;
  readonly onReports: (upload: Upload, reports: Reports) => void;
  /**
   * Called when the wait for a pack is over. `identity` is that of its upload, and `reason` says why some members may
   * have no report. If this throws, it may be called again.
   */
  readonly onPack: (upload: Upload, identity: string, reason: string) => Promise<void>;
  /** Called while a pack is solved, when `count` more of its members are done. */
  readonly onMembersSolved: (upload: Upload, count: number) => void;
  readonly onMissing: (upload: Upload, reason: string) => void;
}

/**
 * Waits for the reports, and calls `onReports`, `onPack` or `onMissing` for each upload. It polls by listing the results
 * bucket. Each page of the listing starts at a report that is still awaited, so that collected reports are not listed
 * over and over.
 */
export async function awaitReports(
  deployment: Deployment,
  uploads: readonly Upload[],
  { prefix, earlier, timeoutMs, onReports, onPack, onMembersSolved, onMissing }: WaitOptions,
): Promise<void> {
  const { s3, resultsBucket } = deployment;
  const [inputs, results] = [inputStore(deployment), s3Store(s3, resultsBucket)];
  const byReport = uploads.flatMap((upload) => lastWritten(upload).map((key) => [key, upload] as const));
  const pending = new Map(byReport.sort(([a], [b]) => inListingOrder(a, b)));
  /** The ETags of reports that turned out to describe another upload of their key, so that they are not read again. */
  const outdated = new Map<string, string>();
  /** The files of members' reports that have been counted. A new one shows that a pack is moving. */
  const packFiles = new Set<string>();
  let lastFault = '';
  let lastProgress = Date.now();
  let lastStallNote = -Infinity;

  function noteFault(error: unknown): undefined {
    if (adviceFor(error)) throw error;
    if (!lastFault) printNote(`Still waiting, after a fault: ${messageOf(error)}`);
    lastFault = ` (last fault: ${messageOf(error)})`;
  }

  /** Says why the bucket no longer holds the upload, if it does not. */
  async function whyGone({ key, uploadId }: Upload): Promise<string | undefined> {
    const input = await inputs.head(key);
    if (!input) return 'it was deleted from the bucket before its report was written';
    return input.metadata[METADATA.uploadId] === uploadId ? undefined : 'a later upload took its place in the bucket';
  }

  async function collectReports(upload: Upload, { key, etag }: ListedObject): Promise<Finding> {
    async function isWanted(report: Report, head: ObjectHead): Promise<boolean> {
      if (isAccessRefused(briefOf(report))) return etag !== earlier.get(key)?.etag;
      if (report.input.upload?.uploadId !== upload.uploadId) return false;
      // The same upload of a table may have had another model.
      return !isTableKey(upload.key) || labelOfReport(head)?.upload === (await identityOf(upload));
    }
    const found = await readReports(deployment, upload.key, isWanted);
    if (typeof found === 'string') return found;
    onReports(upload, found);
    return 'collected';
  }

  async function collectPack(upload: Upload): Promise<Finding> {
    const summary = await storedSummary(results, upload.key);
    if (!summary) return 'being-rewritten';
    if (summary.upload !== (await identityOf(upload))) return 'of-another-upload';
    const table = `s3://${resultsBucket}/${summaryKeysIn(folderOfBatch(upload.key)).csv}`;
    const reason = summary.reason === 'cancelled' ? CANCELLED : `its pack was closed unfinished, and ${table} says why`;
    await onPack(upload, summary.upload, reason);
    return 'collected';
  }

  /** An upload has none once another has replaced it. */
  async function identityOf({ key, uploadId }: Upload): Promise<string | undefined> {
    const input = await inputs.head(key);
    return input?.metadata[METADATA.uploadId] === uploadId ? identify(input) : undefined;
  }

  /** A pack may have reports of some of its members. */
  async function giveUp(upload: Upload, reason: string): Promise<void> {
    const identity = isPackKey(upload.key) ? await identityOf(upload) : undefined;
    if (identity) await onPack(upload, identity, reason);
    else onMissing(upload, reason);
  }

  async function wasCancelled(): Promise<boolean> {
    const key = prefix + MANIFEST_NAME;
    const summary = await storedSummary(results, key);
    return summary?.reason === 'cancelled' && summary.upload === identify(await inputs.head(key));
  }

  async function collect(listed: ListedObject, collectAs: typeof collectReports): Promise<void> {
    const { key, etag } = listed;
    const upload = pending.get(key);
    if (!upload || outdated.get(key) === etag) return;
    const found = await collectAs(upload, listed);
    if (found === 'being-rewritten') return;
    if (found === 'of-another-upload') {
      const reason = await whyGone(upload);
      if (!reason) return void outdated.set(key, etag);
      onMissing(upload, reason);
    }
    for (const awaited of lastWritten(upload)) pending.delete(awaited);
    await outputWritten();
    lastProgress = Date.now();
  }

  async function collectPage(objects: readonly ListedObject[]): Promise<void> {
    const collectEach = (suffix: string, collectAs: typeof collectReports, concurrency: number) =>
      pMap(
        objects.filter(({ key }) => key.endsWith(suffix)),
        (listed) => collect(listed, collectAs).catch(noteFault),
        { concurrency },
      );
    await collectEach('.json', collectReports, PARALLEL_REQUESTS);
    await collectEach('.html', collectPack, PARALLEL_PACKS);
    await pMap(objects, (listed) => countFileOfPack(listed).catch(noteFault), { concurrency: PARALLEL_REQUESTS });
  }

  /** The pack whose members' reports are in the file with this key, if it is still awaited. */
  function awaitedPackOf(key: string): Upload | undefined {
    const place = placeOfReportFile(key);
    return place && pending.get(reportKeys(place.packKey).json);
  }

  async function countFileOfPack({ key }: ListedObject): Promise<void> {
    const upload = awaitedPackOf(key);
    if (!upload || packFiles.has(key)) return;
    const label = labelOfFile(await results.head(key));
    packFiles.add(key);
    if (label?.uploadId !== shortUploadId(upload.uploadId)) return;
    lastProgress = Date.now();
    onMembersSolved(upload, countReports(label.counts));
  }

  /**
   * Looks once for every awaited report. Returns the number of keys listed, less the two of each report that was
   * collected.
   */
  async function pollOnce(): Promise<number> {
    const awaited = pending.size;
    let listed = 0;
    let reached = '';
    for (const key of pending.keys()) {
      while (inListingOrder(key, reached) > 0) {
        const before = key.slice(0, -1);
        // A pack's files may fill several pages, and its new ones come last.
        const StartAfter = inListingOrder(before, reached) > 0 && !awaitedPackOf(reached) ? before : reached;
        const { objects, hasMore } = await listPage(s3, resultsBucket, prefix, StartAfter);
        await collectPage(objects);
        listed += objects.length;
        if (!hasMore) return listed - 2 * (awaited - pending.size);
        reached = objects.at(-1)?.key ?? key;
      }
    }
    return listed - 2 * (awaited - pending.size);
  }

  let isCancelled = false;
  while (pending.size > 0) {
    // One more poll follows this finding, to bring the reports that came before the cancellation.
    isCancelled = (await wasCancelled().catch(noteFault)) ?? false;
    const idleKeys = Math.max(0, (await pollOnce().catch(noteFault)) ?? 0);
    const quietMs = Date.now() - lastProgress;
    if (pending.size === 0 || isCancelled || quietMs >= timeoutMs) break;
    if (quietMs >= STALL_NOTE_MS && lastStallNote < lastProgress) {
      printNote(`${stallNote(quietMs / 1000)} Still waiting.`);
      lastStallNote = Date.now();
    }
    const pauseMs = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS + quietMs / 4 + pending.size / 2);
    await sleep(Math.min(timeoutMs - quietMs, pauseMs + idleKeys * PAUSE_PER_IDLE_KEY_MS));
  }
  for (const upload of new Set(pending.values())) {
    const place = `s3://${resultsBucket}/${lastWritten(upload)[0]}`;
    const late = `none came in ${timeoutMs / 1000} s; it may still appear as ${place}${lastFault}`;
    const reason = isCancelled ? CANCELLED : late;
    await giveUp(upload, reason).catch(() => onMissing(upload, reason));
    await outputWritten();
  }
}

/** The objects that mark the end of an upload's work. A pack has reports of its own only if it cannot be read. */
function lastWritten({ key }: Upload): string[] {
  const report = reportKeys(key).json;
  return isPackKey(key) ? [summaryKeysIn(folderOfBatch(key)).html, report] : [report];
}

/** S3 lists by UTF-8 bytes, which is not the order of JavaScript's strings. */
function inListingOrder(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
