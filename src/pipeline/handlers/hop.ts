// One invocation of the heavy function, or hop, on one model: a file or a member of a pack.
//
// If its time runs out, it saves a checkpoint and sends its own queue one message to continue. Duplicates of a message
// share the checkpoint, and of two that run at once only the first to save goes on. The report's seconds and
// iterations, and the user's time limit, count all hops; a trace shows only the last.
import { MAX_HOPS } from '../../contract/settings.js';
import {
  type CheckpointOwner,
  checkpointKey,
  loadCheckpoint,
  type SolveProgress,
  saveCheckpoint,
} from '../../results/checkpoint.js';
import type { Dependencies } from './dependencies.js';
import type { HeavyReason } from './heavy-queue.js';
import type { Attempt } from './job-reports.js';
import type { Delivery } from './queue-handler.js';

/** The part of an invocation that is kept for checking the verdict and writing the reports: 90 s of 900. */
const RESERVE_FRACTION = 0.1;
/** Even an invocation with a short timeout needs this long for its requests. */
const MIN_RESERVE_SECONDS = 1;

interface HeavyModel<Reports> {
  readonly owner: CheckpointOwner;
  readonly bytes: number;
  /** An earlier hop should have left a checkpoint. */
  readonly isContinued: boolean;
  solve(timeLimit: number, start?: SolveProgress): Attempt<Reports>;
  reportsOnFault(error: unknown): Reports;
  sendNextHop(): Promise<void>;
}

interface Hop {
  /** Returns `undefined` if the solve goes on in another hop. */
  solve<Reports>(model: HeavyModel<Reports>): Promise<Reports | undefined>;
  /** In seconds: how long a solve that begins now may take. */
  timeLeft(): number;
  /** Call it once the reports are stored. */
  removeCheckpoint(): Promise<void>;
}

export function beginHop(
  { checkpoints, logger, measure }: Dependencies,
  { key, hop, reason }: { readonly key: string; readonly hop: number; readonly reason?: HeavyReason },
  delivery: Delivery,
): Hop {
  const { messageId } = delivery;
  const logFields = { messageId, key, hop };
  let usedCheckpoint: CheckpointOwner | undefined;

  const reserve = Math.max(delivery.totalSeconds * RESERVE_FRACTION, MIN_RESERVE_SECONDS);
  const timeLeft = (): number => Math.max(0, delivery.secondsLeft() - reserve);

  function solveFrom<Reports>(model: HeavyModel<Reports>, start?: SolveProgress): Attempt<Reports> {
    try {
      return model.solve(timeLeft(), start);
    } catch (error) {
      logger.warn('The solver stopped on a fault', { ...logFields, error });
      // A saved basis may not fit the model if another release wrote it, so try once more without it. If there was no
      // basis, another try would fail in the same way.
      return start ? solveFrom(model) : { reports: model.reportsOnFault(error), seconds: 0 };
    }
  }

  async function continueInNextHop(
    model: HeavyModel<unknown>,
    progress: SolveProgress,
    etag?: string,
  ): Promise<undefined> {
    if (!(await saveCheckpoint(checkpoints, model.owner, progress, { etag, savedBy: messageId }))) {
      // A duplicate of this message saved its checkpoint first. The duplicate stays in the queue until it has sent the
      // next hop's message, so this invocation can stop without losing the job.
      const { savedBy } = await loadCheckpoint(checkpoints, model.owner);
      if (savedBy && savedBy !== messageId) return void logger.info('Left to a duplicate', logFields);
    }
    await model.sendNextHop();
    logger.info('To be continued', {
      ...logFields,
      iterations: progress.iterationsUsed,
      seconds: progress.secondsUsed,
    });
    measure('continuations');
  }

  return {
    timeLeft,

    async solve(model) {
      const { etag, progress } = await loadCheckpoint(checkpoints, model.owner);
      if (!progress && (etag || model.isContinued)) logger.warn('No usable checkpoint; starting afresh', logFields);
      logger.info('Solving', { ...logFields, reason, bytes: model.bytes, iterations: progress?.iterationsUsed });
      const attempt = solveFrom(model, progress);
      measure('solveSeconds', attempt.seconds);
      if (attempt.unfinished && hop < MAX_HOPS) return continueInNextHop(model, attempt.unfinished, etag);
      if (etag) usedCheckpoint = model.owner;
      return attempt.reports;
    },

    async removeCheckpoint() {
      if (!usedCheckpoint) return;
      await checkpoints
        .remove(checkpointKey(usedCheckpoint))
        .catch((error: unknown) => logger.warn('The checkpoint is left to expire', { ...logFields, error }));
    },
  };
}
