import { Dice } from '../../bench/random.js';
import type { Brief } from '../../src/report/brief.js';
import type { Summary, SummaryRow } from '../../src/report/summary/summary.js';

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

export function row(name: string, brief: Partial<Brief> = {}): SummaryRow {
  return { name, reportPath: name, brief: { status: 'optimal', objective: null, sha256: null, warnings: 0, ...brief } };
}

export function summaryOf(rows: readonly SummaryRow[], rest: Partial<Summary> = {}): Summary {
  return { title: 'night', writtenAt: '2026-01-02T06:00:00.000Z', rows, skipped: [], ...rest };
}

/** Invented rows in no order, of which every hundredth is invalid. Times run from a microsecond to hours. */
export function manyRows(count: number): SummaryRow[] {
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
