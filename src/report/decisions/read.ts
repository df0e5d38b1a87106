/** Reads the table of decisions back, without holding a whole file. */
import { pipeline } from 'node:stream';
import { parse } from 'csv-parse';
import { parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import type { ByteSource } from '../../formats/byte-source.js';
import type { Decision } from './table.js';

const CSV_BLOCK_BYTES = 4 * 2 ** 20;
const CSV_LINES_AT_ONCE = 10_000;

export async function* readParquet({ size, read }: ByteSource): AsyncGenerator<Decision[]> {
  const slice = async (start: number, end = size) => new Uint8Array(await read(start, end)).buffer;
  const file = { byteLength: size, slice };
  const metadata = await parquetMetadataAsync(file);
  let rowStart = 0;
  for (const { num_rows } of metadata.row_groups) {
    const rowEnd = rowStart + Number(num_rows);
    yield (await parquetReadObjects({ file, metadata, rowStart, rowEnd })) as Decision[];
    rowStart = rowEnd;
  }
}

/** The text is given as the file has it, with its escapes. */
export async function* readCsv({ size, read }: ByteSource): AsyncGenerator<Decision[]> {
  async function* blocks(): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size; start += CSV_BLOCK_BYTES)
      yield read(start, Math.min(size, start + CSV_BLOCK_BYTES));
  }
  // A fault also ends the loop below, which throws it.
  const records = pipeline(blocks, parse({ from: 2 }), () => {});
  const lines: Decision[] = [];
  for await (const [number, model, scenario, kind, name, value] of records) {
    lines.push({ number: Number(number), model, scenario: scenario || null, kind, name, value: Number(value) });
    if (lines.length === CSV_LINES_AT_ONCE) yield lines.splice(0);
  }
  if (lines.length > 0) yield lines;
}
