// The solver function receives every upload and every part of a pack, and solves the small and quick models.
//
// An invocation gets up to ten queue messages. It fetches their inputs together and solves them one at a time, while
// earlier jobs write their reports. A job that would delay the others, or has crashed, is passed to the heavy function.

import { IDLE_TIMEOUT_MS } from '../../aws/clients.js';
import { isRead, type ObjectHead } from '../../aws/object-store.js';
import { isManifestKey } from '../../contract/batch-layout.js';
import { SMALL_JOB_BYTES } from '../../contract/settings.js';
import { unpacksToMore } from '../../formats/compression/unpack.js';
import { LIMITS } from '../../formats/limits.js';
import { isPackKey, isTableKey } from '../../pack/names.js';
import { saveCheckpoint } from '../../results/checkpoint.js';
import { readNotification, type UploadEvent } from '../../results/notifications.js';
import type { JobReports } from '../../results/reconcile.js';
import { identify } from '../../results/upload-identity.js';
import { registerBatch } from '../batch/register.js';
import { watchForCrashes } from './crashes.js';
import { type Dependencies, functionDependencies } from './dependencies.js';
import { finishJob } from './finish-job.js';
import { type HeavyReason, heavyMessage } from './heavy-queue.js';
import { type Attempt, deletedInputReports, oversizedReports, solveUpload } from './job-reports.js';
import { openPack } from './packs/open-pack.js';
import { isPartJob, type PartJob, readPartMessage } from './packs/part-job.js';
import { solvePart } from './packs/solve-part.js';
import { TableReminders } from './packs/table-reminders.js';
import { type Delivery, type QueueHandler, queueHandler } from './queue-handler.js';
import { SolveScheduler } from './solve-scheduler.js';
import { OutOfTime, type SolverTurn, solverTurn } from './solver-turn.js';

export function createSolverHandler(dependencies: Dependencies = functionDependencies()): QueueHandler {
  const scheduler = new SolveScheduler(IDLE_TIMEOUT_MS / 1000);
  const reminders = new TableReminders(dependencies);

  function handleJob(job: UploadEvent | PartJob, delivery: Delivery): Promise<void> {
    // The parts of one pack write different files, so they may run together.
    return scheduler.runJob(isPartJob(job) ? `${job.key}/${job.first}` : job.key, async (scheduleSolve) => {
      if (isManifestKey(job.key)) return registerBatch(dependencies.checkpoints, job.key);
      const turn = solverTurn(delivery, scheduleSolve);
      if (isPartJob(job)) return solvePart(dependencies, job, delivery, turn);
      if (isTableKey(job.key)) await reminders.markModelOf(job.key);
      else if (!isPackKey(job.key)) await reminders.remindTablesOf(job.key);
      return runUpload(dependencies, job, delivery, turn);
    });
  }

  // Each message has one input in memory at a time, so an invocation holds at most ten times SMALL_JOB_BYTES.
  const handler = queueHandler<UploadEvent | PartJob>(
    dependencies,
    ({ body }) => {
      const part = readPartMessage(body);
      return part ? [part] : readNotification(body, dependencies);
    },
    handleJob,
    'concurrent',
  );
  return (event, context) => {
    reminders.beginInvocation();
    return handler(event, context);
  };
}

async function runUpload(
  dependencies: Dependencies,
  event: UploadEvent,
  delivery: Delivery,
  { timeLimit, maxCrashes, takeTurn }: SolverTurn,
): Promise<void> {
  const { checkpoints, heavyQueue, isCancelled, logger, measure } = dependencies;
  const { key } = event;
  const { messageId } = delivery;
  const redelivered = delivery.count > 1;

  async function moveToHeavy(reason: HeavyReason, input?: ObjectHead): Promise<undefined> {
    await heavyQueue.send(heavyMessage({ ...event, upload: input && identify(input), reason, hop: 1, redelivered }));
    logger.info('Moved to the heavy queue', { messageId, key, reason });
    measure('movedToHeavy');
  }

  function reportsForPack(input: ObjectHead | undefined): Promise<JobReports | undefined> {
    return openPack(dependencies, event, input, delivery, { takeTurn, moveToHeavy: () => moveToHeavy('large', input) });
  }

  async function reportsForModel(input: ObjectHead | undefined): Promise<JobReports | undefined> {
    if (!input) return deletedInputReports(key);
    if (await isCancelled(key, input)) return void logger.info('Cancelled', { messageId, key });
    if (input.size > LIMITS.storedBytes) return oversizedReports(key, input);
    if (!isRead(input) || unpacksToMore(input.bytes, SMALL_JOB_BYTES)) return moveToHeavy('large', input);
    let attempt: Attempt;
    try {
      attempt = await takeTurn(() => solveUpload(key, input, timeLimit));
    } catch (error) {
      if (error instanceof OutOfTime) throw error;
      // The solver may have run out of memory, and the heavy function has more.
      logger.warn('The solver stopped on a fault', { messageId, key, error });
      return moveToHeavy('fault', input);
    }
    measure('solveSeconds', attempt.seconds);
    if (!attempt.unfinished) return attempt.reports;
    // This write does not replace an existing checkpoint, with which the heavy function may have got further.
    await saveCheckpoint(checkpoints, { key, upload: identify(input) }, attempt.unfinished, { savedBy: messageId });
    return moveToHeavy('slow', input);
  }

  const reportsFor = isPackKey(key) ? reportsForPack : reportsForModel;
  // A redelivered job often has its reports, and lacks only its event.
  const task = { event, redelivered, checkReportsFirst: redelivered, maxBytes: SMALL_JOB_BYTES, reportsFor };
  await watchForCrashes(dependencies, delivery, {
    key,
    maxCrashes,
    attempt: () => finishJob(dependencies, task, delivery),
    afterCrashes: () => moveToHeavy('crashed'),
  });
}
