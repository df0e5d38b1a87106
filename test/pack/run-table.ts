import { openPack } from '../../src/pack/open.js';
import { solvePart } from '../../src/pack/solve.js';
import { sourceOfBytes } from '../../src/pack/source.js';
import { WORKSHOP } from '../support/tables.js';

export async function all<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const list: Item[] = [];
  for await (const item of items) list.push(item);
  return list;
}

export async function openTable(
  table: string,
  { key = 'plan.lp', model = WORKSHOP, words = '', modelWords = '' } = {},
) {
  const job = { key: `${key}.scenarios.csv`, flags: { words, source: 'metadata' } } as const;
  const base = { key, bytes: Buffer.from(model), flags: { words: modelWords, source: 'metadata' } } as const;
  const opened = await openPack(job, sourceOfBytes(Buffer.from(table)), { model: base });
  return { ...opened, parts: await all(opened.parts) };
}

export async function runTable(...table: Parameters<typeof openTable>) {
  const { pack, parts } = await openTable(...table);
  const outputs = [];
  for (const { first, members } of parts) outputs.push(...(await all(solvePart(pack, members, { first }))));
  const rows = outputs.map(({ row }) => row);
  return { pack, parts, outputs, rows, briefs: rows.map(({ brief }) => brief) };
}

/** Any of the best-paid of six variables may take the one unit, so most scenarios have several optimal plans. */
export const TIED = 'Maximize\n a + b + c + d + e + f\nSubject To\n one: a + b + c + d + e + f <= 1\nEnd\n';

export function tiedTable(count: number): string {
  const row = (k: number) => [`s${k}`, ...[0, 1, 2, 3, 4, 5].map((j) => 1 + ((((k * 37 + 11) % 61) >> j) & 1))].join();
  return `scenario,cost:a,cost:b,cost:c,cost:d,cost:e,cost:f\n${Array.from({ length: count }, (_, k) => row(k)).join('\n')}\n`;
}
