import { parse } from 'csv-parse/sync';
import { parquetReadObjects } from 'hyparquet';
import { Dice } from '../../bench/random.js';
import type { Brief } from '../../src/report/brief.js';
import type { Decision } from '../../src/report/decisions/table.js';
import { summaryCsv } from '../../src/report/summary/csv.js';
import type { Selection } from '../../src/report/summary/decisions.js';
import { summaryHtml } from '../../src/report/summary/html.js';
import type { About, Row } from '../../src/report/summary/summary.js';
import { type Survey, surveyRows } from '../../src/report/summary/survey.js';

/** Names that mean something to HTML, a URL, a spreadsheet or a CSV parser. */
export const AWKWARD_NAMES = [
  '<script>',
  '</script>',
  '<!--',
  '<!--<script>',
  '<img src=x>',
  '=1+1',
  '-2',
  '@sum',
  'javascript:x',
  'a#b?c.sx',
  '100%25 & more.sx',
  'say "x", \'y\'.sx',
  'back\\slash.sx',
  'two\nlines.sx',
  'März/模型 😀.lp',
  '$&.sx',
];

export function row(name: string, brief: Partial<Brief> = {}): Row {
  return { name, reportPath: name, brief: { status: 'optimal', objective: null, sha256: null, warnings: 0, ...brief } };
}

interface Summary extends About, Selection {
  readonly rows: readonly Row[];
}

export function summaryOf(rows: readonly Row[], rest: Partial<Summary> = {}): Summary {
  return { title: 'night', writtenAt: '2026-01-02T06:00:00.000Z', rows, skipped: [], ...rest };
}

export function surveyOf({ rows, ...selection }: Summary): Promise<Survey> {
  return surveyRows(function* () {
    for (let start = 0; start < rows.length; start += 1000) yield rows.slice(start, start + 1000);
  }, selection);
}

async function joined(pieces: AsyncIterable<string>): Promise<string> {
  let text = '';
  for await (const piece of pieces) text += piece;
  return text;
}

export const csvOf = async (summary: Summary) => joined(summaryCsv(await surveyOf(summary)));
export const htmlOf = async (summary: Summary) => joined(summaryHtml(summary, await surveyOf(summary)));

/** Invented rows in no order, of which every hundredth is invalid. Times run from a microsecond to hours. */
export function manyRows(count: number): Row[] {
  const dice = new Dice(1);
  return dice.permutation(count).map((number) => {
    const name = `region-${number % 40}/model-${number}.mps`;
    if (number % 100 === 0) return row(name, { status: 'invalid-input', message: `line ${number}: not a number` });
    return row(name, {
      objective: 2000 * dice.next() - 1000,
      seconds: 10 ** (10 * dice.next() - 6),
      iterations: dice.integer(1, 5000),
      rows: dice.integer(1, 500),
      columns: dice.integer(1, 900),
    });
  });
}

/** The lines of one file of the table of decisions. */
export async function decisionsIn(path: string, bytes: Uint8Array): Promise<Decision[]> {
  if (path.endsWith('.parquet'))
    return (await parquetReadObjects({ file: new Uint8Array(bytes).buffer })) as Decision[];
  return parse<Decision>(Buffer.from(bytes), { columns: true }).map((line) => ({
    ...line,
    number: Number(line.number),
    scenario: line.scenario || null,
    value: Number(line.value),
  }));
}
