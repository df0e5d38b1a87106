// The solver function receives every upload and every part of a pack, and solves the small and quick models.
//
// An invocation gets up to ten queue messages. It fetches their inputs together and solves them one at a time, while
// earlier jobs write their reports. A job that would delay the others, or has crashed, is passed to the heavy function.

import { IDLE_TIMEOUT_MS } from '../../aws/clients.js';
import { isManifestKey } from '../../contract/batch-layout.js';
import { SMALL_JOB_BYTES } from '../../contract/settings.js';
import { unpacksToMore } from '../../formats/compression/unpack.js';
import { LIMITS } from '../../formats/limits.js';
import { isPackKey, isTableKey } from '../../pack/names.js';
import { saveCheckpoint } from '../../results/checkpoint.js';
import { tidy } from '../../results/commit.js';
import { readNotification, type UploadEvent } from '../../results/notifications.js';
import { hasHead } from '../../results/pack-head.js';
import type { JobReports } from '../../results/reconcile.js';
import type { Upload } from '../../results/upload.js';
import { registerBatch } from '../batch/register.js';
import { watchForCrashes } from './crashes.js';
import { type Dependencies, functionDependencies } from './dependencies.js';
import { finishJob } from './finish-job.js';
import { unlessRefused } from './give-up.js';
import { type HeavyReason, heavyMessage } from './heavy-queue.js';
import { deletedInputReports, oversizedReports, type Run, solveUpload, unsolvedReports } from './job-reports.js';
import { readTidyMessage, type TidyJob } from './packs/claim.js';
import { isPartJob, type PartJob, readPartMessage, sendParts } from './packs/part-job.js';
import { solveSmallPart } from './packs/small-part.js';
import { startPack } from './packs/start-pack.js';
import { TableReminders } from './packs/table-reminders.js';
import { type Delivery, type QueueHandler, queueHandler } from './queue-handler.js';
import { SolveScheduler } from './solve-scheduler.js';
import { OutOfTime, type SolverTurn, solverTurn } from './solver-turn.js';

type Job = UploadEvent | PartJob | TidyJob;

/**
 * One part's requests can overlap another's solving. More at once would only hold more reports in memory, and leave more
 * chains half done if the time runs out.
 */
const PARTS_AT_ONCE = 2;

const KEY_TOO_LONG = {
  code: 'key-too-long',
  message: "The pack's key leaves no room for the keys of its results. Upload it under a shorter one.",
};

export function createSolverHandler(dependencies: Dependencies = functionDependencies()): QueueHandler {
  const scheduler = new SolveScheduler(IDLE_TIMEOUT_MS / 1000);
  const reminders = new TableReminders(dependencies);
  let parts = 0;

  function handleJob(job: Job, delivery: Delivery): Promise<void> {
    // Jobs with one key run in turn, so the parts share a few made-up keys. No input's key ends in a slash.
    return scheduler.runJob(isPartJob(job) ? `${parts++ % PARTS_AT_ONCE}/` : job.key, async (scheduleSolve) => {
      if ('simplexTidy' in job) return tidy(dependencies.results, job.key);
      if (isManifestKey(job.key)) return registerBatch(dependencies.checkpoints, job.key);
      // Chains may have used up the invocation. That is no fault, so the part goes back as a new message.
      if (isPartJob(job) && job.replay !== undefined && isHalfOver(delivery)) return sendParts(dependencies, [job]);
      const turn = solverTurn(delivery, scheduleSolve);
      if (isPartJob(job)) return solveSmallPart(dependencies, job, delivery, turn);
      if (isTableKey(job.key)) await reminders.markModelOf(job.key);
      else if (!isPackKey(job.key)) await reminders.remindTablesOf(job.key);
      return runUpload(dependencies, job, delivery, turn);
    });
  }

  // Each message has one input in memory at a time, so an invocation holds at most ten times SMALL_JOB_BYTES.
  const handler = queueHandler<Job>(
    dependencies,
    ({ body }) => {
      const own = readPartMessage(body) ?? readTidyMessage(body);
      return own ? [own] : readNotification(body, dependencies);
    },
    handleJob,
    'concurrent',
  );
  return (event, context) => {
    reminders.beginInvocation();
    return handler(event, context);
  };
}

/** A redelivered job must be tried, or one that crashes would lose its count of deliveries. */
function isHalfOver({ count, secondsLeft, totalSeconds }: Delivery): boolean {
  return count === 1 && secondsLeft() < totalSeconds / 2;
}

async function runUpload(
  dependencies: Dependencies,
  event: UploadEvent,
  delivery: Delivery,
  { timeLimit, maxCrashes, takeTurn }: SolverTurn,
): Promise<void> {
  const { checkpoints, heavyQueue, isCancelled, logger, measure } = dependencies;
  const { key } = event;
  const { messageId, memoryBytes } = delivery;
  const redelivered = delivery.count > 1;

  async function moveToHeavy(reason: HeavyReason, input?: Upload): Promise<undefined> {
    await heavyQueue.send(heavyMessage({ ...event, upload: input?.id, reason, hop: 1, redelivered }));
    logger.info('Moved to the heavy queue', { messageId, key, reason });
    measure('movedToHeavy');
  }

  async function reportsFor(input: Upload | undefined): Promise<JobReports | undefined> {
    if (!input) return deletedInputReports(key);
    if (isPackKey(key)) return unsolvedReports(input, 'invalid-input', KEY_TOO_LONG);
    if (await isCancelled(key, input)) return void logger.info('Cancelled', { messageId, key });
    const { size, bytes } = input;
    if (size > LIMITS.storedBytes) return oversizedReports(input);
    if (!bytes || unpacksToMore(bytes, SMALL_JOB_BYTES)) return moveToHeavy('large', input);
    let run: Run<JobReports>;
    try {
      run = await takeTurn(() => solveUpload(input, bytes, timeLimit, { memoryBytes }));
    } catch (error) {
      if (error instanceof OutOfTime) throw error;
      // The solver may have run out of memory, and the heavy function has more.
      logger.warn('The solver stopped on a fault', { messageId, key, error });
      return moveToHeavy('fault', input);
    }
    measure('solveSeconds', run.seconds);
    if (!run.unfinished && !run.searchCutShort) return run.reports;
    // This write does not replace an existing checkpoint, with which the heavy function may have got further.
    if (run.unfinished)
      await saveCheckpoint(checkpoints, { key, upload: input.id }, run.unfinished, { savedBy: messageId });
    return moveToHeavy('slow', input);
  }

  // A redelivered job often has its reports, and lacks only its event.
  const task = { event, redelivered, checkReportsFirst: redelivered, maxBytes: SMALL_JOB_BYTES, reportsFor };
  const lane = { takeTurn, moveToHeavy: (input: Upload) => moveToHeavy('large', input) };
  const run = () =>
    hasHead(key) ? startPack(dependencies, event, delivery, lane) : finishJob(dependencies, task, delivery);
  await watchForCrashes(dependencies, delivery, {
    key,
    maxCrashes,
    attempt: () => unlessRefused(dependencies, event, delivery, run),
    afterCrashes: () => moveToHeavy('crashed'),
  });
}
