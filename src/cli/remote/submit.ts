// What `submit` does and says.
import { resolve } from 'node:path';
import { type Entry, entriesOf, rowsOfEntry } from '../../client/contents.js';
import type { Deployment } from '../../client/deployment.js';
import { checkBatchChoice } from '../../client/names.js';
import { type Order, type Plan, planBatch } from '../../client/submit/plan.js';
import { sendBatch } from '../../client/submit/send.js';
import type { Upload } from '../../client/submit/upload.js';
import { Watch, watch } from '../../client/watch.js';
import { checkPacks, unreadableReports } from '../../files/checked-inputs.js';
import { findInputs } from '../../files/inputs.js';
import { InputError } from '../../model/input-error.js';
import { counted } from '../../report/layout.js';
import { errorText } from '../../report/text.js';
import { Census, countRows } from '../census.js';
import { type ModelCommand, refuseSelection } from '../options.js';
import { KEEP_REPORTS } from '../outcomes.js';
import { outputWritten, printNote } from '../output.js';
import { withProgress } from '../progress.js';
import { ReportSources } from '../solve/report-sources.js';
import { finishInFolder, prepareReportFolder, removeSummary } from '../summary-files.js';
import { Tally } from '../tally.js';
import { awaitResults } from './await-results.js';
import type { AwsOptions } from './aws-options.js';
import { withDeployment } from './deployment.js';
import { Download } from './download.js';
import { explainInterruption, type Sending } from './interruption.js';
import { resumeOrBegin } from './unfinished.js';

interface SubmitOptions extends AwsOptions {
  readonly wait?: boolean;
  readonly pack?: boolean;
  readonly add?: boolean;
  readonly replace?: boolean;
  readonly out?: string;
  /** Default: that of an unfinished run of the same command, or else a new one. */
  readonly batch?: string;
  readonly deadline?: string;
  readonly json?: boolean;
  readonly timeout: number;
}

type Files = Pick<Order, 'inputs' | 'skipped' | 'flagWords' | 'selection'> & {
  /** As the user typed them. */
  readonly paths: readonly string[];
};

const WORTH_PACKING = 100;

/** Returns the exit code. */
export async function runSubmit(
  paths: readonly string[],
  command: ModelCommand,
  options: SubmitOptions,
): Promise<number> {
  const { flagWords, selection, scenarios } = command;
  const { out, local } = options;
  if (local && out === undefined) refuseSelection(selection);
  checkBatchChoice(options);
  const { models: inputs, skipped } = await checkPacks(findInputs(paths, out, scenarios), flagWords, selection);
  if (out !== undefined) prepareReportFolder(out, command.decisions);

  const files = {
    inputs,
    skipped,
    flagWords,
    selection,
    paths: scenarios === undefined ? paths : [...paths, scenarios],
  };
  const { tally, ...facts } = await withDeployment(options, (deployment) => submitTo(deployment, files, options));
  if (out !== undefined) return finishInFolder(out, local ? paths.join(', ') : facts.batch, tally, local ? {} : facts);
  if (local) return tally.finish(KEEP_REPORTS);
  return tally.finish(`Reports ${willWait(options) ? 'are' : 'will be'} in ${facts.results}`, facts);
}

/** The embedded pipeline ends with the command, so not waiting for it would drop the models. */
function willWait({ wait, local, out }: SubmitOptions): boolean {
  return Boolean(wait || local) || out !== undefined;
}

