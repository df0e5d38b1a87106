import pMap from 'p-map';
import { s3Store } from '../aws/object-store.js';
import { Census } from '../cli/census.js';
import { mostFrequentFirst } from '../cli/outcomes.js';
import { printJson, printLine, printNote } from '../cli/output.js';
import { withProgress } from '../cli/progress.js';
import { briefOf } from '../report/brief.js';
import type { Report } from '../report/schema.js';
import { reportKeys } from '../results/keys.js';
import { countReports } from '../results/pack-reports.js';
import { briefOfHead } from '../results/stored-brief.js';
import type { Counts } from '../results/stored-summary.js';
import { type Deployment, type DeploymentOptions, withDeployment } from './deployment.js';
import { durationText, paceOf, stallNote } from './pace.js';
import { type BatchMember, openBatch, type StoredBatch } from './stored-batch.js';
import { PARALLEL_REQUESTS } from './upload.js';

/** Of one input, which is a model or a pack. */
interface Progress {
  readonly counts: Counts;
  /** When each of its reports was stored. */
  readonly times: readonly number[];
  readonly pending: number;
}

const NOT_RUNNING = { secondsLeft: null, stalledSeconds: null };

export function runStatus(typed: string, options: DeploymentOptions & { json?: boolean }): Promise<void> {
  return withDeployment(options, async (deployment) => {
    // Counting may take minutes, and sees only the reports that were listed at its start.
    const now = Date.now();
    const batch = await openBatch(deployment, typed);
    const progress = await withProgress('Counting', batch.members.length, (tick) =>
      pMap(batch.members, (one) => progressOf(deployment, batch, one).finally(tick), {
        concurrency: PARALLEL_REQUESTS,
      }),
    );
    const counts = sumOfCounts(progress);
    const waiting = batch.members.filter((_, index) => progress[index].pending > 0);
    const uploads = batch.members.flatMap((one, index) => repeated(batch.uploadedAt(one), progress[index].pending));
    const pending = uploads.length;
    const total = countReports(counts) + pending;
    const absent = new Census(waiting.filter((member) => !batch.mayHaveInput(member)));
    const notUploaded = absent.total;
    const cancelled = pending > 0 && batch.isCancelled;
    const times = progress.flatMap((one) => one.times);
    const pace = { ...paceOf(times, uploads, batch.startedAt, now), ...(cancelled && NOT_RUNNING) };

    if (options.json) {
      printJson({ batch: batch.name, total, counts, pending, notUploaded, cancelled, ...pace });
    } else {
      for (const [status, count] of Object.entries({ ...counts, pending, total })) printLine(status, String(count));
      printLine('rate', `${Number((pace.perSecond * 60).toPrecision(3))} a minute`);
      printLine('time left', cancelled ? 'none: cancelled' : timeLeft(pace.secondsLeft));
    }
    await noteRelativeKey(batch, waiting);
    if (pace.stalledSeconds !== null && pending > notUploaded) printNote(stallNote(pace.stalledSeconds));
    if (notUploaded > 0) {
      printNote(`The input bucket lacks ${absent}. If "submit" was interrupted, run it again.`);
    }
  });
}

/** One example is enough, since a manifest's keys are all written alike. */
async function noteRelativeKey(batch: StoredBatch, waiting: readonly BatchMember[]): Promise<void> {
  for (const member of waiting) {
    const fault = await batch.relativeKeyFault(member);
    if (fault) return printNote(`"${member.key}" was ${fault}.`);
  }
}

async function progressOf(deployment: Deployment, batch: StoredBatch, member: BatchMember): Promise<Progress> {
  if (member.missing) return { counts: { 'no-report': 1 }, times: [], pending: 0 };
  const pack = await batch.currentPack(member);
  if (pack) {
    const times = pack.files.flatMap(({ storedAt, reports }) => repeated(storedAt, reports));
    return { counts: pack.counts, times, pending: pack.total - times.length };
  }
  const report = await currentReport(deployment, batch, member);
  if (!report) return { counts: {}, times: [], pending: member.members ?? 1 };
  return { counts: { [report.status]: 1 }, times: [report.time], pending: 0 };
}

function repeated(time: number, count: number): number[] {
  return Array<number>(count).fill(time);
}

function sumOfCounts(progress: readonly Progress[]): Counts {
  const sums = new Map<string, number>();
  for (const { counts } of progress) {
    for (const [status, count] of Object.entries(counts)) sums.set(status, (sums.get(status) ?? 0) + count);
  }
  return mostFrequentFirst(sums);
}

async function currentReport({ s3, resultsBucket }: Deployment, batch: StoredBatch, member: BatchMember) {
  if (!batch.mayHaveReport(member)) return undefined;
  const results = s3Store(s3, resultsBucket);
  const key = reportKeys(member.key).json;
  let head = await results.head(key);
  let brief = head && briefOfHead(head);
  if (head && !brief) {
    // The object's metadata does not hold the brief, so it has to be taken from the report itself.
    const stored = await results.get(key);
    head = stored;
    brief = stored && briefOf(JSON.parse(new TextDecoder().decode(stored.bytes)) as Report);
  }
  if (!head || !brief || !(await batch.isCurrent(member, brief, head))) return undefined;
  return { status: brief.status, time: Date.parse(head.lastModified) };
}

function timeLeft(seconds: number | null): string {
  if (seconds === null) return 'unknown: no report has come lately';
  return seconds === 0 ? 'none: finished' : `about ${durationText(seconds)}`;
}
