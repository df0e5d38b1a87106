// Every function ends its jobs on a pack's members here, as it ends those on files in finish-job.ts.
//
// A job's whole outcome is one file of reports, which is written only if there is none. Of two deliveries that got
// through different numbers of members, one file therefore stands, and both go on from that one. So each member is in
// exactly one file, whatever crashes or is delivered twice.
import type { ObjectHead } from '../../../aws/object-store.js';
import type { Member, Pack } from '../../../pack/pack.js';
import { unsolvedMember } from '../../../pack/solve.js';
import { type FileLabel, labelOfFile, newReportFile, reportFileKey } from '../../../results/pack-reports.js';
import { loadPart, type StoredMember, withBytes } from '../../../results/parts.js';
import { countReports } from '../../../results/stored-summary.js';
import { findUpload, jobOfUpload, type Upload } from '../../../results/upload.js';
import type { Dependencies } from '../dependencies.js';
import { measureReports } from '../finish-job.js';
import { givenUp } from '../give-up.js';
import type { Delivery } from '../queue-handler.js';
import { tidyLater } from './claim.js';
import { loadPack } from './cut-pack.js';
import { type PartJob, remainingJobs, sendParts } from './part-job.js';
import { PartReports } from './part-reports.js';

export interface FoundPart {
  readonly input: Upload;
  /** The job's members, by name alone. */
  readonly stored: readonly StoredMember[];
  /** Fetches all that solving them takes. These members begin with those to replay. */
  load(): Promise<{ readonly pack: Pack; readonly members: readonly Member[] }>;
}

interface PartTask {
  /**
   * It must report on the member of a job that has only one, or else leave the job to another message, which must
   * already be in a queue, and return `undefined`.
   */
  reportsFor(part: FoundPart): Promise<PartReports | undefined>;
  /** Default: send them to the queues. */
  passOn?(jobs: readonly PartJob[]): Promise<void>;
}

/** Returns whether the job's file is now stored. */
export async function finishPart(
  dependencies: Dependencies,
  job: PartJob,
  delivery: Delivery,
  { reportsFor, passOn = (jobs) => sendParts(dependencies, jobs) }: PartTask,
): Promise<boolean> {
  const { results, checkpoints, isCancelled, logger, measure } = dependencies;
  const { key, part, first, count, replay = 0 } = job;
  const { upload, total } = job.pack;
  const fileKey = reportFileKey(key, job.pack, first);
  const logFields = { messageId: delivery.messageId, key, first, count };

  /**
   * A later upload may have listed what to remove before this job's file arrived, so the job takes its file away. `tidy`
   * would not, until that upload has ended.
   */
  async function currentInput(hasWritten: boolean): Promise<Upload | undefined> {
    const input = await findUpload(dependencies, key);
    if (input?.id === upload) return input;
    if (input && hasWritten) {
      await results.remove(fileKey);
      await tidyLater(dependencies, key);
    }
    return void logger.info(input ? 'Left to a later upload' : 'The pack was deleted', logFields);
  }
  // An empty file is no outcome if `retry` emptied it, or if it is left for this job's one member to take over.
  const outcomeIn = (file: ObjectHead | undefined): FileLabel | undefined => {
    const label = labelOfFile(file);
    if (label?.isEmptied && label.given === count) return undefined;
    return label && (count > 1 || countReports(label.counts) > 0) ? label : undefined;
  };

  let isNew = job.isNew && delivery.count === 1;
  const [seen, input] = await Promise.all([
    isNew ? undefined : results.head(fileKey),
    currentInput(delivery.count > 1),
  ]);
  if (!input) return false;
  let label = outcomeIn(seen);
  if (!label) {
    if (await isCancelled(key, input)) {
      logger.info('Cancelled', logFields);
      return false;
    }
    const all = await loadPart(checkpoints, { key, input }, part);
    if (!all) return lostPart(dependencies, job, fileKey);
    const from = (before: number): StoredMember[] => all.slice(first - part - before, first - part + count);
    const load = async () => ({
      pack: await loadPack(checkpoints, input, total),
      members: await withBytes(checkpoints, { key, input }, part, from(replay)),
    });
    const made = await reportsFor({ input, stored: from(0), load });
    if (!made) return false;

    label = made.label;
    if (await results.replace(fileKey, seen?.etag, newReportFile(made.lines, label))) {
      logger.info('Reported', { ...logFields, counts: label.counts });
      measureReports(measure, label.counts);
    } else [label, isNew] = [outcomeIn(await results.head(fileKey)), false];
    if (!(await currentInput(true))) return false;
    if (!label) throw new Error(`${fileKey} changed while it was written`);
  }
  await passOn(remainingJobs({ ...job, isNew }, label));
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
  const error = givenUp(cause, 'Its pack', delivery);
  await finishPart(dependencies, job, delivery, {
    async reportsFor({ input, stored }) {
      const pack = { job: jobOfUpload(input) };
      const made = new PartReports(job, job.replay);
      for (const member of stored)
        made.add({ ...unsolvedMember(pack, member, 'failed', error), replay: job.replay ?? 0 });
      return made;
    },
    async passOn(jobs) {
      for (const remaining of jobs) await giveUpPart(dependencies, remaining, cause, delivery);
    },
  });
}
