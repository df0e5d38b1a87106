import type { DecisionsForm } from '../formats/flags.js';
import { printable } from '../report/layout.js';
import type { Selection } from '../report/summary/decisions.js';
import { naturalKey } from '../report/summary/natural-order.js';
import type { Row, SolvedRow } from '../report/summary/summary.js';
import { Census, type Named } from './census.js';
import { exitCodeOf, type FileOutcome, mostFrequentFirst, type NamedOutcome } from './outcomes.js';
import { outputWritten, printLine, printNote, printText } from './output.js';
import { type Range, ScratchFile } from './scratch-file.js';
import { SortedSpool } from './sorted-spool.js';
import { type Restored, restoreOutcomes, type StoredOutcomes, storeOutcomes, withLine } from './stored-outcomes.js';

/** The rows that are handed out together take about this much as JSON. */
const CHUNK_BYTES = 2 ** 18;

/**
 * Keeps each model's outcome, and prints it: a line as it finishes or, for `json`, all in one object at the end. The
 * outcomes are kept on disk, since a pack may have millions.
 */
export class Tally {
  /** How many of the outcomes have reports in the report folder. */
  saved = 0;
  private readonly texts = new ScratchFile();
  /** Where each group of outcomes lies in `texts`, in the summary's order. */
  private readonly groups = new SortedSpool<[rows: Range, plans: Range]>();
  private readonly counts = new Map<string, number>();
  private readonly census = new Census();
  private withWarnings = 0;
  private readonly tableWarnings = new Set<string>();

  constructor(
    readonly skipped: readonly string[],
    private readonly json = false,
    public selection: Selection = {},
    public decisions: DecisionsForm = 'parquet',
  ) {
    for (const path of json ? [] : skipped) {
      const hint = /\.(?:csv|csv\.gz|xlsx)$/i.test(path) ? '; if it is a scenario table, pass it with --scenarios' : '';
      printLine('skipped', path, `not a model file${hint}`);
    }
  }

  add({ name, key }: Named, outcome: FileOutcome): void {
    this.addStored({ name, key }, storeOutcomes([{ ...outcome, name }]));
  }

  /**
   * Adds consecutive members of a pack, from the position `first` on. They stand at their pack's name, and there in the
   * pack's own order. A pack without a name is no folder, so its members stand among the files.
   */
  addMembers(pack: Named, first: number, members: readonly { name: string; outcome: FileOutcome }[]): void {
    if (pack.name === '') for (const { name, outcome } of members) this.add({ name }, outcome);
    else this.addStored(pack, storeOutcomes(members.map(({ name, outcome }) => ({ ...outcome, name }))), first);
  }

  /** Adds the outcome of a file or, with `first`, those of some members of a pack. Returns them, without their plans. */
  addStored({ name, key }: Named, stored: StoredOutcomes, first?: number, isPrinted = true): NamedOutcome[] {
    const outcomes = restoreOutcomes(stored.rows).map(withLine);
    this.census.add({ name, key, members: first === undefined ? undefined : outcomes.length });
    const place = first === undefined ? '' : `\0${String(first).padStart(16, '0')}`;
    this.groups.add(naturalKey(name) + place, [this.texts.append(stored.rows), this.texts.append(stored.plans)]);
    for (const outcome of outcomes) {
      if (outcome.reportPath !== undefined) this.saved++;
      this.counts.set(outcome.status, this.count(outcome.status) + 1);
      if (outcome.warning !== undefined) this.withWarnings++;
      for (const warning of outcome.table?.warnings ?? []) this.tableWarnings.add(warning);
      if (isPrinted && !this.json) printLine(outcome.status, outcome.name, outcome.detail, warningText(outcome));
    }
    return outcomes;
  }

  count(status: FileOutcome['status']): number {
    return this.counts.get(status) ?? 0;
  }

  /** A `RowSource`. */
  *rows(planLines = 0): Generator<Row[]> {
    for (const some of this.outcomes(planLines)) yield some.map(rowOf);
  }

  /**
   * Prints the totals and returns the exit code. `where` ends the line of totals, and `facts` are added to the JSON.
   * `notes` are warnings about the whole run.
   */
  async finish(where: string, facts: object = {}, notes: readonly string[] = []): Promise<number> {
    const { census, withWarnings } = this;
    const warnings = [...new Set([...this.tableWarnings, ...notes])];
    for (const warning of warnings) printNote(`warning: ${warning}`);
    const counts = mostFrequentFirst(this.counts);
    if (this.json)
      await this.printAsJson({
        ...facts,
        total: census.total,
        counts,
        withWarnings,
        ...(warnings.length > 0 && { warnings }),
      });
    const parts = Object.entries(counts).map(([status, count]) => `${count} ${status}`);
    const warned = withWarnings > 0 ? `; ${withWarnings} with warnings` : '';
    printNote(`${census}: ${parts.join(', ') || 'nothing to do'}${warned}. ${where}`.trim());
    return exitCodeOf(Object.keys(counts));
  }

  private *outcomes(planLines = 0): Generator<Restored[]> {
    let [chunk, bytes, linesLeft] = [[] as Restored[], 0, planLines];
    for (const [rowsAt, plansAt] of this.groups.entries()) {
      const rows = this.texts.read(rowsAt).toString();
      const plans = linesLeft > 0 ? this.texts.read(plansAt).toString() : undefined;
      for (const outcome of restoreOutcomes(rows, plans)) {
        chunk.push(outcome);
        if (outcome.plan) linesLeft -= outcome.plan.values.index.length + outcome.plan.duals.index.length;
      }
      bytes += rows.length + (plans?.length ?? 0);
      if (bytes < CHUNK_BYTES) continue;
      yield chunk;
      [chunk, bytes] = [[], 0];
    }
    if (chunk.length > 0) yield chunk;
  }

  /** The one object is written in pieces, since its `files` may be too many for one string. */
  private async printAsJson(fields: object): Promise<void> {
    const inside = (value: object): string => printable(JSON.stringify(value)).slice(1, -1);
    printText(`{${inside({ schemaVersion: 1, ...fields })},"files":[`);
    let separator = '';
    for (const some of this.outcomes()) {
      printText(separator + inside(some.map(withLine).map(jsonFileOf)));
      separator = ',';
      await outputWritten();
    }
    printText(`],${inside({ skipped: this.skipped })}}\n`);
  }
}

function rowOf(outcome: Restored): Row {
  if (outcome.brief) return outcome as SolvedRow;
  const { name, scenario, model, detail, status } = withLine(outcome);
  return { name, scenario, model, missing: detail ?? status };
}

function jsonFileOf({ name, scenario, status, detail, brief, warning, reportPath }: NamedOutcome): object {
  const { objective = null, warnings = 0 } = brief ?? {};
  return { name, scenario, status, objective, detail, warnings, warning, reportPath };
}

function warningText({ warning, brief }: FileOutcome): string | undefined {
  const count = brief?.warnings ?? 0;
  return warning && `warning${count > 1 ? ` (1 of ${count})` : ''}: ${warning}`;
}