async function submitTo(deployment: Deployment, files: Files, options: SubmitOptions) {
  const { out, local, add, replace, pack, deadline } = options;
  const named = options.batch ?? (local ? 'local' : undefined);
  const identity = [files.paths.map((path) => resolve(path)).sort(), files.flagWords.join(' '), deployment.inputBucket];
  const { batch, finish } = named === undefined ? resumeOrBegin(identity) : { batch: named, finish() {} };

  const plan = await planBatch(deployment, { ...files, batch, add, replace, pack, deadline }, withProgress);
  const { folder, manifest } = plan;
  const listed = plan.uploads.filter(({ isUnlisted }) => !isUnlisted);
  const own = new Map(listed.map((upload) => [upload.key, upload]));
  const tally = new Tally(files.skipped, options.json, manifest, manifest.decisions);
  const entries = entriesOf(manifest, folder);
  const watched = new Watch(deployment, { folder });
  const download = new Download(watched, entries, tally, out, own);
  const sending = { batch, inputs: new Census(listed), stored: countRows(listed.filter(({ isStored }) => isStored)) };

  const stored = await explainInterruption(sending, options, async () => {
    notePlan(deployment, plan, entries, sending, options);
    if (out !== undefined) {
      removeSummary(out);
      await new ReportSources(out).removeOutdated(files.paths, files.inputs);
      await download.removeFetched();
    }
    const uploads = await uploadAll(deployment, plan, download, sending, willWait(options));
    if (willWait(options)) await awaitResults(watched, uploads, download, options.timeout);
    return uploads;
  });
  // The summary in the folder is to cover the whole batch, as the one in the bucket does.
  if (add && out !== undefined)
    await download.fetch(
      await watch(deployment, batch),
      entries.filter(({ key }) => !own.has(key)),
    );

  const unread = listed.filter(({ readError }) => readError).length;
  if (unread > 0 && !local) {
    printNote(
      `${counted(unread, 'file')} could not be read. Once that is put right, submit again with --batch ${batch}.`,
    );
  }
  if (tally.count('no-report') === 0) finish();
  const sent = stored.reduce((sum, upload) => sum + (upload.isStored ? 0 : (upload.packed?.files.length ?? 1)), 0);
  return { tally, batch, results: `s3://${deployment.resultsBucket}/${folder}`, sent };
}

function notePlan(
  { enqueue }: Deployment,
  plan: Plan,
  entries: readonly Entry[],
  sending: Sending,
  { local }: SubmitOptions,
): void {
  const { batch, earlier, packable } = plan;
  if (packable >= WORTH_PACKING) {
    printNote(`With --pack, these ${counted(packable, 'small model')} would be solved much faster, and cost far less.`);
  }
  if (earlier)
    printNote(`The batch ${batch} held ${censusOf(earlier.entries)}, and now holds ${censusOf(entries).total}.`);
  if (earlier?.wasCancelled) {
    printNote(
      `It was cancelled. ${enqueue ? 'Its other models are queued again.' : `To solve its other models too, run "simplex-batch retry ${batch}".`}`,
    );
  }
  const already = sending.stored > 0 ? `, ${sending.stored} of them uploaded already` : '';
  if (!local) printNote(`Batch ${batch}: ${sending.inputs}${already}.`);
  const unreported = plan.uploads.filter((upload) => upload.unreported && !upload.isUnlisted);
  if (unreported.length === 0) return;
  const remedy = enqueue ? ': queued again.' : '. To have lost jobs queued again, add --queue-url.';
  printNote(`${new Census(unreported)} of an earlier run had no report yet${remedy}`);
}

function censusOf(entries: readonly Entry[]): Census {
  return new Census(entries.map((entry) => (entry.without ? { ...entry, members: rowsOfEntry(entry) } : entry)));
}

/** Returns those that have a row and are now in the bucket. */
async function uploadAll(
  deployment: Deployment,
  plan: Plan,
  download: Download,
  sending: Sending,
  isAwaited: boolean,
): Promise<Upload[]> {
  const stored: Upload[] = [];
  function note(upload: Upload, fault?: string): void {
    const { key, name, readError, packError, isStored } = upload;
    if (readError) download.addReports(upload, unreadableReports(upload, readError));
    else if (fault) download.addLacking(upload, { status: 'no-report', detail: `the upload failed: ${fault}` });
    if (readError || fault) return;
    stored.push(upload);
    if (!isStored) sending.stored += countRows([upload]);
    if (isAwaited) return;
    download.addLacking(upload, {
      status: isStored ? 'unchanged' : 'uploaded',
      detail: `s3://${deployment.inputBucket}/${key}`,
    });
    // A table's model may be in the bucket, although it is not on this machine.
    if (packError instanceof InputError && packError.code !== 'missing-model') {
      printNote(`warning: The pipeline will refuse ${name}: ${errorText(packError)}`);
    }
  }
  await withProgress('Uploading', plan.uploads.length, (tick) =>
    sendBatch(deployment, plan, (upload, fault) => {
      if (!upload.isUnlisted) note(upload, fault);
      tick();
      return outputWritten();
    }),
  );
  return stored;
}
