// Finds the reports of an input that is a pack. It reads the pack's files of reports in order, as they appear, and
// stores their rows as pages. A pack's own batch is one whose only input is that pack.

import { headOrRefusal } from '../../aws/refusal.js';
import { briefOf } from '../../report/brief.js';
import { decisionsOf } from '../../report/summary/decisions.js';
import type { SummaryRow } from '../../report/summary/summary.js';
import type { Buckets } from '../../results/buckets.js';
import {
  labelOfFile,
  listReportFiles,
  type MemberReports,
  type PackLabel,
  readReportFiles,
  reportFileKey,
} from '../../results/pack-reports.js';
import { fitBrief } from '../../results/stored-brief.js';
import { storedSummary } from '../../results/stored-summary.js';
import { narrowedTo } from '../../results/table-columns.js';
import { identify } from '../../results/upload-identity.js';
import { judgeBrief } from './current.js';
import type { BatchDependencies } from './dependencies.js';
import { memberPageWriter } from './pages.js';
import { loadPart, loadPlan, type PackUpload } from './parts.js';
import { MISSING, type Search } from './search.js';
import type { Item, PackRows } from './state.js';

/** A file costs a request however few rows it has, so it uses up at least this many of a step's rows. */
const LEAST_ROWS_A_FILE = 1000;

/**
 * Returns what is now known of the pack, which is finished once `next` is past its last member. Returns `undefined` if
 * the upload that the item names has not been cut into parts or cannot be seen, so that it is judged as a file is.
 */
export async function followPack(
  dependencies: BatchDependencies,
  item: Item,
  search: Search,
): Promise<PackRows | undefined> {
  const { inputs, results, checkpoints, isCancelled } = dependencies;
  const { key } = item;
  const seen = await headOrRefusal(inputs, key);
  if (seen instanceof Error) return undefined;
  const input = seen;
  // A manifest waits for a pack only until the pack's own batch ends. It looks at that BEFORE the files, to miss none.
  const summary = search.work.pack ? undefined : await storedSummary(results, key);
  const known = input ?? search.work.pack;
  const upload = known ? identify(known) : (item.pack?.upload ?? summary?.upload);
  if (upload === undefined) return undefined;
  const pack = { key, upload };

  const isSecondLook = item.pass !== undefined && item.pack?.mayChange;
  let rows = item.pack?.upload === upload && !isSecondLook ? item.pack : undefined;
  if (!rows) {
    const label = await labelOfPack(dependencies, pack);
    if (!label || judgeBrief(label, item) === 'other') return undefined;
    // As with a model, the results of a deleted pack may be those of an earlier run, with this run's still to come.
    const isIdentified = known || item.pack || item.uploadId !== undefined || item.sha256 !== undefined;
    if (!isIdentified && (summary?.writtenAt ?? 0) <= Date.parse(search.manifestStoredAt)) return undefined;
    rows = { upload, total: label.total, isRowsOnly: label.isRowsOnly, next: 1, pages: [] };
  }

  async function whyMissing(): Promise<string | undefined> {
    if (search.work.cancelled) return MISSING.cancelled;
    if (!input) return MISSING.packDeleted;
    const ended = summary?.upload === upload ? summary : undefined;
    if (ended?.reason && (await isCancelled(key, input))) return MISSING.cancelled;
    // A pack that was revived keeps the summary of its cancellation until it is opened again.
    return search.overdue || (ended && !ended.reason) ? MISSING.unreported : undefined;
  }

  const writer = memberPageWriter(checkpoints, search.work);
  let { next, mayChange } = rows;

  for await (const some of rowsFrom(dependencies, pack, rows, search, await whyMissing())) {
    await writer.add(some);
    next += some.length;
    mayChange ||= some.some((row) => !('brief' in row) || row.brief.status === 'failed');
    search.rowsLeft -= Math.max(some.length, LEAST_ROWS_A_FILE);
    if (search.rowsLeft <= 0) break;
  }
  return { ...rows, next, pages: [...rows.pages, ...(await writer.finish())], mayChange };
}

/** The plan is deleted only after every member has its report, and then the files say the same. */
async function labelOfPack({ checkpoints, results }: Buckets, pack: PackUpload): Promise<PackLabel | undefined> {
  const plan = await loadPlan(checkpoints, pack);
  if (plan) return plan;
  for await (const file of listReportFiles(results, pack.key, pack.upload)) {
    return labelOfFile(await results.head(file.key));
  }
  return undefined;
}

/**
 * The rows from the member `next` on. They end before the first member without a report, unless there is a reason to
 * give in its row. Their paths are whole keys, and their names are those within the pack.
 */
async function* rowsFrom(
  { results, checkpoints }: Buckets,
  pack: PackUpload,
  { next, total, isRowsOnly }: PackRows,
  { work }: Search,
  whyMissing: string | undefined,
): AsyncGenerator<SummaryRow[]> {
  async function* missingBefore(end: number, missing: string): AsyncGenerator<SummaryRow[]> {
    const parts = (await loadPlan(checkpoints, pack))?.parts ?? [];
    while (next < end) {
      const part = parts.findLast((first) => first <= next);
      const members = part && (await loadPart(checkpoints, pack, part))?.slice(next - part, end - part);
      const lost = (): string[] => Array.from({ length: Math.min(end - next, 1000) }, (_, at) => `model ${next + at}`);
      const names = members ? members.map(({ name }) => name) : lost();
      next += names.length;
      yield names.map((name) => ({ name, missing }));
    }
  }

  const narrowed = narrowedTo(work.selection);
  function rowOf({ name, report, row }: MemberReports, reportFile?: string): SummaryRow {
    if (row) return { name, reportFile, brief: row.brief, decisions: narrowed(row.decisions) };
    const decisions = report.status === 'optimal' ? decisionsOf(report, work.selection) : undefined;
    // No row shows the digest or the upload, which would be half of each page.
    return { name, reportFile, brief: fitBrief({ ...briefOf(report), sha256: null, uploadId: undefined }), decisions };
  }

  if (next > total) return;
  // Most looks at a pack find nothing new, and a listing costs as much as twelve of these requests.
  if (!whyMissing && !(await results.head(reportFileKey(pack.key, { ...pack, isRowsOnly }, next)))) return;
  const files = listReportFiles(results, pack.key, pack.upload, next);
  for await (const { file, members } of readReportFiles(results, pack.key, files)) {
    if (file.first > next) {
      if (!whyMissing) return;
      yield* missingBefore(file.first, whyMissing);
    }
    const rows = Array.from(members, (member) => rowOf(member, isRowsOnly ? undefined : file.key));
    next += rows.length;
    if (rows.length > 0) yield rows;
  }
  if (whyMissing && next <= total) yield* missingBefore(total + 1, whyMissing);
}
