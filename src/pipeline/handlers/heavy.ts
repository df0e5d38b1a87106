// The heavy function solves the models that are large or slow, or that may have crashed the solver function, and it
// cuts large packs into parts. Each invocation takes one job, and a long solve takes several: see hop.ts.

import { LIMITS } from '../../formats/limits.js';
import { hasHead } from '../../results/pack-head.js';
import type { JobReports } from '../../results/reconcile.js';
import { isOverwritten, type Upload } from '../../results/upload.js';
import { watchForCrashes } from './crashes.js';
import { type Dependencies, functionDependencies } from './dependencies.js';
import { finishJob } from './finish-job.js';
import { giveUp, unlessRefused } from './give-up.js';
import { type HeavyJob, heavyMessage, readHeavyMessage, whyInHeavyLane } from './heavy-queue.js';
import { beginHop } from './hop.js';
import { deletedInputReports, internalError, oversizedReports, solveUpload, unsolvedReports } from './job-reports.js';
import { endCrashingPart, solveHeavyPart } from './packs/heavy-part.js';
import { isPartJob, type PartJob, readPartMessage } from './packs/part-job.js';
import { startPack } from './packs/start-pack.js';
import { type Delivery, type QueueHandler, queueHandler } from './queue-handler.js';

/** Each crash costs a little more than the function's timeout, so these take about 47 minutes. */
const MAX_CRASHES = 3;

export function createHeavyHandler(dependencies: Dependencies = functionDependencies()): QueueHandler {
  return queueHandler<HeavyJob | PartJob>(
    dependencies,
    ({ body }) => {
      const job = readHeavyMessage(body) ?? readPartMessage(body);
      // Fail the message instead of skipping it: during a deployment, its next delivery may reach a release that can
      // read it.
      if (!job) throw new Error('The message is damaged, or of a version that this function cannot read');
      return [job];
    },
    (job, delivery) =>
      watchForCrashes(dependencies, delivery, {
        key: job.key,
        maxCrashes: MAX_CRASHES,
        attempt: () =>
          isPartJob(job)
            ? solveHeavyPart(dependencies, job, delivery)
            : unlessRefused(dependencies, job, delivery, () =>
                (hasHead(job.key) ? startPack : solveModel)(dependencies, job, delivery),
              ),
        afterCrashes: () =>
          isPartJob(job)
            ? endCrashingPart(dependencies, job, explainCrashes(job), delivery)
            : giveUp(dependencies, job, explainCrashes(job), delivery),
      }),
  );
}

function explainCrashes(job: HeavyJob | PartJob): string {
  const when = isPartJob(job) ? '' : `, in part ${job.hop} of the solve`;
  return (
    `${whyInHeavyLane(job)} That function repeatedly crashed, or ran out of memory or time${when}. ` +
    'A model that runs out of memory needs a heavy function with more, or "simplex-batch solve" on a larger machine.'
  );
}

async function solveModel(dependencies: Dependencies, job: HeavyJob, delivery: Delivery): Promise<void> {
  const { heavyQueue, isCancelled, logger } = dependencies;
  const { key } = job;
  const logFields = { messageId: delivery.messageId, key, hop: job.hop };
  const redelivered = job.redelivered || delivery.count > 1;
  const hop = beginHop(dependencies, job, delivery);

  async function reportsFor(input: Upload | undefined): Promise<JobReports | undefined> {
    if (!input) return deletedInputReports(key);
    // The later upload has a message of its own, and starts with the full number of hops.
    if (job.upload && isOverwritten(job, input)) return void logger.info('Left to a later upload', logFields);
    if (await isCancelled(key, input)) return void logger.info('Cancelled', logFields);
    const { id: upload, bytes } = input;
    if (!bytes) return oversizedReports(input);
    return hop.solve({
      input,
      checkpoint: key,
      solve: (timeLimit, search, start) => solveUpload(input, bytes, timeLimit, search, start),
      reportsOnFault: (error) => unsolvedReports(input, 'failed', internalError(error)),
      sendNextHop: () => heavyQueue.send(heavyMessage({ ...job, upload, hop: job.hop + 1, redelivered })),
    });
  }

  const task = { event: job, redelivered, checkReportsFirst: true, maxBytes: LIMITS.storedBytes, reportsFor };
  if (await finishJob(dependencies, task, delivery).finally(hop.end)) await hop.removeCheckpoint();
}
