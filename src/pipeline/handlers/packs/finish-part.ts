// Every function ends its jobs on a pack's members here, as it ends those on files in finish-job.ts.
//
// A job's whole outcome is one file of reports, which is written only if there is none. Of two deliveries that got
// through different numbers of members, one file therefore stands, and both go on from that one. So each member is in
// exactly one file, whatever crashes or is delivered twice.

import type { ObjectHead } from '../../../aws/object-store.js';
import { memberJob, type PackJob } from '../../../pack/member.js';
import {
  countReports,
  type FileLabel,
  labelOfFile,
  newReportFile,
  reportFileKey,
} from '../../../results/pack-reports.js';
import { identify } from '../../../results/upload-identity.js';
import { loadPart, type StoredMember } from '../../batch/parts.js';
import type { Dependencies } from '../dependencies.js';
import { measureReports } from '../finish-job.js';
import { givenUpMessage } from '../give-up.js';
import { deadLetterReports, jobOfUpload } from '../job-reports.js';
import type { Delivery } from '../queue-handler.js';
import { type PartJob, remainingJobs, sendParts } from './part-job.js';
import { PartReports } from './part-reports.js';

interface PartTask {
  /**
   * It must report on the member of a job that has only one, or else leave the job to another message, which must
   * already be in a queue, and return `undefined`.
   */
  reportsFor(pack: PackJob, members: readonly StoredMember[], input: ObjectHead): Promise<PartReports | undefined>;
  /** Default: send them to the queues. */
  passOn?(jobs: readonly PartJob[]): Promise<void>;
}

/** Returns whether the job's file is now stored. */
export async function finishPart(
  dependencies: Dependencies,
  job: PartJob,
  { messageId }: Delivery,
  { reportsFor, passOn = (jobs) => sendParts(dependencies, jobs) }: PartTask,
): Promise<boolean> {
  const { inputs, results, checkpoints, isCancelled, logger, measure } = dependencies;
  const { key, part, first, count } = job;
  const { upload } = job.pack;
  const fileKey = reportFileKey(key, job.pack, first);
  const logFields = { messageId, key, first, count };

  /** A later upload may have cleared the folder before this job's file arrived, so the job takes its file away. */
  async function currentInput(): Promise<ObjectHead | undefined> {
    const input = await inputs.head(key);
    if (identify(input) === upload) return input;
    if (input) await results.remove(fileKey);
    return void logger.info(input ? 'Left to a later upload' : 'The pack was deleted', logFields);
  }
  const outcomeIn = (file: ObjectHead | undefined): FileLabel | undefined => {
    const label = labelOfFile(file);
    return label && (count > 1 || countReports(label.counts) > 0) ? label : undefined;
  };

  const [seen, input] = await Promise.all([results.head(fileKey), currentInput()]);
  if (!input) return false;
  let label = outcomeIn(seen);
  if (!label) {
    if (await isCancelled(key, input)) {
      logger.info('Cancelled', logFields);
      return false;
    }
    const members = (await loadPart(checkpoints, { key, upload }, part))?.slice(first - part, first - part + count);
    if (!members) return lostPart(dependencies, job, fileKey);
    const made = await reportsFor(jobOfUpload(key, input), members, input);
    if (!made) return false;

    label = { ...job.pack, counts: made.counts, given: count, isNextSlow: made.isNextSlow };
    if (await results.replace(fileKey, seen?.etag, newReportFile(made.lines, label))) {
      logger.info('Reported', { ...logFields, counts: made.counts });
      measureReports(measure, made.counts);
    } else label = outcomeIn(await results.head(fileKey));
    if (!(await currentInput())) return false;
    if (!label) throw new Error(`${fileKey} changed while it was written`);
  }
  await passOn(remainingJobs(job, label));
  return true;
}

/** The parts are deleted when the pack is done, which a duplicate of this job may have just brought about. */
async function lostPart({ results, logger }: Dependencies, { key, part }: PartJob, fileKey: string): Promise<false> {
  if (!(await results.head(fileKey)))
    logger.error('A part is lost; "simplex-batch retry" cuts it again', { key, part });
  return false;
}

/** Reports the job's members as `failed`, without reading them. `cause` says why, in sentences for the reports. */
export async function giveUpPart(
  dependencies: Dependencies,
  job: PartJob,
  cause: string,
  delivery: Delivery,
): Promise<void> {
  const message = givenUpMessage(cause, 'Its pack', delivery);
  await finishPart(dependencies, job, delivery, {
    reportsFor: async (pack, members) =>
      members.reduce(
        (made, member) => made.add(member, deadLetterReports(memberJob(pack, member), message)),
        new PartReports(job),
      ),
    async passOn(jobs) {
      for (const remaining of jobs) await giveUpPart(dependencies, remaining, cause, delivery);
    },
  });
}
