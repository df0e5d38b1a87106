// Counts a batch's results.
import pMap from 'p-map';
import { mostFrequentFirst } from '../report/summary/counts.js';
import { progressOfPack, readMembers } from '../results/pack-rows.js';
import { type Counts, countReports } from '../results/stored-summary.js';
import type { Status } from './api.js';
import { type Contents, type Entry, rowsOfEntry } from './contents.js';
import type { Deployment } from './deployment.js';
import { paceOf } from './pace.js';
import { PARALLEL_REQUESTS } from './parallel.js';
import type { Seen, Watch } from './watch.js';

/** What one input adds to the status. It is small, since a batch may have a million. */
export interface Progress {
  readonly counts: Counts;
  /** When each of its results was stored. */
  readonly times: readonly number[];
  readonly pending: number;
  /** When its upload was stored, or 0 if that is not known. */
  readonly uploadedAt: number;
  readonly isAbsent?: boolean;
  readonly isCancelled?: boolean;
}

/** For an input that has not been looked at. */
export function unseenProgress(entry: Entry): Progress {
  return { counts: {}, times: [], pending: rowsOfEntry(entry), uploadedAt: 0 };
}

/** `earlier` is the last look at the same input, whose files need not be asked about again. */
export async function withFiles({ results }: Deployment, seen: Seen, earlier?: Seen): Promise<Seen> {
  const { pack } = seen.found;
  return pack ? { ...seen, files: await progressOfPack(results, pack, earlier?.files) } : seen;
}

/** `seen` must have come from `withFiles`. */
export async function progressOf(deployment: Deployment, seen: Seen): Promise<Progress> {
  const { entry, found, files = [], isCancelled } = seen;
  const uploadedAt = found.input?.storedAt ?? 0;
  if (entry.missing) return { counts: { 'no-report': 1 }, times: [], pending: 0, uploadedAt };
  if (found.state === 'reported') {
    return { counts: { [found.brief.status]: 1 }, times: [found.writtenAt], pending: 0, uploadedAt };
  }
  const counts = entry.without ? await countKept(deployment, seen) : sumOfCounts(files);
  const done = countReports(counts);
  const times = files.flatMap((file) => repeated(file.storedAt, countReports(file.counts))).slice(0, done);
  const pending = Math.max(0, rowsOfEntry(entry, found.pack?.total) - done);
  const isAbsent = found.state === 'pending' && !found.input;
  return { counts, times, pending, uploadedAt, isAbsent, isCancelled };
}

/** A file's own counts include the members that the batch leaves out. */
async function countKept(deployment: Deployment, { entry: { without }, found: { pack } }: Seen): Promise<Counts> {
  const counts: Record<string, number> = {};
  for await (const members of pack ? readMembers(deployment, pack, { without, whyMissing: 'pending' }) : []) {
    for (const { row } of members) if ('brief' in row) counts[row.brief.status] = (counts[row.brief.status] ?? 0) + 1;
  }
  return counts;
}

/** In the order of the batch's entries. It costs a request for each report. */
export function countAll(watch: Watch<Contents>, onCounted?: () => void): Promise<Progress[]> {
  const { deployment, batch } = watch;
  const count = async (entry: Entry) => progressOf(deployment, await withFiles(deployment, await watch.look(entry)));
  return pMap(batch.entries, (entry) => count(entry).finally(onCounted), PARALLEL_REQUESTS);
}

/** `now` is when the results were looked for. */
export function statusOf({ manifest }: Contents, progress: readonly Progress[], now: number): Status {
  const counts = sumOfCounts(progress);
  const uploads = progress.flatMap(({ uploadedAt, pending }) => repeated(uploadedAt, pending));
  const times = progress.flatMap((one) => one.times);
  const firstUpload = progress.reduce((first, { uploadedAt }) => Math.min(first, uploadedAt || first), now);
  const isMoving = uploads.length === 0 || progress.some((one) => one.pending > 0 && !one.isCancelled);
  return {
    total: countReports(counts) + uploads.length,
    counts,
    pending: uploads.length,
    notUploaded: sumOf(progress.map((one) => (one.isAbsent ? one.pending : 0))),
    cancelled: progress.some((one) => one.pending > 0 && one.isCancelled),
    ...paceOf(times, uploads, manifest?.storedAt ?? firstUpload, now),
    ...(!isMoving && { secondsLeft: null, stalledSeconds: null }),
  };
}

function sumOfCounts(some: readonly { readonly counts: Counts }[]): Counts {
  const sums = new Map<string, number>();
  for (const { counts } of some) {
    for (const [status, count] of Object.entries(counts)) sums.set(status, (sums.get(status) ?? 0) + count);
  }
  return mostFrequentFirst(sums);
}

export function sumOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}

function repeated(time: number, count: number): number[] {
  return Array<number>(count).fill(time);
}
