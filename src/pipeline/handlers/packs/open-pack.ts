// What the upload of a pack leads to: it is cut into parts, its batch is opened, and a job is sent for each part.
//
// A job whose file of reports is stored only passes on what it left. So doing all this again, for a duplicate event or
// for `retry`, solves just the members that have no report.
import pMap from 'p-map';
import type { ObjectHead, ObjectStore } from '../../../aws/object-store.js';
import { folderOfBatch, summaryKeysIn } from '../../../contract/batch-layout.js';
import { DEADLINE_HOURS } from '../../../contract/batch-limits.js';
import { METADATA } from '../../../contract/settings.js';
import { parseFlags, splitWords } from '../../../formats/flags.js';
import { LIMITS } from '../../../formats/limits.js';
import { InputError } from '../../../model/input-error.js';
import { isTableKey } from '../../../pack/names.js';
import { type Selection, selectsAny } from '../../../report/summary/decisions.js';
import type { UploadEvent } from '../../../results/notifications.js';
import { hasRoomForResults, labelOfFile, listReportFiles, newReportFile } from '../../../results/pack-reports.js';
import { removeEarlierResults } from '../../../results/pack-results.js';
import type { JobReports } from '../../../results/reconcile.js';
import { coversEvent, storedSummary } from '../../../results/stored-summary.js';
import { rememberModel } from '../../../results/table-model.js';
import { identify, isOverwritten } from '../../../results/upload-identity.js';
import { advanceNow } from '../../batch/advance.js';
import { loadPlan, removeParts, savePlan } from '../../batch/parts.js';
import { forgetBatch, registerBatch } from '../../batch/register.js';
import type { Dependencies } from '../dependencies.js';
import { deletedInputReports, invalidPackReports } from '../job-reports.js';
import type { Delivery } from '../queue-handler.js';
import type { SolverTurn } from '../solver-turn.js';
import { type Cut, cutPack, digestOfPack, SMALL_PACK_PARTS } from './cut-pack.js';
import { sendParts } from './part-job.js';
import { waitForModel } from './table-reminders.js';

/** What the solver function gives, which leaves a pack that is not small to the heavy one. */
interface SolverLane extends Pick<SolverTurn, 'takeTurn'> {
  moveToHeavy(): Promise<undefined>;
}

const KEY_TOO_LONG = {
  code: 'key-too-long',
  message: "The pack's key leaves no room for the keys of its results. Upload it under a shorter one.",
};

/** Returns reports only for a pack that cannot be read. */
export async function openPack(
  dependencies: Dependencies,
  event: UploadEvent,
  input: ObjectHead | undefined,
  delivery: Delivery,
  solverLane?: SolverLane,
): Promise<JobReports | undefined> {
  const { inputs, results, checkpoints, isCancelled, logger } = dependencies;
  const { key } = event;
  const logFields = { messageId: delivery.messageId, key };
  const summary = await storedSummary(results, key);
  const isSummarised = coversEvent(summary, event, input);
  if (!input) return isSummarised ? undefined : deletedInputReports(key);
  if (isOverwritten(event, input)) return void logger.info('Left to a later upload', logFields);
  if (!hasRoomForResults(key)) return invalidPackReports(key, input, KEY_TOO_LONG);

  const upload = identify(input);
  await rememberModel(results, key, input);
  const cancelled = await isCancelled(key, input);
  // Besides reminders, only the messages of `retry` and `submit` have no sequencer.
  const isRetry = event.sequencer === undefined && !event.isReminder && !cancelled;
  const isFlawless = summary?.outcome === 'complete' && !summary.counts?.failed;
  if (isSummarised && (isFlawless || !isRetry)) return void logger.info('Already reported', logFields);
  if (isTableKey(key) && !input.model && (await waitForModel(dependencies, event, input))) {
    return void logger.info('Waiting for its model', logFields);
  }
  // Whoever stored the plan has a message of its own, unless it is this one on a further delivery. But the jobs of a
  // deleted model may have been dropped, while the key held another that is gone too.
  const mayBeUnderWay = event.isReminder && delivery.count === 1 && !input.model?.isDeleted;
  if (mayBeUnderWay && (await loadPlan(checkpoints, { key, upload }))) return void logger.info('Under way', logFields);

  let cut: Cut | undefined;
  try {
    cut = await cutPack(dependencies, key, input, solverLane?.takeTurn);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await removeParts(checkpoints, { key, upload });
    await removeEarlierResults(dependencies, key, upload, 'own reports');
    const sha256 = input.size > LIMITS.storedBytes ? undefined : await digestOfPack(inputs, key, input);
    return invalidPackReports(key, input, error, sha256);
  }
  if (!cut) return solverLane?.moveToHeavy();

  const { parts, skipped, isRowsOnly } = cut;
  const pack = {
    upload,
    inputEtag: input.etag,
    uploadId: input.metadata[METADATA.uploadId],
    sha256: await digestOfPack(inputs, key, input),
    total: parts.reduce((sum, { count }) => sum + count, 0),
    modelEtag: input.model?.etag,
    isRowsOnly,
  };
  const deadline = Date.now() + DEADLINE_HOURS.latest * 3_600_000;
  const plan = { ...pack, parts: parts.map(({ first }) => first), deadline, selection: selectionOf(input), skipped };
  await savePlan(checkpoints, { key, upload }, plan);
  await removeEarlierResults(dependencies, key, upload, 'summary');
  if (isRetry) await emptyFailedFiles(results, key, upload);
  if (isSummarised) await results.remove(summaryKeysIn(folderOfBatch(key)).html);
  await forgetBatch(checkpoints, key, isSummarised);
  await registerBatch(checkpoints, key);
  // From its first step on, the batch ends with a summary even if the pack is deleted. A pack that was deleted before
  // then gets its report from the next delivery of this message.
  await advanceNow(dependencies, key, 1);
  if (!(await inputs.head(key))) throw new Error(`${key} was deleted while it was read`);
  if (cancelled) return void logger.info('Cancelled', logFields);

  const advancesBatch = parts.length <= SMALL_PACK_PARTS && !parts.some(({ reason }) => reason);
  const jobs = parts.map((part) => ({ key, pack, advancesBatch, part: part.first, ...part, hop: 1 }));
  await sendParts(dependencies, jobs);
  return void logger.info('Cut into parts', { ...logFields, members: pack.total, parts: parts.length });
}

function selectionOf({ metadata }: ObjectHead): Selection | undefined {
  try {
    const { values, duals } = parseFlags(splitWords(metadata[METADATA.options] ?? ''));
    return selectsAny({ values, duals }) ? { values, duals } : undefined;
  } catch (error) {
    // Each member's report says what is wrong with the options.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Empties the file of each job that was given up. The job then counts as one that finished nothing, and runs again. */
async function emptyFailedFiles(results: ObjectStore, key: string, upload: string): Promise<void> {
  async function emptyIfFailed(file: { readonly key: string }): Promise<void> {
    const head = await results.head(file.key);
    const label = labelOfFile(head);
    if (!label || label.counts.failed !== label.given) return;
    await results.replace(file.key, head?.etag, newReportFile([], { ...label, counts: {} }));
  }
  await pMap(listReportFiles(results, key, upload), emptyIfFailed, { concurrency: 10 });
}
