// How the heavy function works on a part: one large or slow member, or rows of a table whose model is large or slow.
import type { Solved } from '../../../pack/pack.js';
import { preparedTable } from '../../../pack/prepared-table.js';
import { solvePart, unsolvedMember } from '../../../pack/solve.js';
import type { Dependencies } from '../dependencies.js';
import { beginHop } from '../hop.js';
import { attemptFrom, internalError, runOf } from '../job-reports.js';
import type { Delivery } from '../queue-handler.js';
import { type FoundPart, finishPart, giveUpPart } from './finish-part.js';
import { type PartJob, sendParts } from './part-job.js';
import { PartReports } from './part-reports.js';

/**
 * The first member may take several hops, or one whole search. The others get what is left of its last hop, and one for
 * which that is too little is the first of another job.
 */
export async function solveHeavyPart(dependencies: Dependencies, job: PartJob, delivery: Delivery): Promise<void> {
  const { logger, measure } = dependencies;
  const { key, first, replay } = job;
  const hop = beginHop(dependencies, job, delivery);
  let solving: AsyncGenerator<Solved> | undefined;

  async function reportsFor({ input, stored, load }: FoundPart): Promise<PartReports | undefined> {
    const { pack, members } = await load();
    const solved = await hop.solve<Solved>({
      input,
      checkpoint: `${key}/${first}`,
      async solve(timeLimit, search, start) {
        const attempt = (isFirst: boolean) => (isFirst ? attemptFrom(timeLimit, start) : attemptFrom(hop.timeLeft()));
        solving = solvePart(pack, members, { first, replay, search, attempt });
        const one: Solved = (await solving.next()).value;
        const { options } = pack.table ? preparedTable(pack.job, pack.table).input : (one.reports?.report.input ?? {});
        return runOf(one, one, one.row.brief, options, start);
      },
      reportsOnFault(error) {
        solving = undefined;
        return unsolvedMember(pack, stored[0], 'failed', internalError(error));
      },
      sendNextHop: () => sendParts(dependencies, [{ ...job, hop: job.hop + 1 }]),
    });
    if (!solved) return undefined;
    const made = new PartReports(job, replay).add(solved);
    while (solving && !solved.interruptedAt && made.canTakeMore() && hop.timeLeft() > 0) {
      await made.takeNext(solving, logger, hop.cancellation);
    }
    if (job.count > 1) measure('solveSeconds', made.solveSeconds);
    return made;
  }

  try {
    if (await finishPart(dependencies, job, delivery, { reportsFor })) await hop.removeCheckpoint();
  } finally {
    hop.end();
    await solving?.return(undefined);
  }
}

/** A job that keeps crashing is split without being solved, and only a member that is alone is given up. */
export async function endCrashingPart(
  dependencies: Dependencies,
  job: PartJob,
  cause: string,
  delivery: Delivery,
): Promise<void> {
  if (job.count === 1) return giveUpPart(dependencies, job, cause, delivery);
  await finishPart(dependencies, job, delivery, { reportsFor: async () => new PartReports(job) });
}
