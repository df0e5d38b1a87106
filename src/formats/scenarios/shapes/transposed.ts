/** A transposed table has a line for each change, and a column for each scenario. */
import { Collector, type Table } from '../collector.js';
import { isChange, isLabel, looksLikeChange, NAMES, UNNAMED } from '../columns.js';
import type { TableRecord } from '../records.js';
import {
  type Heading,
  LineCheck,
  rankOf,
  refusal,
  repeats,
  type ShapeReader,
  totalWarning,
  withWholeNames,
} from './shape.js';

/**
 * What may stand above the changes, the surest first. Only the last is a guess, so a slip in the first change does not
 * make its line the heading.
 */
const CORNERS: readonly ((cell: string) => boolean)[] = [
  (cell) => /^(?:input|change|scenario|name|index)s?$/i.test(cell),
  (cell) => UNNAMED.test(cell),
  (cell) => !looksLikeChange(cell) && !isLabel(cell),
];

/** The line of names above the first change. The changes stand first, but for an index, or last under "input". */
export function transposedHeading(records: readonly TableRecord[], separator: string): Heading | undefined {
  for (const [index, { cells }] of records.entries()) {
    const at = cells.findIndex(isChange);
    if (at < 0) continue;
    const above = records.slice(0, index).filter((record) => namesScenarios(record.cells, at));
    const found = CORNERS.map((isCorner) => above.findLast((record) => isCorner(record.cells[at]))).find(Boolean);
    if (!found) continue;
    const rank = rankOf('transposed', found.cells.length);
    const heading: Heading = { ...found, separator, rank, reader: () => new TransposedReader(heading, at) };
    return heading;
  }
  return undefined;
}

function namesScenarios(cells: readonly string[], changesAt: number): boolean {
  if (cells.slice(changesAt + 1).some((cell) => cell !== '')) return cells.slice(0, changesAt).every(isIndex);
  return /^input$/i.test(cells[changesAt]) && !cells.some((cell) => NAMES.test(cell));
}

function isIndex(cell: string): boolean {
  return UNNAMED.test(cell) || /^(?:id|index|no\.?|#)$/i.test(cell);
}

function isRemark(cell: string): boolean {
  return isLabel(cell) && !NAMES.test(cell);
}

class TransposedReader implements ShapeReader {
  private readonly table: Collector;
  /** By position. */
  private readonly scenarios: readonly (number | undefined)[];
  private readonly check: LineCheck;

  constructor(
    private readonly heading: Heading,
    private readonly changesAt: number,
  ) {
    const { cells, line, separator } = heading;
    const table = new Collector('transposed', { headingLine: line }, separator);
    this.table = table;
    const isLabelling = (cell: string, at: number): boolean => at === changesAt || (at < changesAt && isIndex(cell));
    this.scenarios = cells.map((name, at) => {
      // A name such as "#3" is a scenario's, as it is in the other shapes.
      if (isLabelling(name, at) || UNNAMED.test(name) || (isRemark(name) && !/^#\d/.test(name))) return undefined;
      const scenario = table.scenario(name, line, at, at);
      const warning = totalWarning(name);
      if (warning) table.warn(scenario, warning);
      return scenario;
    });
    const isHeaded = cells.map((cell, at) => isLabelling(cell, at) || !UNNAMED.test(cell));
    const lastNeeded = Math.max(
      changesAt,
      this.scenarios.findLastIndex((scenario) => scenario !== undefined),
    );
    this.check = new LineCheck(heading, isHeaded, lastNeeded);
    this.refuseFlawed(heading);
  }

  read(stored: TableRecord): void {
    const { table, heading, changesAt, scenarios } = this;
    const record = withWholeNames(stored, heading.separator);
    const { cells, line } = record;
    const change = cells[changesAt] ?? '';
    if (isRemark(change) || repeats(record, heading)) return;
    this.refuseFlawed(record);
    const input = table.input(change, line, changesAt);
    for (let at = 0; at < cells.length; at++) {
      const scenario = scenarios[at];
      if (cells[at] !== '' && scenario !== undefined) table.fill(scenario, input, cells[at], line, at);
    }
  }

  finish(): Table {
    for (const [, flaw] of this.check.lateFlaws()) throw refusal(flaw);
    return this.table.finish();
  }

  /** A line holds a cell of every scenario, so a flaw in it spoils them all. */
  private refuseFlawed(record: TableRecord): void {
    const flaw = this.check.flawOf(record, 0);
    if (flaw && !(record === this.heading && flaw.code === 'extra-cell')) throw refusal(flaw);
  }
}
