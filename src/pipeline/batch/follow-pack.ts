// Finds the rows of an input that is a pack. It reads the pack's results in order, as they appear, and stores them as
// pages.
import type { ObjectStore } from '../../aws/object-store.js';
import { MISSING } from '../../results/manifest-missing.js';
import type { StoredPack } from '../../results/pack-head.js';
import { listReportFiles } from '../../results/pack-reports.js';
import { readMembers } from '../../results/pack-rows.js';
import type { BatchDependencies } from './dependencies.js';
import { MemberWriter } from './pages.js';
import { PLAN_LINES_A_ROW, type Search } from './search.js';
import type { Item, PackRows } from './state.js';
import type { FoundPack } from './subject.js';

/** A file costs a request however few rows it has, so it uses up at least this many of a step's rows. */
const LEAST_ROWS_A_FILE = 1000;

/** Returns what is now known of the pack, or `undefined` if that is nothing new. It has a `pass` once it is whole. */
export async function followPack(
  dependencies: BatchDependencies,
  item: Item,
  found: FoundPack,
  search: Search,
): Promise<Partial<Item> | undefined> {
  const { work } = search;
  const { pack } = found;
  const { total, lacksPlans } = pack;
  const isSecondLook = item.pass !== undefined && item.pack?.mayChange;
  const known = item.pack?.upload === pack.input.id && !isSecondLook ? item.pack : undefined;
  const rows: PackRows = known ?? { upload: pack.input.id, total, lacksPlans, next: 1, pages: [] };

  const writer = new MemberWriter(dependencies.checkpoints, work);
  const cursor = { next: rows.next };
  let { next, mayChange, missing, planLines = 0 } = rows;
  const options = { cursor, without: item.without, selection: work.selection, whyMissing: whyMissing(found, search) };
  for await (const members of readMembers(dependencies, pack, options)) {
    let lines = 0;
    for (const { row } of members) {
      lines += await writer.add(row);
      if ('missing' in row) missing = row.missing;
      mayChange ||= 'missing' in row || row.brief.status === 'failed';
    }
    const count = cursor.next - next;
    if (count > 0) search.rowsLeft -= Math.max(count + lines / PLAN_LINES_A_ROW, LEAST_ROWS_A_FILE);
    [next, planLines] = [cursor.next, planLines + lines];
    if (search.rowsLeft <= 0) break;
  }
  const isWhole = next > total;
  if (known && next === known.next && !isWhole) return undefined;
  const endedAt = found.state === 'ended' ? found.writtenAt : undefined;
  const pages = [...rows.pages, ...(await writer.finish())];
  return {
    pack: { ...rows, next, pages, planLines, missing, mayChange },
    pass: isWhole ? work.pass : undefined,
    reportedAt: isWhole && search.isOverdue ? await lastReportAt(dependencies.results, pack) : endedAt,
  };
}

/** The pack's head was read BEFORE its files are, so a pack that has ended has no file that is missed. */
function whyMissing(found: FoundPack, { subject, work, isOverdue }: Search): string | undefined {
  if (work.cancelled) return MISSING.cancelled;
  if (!found.input) return MISSING.packDeleted;
  // A manifest waits for a pack only until the pack's own batch ends.
  if (found.state === 'ended' && !subject.found) return found.ending.reason ? MISSING.cancelled : MISSING.unreported;
  return isOverdue ? MISSING.unreported : undefined;
}

async function lastReportAt(results: ObjectStore, { key, input, isRowsOnly }: StoredPack): Promise<number> {
  let last = 0;
  for await (const file of listReportFiles(results, key, { upload: input.id, isRowsOnly })) {
    last = Math.max(last, file.storedAt);
  }
  return last;
}
