// Reads what one run of a pack has stored so far: its rows of the summary, and its progress.
import pMap from 'p-map';
import type { ObjectStore } from '../aws/object-store.js';
import { isTableKey, modelKeyOfTable } from '../pack/names.js';
import { briefOf } from '../report/brief.js';
import { planOfReport } from '../report/decisions/plan.js';
import type { Report } from '../report/schema.js';
import { decisionsOf, type Selection } from '../report/summary/decisions.js';
import type { Row, SolvedRow } from '../report/summary/summary.js';
import type { StoredPack } from './pack-head.js';
import { labelOfFile, listReportFiles, type MemberReports, readReportFiles, reportFileKey } from './pack-reports.js';
import { listParts, loadPart } from './parts.js';
import type { HeadStores } from './read-head.js';
import { briefForRow } from './stored-brief.js';
import type { Counts } from './stored-summary.js';
import { narrowedTo } from './table-columns.js';

export interface PackMember {
  /** Its place in the pack, from 1. */
  readonly number: number;
  /** Its names are those within the pack, and `reportFile` is a whole key. */
  readonly row: Row;
  /** A scenario has them only under --reports. */
  readonly reports?: { readonly report: Report; readonly text: string };
}

interface MemberOptions {
  /**
   * The number of the next member, which moves on as the pieces are walked. At the start it must be 1, or follow the
   * last member of an earlier piece.
   */
  readonly cursor?: { next: number };
  /** The names of the members to pass over, as in a manifest's entry. */
  readonly without?: readonly string[];
  /** The further columns of summary.csv. Those of a table can only be narrowed. */
  readonly selection?: Selection;
  /**
   * With it, a member without a result gets a row that gives this reason. It is called `model N` unless the stores
   * include the checkpoint bucket. Without it, the members end before the first that has no result.
   */
  readonly whyMissing?: string;
}

export interface FileProgress {
  readonly key: string;
  /** In milliseconds since the epoch. */
  readonly storedAt: number;
  readonly counts: Counts;
}

const HEADS_AT_ONCE = { concurrency: 16 };
const MOST_MISSING_AT_ONCE = 1000;

/** Gives the members in order, in pieces. A piece is parsed as it is walked, so its reports need not be in memory at once. */
export async function* readMembers(
  { results, checkpoints }: Pick<HeadStores, 'results' | 'checkpoints'>,
  pack: StoredPack,
  { cursor = { next: 1 }, without, selection, whyMissing }: MemberOptions = {},
): AsyncGenerator<Iterable<PackMember>> {
  const { key, total, isRowsOnly } = pack;
  const upload = pack.input.id;
  const narrowed = narrowedTo(selection);
  const model = modelKeyOfTable(key)?.split('/').at(-1);
  const named = (name: string) => (isTableKey(key) ? { name, scenario: name, model } : { name });
  const leftOut = new Set(without);
  let parts: number[] | undefined;

  function rowOf({ name, report, row }: MemberReports, file: string): SolvedRow {
    const reportFile = isRowsOnly ? undefined : file;
    const plan = row?.plan ?? (report && planOfReport(report));
    if (row) return { ...row, ...named(name), reportFile, plan, decisions: narrowed(row.decisions) };
    const brief = briefForRow(briefOf(report));
    return { name, reportFile, brief, plan, decisions: plan && decisionsOf(report, selection) };
  }

  function* solved(members: Iterable<MemberReports>, file: string): Generator<PackMember> {
    for (const member of members) {
      const { name, report, text = '' } = member;
      const number = cursor.next++;
      if (!leftOut.has(name)) yield { number, row: rowOf(member, file), reports: report && { report, text } };
    }
  }

  async function* missingBefore(end: number, missing: string): AsyncGenerator<PackMember[]> {
    while (cursor.next < end) {
      const { next } = cursor;
      parts ??= checkpoints ? await listParts(checkpoints, pack) : [];
      const part = parts.findLast((first) => first <= next);
      const stored = checkpoints && part ? await loadPart(checkpoints, pack, part) : undefined;
      const known = part ? stored?.slice(next - part, end - part) : undefined;
      const rows = known?.length
        ? known.map(({ name }) => ({ ...named(name), missing }))
        : Array.from({ length: Math.min(end - next, MOST_MISSING_AT_ONCE) }, (_, at) => ({
            name: `model ${next + at}`,
            missing,
          }));
      yield rows.map((row) => ({ number: cursor.next++, row })).filter(({ row }) => !leftOut.has(row.name));
    }
  }

  if (cursor.next > total) return;
  // Most looks at a pack find nothing new, and a listing costs as much as twelve of these requests.
  if (!whyMissing && !(await results.head(reportFileKey(key, { upload, isRowsOnly }, cursor.next)))) return;
  const files = listReportFiles(results, key, { upload, isRowsOnly }, cursor.next);
  for await (const { file, members } of readReportFiles(results, key, files)) {
    if (file.first > cursor.next) {
      if (!whyMissing) return;
      yield* missingBefore(file.first, whyMissing);
    }
    yield solved(members, file.key);
  }
  if (whyMissing) yield* missingBefore(total + 1, whyMissing);
}

/** Costs a listing, and one request for each file that is not among those `known` from an earlier call for this run. */
export async function progressOfPack(
  results: ObjectStore,
  { key, input, isRowsOnly }: StoredPack,
  known: readonly FileProgress[] = [],
): Promise<FileProgress[]> {
  const earlier = new Map(known.map((file) => [file.key, file]));
  return pMap(
    listReportFiles(results, key, { upload: input.id, isRowsOnly }),
    async ({ key: file, storedAt }) => {
      const seen = earlier.get(file);
      if (seen?.storedAt === storedAt && Object.keys(seen.counts).length > 0) return seen;
      return { key: file, storedAt, counts: labelOfFile(await results.head(file))?.counts ?? {} };
    },
    HEADS_AT_ONCE,
  );
}
