import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { countRows, memberNoun } from '../cli/census.js';
import { messageOf } from '../cli/errors.js';
import type { FileOutcome } from '../cli/outcomes.js';
import { outputWritten } from '../cli/output.js';
import { type Tick, withProgress } from '../cli/progress.js';
import { saveWithin } from '../cli/report-files.js';
import { memberPlaces, type Placed, placeReports } from '../cli/report-paths.js';
import { finishInFolder } from '../cli/summary-files.js';
import { Tally } from '../cli/tally.js';
import { isPackKey } from '../pack/names.js';
import { briefOf } from '../report/brief.js';
import { type Selection, selectsAny } from '../report/summary/decisions.js';
import { adviceFor } from './aws-errors.js';
import { type Deployment, type DeploymentOptions, withDeployment } from './deployment.js';
import { asRow, type Destination, PARALLEL_PACKS, PackDownload } from './pack-members.js';
import { readReports } from './read-reports.js';
import { type BatchMember, openBatch, type StoredBatch } from './stored-batch.js';
import { PARALLEL_REQUESTS } from './upload.js';

export interface FetchOptions extends DeploymentOptions, Selection {
  readonly out: string;
  readonly json?: boolean;
}

/**
 * How long to wait before reading a mismatched pair of reports again. A duplicate delivery rewrites a finished pair
 * with two requests, and between them the two reports are of different runs.
 */
const REWRITE_MS = 300;

type PlacedInput = BatchMember & Placed;

export function runFetch(typed: string, options: FetchOptions): Promise<number> {
  return withDeployment(options, async (deployment) => {
    const batch = await openBatch(deployment, typed);
    const selection = selectsAny(options) ? options : batch.selection;
    const tally = new Tally(batch.skipped, options.json, selection);
    await fetchReports(deployment, batch, tally, options.out);
    return finishInFolder(options.out, batch.name || deployment.inputBucket, tally, { batch: batch.name });
  });
}

/** Saves the reports of the batch in `out`, and adds them to the tally. It leaves out the inputs with the keys `except`. */
export function fetchReports(
  deployment: Deployment,
  batch: StoredBatch,
  tally: Tally,
  out: string,
  except: ReadonlySet<string> = new Set(),
): Promise<void> {
  const placed = placeReports(batch.members);
  const wanted = placed.filter(({ key }) => !except.has(key));
  const to = { tally, out, place: memberPlaces(placed) };
  return withProgress('Fetching', countRows(wanted), async (tick) => {
    const addFile = async (file: PlacedInput): Promise<void> => {
      tally.add(asRow(file), await fetchOne(deployment, batch, file, out, tally.selection).catch(faultOutcome));
      tick();
      await outputWritten();
    };
    const addPack = async (pack: PlacedInput): Promise<void> => {
      try {
        // A pack without reports of its members is pending, or has a report of its own, as a file does.
        if (!(await fetchPack(deployment, batch, pack, to, tick))) await addFile(pack);
      } catch (error) {
        tally.add(asRow(pack), faultOutcome(error));
      }
    };
    const isPack = ({ key, missing }: PlacedInput): boolean => isPackKey(key) && !missing;
    const files = wanted.filter((input) => !isPack(input));
    await pMap(files, addFile, { concurrency: PARALLEL_REQUESTS });
    await pMap(wanted.filter(isPack), addPack, { concurrency: PARALLEL_PACKS });
  });
}

/** Returns whether any of its members has a report. Those that have none share one row. */
async function fetchPack(
  deployment: Deployment,
  batch: StoredBatch,
  pack: PlacedInput,
  to: Destination,
  tick: Tick,
): Promise<boolean> {
  const progress = await batch.currentPack(pack);
  if (!progress) return false;
  const download = new PackDownload(pack, to, tick);
  await download.run(deployment, progress.upload);
  const { length } = download.unreported(progress.total);
  const detail = `${length} of its ${progress.total} ${memberNoun(pack.key)}s have no report yet`;
  if (length > 0) to.tally.add(asRow(pack), { status: 'pending', detail });
  return true;
}

async function fetchOne(
  deployment: Deployment,
  batch: StoredBatch,
  member: PlacedInput,
  out: string,
  selection: Selection,
): Promise<FileOutcome> {
  const pending = async (why: string): Promise<FileOutcome> => {
    const detail = batch.mayHaveInput(member) ? why : 'the model is not in the input bucket';
    return { status: 'pending', detail: (await batch.relativeKeyFault(member)) ?? detail };
  };
  if (member.missing) return { status: 'no-report', detail: member.missing };
  if (!batch.mayHaveReport(member)) return pending('no report yet');
  const read = () =>
    readReports(deployment, member.key, (report, head) => batch.isCurrent(member, briefOf(report), head));
  let found = await read();
  if (found === 'being-rewritten') found = await sleep(REWRITE_MS).then(read);
  if (found === 'being-rewritten') return pending('no complete report yet');
  if (found === 'of-another-upload') return pending('the stored report is on another upload');
  return saveWithin(out, member, found, selection);
}

function faultOutcome(error: unknown): FileOutcome {
  if (adviceFor(error)) throw error;
  return { status: 'no-report', detail: `the report could not be read: ${messageOf(error)}` };
}
