/** The files of the table of decisions, which lie beside summary.csv. Each form's code is loaded when it is first used. */
import type { DecisionsForm } from '../../formats/flags.js';
import type { Row } from '../summary/summary.js';
import type { Block, Decision } from './table.js';

type Rows = AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>;

/** The paths of both forms begin with this. */
export const DECISIONS_PREFIX = 'decisions';

/** From the summary's folder. A large table in Parquet may have several files, which count from 1. */
export function decisionsPath(form: Exclude<DecisionsForm, 'none'>, file = 1): string {
  return DECISIONS_PREFIX + (form === 'csv' ? '.csv' : `/${String(file).padStart(3, '0')}.parquet`);
}

/** Whether `decisionsPath` could give this path. */
export function isDecisionsPath(path: string): boolean {
  return /^decisions(?:\.csv|\/\d{3,}\.parquet)$/.test(path);
}

interface FileOptions {
  /** The number of the file's first row in summary.csv. */
  readonly firstNumber?: number;
  /** An id that Parquet keeps in its footer. */
  readonly run?: string;
}

/** The bytes of one file. It reads the rows once, in the summary's order, and holds only a few plans at a time. */
export async function* decisionsBody(
  form: Exclude<DecisionsForm, 'none'>,
  rows: Rows,
  { firstNumber = 1, run }: FileOptions = {},
): AsyncGenerator<Uint8Array> {
  const blocks = blocksOf(rows, firstNumber);
  if (form === 'csv') yield* (await import('./csv.js')).decisionsCsv(blocks);
  else yield* (await import('./parquet.js')).decisionsParquet(blocks, run);
}

/** The lines of the row with this number. */
export function decisionsOfRow(row: Row, number: number): Decision[] {
  return blocksOfRow(row, number).flatMap(({ entries: { names, index, value }, ...shared }) =>
    Array.from(index, (j, k) => ({ ...shared, name: names[j], value: value[k] })),
  );
}

async function* blocksOf(rows: Rows, firstNumber: number): AsyncGenerator<Block[]> {
  let number = firstNumber;
  for await (const some of rows) yield some.flatMap((row) => blocksOfRow(row, number++));
}

function blocksOfRow(row: Row, number: number): Block[] {
  if (!('brief' in row) || !row.plan) return [];
  const { name, model = name, scenario = null, plan } = row;
  return [
    { number, model, scenario, kind: 'value', entries: plan.values },
    { number, model, scenario, kind: 'dual', entries: plan.duals },
  ];
}
