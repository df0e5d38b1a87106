// How the solver function works through the members of a part.
//
// Each member gets the time that a file gets, so that its reports are the same. The job stops at a member that needs
// more, which goes on alone in the heavy lane, or once it has used that time in all. A job that crashes is split
// without being solved, until the member that crashes it is alone.

import type { ObjectHead } from '../../../aws/object-store.js';
import type { PackJob } from '../../../pack/member.js';
import { advanceNow } from '../../batch/advance.js';
import { type StoredMember, withBytes } from '../../batch/parts.js';
import { watchForCrashes } from '../crashes.js';
import type { Dependencies } from '../dependencies.js';
import type { HeavyReason } from '../heavy-queue.js';
import type { Delivery } from '../queue-handler.js';
import { OutOfTime, type SolverTurn } from '../solver-turn.js';
import { finishPart } from './finish-part.js';
import { memberSourceOf } from './member-source.js';
import { type PartJob, sendParts } from './part-job.js';
import { PartReports } from './part-reports.js';

/** A turn begins no member after this long, so that the other jobs of the invocation get their responses. */
const TURN_MS = 200;

export async function solvePart(
  dependencies: Dependencies,
  job: PartJob,
  delivery: Delivery,
  { timeLimit, maxCrashes, takeTurn }: SolverTurn,
): Promise<void> {
  const { checkpoints, logger, measure } = dependencies;
  const { key, first } = job;

  /** A job with one member has nothing to split off, so it moves to the heavy lane as it is. */
  async function orMoveToHeavy(made: PartReports, reason: HeavyReason): Promise<PartReports | undefined> {
    if (job.count > 1 || made.lines.length > 0) return made;
    await sendParts(dependencies, [{ ...job, hop: job.hop + 1, reason }]);
    logger.info('Moved to the heavy queue', { messageId: delivery.messageId, key, first, reason });
    return void measure('movedToHeavy');
  }

  async function solveMembers(
    pack: PackJob,
    stored: readonly StoredMember[],
    input: ObjectHead,
  ): Promise<PartReports | undefined> {
    const solve = await memberSourceOf(key).solver(checkpoints, key, input);
    const members = await withBytes(checkpoints, { key, ...job.pack }, job.part, stored);
    const made = new PartReports(job);
    let usedMs = 0;

    function solveForATurn(): void {
      const began = Date.now();
      do made.solveNext(pack, members, solve, timeLimit, logger);
      while (made.canTakeMore() && Date.now() - began < TURN_MS);
      usedMs += Date.now() - began;
    }

    try {
      while (made.canTakeMore() && usedMs < timeLimit * 1000) await takeTurn(solveForATurn);
    } catch (error) {
      if (!(error instanceof OutOfTime) || made.lines.length === 0) throw error;
    }
    measure('solveSeconds', made.solveSeconds);
    if (made.isNextSlow && job.count > 1) measure('movedToHeavy');
    return orMoveToHeavy(made, 'slow');
  }

  let isStored = false;
  await watchForCrashes(dependencies, delivery, {
    key,
    maxCrashes,
    async attempt() {
      isStored = await finishPart(dependencies, job, delivery, { reportsFor: solveMembers });
    },
    afterCrashes: () =>
      finishPart(dependencies, job, delivery, { reportsFor: () => orMoveToHeavy(new PartReports(job), 'crashed') }),
  });
  if (isStored && job.advancesBatch) await advanceNow(dependencies, key);
}
