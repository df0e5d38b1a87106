// Brings the reports of a pack's members from the results bucket, for `submit` and `fetch`.
import { posix } from 'node:path';
import { s3Store } from '../aws/object-store.js';
import type { Named } from '../cli/census.js';
import { type FileOutcome, outcomeOf, outcomeOfRow } from '../cli/outcomes.js';
import { outputWritten } from '../cli/output.js';
import type { Tick } from '../cli/progress.js';
import { saveScenario, saveWithin } from '../cli/report-files.js';
import type { Placed, PlaceMember } from '../cli/report-paths.js';
import type { Tally } from '../cli/tally.js';
import { nameInSummary } from '../pack/names.js';
import { reportJson } from '../report/json.js';
import { labelOfFile, listReportFiles, type MemberReports, readReportFiles } from '../results/pack-reports.js';
import { narrowedTo } from '../results/table-columns.js';
import type { Deployment } from './deployment.js';

/** Few, because a pack is built in memory, and its reports are read a thousand at a time. */
export const PARALLEL_PACKS = 2;

export interface Destination {
  readonly tally: Tally;
  readonly place: PlaceMember;
  /** The report folder, if the reports are to be kept. */
  readonly out?: string;
}

/** The input, as a row of its own calls it. A pack that `submit --pack` made has no name. */
export function asRow({ name, key }: Required<Named>): Required<Named> {
  return { name: name || posix.basename(key), key };
}

export class PackDownload {
  /** The numbers, from 1, of the members before `last` that had no report. */
  private readonly gaps: number[] = [];
  private last = 0;
  /** How many members the pack has. If the caller could not count them, the first file of their reports tells. */
  total?: number;
  /** How many members the progress bar counts. */
  private shown = 0;
  private readonly narrowed: ReturnType<typeof narrowedTo>;

  constructor(
    private readonly pack: Placed & { readonly key: string; readonly members?: number },
    private readonly to: Destination,
    private readonly tick: Tick,
  ) {
    this.total = pack.members;
    this.narrowed = narrowedTo(to.tally.selection);
  }

  /** Adds the members of this upload that have a report to the tally. After a fault, it goes on where it stopped. */
  async run({ s3, resultsBucket }: Deployment, upload: string): Promise<void> {
    const { key, name: pack } = this.pack;
    const { tally } = this.to;
    const results = s3Store(s3, resultsBucket);
    const files = listReportFiles(results, key, upload, this.last + 1);
    for await (const { file, members } of readReportFiles(results, key, files)) {
      this.total ??= labelOfFile(await results.head(file.key))?.total;
      const outcomes = Array.from(members, (member) => ({
        name: nameInSummary(pack, member.name),
        outcome: this.keep(member),
      }));
      tally.addMembers(this.pack, file.first, outcomes);
      while (this.last + 1 < file.first) this.gaps.push(++this.last);
      this.last += outcomes.length;
      this.noteSolved(Math.max(0, this.last - this.gaps.length - this.shown));
      await outputWritten();
    }
  }

  /** Moves the progress bar, which need not wait for the download at the pack's end. */
  noteSolved(count: number): void {
    this.shown += count;
    this.tick(count);
  }

  /** Saves the member's reports, if it has any and they are wanted. */
  private keep({ name, report, text, row }: MemberReports): FileOutcome {
    const { tally, place, out } = this.to;
    if (!row) {
      if (out === undefined) return outcomeOf(report);
      return saveWithin(out, place(this.pack, name), { report, text, json: reportJson(report) }, tally.selection);
    }
    const shown = { ...row, decisions: this.narrowed(row.decisions) };
    if (out === undefined || !report || text === undefined) return outcomeOfRow(shown);
    return saveScenario(out, place(this.pack, name), {
      row: shown,
      reports: { report, text, json: reportJson(report) },
    });
  }

  /** The numbers, from 1, of the members whose reports have not been brought. */
  unreported(members: number): number[] {
    return this.gaps.concat(Array.from({ length: members - this.last }, (_, index) => this.last + index + 1));
  }
}
