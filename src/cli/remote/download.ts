// Brings a batch's results from the bucket to the tally and the report folder, for `submit` and `fetch`.

import { setTimeout as sleep } from 'node:timers/promises';
import { adviceFor } from '../../client/aws-errors.js';
import { type Entry, rowsOfEntries, rowsOfEntry } from '../../client/contents.js';
import type { Deployment } from '../../client/deployment.js';
import { modelsThenPacks } from '../../client/parallel.js';
import { rowName, withoutPlansMessage } from '../../client/rows.js';
import type { Upload } from '../../client/submit/upload.js';
import type { Seen, Watch } from '../../client/watch.js';
import { memberPlaces, type Placed, type PlaceMember, placeReports } from '../../files/report-paths.js';
import { rowInSummary } from '../../pack/names.js';
import { reportJson } from '../../report/json.js';
import type { SolvedRow } from '../../report/summary/summary.js';
import type { StoredPack } from '../../results/pack-head.js';
import { type PackMember, readMembers } from '../../results/pack-rows.js';
import { readReports } from '../../results/read-reports.js';
import { memberNoun } from '../census.js';
import { messageOf } from '../errors.js';
import { type FileOutcome, outcomeOf, outcomeOfRow } from '../outcomes.js';
import { outputWritten, printNote } from '../output.js';
import { withProgress } from '../progress.js';
import { type Reports, saveReports, saveScenario, saveWithin } from '../report-files.js';
import { ReportSources } from '../solve/report-sources.js';
import type { Tally } from '../tally.js';

/**
 * How long to wait before reading a mismatched pair of reports again. A duplicate delivery rewrites a finished pair
 * with two requests, and between them the two reports are of different runs.
 */
const REWRITE_MS = 300;

/** How far the members of a pack have been brought. */
interface Brought {
  total: number;
  last: number;
  /** The numbers of those before `last` that had no result. */
  readonly gaps: number[];
}

export class Download {
  private readonly placed: ReadonlyMap<string, Entry & Placed>;
  private readonly placeMember: PlaceMember;
  private readonly brought = new Map<string, Brought>();
  private readonly deployment: Deployment;
  private readonly sources?: ReportSources;
  /** A report that is not of this command's files has this as its source, followed by its input's key. */
  private readonly batchUrl: string;

  /** `own` has the uploads of this command by key, which know the names of the files that they pack. */
  constructor(
    { deployment, batch }: Watch,
    entries: readonly Entry[],
    private readonly tally: Tally,
    private readonly out?: string,
    private readonly own: ReadonlyMap<string, Upload> = new Map(),
  ) {
    const placed = placeReports(entries);
    this.placed = new Map(placed.map((entry) => [entry.key, entry]));
    this.placeMember = memberPlaces(placed, out);
    this.deployment = deployment;
    this.sources = out === undefined ? undefined : new ReportSources(out);
    this.batchUrl = `s3://${deployment.resultsBucket}/${encodeURIComponent(batch.folder)}/`;
  }

  /** Removes the reports that were fetched earlier for inputs which the batch has lost, or which `isOutdated` picks. */
  async removeFetched(isOutdated?: (entry: Entry) => boolean): Promise<void> {
    await this.sources?.removeFrom((source) => {
      if (!source.startsWith(this.batchUrl)) return false;
      const entry = this.placed.get(source.slice(this.batchUrl.length));
      return !entry || Boolean(isOutdated?.(entry));
    });
  }

  /** Brings what there is of these entries now. The rest is `pending`. */
  fetch(watch: Watch, entries: readonly Entry[]): Promise<void> {
    return withProgress('Fetching', rowsOfEntries(entries), (tick) =>
      modelsThenPacks(entries, async (entry) => {
        try {
          await this.fetchOne(watch, entry);
        } catch (error) {
          if (adviceFor(error)) throw error;
          this.addLacking(entry, { status: 'no-report', detail: `the report could not be read: ${messageOf(error)}` });
        }
        tick(rowsOfEntry(entry));
        await outputWritten();
      }),
    );
  }

  /**
   * Brings the results that were seen, and returns whether the input now has all its rows. After a fault it may be called
   * again. With `skipsGaps` it goes on past the members of a pack that have no result, and leaves them to `addLacking`.
   */
  async take({ entry, found }: Seen, skipsGaps: boolean): Promise<boolean> {
    if (found.pack) return this.takeMembers(entry, found.pack, skipsGaps);
    const reports = found.state === 'reported' ? await readReports(this.deployment.results, found) : undefined;
    if (reports) this.addReports(entry, reports);
    return reports !== undefined;
  }

