// One invocation of the heavy function, or hop, on one model: a file or a member of a pack.
//
// If its time runs out, it saves a checkpoint and sends its own queue one message to continue. Duplicates of a message
// share the checkpoint, and of two that run at once only the first to save goes on. The report's seconds and
// iterations, and the user's time limit, count all hops; a trace shows only the last.
//
// The search of an integer model cannot be saved. It gets what is left of one hop, and then reports its best plan.
import { MAX_HOPS, MAX_HOPS_WITH_TIME_LIMIT } from '../../contract/settings.js';
import type { SearchLimits } from '../../integer/search.js';
import {
  type CheckpointOwner,
  checkpointKey,
  loadCheckpoint,
  type SolveProgress,
  saveCheckpoint,
} from '../../results/checkpoint.js';
import type { Upload } from '../../results/upload.js';
import type { Dependencies } from './dependencies.js';
import type { HeavyReason } from './heavy-queue.js';
import type { Run } from './job-reports.js';
import type { Delivery } from './queue-handler.js';

/** The part of an invocation that is kept for checking the verdict and writing the reports: 90 s of 900. */
const RESERVE_FRACTION = 0.1;
/** Even an invocation with a short timeout needs this long for its requests. */
const MIN_RESERVE_SECONDS = 1;

/** The fraction of the invocation between a search's looks for a cancellation: 10 s of 900. */
const WATCH_FRACTION = 1 / 90;

interface HeavyModel<Reports> {
  /** The model, or its pack. */
  readonly input: Upload;
  /** The name of its checkpoint. */
  readonly checkpoint: string;
  solve(timeLimit: number, search: SearchLimits, start?: SolveProgress): Promise<Run<Reports>>;
  reportsOnFault(error: unknown): Reports;
  sendNextHop(): Promise<void>;
}

interface Hop {
  /** Returns `undefined` if the solve goes on in another hop, or was cancelled. */
  solve<Reports>(model: HeavyModel<Reports>): Promise<Reports | undefined>;
  /** In seconds: how long a solve that begins now may take. */
  timeLeft(): number;
  /** From `solve` until `end`, it is aborted when the input is cancelled. */
  readonly cancellation: AbortSignal;
  end(): void;
  /** Call it once the reports are stored. */
  removeCheckpoint(): Promise<void>;
}

export function beginHop(
  { checkpoints, isCancelled, logger, measure }: Dependencies,
  { key, hop, reason }: { readonly key: string; readonly hop: number; readonly reason?: HeavyReason },
  delivery: Delivery,
): Hop {
  const { messageId, memoryBytes } = delivery;
  const logFields = { messageId, key, hop };
  const cancelling = new AbortController();
  const { signal } = cancelling;
  let watch: NodeJS.Timeout | undefined;
  let usedCheckpoint: CheckpointOwner | undefined;

  const reserve = Math.max(delivery.totalSeconds * RESERVE_FRACTION, MIN_RESERVE_SECONDS);
  const timeLeft = (): number => Math.max(0, delivery.secondsLeft() - reserve);

  /** The timer runs only beside a search, since any other solve blocks the thread. A failed look is made up by the next. */
  function watchForCancellation(input: Upload): void {
    const look = async (): Promise<unknown> => (await isCancelled(key, input).catch(() => false)) && cancelling.abort();
    clearInterval(watch);
    watch = setInterval(look, 1000 * delivery.totalSeconds * WATCH_FRACTION);
  }

  async function solveFrom<Reports>(model: HeavyModel<Reports>, start?: SolveProgress): Promise<Run<Reports>> {
    try {
      return await model.solve(timeLeft(), { signal, memoryBytes }, start);
    } catch (error) {
      logger.warn('The solver stopped on a fault', { ...logFields, error });
      // A saved basis may not fit the model if another release wrote it, so try once more without it. If there was no
      // basis, another try would fail in the same way.
      return start ? solveFrom(model) : { reports: model.reportsOnFault(error), seconds: 0 };
    }
  }

  async function continueInNextHop(
    model: HeavyModel<unknown>,
    owner: CheckpointOwner,
    progress: SolveProgress,
    etag?: string,
  ): Promise<undefined> {
    if (!(await saveCheckpoint(checkpoints, owner, progress, { etag, savedBy: messageId }))) {
      // A duplicate of this message saved its checkpoint first. The duplicate stays in the queue until it has sent the
      // next hop's message, so this invocation can stop without losing the job.
      const { savedBy } = await loadCheckpoint(checkpoints, owner);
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
    cancellation: signal,
    end: () => clearInterval(watch),

    async solve(model) {
      const { input } = model;
      const owner = { key: model.checkpoint, upload: input.id };
      const { etag, progress } = await loadCheckpoint(checkpoints, owner);
      if (!progress && (etag || hop > 1)) logger.warn('No usable checkpoint; starting afresh', logFields);
      logger.info('Solving', {
        ...logFields,
        reason,
        bytes: (input.model ?? input).size,
        iterations: progress?.iterationsUsed,
      });
      watchForCancellation(input);
      const { reports, seconds, unfinished, hasTimeLimit } = await solveFrom(model, progress);
      measure('solveSeconds', seconds);
      if (signal.aborted) return void logger.info('Cancelled', logFields);
      const mostHops = hasTimeLimit ? MAX_HOPS_WITH_TIME_LIMIT : MAX_HOPS;
      if (unfinished && hop < mostHops) return continueInNextHop(model, owner, unfinished, etag);
      if (etag) usedCheckpoint = owner;
      return reports;
    },

    async removeCheckpoint() {
      if (!usedCheckpoint) return;
      await checkpoints
        .remove(checkpointKey(usedCheckpoint))
        .catch((error: unknown) => logger.warn('The checkpoint is left to expire', { ...logFields, error }));
    },
  };
}
