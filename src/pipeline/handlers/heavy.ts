// The heavy function solves the models that are large or slow, or that may have crashed the solver function, and it
// cuts large packs into parts. Each invocation takes one job, and a long solve takes several: see hop.ts.

import { isRead, type ObjectHead } from '../../aws/object-store.js';
import { SMALL_JOB_BYTES } from '../../contract/settings.js';
import { LIMITS } from '../../formats/limits.js';
import { isPackKey } from '../../pack/names.js';
import type { JobReports } from '../../results/reconcile.js';
import { identify, isOverwritten } from '../../results/upload-identity.js';
import { watchForCrashes } from './crashes.js';
import { type Dependencies, functionDependencies } from './dependencies.js';
import { finishJob } from './finish-job.js';
import { giveUp } from './give-up.js';
import { type HeavyJob, heavyMessage, readHeavyMessage, whyInHeavyLane } from './heavy-queue.js';
import { beginHop } from './hop.js';
import {
  deletedInputReports,
  internalErrorReports,
  jobOfUpload,
  oversizedReports,
  solveUpload,
} from './job-reports.js';
import { endCrashingPart, solveHeavyPart } from './packs/heavy-part.js';
import { openPack } from './packs/open-pack.js';
import { isPartJob, type PartJob, readPartMessage } from './packs/part-job.js';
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
          isPartJob(job) ? solveHeavyPart(dependencies, job, delivery) : runUpload(dependencies, job, delivery),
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

async function runUpload(dependencies: Dependencies, job: HeavyJob, delivery: Delivery): Promise<void> {
  const { heavyQueue, isCancelled, logger } = dependencies;
  const { key } = job;
  const logFields = { messageId: delivery.messageId, key, hop: job.hop };
  const redelivered = job.redelivered || delivery.count > 1;
  const hop = beginHop(dependencies, job, delivery);

  async function reportsFor(input: ObjectHead | undefined): Promise<JobReports | undefined> {
    if (isPackKey(key)) return openPack(dependencies, job, input, delivery);
    if (!input) return deletedInputReports(key);
    // The later upload has a message of its own, and starts with the full number of hops.
    if (job.upload && isOverwritten(job, input)) return void logger.info('Left to a later upload', logFields);
    if (await isCancelled(key, input)) return void logger.info('Cancelled', logFields);
    if (!isRead(input)) return oversizedReports(key, input);

    const upload = identify(input);
    return hop.solve({
      owner: { key, upload },
      bytes: input.size,
      isContinued: job.hop > 1,
      solve: (timeLimit, start) => solveUpload(key, input, timeLimit, start),
      reportsOnFault: (error) => internalErrorReports(jobOfUpload(key, input), input.bytes, error),
      sendNextHop: () => heavyQueue.send(heavyMessage({ ...job, upload, hop: job.hop + 1, redelivered })),
    });
  }

  // A large pack is not downloaded whole, but read in ranges.
  const maxBytes = isPackKey(key) ? SMALL_JOB_BYTES : LIMITS.storedBytes;
  const task = { event: job, redelivered, checkReportsFirst: true, maxBytes, reportsFor };
  if (await finishJob(dependencies, task, delivery)) await hop.removeCheckpoint();
}
