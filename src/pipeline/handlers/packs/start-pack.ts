// What the upload of a pack leads to: it is cut into parts, its head and its batch are opened, and a job is sent for
// each part.
//
// A job whose file of reports is stored only passes on what it left. So doing all this again, for a redelivered event
// or for `retry`, solves just the members that have no report.
import pMap from 'p-map';
import type { ObjectStore } from '../../../aws/object-store.js';
import { SMALL_JOB_BYTES } from '../../../contract/settings.js';
import { LIMITS } from '../../../formats/limits.js';
import { InputError } from '../../../model/input-error.js';
import { isTableKey } from '../../../pack/names.js';
import { tidy } from '../../../results/commit.js';
import { isAtOrAfter, type UploadEvent } from '../../../results/notifications.js';
import { labelOfFile, listReportFiles, newReportFile, type PackLabel } from '../../../results/pack-reports.js';
import { removeParts } from '../../../results/parts.js';
import { rememberModel } from '../../../results/table-model.js';
import { isOverwritten, type Upload } from '../../../results/upload.js';
import { advanceNow } from '../../batch/advance.js';
import { registerBatch } from '../../batch/register.js';
import type { Dependencies } from '../dependencies.js';
import { announceReports } from '../finish-job.js';
import { deletedInputReports, unsolvedReports } from '../job-reports.js';
import type { Delivery } from '../queue-handler.js';
import type { SolverTurn } from '../solver-turn.js';
import { claim, lookAtPack, type PackState } from './claim.js';
import { type Cut, cutPack, digestOfPack, SMALL_PACK_PARTS } from './cut-pack.js';
import { sendParts } from './part-job.js';
import { waitForModel } from './table-reminders.js';
import { endUnreadable, failPack } from './unreadable-pack.js';

/** What the solver function gives, which leaves a pack that is not small to the heavy one. */
interface SolverLane extends Pick<SolverTurn, 'takeTurn'> {
  moveToHeavy(input: Upload): Promise<void>;
}

export async function startPack(
  dependencies: Dependencies,
  event: UploadEvent,
  delivery: Delivery,
  solverLane?: SolverLane,
): Promise<void> {
  const { inputs, results, checkpoints, isCancelled, logger } = dependencies;
  const { key } = event;
  const logFields = { messageId: delivery.messageId, key };
  // A large pack is not downloaded whole, but read in ranges.
  const state = await lookAtPack(dependencies, event, SMALL_JOB_BYTES);
  const { input, current } = state;
  // An earlier delivery may have crashed before it could take away what it wrote for a replaced upload.
  if (delivery.count > 1 && current?.ending) await tidy(results, key);
  if (!input) return failPack(dependencies, event, delivery, () => deletedInputReports(key), state);
  // A redelivered message goes on until the head names the present upload: its earlier delivery may have changed the head.
  if (isOverwritten(event, input) && (current || delivery.count === 1))
    return logger.info('Left to a later upload', logFields);
  if (current?.report && current.report.status !== 'failed') {
    return announceReports(dependencies, key, { ...current.report, isNew: false }, delivery);
  }

  await rememberModel(results, key, input.withModel);
  const cancelled = await isCancelled(key, input);
  // Besides reminders, only the messages of `retry` and `submit` have no sequencer.
  const isRetry = event.sequencer === undefined && !event.isReminder && !cancelled;
  const skipping = whyNotToOpen(state, isRetry, delivery);
  if (skipping) return logger.info(skipping, logFields);
  if (isTableKey(key) && !input.model && (await waitForModel(dependencies, event, input))) {
    return logger.info('Waiting for its model', logFields);
  }

  let cut: Cut | undefined;
  try {
    cut = await cutPack(dependencies, input, solverLane?.takeTurn);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await removeParts(checkpoints, { key, input });
    const sha256 = input.size > LIMITS.storedBytes ? undefined : await digestOfPack(inputs, input);
    return endUnreadable(dependencies, state, unsolvedReports(input, 'invalid-input', error, sha256), delivery);
  }
  if (!cut) return solverLane?.moveToHeavy(input);

  const { parts, contents } = cut;
  const { sha256, total, isRowsOnly } = contents;
  const pack = { upload: input.id, inputEtag: input.etag, uploadId: input.uploadId, sha256, total, isRowsOnly };
  if (isRetry && current) await emptyFailedFiles(results, key, pack);
  if (isRetry || !current?.contents) {
    const run = await claim(dependencies, state, { ...contents, lacksPlans: current?.contents?.lacksPlans });
    if (!run) return logger.info('Left to a later upload', logFields);
  }
  await registerBatch(checkpoints, key);
  if (cancelled) {
    await advanceNow(dependencies, key);
    return logger.info('Cancelled', logFields);
  }

  const advancesBatch = parts.length <= SMALL_PACK_PARTS && !parts.some(({ reason }) => reason);
  const jobs = parts.map((part) => ({
    key,
    pack,
    advancesBatch,
    isNew: !state.current && delivery.count === 1,
    part: part.first,
    ...part,
    hop: 1,
  }));
  await sendParts(dependencies, jobs);
  logger.info('Cut into parts', { ...logFields, members: total, parts: parts.length });
}

function whyNotToOpen({ event, input, current }: PackState, isRetry: boolean, { count }: Delivery): string | undefined {
  if (!current?.contents) return undefined;
  const { ending } = current;
  if (ending)
    return !isRetry || (ending.outcome === 'complete' && !ending.counts?.failed) ? 'Already reported' : undefined;
  // The message that opened the pack stays in the queue until all parts are sent, so a duplicate has nothing to do. A
  // table whose model is deleted is the exception: its parts were dropped if another model held that key meanwhile.
  const isDuplicate = event.isReminder ? !input?.model?.isDeleted : isAtOrAfter(current.sequencer, event);
  return isDuplicate && count === 1 ? 'Under way' : undefined;
}

/** Empties the file of each job that was given up. The job then runs again, and takes the file over. */
async function emptyFailedFiles(results: ObjectStore, key: string, pack: PackLabel): Promise<void> {
  async function emptyIfFailed(file: { readonly key: string }): Promise<void> {
    const head = await results.head(file.key);
    const label = labelOfFile(head);
    if (!label || label.counts.failed !== label.given) return;
    await results.replace(file.key, head?.etag, newReportFile([], { ...label, counts: {}, isEmptied: true }));
  }
  await pMap(listReportFiles(results, key, pack), emptyIfFailed, { concurrency: 10 });
}
