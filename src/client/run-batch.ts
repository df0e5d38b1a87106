import { resolve } from 'node:path';
import pMap from 'p-map';
import { Census, countRows } from '../cli/census.js';
import { messageOf } from '../cli/errors.js';
import { unreadableReports } from '../cli/local-job.js';
import { outputWritten, printNote } from '../cli/output.js';
import { withProgress } from '../cli/progress.js';
import { memberPlaces } from '../cli/report-paths.js';
import type { Tally } from '../cli/tally.js';
import { InputError } from '../model/input-error.js';
import { isTableKey, modelKeyOfTable } from '../pack/names.js';
import { counted } from '../report/layout.js';
import { errorText } from '../report/text.js';
import { adviceFor } from './aws-errors.js';
import { addForEachFile, collectAll, deliver } from './collect.js';
import { type Deployment, type DeploymentOptions, withDeployment } from './deployment.js';
import { fetchReports } from './fetch.js';
import { explainInterruption, type Sending } from './interruption.js';
import { withJobQueue } from './job-queue.js';
import { listAll } from './listing.js';
import { type Destination, PARALLEL_PACKS } from './pack-members.js';
import { planUploads, type Submission } from './plan-uploads.js';
import { addToManifest, replaceManifest } from './store-manifest.js';
import { openBatch } from './stored-batch.js';
import { resumeOrBegin } from './unfinished.js';
import { PARALLEL_REQUESTS, sendUpload, type Upload } from './upload.js';

interface Batch extends Submission {
  /** The batch's name. Default: that of an unfinished run of the same command, or else a new one. */
  readonly name?: string;
  /** The paths as the user typed them. */
  readonly paths: readonly string[];
  /** ISO 8601. */
  readonly deadline?: string;
  readonly wait: boolean;
  readonly timeoutSeconds: number;
  /** The folder to bring the reports to. */
  readonly out?: string;
}

interface Submitted {
  readonly batch: string;
  /** Where its reports are stored. */
  readonly results: string;
  /** Files that this run uploaded. */
  readonly sent: number;
}

const CONCURRENCY = { concurrency: PARALLEL_REQUESTS };

/** Uploads what the bucket lacks of the batch and, if asked, waits for it. Every input is added to the tally. */
export function runBatch(batch: Batch, target: DeploymentOptions, tally: Tally): Promise<Submitted> {
  return withDeployment(target, async (deployment) => {
    const named = batch.name ?? (target.local ? 'local' : undefined);
    const identity = [
      batch.paths.map((path) => resolve(path)).sort(),
      batch.flagWords.join(' '),
      deployment.inputBucket,
    ];
    const submission = named === undefined ? resumeOrBegin(identity) : { batch: named, finish() {} };
    const name = submission.batch;
    const folder = deployment.inputPrefix + name;

    const prefix = `${folder}/`;
    const all = await planUploads(deployment, prefix, batch, tally.selection);
    const planned = all.filter(({ isUnlisted }) => !isUnlisted);
    // The manifest is written before the models, so that the batch knows which are missing if this command dies.
    const repacked = await writeManifest(deployment, batch, folder, all, tally);
    const sending = {
      batch: name,
      inputs: new Census(planned),
      stored: countRows(planned.filter(({ isStored }) => isStored)),
    };
    const already = sending.stored > 0 ? `, ${sending.stored} of them uploaded already` : '';

    const stored = await explainInterruption(sending, target, async () => {
      if (!target.local) printNote(`Batch ${name}: ${sending.inputs}${already}.`);
      const earlier = batch.wait ? await listAll(deployment.s3, deployment.resultsBucket, prefix) : undefined;
      const to = { tally, out: batch.out, place: memberPlaces(planned) };
      const uploads = await uploadAll(deployment, all, batch.wait, to, sending);
      await queueUnreported(deployment, uploads);
      const awaited = batch.out === undefined ? uploads : uploads.concat(repacked);
      const timeoutMs = batch.timeoutSeconds * 1000;
      if (earlier) await collectAll(deployment, awaited, { prefix, earlier, timeoutMs }, to);
      return uploads;
    });
    if (batch.add && batch.out !== undefined) {
      // The summary in the folder is to cover the whole batch, as the one in the bucket does.
      const own = new Set(planned.concat(repacked).map(({ key }) => key));
      await fetchReports(deployment, await openBatch(deployment, name), tally, batch.out, own);
    }
    const unread = planned.filter(({ readError }) => readError).length;
    if (unread > 0 && !target.local) {
      printNote(
        `${counted(unread, 'file')} could not be read. Once that is put right, submit again with --batch ${name}.`,
      );
    }
    if (tally.count('no-report') === 0) submission.finish();
    const sent = stored.reduce((sum, upload) => sum + (upload.isStored ? 0 : (upload.packed?.files.length ?? 1)), 0);
    return { batch: name, results: `s3://${deployment.resultsBucket}/${prefix}`, sent };
  });
}

