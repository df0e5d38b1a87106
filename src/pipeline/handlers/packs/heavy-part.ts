// How the heavy function works on a part: one large or slow member, or rows of a table whose model is large or slow.
import { memberJob } from '../../../pack/member.js';
import { withBytes } from '../../batch/parts.js';
import type { Dependencies } from '../dependencies.js';
import { beginHop } from '../hop.js';
import { attemptJob, internalErrorReports } from '../job-reports.js';
import type { Delivery } from '../queue-handler.js';
import { finishPart, giveUpPart } from './finish-part.js';
import { type MemberOutput, memberSourceOf } from './member-source.js';
import { type PartJob, sendParts } from './part-job.js';
import { PartReports } from './part-reports.js';

/** The first member may take several hops. The others get what is left of its last one. */
export async function solveHeavyPart(dependencies: Dependencies, job: PartJob, delivery: Delivery): Promise<void> {
  const { checkpoints, logger, measure } = dependencies;
  const { key } = job;
  const { upload } = job.pack;
  const hop = beginHop(dependencies, job, delivery);

  const isStored = await finishPart(dependencies, job, delivery, {
    async reportsFor(pack, stored, input) {
      const members = await withBytes(checkpoints, { key, upload }, job.part, stored);
      const [first] = members;
      const bytes = 'bytes' in first ? first.bytes : new Uint8Array();
      const solve = await memberSourceOf(key).solver(checkpoints, key, input);
      const output = await hop.solve<MemberOutput>({
        // Two scenarios may have the same name.
        owner: { key: `${key}/${job.first}`, upload },
        bytes: input.model?.size ?? bytes.length,
        // A member's hops count those of its part, so their number does not tell.
        isContinued: false,
        solve: (timeLimit, start) => attemptJob(pack, (run) => solve(run, first), timeLimit, start),
        reportsOnFault: (error) => internalErrorReports(memberJob(pack, first), bytes, error),
        sendNextHop: () => sendParts(dependencies, [{ ...job, hop: job.hop + 1 }]),
      });
      if (!output) return undefined;
      const made = new PartReports(job).add(first, output);
      while (made.canTakeMore() && hop.timeLeft() > 0) made.solveNext(pack, members, solve, hop.timeLeft(), logger);
      if (job.count > 1) measure('solveSeconds', made.solveSeconds);
      return made;
    },
  });
  if (isStored) await hop.removeCheckpoint();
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
