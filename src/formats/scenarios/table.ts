/**
 * Reads a scenario table, which is a CSV file, without its model. `indexTable` passes over it once and cuts it into
 * runs of rows. `readRun` then reads any run from its own bytes alone.
 */
import { InputError } from '../../model/input-error.js';
import type { ByteSource } from '../byte-source.js';
import { isGzip } from '../compression/gzip.js';
import { kindOfFile } from '../encoding/other-files.js';
import { type WideEncoding, wideEncodingOf } from '../encoding/wide-text.js';
import type { Mark } from '../sx/spelling.js';
import { quote } from '../text.js';
import { CHANGE_FORMS, type Columns, columnsOf } from './columns.js';
import { findHeading, laterHeading } from './heading.js';
import { decodeLines, LineCursor } from './lines.js';
import { decimalMarkOf, markShownBy } from './numbers.js';
import { type CsvRecord, MOST_LINE_BREAKS, recordsOf } from './records.js';

const MOST_ROWS = 2_000_000;
const RUN_BYTES = 2 ** 20;
/** The heading is looked for in this many lines. */
const HEAD_LINES = 200;
const SIGNATURE_BYTES = 4096;
/** A table that was copied from a web page may still end with a code block's fence. */
const COMMENT = /^(?:#(?:\s|$)|```)/;
const TOTAL = /^(?:(?:grand |sub)?total|sum)s?:?$/i;

/** All that is needed to read a run. It is plain JSON. */
export interface TableLayout extends Columns {
  readonly wide?: WideEncoding;
  readonly separator: string;
  readonly headingLine: number;
  /** How many cells a row may have: as many as the heading, or more if every row ends in a separator. */
  readonly rowWidth: number;
  /** It decides numbers such as 1,234. Absent if the table leaves it in doubt. */
  readonly decimalMark?: Mark;
}

/** The bytes from `start` up to `end` begin with the line `line`, and hold `count` rows from the number `first` on. */
interface RowRun {
  readonly first: number;
  readonly count: number;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

export interface TableIndex {
  readonly layout: TableLayout;
  readonly total: number;
  readonly runs: readonly RowRun[];
}

export interface ScenarioRow {
  /** Any text. Two rows may have the same. */
  readonly name: string;
  readonly line: number;
  /** One for each of the layout's changes. */
  readonly cells: readonly string[];
  /** Why the row's cells cannot be matched with the heading's. */
  readonly error?: { readonly code: string; readonly message: string; readonly column: number };
  readonly warning?: string;
}

/**
 * A run has about `runRows` rows, or fewer. That may be decided by a function, which gets the layout as far as the
 * heading tells it. The same bytes are always cut in the same way.
 * @throws InputError if the file is not a table of scenarios.
 */
export async function indexTable(
  source: ByteSource,
  runRows: number | ((heading: TableLayout) => number),
): Promise<TableIndex> {
  if (source.size === 0)
    throw new InputError('no-heading', 'The file is empty. Check that it was saved or copied whole.');
  const signature = Buffer.from(await source.read(0, Math.min(source.size, SIGNATURE_BYTES)));
  refuseOtherFiles(signature);
  const wide = wideEncodingOf(signature);
  const cursor = new LineCursor(source, wide);
  const heading = await readHeading(cursor, wide);
  const lines = typeof runRows === 'number' ? runRows : runRows(heading);

  const runs: RowRun[] = [];
  const marks = new Set<Mark>();
  let [total, narrowest] = [0, Infinity];
  while (cursor.start < source.size) {
    const { start, line } = cursor;
    const rows = await nextRows(cursor, heading, lines);
    if (rows.length > 0) runs.push({ first: total + 1, count: rows.length, line, start, end: cursor.start });
    total += rows.length;
    if (total > MOST_ROWS) {
      throw new InputError(
        'too-large',
        `The table has more than the limit of ${MOST_ROWS} rows. Split it into several.`,
      );
    }
    for (const { cells, from } of rows) {
      refuseOtherHeading(cells, heading, line + from);
      narrowest = Math.min(narrowest, cells.length);
      for (const { at } of heading.changes) {
        const mark = cells[at] && markShownBy(cells[at]);
        if (mark) marks.add(mark);
      }
    }
  }
  if (total === 0)
    throw new InputError('no-scenarios', 'The table has no row below its heading.', { line: heading.headingLine });
  const rowWidth = Math.max(heading.rowWidth, narrowest);
  return { layout: { ...heading, rowWidth, decimalMark: decimalMarkOf(marks, heading.separator) }, total, runs };
}

export function readRun(layout: TableLayout, run: RowRun, bytes: Uint8Array): ScenarioRow[] {
  const records = rowsIn(bytes, layout);
  if (records.length !== run.count) throw new Error('The table changed while it was read');
  const headed = new Set([layout.names?.at, ...layout.ignored, ...layout.changes.map(({ at }) => at)]);
  return records.map((record, index) => ({
    name: (layout.names && record.cells[layout.names.at]) || `scenario ${run.first + index}`,
    line: run.line + record.from,
    cells: layout.changes.map(({ at }) => record.cells[at] ?? ''),
    ...flawOf(record, layout, headed),
  }));
}

function refuseOtherFiles(signature: Buffer): void {
  const kind = isGzip(signature) ? 'compressed by gzip' : kindOfFile(signature)?.name;
  if (kind) throw new InputError('not-text', `The file is ${kind}, not a table in plain text. Save the sheet as CSV.`);
}

async function readHeading(cursor: LineCursor, wide: WideEncoding | undefined): Promise<TableLayout> {
  const lines = decodeLines((await cursor.peek(HEAD_LINES, RUN_BYTES)).bytes, wide);
  const heading = findHeading(lines);
  if (!heading) {
    const first = lines.findIndex((line) => line.trim() !== '');
    const found = first < 0 ? 'only empty lines' : quote(lines[first]);
    const message = `Found ${found}, expected a heading with at least one cell such as ${CHANGE_FORMS}.`;
    throw new InputError('no-heading', message, { line: Math.max(first, 0) + 1 });
  }
  const { separator, cells, from, to } = heading;
  cursor.pass(await cursor.peek(to));
  return { wide, separator, headingLine: from + 1, rowWidth: cells.length, ...columnsOf(cells, from + 1) };
}

/** Passes over the lines of one run. If they may end inside a quoted cell, it takes a few more. */
async function nextRows(cursor: LineCursor, layout: TableLayout, runRows: number): Promise<CsvRecord[]> {
  let taken = await cursor.peek(runRows, RUN_BYTES);
  let rows = rowsIn(taken.bytes, layout);
  const mayGoOn = ({ hasStrayQuote, from }: CsvRecord) => hasStrayQuote && taken.lines - from <= MOST_LINE_BREAKS;
  for (let more = 0; more < MOST_LINE_BREAKS && rows.some(mayGoOn); more++) {
    taken = await cursor.peek(taken.lines + 1);
    rows = rowsIn(taken.bytes, layout);
  }
  cursor.pass(taken);
  return rows;
}

/** Empty rows, lines of comment, and the heading where it is repeated, are no scenarios. */
function rowsIn(bytes: Uint8Array, layout: TableLayout): CsvRecord[] {
  const isFilled = (cell: string): boolean => cell !== '';
  return recordsOf(decodeLines(bytes, layout.wide), layout.separator).filter(({ cells }) => {
    const isComment = COMMENT.test(cells[0]) && !cells.slice(1).some(isFilled);
    return cells.some(isFilled) && !isComment && laterHeading(cells, layout)?.differsAt !== -1;
  });
}

/** The rows below it would change other numbers than it says, so it cannot pass as one bad row. */
function refuseOtherHeading(row: readonly string[], layout: TableLayout, line: number): void {
  const other = laterHeading(row, layout);
  if (!other) return;
  const cell = other.cells[other.differsAt];
  const message =
    `Found a second heading, which differs from that of line ${layout.headingLine} at ` +
    `${cell ? quote(cell) : 'an empty cell'}. Put all rows under one heading, or make two tables.`;
  throw new InputError('different-heading', message, { line, column: other.differsAt + 1 });
}

function flawOf(
  { cells, hasStrayQuote }: CsvRecord,
  { separator, rowWidth, names, changes }: TableLayout,
  headed: ReadonlySet<number | undefined>,
): Pick<ScenarioRow, 'error' | 'warning'> {
  const error = (code: string, message: string, at: number) => ({ error: { code, message, column: at + 1 } });
  if (hasStrayQuote) {
    const at = cells.findIndex((cell) => cell.includes('"'));
    return error('stray-quote', `The quotes in ${quote(cells[at])} do not enclose a whole cell.`, at);
  }
  const advice = separator === ',' ? ' A number or a name with a comma in it needs quotes.' : '';
  const stray = cells.findIndex((cell, at) => cell !== '' && !headed.has(at));
  if (stray >= 0)
    return error('extra-cell', `Found ${quote(cells[stray])} in a column without a heading.${advice}`, stray);
  // An unquoted 4,5 moves the later cells to the right. If the last was empty, only the count of cells shows that.
  if (
    separator === ',' &&
    cells.length > rowWidth &&
    cells.some((cell, at) => /\d$/.test(cell) && /^\d/.test(cells[at + 1]))
  ) {
    return error('extra-cell', `The row has ${cells.length} cells, where ${rowWidth} are expected.${advice}`, rowWidth);
  }
  if (names && TOTAL.test(cells[names.at])) {
    return { warning: 'This row was solved as a scenario. If it only adds up the others, delete it.' };
  }
  const isShort = cells.length <= changes[changes.length - 1].at;
  return isShort ? { warning: 'The row has fewer cells than the heading. The missing ones change nothing.' } : {};
}
