import { printable } from '../report/layout.js';
import type { Selection } from '../report/summary/decisions.js';
import { naturalKey } from '../report/summary/natural-order.js';
import type { SummaryRow } from '../report/summary/summary.js';
import { rowRestorer, rowShortener, type StoredRow } from '../results/compact-rows.js';
import { Census, type Named } from './census.js';
import { exitCodeOf, type FileOutcome, mostFrequentFirst } from './outcomes.js';
import { outputWritten, printLine, printNote, printText } from './output.js';
import { SortedSpool } from './sorted-spool.js';

interface NamedOutcome {
  readonly name: string;
  readonly outcome: FileOutcome;
}

/**
 * Neighbouring members of a pack are spooled together, so that what they share is stored once. A merge holds one such
 * group of each run, so a group ends when its rows have this many cells.
 */
const GROUP_CELLS = 2000;
/** About as many as every row of the summary has. */
const COMMON_CELLS = 12;

/**
 * Keeps each file's outcome, and prints it: a line as it finishes or, for `json`, all in one object at the end. The
 * outcomes are kept on disk, since a pack may have millions.
 */
export class Tally {
  /** How many of the outcomes have reports in the report folder. */
  saved = 0;
  private readonly summaryRows = new SortedSpool<StoredRow<SummaryRow>[]>();
  private readonly jsonFiles = new SortedSpool<object[]>();
  private readonly counts = new Map<string, number>();
  private readonly census = new Census();
  private withWarnings = 0;

  constructor(
    readonly skipped: readonly string[],
    private readonly json = false,
    public selection: Selection = {},
  ) {
    for (const path of json ? [] : skipped) {
      const hint = /\.csv$/i.test(path) ? '; if it is a scenario table, pass it with --scenarios' : '';
      printLine('skipped', path, `not a model file${hint}`);
    }
  }

  add({ name, key }: Named, outcome: FileOutcome): void {
    this.census.add({ name, key });
    this.keep(naturalKey(name), [{ name, outcome }]);
  }

  /**
   * Adds consecutive members of a pack, from the position `first` on. They stand at their pack's name, and there in the
   * pack's own order. A pack without a name is no folder, so its members stand among the files.
   */
  addMembers({ name: pack, key }: Named, first: number, members: readonly NamedOutcome[]): void {
    this.census.add({ name: pack, key, members: members.length });
    if (pack === '') {
      for (const member of members) this.keep(naturalKey(member.name), [member]);
      return;
    }
    let [start, cells] = [0, 0];
    for (const [at, { outcome }] of members.entries()) {
      cells += COMMON_CELLS + (outcome.decisions?.headings.length ?? 0);
      if (cells < GROUP_CELLS && at + 1 < members.length) continue;
      this.keep(`${naturalKey(pack)}\0${String(first + start).padStart(16, '0')}`, members.slice(start, at + 1));
      [start, cells] = [at + 1, 0];
    }
  }

  count(status: FileOutcome['status']): number {
    return this.counts.get(status) ?? 0;
  }

  *rows(): Generator<SummaryRow[]> {
    for (const groups of this.summaryRows.chunks()) yield groups.flatMap((group) => group.map(rowRestorer()));
  }

  /**
   * Prints the totals and returns the exit code. `where` ends the line of totals, and `facts` are added to the JSON.
   */
  async finish(where: string, facts: object = {}): Promise<number> {
    const { census, withWarnings } = this;
    const counts = mostFrequentFirst(this.counts);
    if (this.json) await this.printAsJson({ ...facts, total: census.total, counts, withWarnings });
    const parts = Object.entries(counts).map(([status, count]) => `${count} ${status}`);
    const warned = withWarnings > 0 ? `; ${withWarnings} with warnings` : '';
    printNote(`${census}: ${parts.join(', ') || 'nothing to do'}${warned}. ${where}`.trim());
    return exitCodeOf(Object.keys(counts));
  }

  private keep(key: string, group: readonly NamedOutcome[]): void {
    this.summaryRows.add(key, group.map(summaryRowOf).map(rowShortener()));
    if (this.json) this.jsonFiles.add(key, group.map(jsonFileOf));
    for (const { name, outcome } of group) {
      if (outcome.reportPath !== undefined) this.saved++;
      this.counts.set(outcome.status, this.count(outcome.status) + 1);
      if (outcome.warning !== undefined) this.withWarnings++;
      if (!this.json) printLine(outcome.status, name, outcome.detail, warningText(outcome));
    }
  }

  /** The one object is written in pieces, since its `files` may be too many for one string. */
  private async printAsJson(fields: object): Promise<void> {
    const inside = (value: object): string => printable(JSON.stringify(value)).slice(1, -1);
    printText(`{${inside({ schemaVersion: 1, ...fields })},"files":[`);
    let separator = '';
    for (const groups of this.jsonFiles.chunks()) {
      printText(separator + inside(groups.flat()));
      separator = ',';
      await outputWritten();
    }
    printText(`],${inside({ skipped: this.skipped })}}\n`);
  }
}

function summaryRowOf({ name, outcome: { brief, decisions, reportPath, status, detail } }: NamedOutcome): SummaryRow {
  return brief ? { name, reportPath, brief, decisions } : { name, missing: detail ?? status };
}

function jsonFileOf({ name, outcome: { status, detail, brief, warning, reportPath } }: NamedOutcome): object {
  const { objective = null, warnings = 0 } = brief ?? {};
  return { name, status, objective, detail, warnings, warning, reportPath };
}

function warningText({ warning, brief }: FileOutcome): string | undefined {
  const count = brief?.warnings ?? 0;
  return warning && `warning${count > 1 ? ` (1 of ${count})` : ''}: ${warning}`;
}
