// How the solver function works through the members of a part.
//
// Each member gets the time that a file gets, so that its reports are the same. The job stops at a member that needs
// more, which goes on in the heavy lane, or once it has used that time in all. A chain of scenarios is cheap to stop only
// where it begins anew, so it may use as much of the invocation as is left. A job that crashes is split without being
// solved, until the member that crashes it is alone.
import { solvePart } from '../../../pack/solve.js';
import { advanceNow } from '../../batch/advance.js';
import { watchForCrashes } from '../crashes.js';
import type { Dependencies } from '../dependencies.js';
import type { HeavyReason } from '../heavy-queue.js';
import { attemptFrom } from '../job-reports.js';
import type { Delivery } from '../queue-handler.js';
import { OutOfTime, type SolverTurn } from '../solver-turn.js';
import { type FoundPart, finishPart } from './finish-part.js';
import { type PartJob, sendParts } from './part-job.js';
import { PartReports } from './part-reports.js';

/** A turn begins no member after this long, so that the other jobs of the invocation get their responses. */
const TURN_MS = 200;

export async function solveSmallPart(
  dependencies: Dependencies,
  job: PartJob,
  delivery: Delivery,
  { timeLimit, maxCrashes, takeTurn }: SolverTurn,
): Promise<void> {
  const { logger, measure } = dependencies;
  const { key, first, replay } = job;

  /** A job with one member has nothing to split off, and a chain must not be split, so they move as they are. */
  async function orMoveToHeavy(made: PartReports, reason: HeavyReason): Promise<PartReports | undefined> {
    if (made.lines.length > 0 || (job.count > 1 && replay === undefined)) return made;
    await sendParts(dependencies, [{ ...job, hop: 1, reason }]);
    logger.info('Moved to the heavy queue', { messageId: delivery.messageId, key, first, reason });
    return void measure('movedToHeavy');
  }

  async function solveMembers({ load }: FoundPart): Promise<PartReports | undefined> {
    const { pack, members } = await load();
    const search = { memoryBytes: delivery.memoryBytes };
    const solving = solvePart(pack, members, { first, replay, search, attempt: () => attemptFrom(timeLimit) });
    const made = new PartReports(job, replay);
    let usedMs = 0;

    async function solveForATurn(): Promise<void> {
      const began = Date.now();
      do await made.takeNext(solving, logger);
      while (made.canTakeMore() && Date.now() - began < TURN_MS);
      usedMs += Date.now() - began;
    }

    try {
      while (made.canTakeMore() && (made.replay || usedMs < timeLimit * 1000)) await takeTurn(solveForATurn);
    } catch (error) {
      if (!(error instanceof OutOfTime) || made.lines.length === 0) throw error;
    } finally {
      await solving.return(undefined);
    }
    measure('solveSeconds', made.solveSeconds);
    const kept = await orMoveToHeavy(made, 'slow');
    if (kept?.isNextSlow) measure('movedToHeavy');
    return kept;
  }

  let isFinished = false;
  async function passOn(jobs: readonly PartJob[]): Promise<void> {
    isFinished = jobs.length === 0;
    await sendParts(dependencies, jobs);
  }

  await watchForCrashes(dependencies, delivery, {
    key,
    maxCrashes,
    attempt: () => finishPart(dependencies, job, delivery, { reportsFor: solveMembers, passOn }),
    afterCrashes: () =>
      finishPart(dependencies, job, delivery, { reportsFor: () => orMoveToHeavy(new PartReports(job), 'crashed') }),
  });
  if (isFinished && job.advancesBatch) await advanceNow(dependencies, key);
}
