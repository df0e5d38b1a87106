// The messages that ask for some members of a pack to be solved, and how a job passes on those that it did not finish.
import pMap from 'p-map';
import * as z from 'zod/mini';
import { messageBody } from '../../../aws/queue.js';
import { parseJson } from '../../../results/json.js';
import type { FileLabel } from '../../../results/pack-reports.js';
import { countReports } from '../../../results/stored-summary.js';
import type { Dependencies } from '../dependencies.js';
import { heavyReason } from '../heavy-queue.js';

const positive = () => z.int().check(z.minimum(1));

const partJob = z.object({
  key: z.string(),
  pack: z.object({
    upload: z.string(),
    inputEtag: z.string(),
    uploadId: z.optional(z.string()),
    sha256: z.string(),
    total: positive(),
    isRowsOnly: z.optional(z.boolean()),
  }),
  /** The job advances the pack's batch itself, so that a small and quick pack does not wait for the schedule. */
  advancesBatch: z.boolean(),
  /** No earlier message was for these members, so a first delivery need not look for their file. */
  isNew: z.optional(z.boolean()),
  /** The stored part that holds the members. */
  part: positive(),
  /** The job is for `count` members, from the one with the number `first`. */
  first: positive(),
  count: positive(),
  /** Only if the members are a chain of scenarios: how many before the first must be solved again to reach its start. */
  replay: z.optional(z.int().check(z.minimum(0))),
  /** Which invocation of the heavy function this is for its first member, counted from 1. */
  hop: positive(),
  /** Why the job belongs in the heavy lane. It is then for one member, unless it is of a table. */
  reason: z.optional(heavyReason),
});

export type PartJob = z.infer<typeof partJob>;

const VERSION = 1;
const versioned = z.extend(partJob, { simplexPart: z.literal(VERSION) });

/** What a job leaves is split into up to this many jobs. A part of 5,000 is then down to single members in three steps. */
const MOST_PIECES = 32;
/** After a part's first job has run out of time, a piece has this share of the members that it got through. */
const PIECE_SHARE = 0.8;

export function readPartMessage(body: string): PartJob | undefined {
  return versioned.safeParse(parseJson(body)).data;
}

export function isPartJob(job: object): job is PartJob {
  return 'pack' in job;
}

/** The parts of an upload are one group of a fair queue, so that single uploads can pass them. */
export async function sendParts({ jobQueue, heavyQueue }: Dependencies, jobs: readonly PartJob[]): Promise<void> {
  const send = (job: PartJob) =>
    (job.reason ? heavyQueue : jobQueue).send(
      messageBody({ simplexPart: VERSION, ...job }),
      undefined,
      job.pack.upload,
    );
  await pMap(jobs, send, { concurrency: 10 });
}

/**
 * The jobs for the members that have no line in the job's file. They follow from the stored label alone, so every
 * delivery of the job passes on the same ones.
 */
export function remainingJobs(job: PartJob, label: FileLabel): PartJob[] {
  // A job that finished nothing leaves an empty file. Its first member goes on alone, and later takes that file over.
  const isOwn = label.given === job.count;
  const done = isOwn ? countReports(label.counts) : 0;
  const end = job.first + job.count;
  let first = job.first + done;
  // A look at the batch costs more requests than the job itself, and this pack has proved not to be quick.
  const next = { ...job, hop: 1, advancesBatch: false, isNew: job.isNew && done > 0 };
  const { replay, isNextSlow } = label;
  if (done > 0 && replay !== undefined) {
    // Where a chain is cut decides among tied plans, so it goes on whole. A replay may be too long for the solver function.
    const reason = job.reason ?? (isNextSlow || replay > 0 ? 'slow' : undefined);
    return first < end ? [{ ...next, first, count: end - first, replay, reason }] : [];
  }

  const piece = (count: number): PartJob => ({
    ...next,
    first,
    count,
    replay: job.replay === undefined ? undefined : 0,
  });
  const jobs: PartJob[] = [];
  if (isOwn && isNextSlow) jobs.push({ ...piece(1), reason: 'slow' });
  else if (done === 0) jobs.push(piece(1));
  first += jobs.length;
  const isWholePart = job.first === job.part;
  const size = Math.max(Math.ceil((end - first) / MOST_PIECES), isWholePart ? Math.floor(PIECE_SHARE * done) : 0);
  for (; first < end; first += size) jobs.push(piece(Math.min(size, end - first)));
  return jobs;
}
