// What `fetch`, `status`, `list`, `retry` and `cancel` print.
import { cancel } from '../../client/cancel.js';
import type { Contents } from '../../client/contents.js';
import { listBatches } from '../../client/list.js';
import { keyOfTyped, nameOfKey, nameOfTyped } from '../../client/names.js';
import { retry } from '../../client/retry.js';
import { countAll, type Progress, statusOf } from '../../client/status.js';
import { type Watch, watch } from '../../client/watch.js';
import { MANIFEST_NAME } from '../../contract/batch-layout.js';
import type { DecisionsForm } from '../../formats/flags.js';
import { isPackKey } from '../../pack/names.js';
import { counted } from '../../report/layout.js';
import { type Selection, selectsAny } from '../../report/summary/decisions.js';
import { headKeyOf } from '../../results/look-up.js';
import { Census } from '../census.js';
import { outputWritten, printJson, printLine, printNote } from '../output.js';
import { withProgress } from '../progress.js';
import { finishInFolder, prepareReportFolder, removeSummary } from '../summary-files.js';
import { Tally } from '../tally.js';
import type { AwsOptions } from './aws-options.js';
import { withDeployment } from './deployment.js';
import { Download } from './download.js';
import { durationText, stallNote } from './stall.js';

export interface Options extends AwsOptions {
  readonly json?: boolean;
}

interface FetchOptions extends Options, Selection {
  readonly out: string;
  readonly decisions?: DecisionsForm;
}

/** The batch function writes a summary within about a minute of the last report. */
const SUMMARY_LATE_MS = 300_000;

/** Returns the exit code. */
export function runFetch(typed: string, options: FetchOptions): Promise<number> {
  const { out } = options;
  return withDeployment(options, async (deployment) => {
    const watched = await watch(deployment, typed);
    const { name, entries, settings, listings } = watched.batch;
    const decisions = options.decisions ?? settings.decisions;
    prepareReportFolder(out, decisions);
    removeSummary(out);
    const tally = new Tally(settings.skipped ?? [], options.json, selectsAny(options) ? options : settings, decisions);
    const download = new Download(watched, entries, tally, out);
    // A pack may have lost members. Its earlier reports go only if the bucket has results to bring in their place.
    await download.removeFetched(({ key }) => isPackKey(key) && listings.results.has(headKeyOf(key)));
    await download.fetch(watched, entries);
    return finishInFolder(out, name || deployment.inputBucket, tally, { batch: name });
  });
}

export function runStatus(typed: string, options: Options): Promise<void> {
  return withDeployment(options, async (deployment) => {
    // Counting may take minutes, and sees only the reports that were listed at its start.
    const now = Date.now();
    const watched = await watch(deployment, typed);
    const { batch } = watched;
    const progress = await withProgress('Counting', batch.entries.length, (tick) => countAll(watched, tick));
    const status = statusOf(batch, progress, now);
    const { counts, pending, total, notUploaded, cancelled, perSecond, secondsLeft, stalledSeconds } = status;
    if (options.json) printJson({ batch: batch.name, ...status });
    else {
      for (const [name, count] of Object.entries({ ...counts, pending, total })) printLine(name, String(count));
      printLine('rate', `${Number((perSecond * 60).toPrecision(3))} a minute`);
      printLine('time left', cancelled && secondsLeft === null ? 'none: cancelled' : timeLeft(secondsLeft));
    }
    if (stalledSeconds !== null && pending > notUploaded) printNote(stallNote(stalledSeconds));
    if (notUploaded > 0) await noteAbsent(watched, progress);
    if (pending === 0) await noteReusedKeys(watched, now);
  });
}

function timeLeft(seconds: number | null): string {
  if (seconds === null) return 'unknown: no report has come lately';
  return seconds === 0 ? 'none: finished' : `about ${durationText(seconds)}`;
}

async function noteAbsent(watched: Watch<Contents>, progress: readonly Progress[]): Promise<void> {
  const absent = watched.batch.entries.filter((_, at) => progress[at].isAbsent);
  // One example is enough, since a manifest's keys are all written alike.
  for (const entry of absent) {
    const fault = await watched.relativeKeyFault(entry);
    if (!fault) continue;
    printNote(`"${entry.key}" was ${fault}.`);
    break;
  }
  printNote(`The input bucket lacks ${new Census(absent)}. If "submit" was interrupted, run it again.`);
}

/** A manifest that is stored before its inputs are uploaded again does not take their earlier reports. */
async function noteReusedKeys(watched: Watch<Contents>, now: number): Promise<void> {
  const { folder, manifest, settings } = watched.batch;
  if (!manifest || settings.reuse || now < manifest.storedAt + SUMMARY_LATE_MS) return;
  if ((await watched.look({ key: folder + MANIFEST_NAME, name: '' })).found.state === 'ended') return;
  printNote('The batch has no summary yet. If it is meant to count earlier uploads, give its manifest "reuse": true.');
}

export function runList(typed: string, options: Options & { readonly limit: number }): Promise<void> {
  return withDeployment(options, async (deployment) => {
    const { total, batches } = await listBatches(deployment, typed, options.limit);
    if (options.json) printJson({ total, batches });
    for (const { batch, submittedAt, status, reported, total } of options.json ? [] : batches) {
      const progress = total === null ? undefined : `${reported} of ${total} reported`;
      printLine(status, `${submittedAt.slice(0, 19)}Z`, batch, progress);
    }
    const place = `${deployment.inputBucket}/${deployment.inputPrefix}`.replace(/\/$/, '');
    if (total === 0) printNote(`There is no batch or pack in s3://${place}.`);
    if (total > batches.length) printNote(`These are the newest of ${total}. For more, raise --limit.`);
  });
}

export function runRetry(typed: string, options: Options & { readonly dryRun?: boolean }): Promise<void> {
  const { dryRun = false, json } = options;
  function onQueued(key: string, need: string): Promise<void> {
    if (!json) printLine(dryRun ? need : 'queued', key);
    return outputWritten();
  }
  return withDeployment(options, async (deployment) => {
    const { total, keys, manifests, cancelled } = await retry(deployment, typed, { dryRun, onQueued });
    if (json)
      printJson({ batch: nameOfKey(keyOfTyped(typed, deployment), deployment), total, dryRun, keys, manifests });
    const andManifests = manifests.length > 0 ? ` and ${counted(manifests.length, 'manifest')}` : '';
    printNote(`${keys.length} of ${counted(total, 'job')}${andManifests} ${dryRun ? 'would be ' : ''}queued again.`);
    if (cancelled > 0) printNote('What was cancelled is left out. To go on with it, submit or upload it again.');
  });
}

export function runCancel(typed: string, options: Options): Promise<void> {
  return withDeployment(options, async (deployment) => {
    const cancelled = await cancel(deployment, typed);
    const batch = nameOfTyped(typed, deployment);
    if (options.json) printJson({ batch, cancelled });
    printNote(
      cancelled
        ? `${batch} is cancelled. Its finished reports are kept. To go on with it, submit or upload it again.`
        : `${batch} is complete, so there is nothing to cancel.`,
    );
  });
}
