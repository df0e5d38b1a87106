/** A wide table has a column for each change, and a line for each scenario. */
import { InputError } from '../../../model/input-error.js';
import { quote } from '../../text.js';
import { Collector, type Table } from '../collector.js';
import {
  changeIn,
  headingOf,
  isChange,
  isLabel,
  isNearObjective,
  looksLikeChange,
  NAMES,
  notAChange,
  REMARKS,
  UNNAMED,
} from '../columns.js';
import { isFigure } from '../numbers.js';
import type { TableRecord } from '../records.js';
import type { TableLayout } from '../scenario-row.js';
import { type Heading, LineCheck, rankOf, type ShapeReader, totalWarning, withWholeNames } from './shape.js';

const NUMBER = /^[-+]?[\d.,]+$/;

/** The line with the most changes in it, above the first figures. */
export function wideHeading(records: readonly TableRecord[], separator: string): Heading | undefined {
  let best: TableRecord | undefined;
  let bestScore = 0;
  for (const stored of records) {
    if (bestScore > 1 && stored.cells.some((cell) => NUMBER.test(cell))) break;
    // A title such as "Cost: what if" is told from a change by its spaces.
    if (best && hasFigureUnder(best, stored, (cell) => !/\s/.test(cell))) break;
    const record = withWholeNames(stored, separator);
    const score = scoreOf(record.cells);
    const isRepeat = record.cells.join() === best?.cells.join();
    if (score > 0 && score >= bestScore && !isRepeat) [best, bestScore] = [record, score];
  }
  if (!best) return undefined;
  const found = best;
  const hasFigures = records.some((record) => record.line > found.line && hasFigureUnder(found, record));
  // A change with a figure beside it, and none below, is a line of one of the other shapes.
  if (!hasFigures && found.cells.some(isFigure)) return undefined;
  const rank = rankOf(hasFigures ? 'wide' : 'wideWithoutFigures', bestScore + 0.1 - 0.1 / found.cells.length);
  const heading: Heading = { ...found, separator, rank, reader: () => new WideReader(heading) };
  return heading;
}

function hasFigureUnder(heading: TableRecord, { cells }: TableRecord, counts = (_change: string) => true): boolean {
  return heading.cells.some((cell, at) => isFigure(cells[at]) && isChange(cell) && counts(cell));
}

/** Counts the changes. One in the first cell counts a little less, since a title too may begin with "Cost:". */
function scoreOf(cells: readonly string[]): number {
  return cells.reduce((sum, cell, at) => sum + (isChange(cell) ? (at === 0 ? 1 : 1.5) : 0), 0);
}

class WideReader implements ShapeReader {
  private readonly table: Collector;
  private readonly names: TableLayout['names'];
  /** By position. */
  private readonly inputs: readonly (number | undefined)[];
  private readonly isHeaded: readonly boolean[];
  private readonly lastChange: number;
  private readonly check: LineCheck;

  constructor(private readonly heading: Heading) {
    const { cells, line, separator } = heading;
    const first = cells.findIndex((cell) => !UNNAMED.test(cell));
    const called = cells.findIndex((cell) => NAMES.test(cell));
    const namesAt = called >= 0 ? called : isChange(cells[first]) ? first - 1 : first;
    this.names = namesAt < 0 ? undefined : { at: namesAt, heading: cells[namesAt] };
    this.isHeaded = cells.map((cell, at) => {
      const isIndex = at < first || (at === first && !looksLikeChange(cell));
      if (isChange(cell) || (at === namesAt && !isNearObjective(cell)) || isIndex || REMARKS.test(cell)) return true;
      if (UNNAMED.test(cell)) return false;
      throw notAChange(cell, { line, column: at + 1 });
    });
    this.table = new Collector('wide', { headingLine: line, names: this.names }, separator);
    this.inputs = cells.map((cell, at) => (isChange(cell) ? this.table.input(cell, line, at) : undefined));
    this.lastChange = cells.findLastIndex(isChange);
    this.check = new LineCheck(heading, this.isHeaded, this.lastChange);
  }

  read(record: TableRecord): void {
    if (record.cells.some(isChange) && this.isHeadingAgain(record)) return;
    const { table, names, inputs } = this;
    const { cells, line } = record;
    const name = (names && cells[names.at]) || `scenario ${table.total + 1}`;
    const scenario = table.scenario(name, line, names?.at ?? 0);
    const flaw = this.check.flawOf(record, scenario);
    if (flaw) table.spoil(scenario, flaw);
    for (let at = 0; at < cells.length; at++) {
      const input = inputs[at];
      if (cells[at] !== '' && input !== undefined) table.fill(scenario, input, cells[at], line, at);
    }
    const isShort = !flaw && cells.length <= this.lastChange;
    const warning = isShort
      ? 'The row has fewer cells than the heading. The missing ones change nothing.'
      : totalWarning(name);
    if (warning) table.warn(scenario, warning);
  }

  finish(): Table {
    for (const [scenario, flaw] of this.check.lateFlaws()) this.table.spoil(scenario, flaw);
    return this.table.finish();
  }

  /** @throws InputError for a heading that differs. The rows below it would change other numbers than it says. */
  private isHeadingAgain(record: TableRecord): boolean {
    const { heading, names, inputs, isHeaded } = this;
    const { cells, line } = withWholeNames(record, heading.separator);
    const figures = cells.filter((_, at) => inputs[at] !== undefined);
    // A name or a remark may look like a change, and a slip in one cell spoils only its row.
    const hasChange = cells.some((cell, at) => isChange(cell) && (inputs[at] !== undefined || !isHeaded[at]));
    const hasLabel = figures.some((cell) => isLabel(cell) || (cell !== '' && cell === names?.heading));
    if (!(hasChange || hasLabel) || figures.some((cell) => NUMBER.test(cell))) return false;

    const namesAt = names?.heading && cells[names.at] !== names.heading ? cells.indexOf(names.heading) : -1;
    for (let at = 0; at < Math.max(cells.length, heading.cells.length); at++) {
      if (at !== namesAt && spellingOf(cells[at]) === spellingOf(heading.cells[at])) continue;
      const message =
        `Found a second heading, which differs from that of line ${heading.line} at ` +
        `${cells[at] ? quote(cells[at]) : 'an empty cell'}. Put all rows under one heading, or make two tables.`;
      throw new InputError('different-heading', message, { line, column: at + 1 });
    }
    return true;
  }
}

function spellingOf(cell = ''): string | undefined {
  const change = changeIn(cell);
  return change && headingOf(change);
}
