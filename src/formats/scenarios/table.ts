/** Reads a scenario table of any shape, from CSV, gzipped CSV or a workbook, in one pass and without its model. */
import { InputError } from '../../model/input-error.js';
import type { ByteSource } from '../byte-source.js';
import type { FileOptions } from '../flags.js';
import { quote } from '../text.js';
import type { Table } from './collector.js';
import { CHANGE_FORMS } from './columns.js';
import { pastTableLimit, TABLE_LIMITS } from './limits.js';
import { linesOf } from './lines.js';
import { RecordSplitter, type TableRecord } from './records.js';
import { longHeading } from './shapes/long.js';
import { type Heading, isBlank, type ShapeReader } from './shapes/shape.js';
import { transposedHeading } from './shapes/transposed.js';
import { wideHeading } from './shapes/wide.js';

export type { Table } from './collector.js';
export type { ScenarioRow, TableLayout } from './scenario-row.js';

/** The heading is looked for in this many lines, or in fewer if they are long. */
const HEAD = { lines: 200, leastLines: 10, characters: 2 ** 18 };
/** If the heading has one cell, the first of these holds, so that the commas of its rows are decimal commas. */
const SEPARATORS = [';', ',', '\t', '|'];
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=([^"])/i;
/** A sheet has no separator, and its numbers have a decimal point, as those between tabs do by default. */
const IN_SHEET = '\t';
const ZIP_SIGNATURE = 'PK\x03\x04';

/** @throws InputError if the file is not a table of scenarios. A bad cell spoils only its scenario, when that is read. */
export async function readTable(source: ByteSource, { encoding }: Pick<FileOptions, 'encoding'> = {}): Promise<Table> {
  if (source.size === 0)
    throw new InputError('no-heading', 'The file is empty. Check that it was saved or copied whole.');
  const start = Buffer.from(await source.read(0, Math.min(source.size, ZIP_SIGNATURE.length)));
  return start.toString('latin1') === ZIP_SIGNATURE ? readWorkbook(source) : readCsv(linesOf(source, start, encoding));
}

async function readCsv(blocks: AsyncIterable<string[]>): Promise<Table> {
  let head: string[] = [];
  let body: { splitter: RecordSplitter; heading: Heading; reader: ShapeReader } | undefined;
  const begin = () => {
    const heading = csvHeading(head.slice(0, HEAD.lines));
    const begun = { splitter: new RecordSplitter(heading.separator), heading, reader: heading.reader() };
    readBelow(begun, begun.splitter.add(head));
    return begun;
  };
  for await (const lines of blocks) {
    if (body) readBelow(body, body.splitter.add(lines));
    else {
      head = head.concat(lines);
      const isLong = head.length >= HEAD.leastLines && head.join('').length >= HEAD.characters;
      if (isLong || head.length >= HEAD.lines) body = begin();
    }
  }
  body ??= begin();
  readBelow(body, body.splitter.end());
  return body.reader.finish();
}

function csvHeading(lines: readonly string[]): Heading {
  // A file may keep that line after it was saved again with another separator, so the others are tried too.
  const named = SEPARATOR_LINE.exec(lines[0])?.slice(1) ?? [];
  const heading = bestOf(
    [...named, ...SEPARATORS].flatMap((separator) => {
      const splitter = new RecordSplitter(separator);
      return headingsIn([...splitter.add(lines), ...splitter.end()], separator);
    }),
  );
  if (heading) return heading;
  const first = lines.findIndex((line) => line.trim() !== '');
  throw unknownShape(first < 0 ? 'only empty lines' : quote(lines[first]), Math.max(first, 0) + 1);
}

/** Takes the one sheet that holds a table, or of several, the one named "scenarios". */
async function readWorkbook(source: ByteSource): Promise<Table> {
  if (source.size > TABLE_LIMITS.workbookBytes) throw pastTableLimit('workbookBytes');
  const { sheetsOf } = await import('./workbook.js');
  const sheets = await sheetsOf(Buffer.from(await source.read(0, source.size)));
  const named = sheets.filter(({ name }) => /^scenarios$/i.test(name.trim()));
  const tables = sheets.flatMap((sheet) => {
    const head: TableRecord[] = [];
    for (const record of sheet.records()) if (head.push(record) === HEAD.lines) break;
    const heading = bestOf(headingsIn(head, IN_SHEET));
    return heading ? { sheet, heading } : [];
  });
  const chosen = tables.length === 1 ? tables[0] : tables.find(({ sheet }) => named.includes(sheet));
  if (tables.length === 0) throw unknownShape('no sheet with a table');
  if (!chosen) {
    const message =
      `The sheets ${quote(tables[0].sheet.name)} and ${quote(tables[1].sheet.name)} both hold a table. ` +
      'Name the one to solve "scenarios", or save each as a file of its own.';
    throw new InputError('several-tables', message);
  }
  const reader = chosen.heading.reader();
  readBelow({ heading: chosen.heading, reader }, chosen.sheet.records());
  return reader.finish();
}

function headingsIn(records: readonly TableRecord[], separator: string): Heading[] {
  const filled = records.filter((record) => !isBlank(record));
  return [wideHeading, longHeading, transposedHeading].flatMap((find) => find(filled, separator) ?? []);
}

function bestOf(headings: Heading[]): Heading | undefined {
  return headings.sort((a, b) => b.rank - a.rank).at(0);
}

function readBelow(
  { heading, reader }: { heading: Heading; reader: ShapeReader },
  records: Iterable<TableRecord>,
): void {
  for (const record of records) if (record.line > heading.line && !isBlank(record)) reader.read(record);
}

function unknownShape(found: string, line?: number): InputError {
  const message =
    `Found ${found}, expected the heading of a table in one of three shapes. ` +
    'Wide: "scenario,cost:chairs,rhs:wood", and a line for each scenario. ' +
    'Long: "scenario,change,value", and a line for each change of each scenario. ' +
    `Transposed: "input,dear,short", and a line for each change. A change is ${CHANGE_FORMS}.`;
  return new InputError('no-heading', message, line === undefined ? undefined : { line });
}
