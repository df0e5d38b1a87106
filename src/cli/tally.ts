import type { Named } from '../files/report-paths.js';
import type { DecisionsForm } from '../formats/flags.js';
import { sizeOfPlan } from '../report/decisions/plan.js';
import { printable } from '../report/layout.js';
import { mostFrequentFirst } from '../report/summary/counts.js';
import type { Selection } from '../report/summary/decisions.js';
import { naturalKey } from '../report/summary/natural-order.js';
import type { Row, SolvedRow } from '../report/summary/summary.js';
import { Census } from './census.js';
import { exitCodeOf, type FileOutcome, type NamedOutcome } from './outcomes.js';
import { outputWritten, printLine, printNote, printText } from './output.js';
import { type Range, ScratchFile } from './scratch-file.js';
import { SortedSpool } from './sorted-spool.js';
import {
  cellsOf,
  type Restored,
  restoreOutcomes,
  type StoredOutcomes,
  storeOutcomes,
  withLine,
  withPlans,
} from './stored-outcomes.js';

/** The rows that are handed out together take about this much as JSON. */
const CHUNK_BYTES = 2 ** 18;
/** The rows are gone through several times, so the first ones also stay in memory, up to this many cells. */
const HELD_CELLS = 1_000_000;
/** Plans are read for the table of decisions and again for the page, so the first ones stay too, up to this many lines. */
const HELD_PLAN_LINES = 1_000_000;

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
  /** By where their text begins. */
  private readonly held = new Map<number, Restored[]>();
  private readonly heldWithPlans = new Map<number, Restored[]>();
  private cells = 0;
  private restoredLines = 0;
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
    const outcomes = members.map(({ name, outcome }) => ({ ...outcome, name }));
    if (pack.name !== '') this.addStored(pack, storeOutcomes(outcomes), first);
    else for (const one of outcomes) this.addStored({ name: one.name, key: pack.key }, storeOutcomes([one]), 0);
  }

  /** Adds the outcome of a file or, with `first`, those of some members of a pack. Returns them, without their plans. */
  addStored({ name, key }: Named, stored: StoredOutcomes, first?: number, isPrinted = true): NamedOutcome[] {
    const restored = restoreOutcomes(stored.rows);
    const outcomes = restored.map(withLine);
    this.census.add({ name, key, members: first === undefined ? undefined : outcomes.length });
    const place = first === undefined ? '' : `\0${String(first).padStart(16, '0')}`;
    const rowsAt = this.texts.append(stored.rows);
    this.groups.add(naturalKey(name) + place, [rowsAt, this.texts.append(stored.plans)]);
    for (const outcome of restored) this.cells += cellsOf(outcome);
    if (this.cells <= HELD_CELLS) this.held.set(rowsAt[0], restored);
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
      const hasPlans = linesLeft > 0;
      for (const outcome of hasPlans ? this.groupWithPlans(rowsAt, plansAt) : this.group(rowsAt)) {
        chunk.push(outcome);
        linesLeft -= sizeOfPlan(outcome.plan);
      }
      bytes += rowsAt[1] - rowsAt[0] + (hasPlans ? plansAt[1] - plansAt[0] : 0);
      if (bytes < CHUNK_BYTES) continue;
      yield chunk;
      [chunk, bytes] = [[], 0];
    }
    if (chunk.length > 0) yield chunk;
  }

  private group(rowsAt: Range): Restored[] {
    return this.held.get(rowsAt[0]) ?? restoreOutcomes(this.texts.read(rowsAt));
  }

  private groupWithPlans(rowsAt: Range, plansAt: Range): Restored[] {
    const held = this.heldWithPlans.get(rowsAt[0]);
    if (held) return held;
    const group = withPlans(this.group(rowsAt), this.texts.read(plansAt));
    for (const { plan } of group) this.restoredLines += sizeOfPlan(plan);
    if (this.held.has(rowsAt[0]) && this.restoredLines <= HELD_PLAN_LINES) this.heldWithPlans.set(rowsAt[0], group);
    return group;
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