  /** A pack's own report goes to each file that `submit --pack` put in it, and replaces that of any earlier run. */
  addReports({ key }: Pick<Entry, 'key'>, reports: Reports): void {
    const { tally, out } = this;
    const [upload, entry] = [this.own.get(key), this.placeOf(key)];
    for (const [at, file] of (upload?.packed?.files ?? [entry]).entries()) {
      const row = { key: file.key, name: rowName(file), reportPath: file.reportPath };
      let outcome: FileOutcome;
      if (out === undefined) outcome = outcomeOf(reports.report);
      // A link in the folder is the user's own, if the name is.
      else if (upload) outcome = saveReports(out, row.reportPath, reports, tally.selection);
      else outcome = saveWithin(out, row, reports, tally.selection);
      this.noteSource(key, at + 1, outcome);
      tally.add(row, outcome);
    }
  }

  /** Gives this outcome to each model of the input that has no row yet or, if their names are not known, one row to all. */
  addLacking({ key }: Pick<Entry, 'key'>, outcome: FileOutcome): void {
    const files = this.own.get(key)?.packed?.files;
    const row = { key, name: rowName(this.placeOf(key)) };
    const brought = this.brought.get(key);
    if (!brought) {
      for (const file of files ?? [row]) this.tally.add(file, outcome);
      return;
    }
    const { total, last, gaps } = brought;
    const numbers = gaps.concat(Array.from({ length: total - last }, (_, at) => last + at + 1));
    if (files) for (const number of numbers) this.tally.add(files[number - 1], outcome);
    else if (numbers.length > 0) {
      const detail = `${numbers.length} of its ${total} ${memberNoun(key)}s have no report: ${outcome.detail}`;
      this.tally.add(row, { ...outcome, detail });
    }
  }

  private async fetchOne(watch: Watch, entry: Entry, isSecondTry = false): Promise<void> {
    const seen = await watch.look(entry, { willRead: true });
    if (await this.take(seen, true)) return;
    if (seen.found.state === 'reported' && !isSecondTry)
      return sleep(REWRITE_MS).then(() => this.fetchOne(watch, entry, true));
    this.addLacking(entry, {
      status: entry.missing ? 'no-report' : 'pending',
      detail: (await watch.lackOf(seen)).reason,
    });
  }

  private async takeMembers(entry: Entry, pack: StoredPack, skipsGaps: boolean): Promise<boolean> {
    const { tally } = this;
    if (pack.lacksPlans && tally.decisions !== 'none') printNote(`warning: ${withoutPlansMessage(entry)}`);
    const brought = this.brought.get(entry.key) ?? { total: pack.total, last: 0, gaps: [] };
    this.brought.set(entry.key, brought);
    const placed = this.placeOf(entry.key);
    const [cursor, whyMissing] = [{ next: 1 }, skipsGaps ? 'no result' : undefined];
    const options = { cursor, without: entry.without, selection: tally.selection, whyMissing };
    for await (const members of readMembers(this.deployment, pack, options)) {
      const [first, outcomes] = [brought.last + 1, [] as { name: string; outcome: FileOutcome }[]];
      for (const { number, row, reports } of members) {
        if (number <= brought.last) continue;
        if ('brief' in row) {
          const saved = this.saveMember(placed, row, reports);
          this.noteSource(entry.key, number, saved.outcome);
          outcomes.push(saved);
        } else brought.gaps.push(number);
      }
      brought.last = Math.max(brought.last, cursor.next - 1);
      if (outcomes.length > 0) tally.addMembers(entry, first, outcomes);
      await outputWritten();
    }
    return brought.last === pack.total && brought.gaps.length === 0;
  }

  private saveMember(pack: Entry & Placed, member: SolvedRow, stored: PackMember['reports']) {
    const { out, tally } = this;
    const { name, reportFile: _, ...row } = rowInSummary(pack.name, member);
    if (!stored || out === undefined) {
      return { name, outcome: stored && row.scenario === undefined ? outcomeOf(stored.report) : outcomeOfRow(row) };
    }
    const [placed, reports] = [this.placeMember(pack, member.name), { ...stored, json: reportJson(stored.report) }];
    if (row.scenario === undefined) return { name, outcome: saveWithin(out, placed, reports, tally.selection) };
    return { name, outcome: saveScenario(out, placed, { row: { ...row, name }, reports }) };
  }

  /** `member` is the place in its pack, from 1. */
  private noteSource(key: string, member: number, { reportPath }: FileOutcome): void {
    const upload = this.own.get(key);
    const path = (upload?.packed?.files[member - 1] ?? upload)?.path;
    if (reportPath !== undefined) this.sources?.add(path || this.batchUrl + key, [reportPath]);
  }

  private placeOf(key: string): Entry & Placed {
    return this.placed.get(key) as Entry & Placed;
  }
}