/** Returns the packs that `--add` had to upload again. */
async function writeManifest(
  deployment: Deployment,
  { add, deadline }: Batch,
  name: string,
  planned: readonly Upload[],
  tally: Tally,
): Promise<Upload[]> {
  const [values, duals] = [tally.selection.values?.slice(), tally.selection.duals?.slice()];
  const own = { schemaVersion: 1 as const, deadline, skipped: tally.skipped.slice(), values, duals };
  const listed = planned.filter(({ isUnlisted }) => !isUnlisted);
  if (!add) return replaceManifest(deployment, name, listed, own).then(() => []);
  const { settings, repacked } = await addToManifest(deployment, name, planned, own);
  tally.selection = settings;
  return repacked;
}

/**
 * Uploads the files, and returns those that are now in the bucket. An error in one file is recorded and the others go
 * on. An error that all would meet, such as expired credentials, is thrown.
 */
async function uploadAll(
  deployment: Deployment,
  planned: readonly Upload[],
  willWait: boolean,
  to: Destination,
  sending: Sending,
): Promise<Upload[]> {
  const stored: Upload[] = [];
  /** Why the upload of each of these keys failed. */
  const faults = new Map<string | undefined, string>();
  async function send(upload: Upload): Promise<void> {
    if (upload.readError) return deliver(upload, unreadableReports(upload, upload.readError), to);
    try {
      const ofModel = faults.get(modelKeyOfTable(upload.key));
      if (ofModel !== undefined) throw new Error(`its model was not stored: ${ofModel}`);
      if (!upload.isStored) await sendUpload(deployment, upload);
    } catch (error) {
      if (adviceFor(error)) throw error;
      faults.set(upload.key, messageOf(error));
      const detail = `the upload failed: ${messageOf(error)}`;
      return upload.isUnlisted ? undefined : addForEachFile(to.tally, upload, { status: 'no-report', detail });
    }
    if (upload.isUnlisted) return;
    stored.push(upload);
    if (!upload.isStored) sending.stored += countRows([upload]);
    const detail = `s3://${deployment.inputBucket}/${upload.key}`;
    if (willWait) return;
    addForEachFile(to.tally, upload, { status: upload.isStored ? 'unchanged' : 'uploaded', detail });
    // A table's model may be in the bucket, although it is not on this machine.
    if (upload.packError instanceof InputError && upload.packError.code !== 'missing-model') {
      printNote(`warning: The pipeline will refuse ${upload.name}: ${errorText(upload.packError)}`);
    }
  }
  await withProgress('Uploading', planned.length, async (tick) => {
    const sendAndTick = (upload: Upload) => send(upload).finally(tick).then(outputWritten);
    const files = planned.filter(({ key, packed }) => !packed && !isTableKey(key));
    const tables = planned.filter(({ key }) => isTableKey(key));
    const packs = planned.filter(({ packed }) => packed);
    await pMap(files, sendAndTick, CONCURRENCY);
    // A table that came before its model would run on an earlier upload of it.
    await pMap(tables, sendAndTick, CONCURRENCY);
    await pMap(packs, sendAndTick, { concurrency: PARALLEL_PACKS });
  });
  return stored;
}

/** They are not uploaded again, because a new upload would make a long solve that is under way start afresh. */
function queueUnreported(deployment: Deployment, uploads: readonly Upload[]): Promise<void> {
  const waiting = uploads.flatMap(({ key, unreported }) => (unreported ? [{ key, object: unreported }] : []));
  return withJobQueue(deployment, async (enqueue) => {
    if (waiting.length === 0) return;
    const finding = `${new Census(uploads.filter(({ unreported }) => unreported))} of an earlier run had no report yet`;
    if (!enqueue) return printNote(`${finding}. To have lost jobs queued again, add --queue-url.`);
    await pMap(waiting, ({ key, object }) => enqueue(key, object), CONCURRENCY);
    printNote(`${finding}: queued again.`);
  });
}
