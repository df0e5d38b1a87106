/**
 * The table of decisions as Parquet.
 *
 * hyparquet-writer's `write` takes a JavaScript value for each cell, and spends a microsecond a line on finding again
 * what we know: that four columns are constant within a block, and that the names are already numbered. That is as long
 * as a scenario takes to solve. So we lay out each column's page here, and the library compresses it and
 * writes the headers and the footer.
 */
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { ParquetWriter } from 'hyparquet-writer/src/parquet-writer.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Block, Decision } from './table.js';

// The writer has its own version of hyparquet, so its types are taken from its signatures.
type SchemaElement = ParquetWriter['schema'][number];
type ColumnChunk = ParquetWriter['row_groups'][number]['columns'][number];
type PageHeader = Parameters<typeof writePageHeader>[1];

/** Readers hold a row group in memory, and so do we. Its names are stored once, so it should hold many plans. */
const GROUP_LINES = 2 ** 19;

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' } as const;
const COLUMNS = {
  number: { type: 'INT32', repetition_type: 'REQUIRED' },
  model: TEXT,
  scenario: { ...TEXT, repetition_type: 'OPTIONAL' },
  kind: TEXT,
  name: TEXT,
  value: { type: 'DOUBLE', repetition_type: 'REQUIRED' },
} as const satisfies Record<keyof Decision, Partial<SchemaElement>>;

const SCHEMA: SchemaElement[] = [
  { name: 'decisions', num_children: Object.keys(COLUMNS).length },
  ...Object.entries(COLUMNS).map(([name, element]) => ({ name, ...element })),
];

export async function* decisionsParquet(
  blocks: AsyncIterable<readonly Block[]>,
  run?: string,
): AsyncGenerator<Uint8Array> {
  const writer = new ByteWriter();
  const kvMetadata = run === undefined ? undefined : [{ key: 'simplex-run', value: run }];
  const file = new ParquetWriter({ writer, schema: SCHEMA, createdBy: 'simplex-batch', kvMetadata });
  const written = (): Uint8Array => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  const group = new RowGroup();
  for await (const some of blocks) {
    for (const block of some) {
      for (let done = 0; done < block.entries.index.length; ) {
        done = group.add(block, done);
        if (group.lines < GROUP_LINES) continue;
        group.moveTo(file);
        yield written();
      }
    }
  }
  if (group.lines > 0) group.moveTo(file);
  file.finish();
  yield written();
}

/** Numbers the distinct cells of a column, in the order in which they come. */
class Dictionary extends Map<string | number, number> {
  idOf(cell: string | number): number {
    const id = this.get(cell);
    return id ?? this.set(cell, this.size).size - 1;
  }

  /** Whole bytes, so that equal plans give equal bytes wherever they begin, which then compress. */
  get idBytes(): number {
    return this.size <= 2 ** 8 ? 1 : this.size <= 2 ** 16 ? 2 : 3;
  }
}

/** Consecutive lines of one block. */
type Run = Omit<Block, 'entries'> & { readonly lines: number };

class RowGroup {
  lines = 0;
  private runs: Run[] = [];
  private readonly values = new Float64Array(GROUP_LINES);
  private readonly nameIds = new Int32Array(GROUP_LINES);
  private readonly names = new Dictionary();
  /** For the last names of each kind, each one's id plus 1, or 0 if it has none yet. It saves looking them up. */
  private known: { [Kind in Block['kind']]?: { readonly names: readonly string[]; readonly ids: Int32Array } } = {};

  /** Takes the block's entries from `start` on, as far as they fit, and returns the first that it left. */
  add({ number, model, scenario, kind, entries: { names, index, value } }: Block, start: number): number {
    const end = Math.min(index.length, start + GROUP_LINES - this.lines);
    if (this.known[kind]?.names !== names) this.known[kind] = { names, ids: new Int32Array(names.length) };
    const { ids } = this.known[kind];
    for (let k = start; k < end; k++) {
      const j = index[k];
      ids[j] ||= this.names.idOf(names[j]) + 1;
      this.nameIds[this.lines] = ids[j] - 1;
      this.values[this.lines++] = value[k];
    }
    this.runs.push({ number, model, scenario, kind, lines: end - start });
    return end;
  }

  /** Writes the group to the file, and leaves it empty. */
  moveTo(file: ParquetWriter): void {
    const { lines, runs, names } = this;
    const pages: [keyof Decision, Page][] = [
      ...(['number', 'model', 'scenario', 'kind'] as const).map((name): [keyof Decision, Page] => [
        name,
        pageOfRuns(runs, name),
      ]),
      ['name', pageOfIds(this.nameIds.subarray(0, lines), names)],
      ['value', { data: new Uint8Array(this.values.buffer, 0, 8 * lines) }],
    ];
    const columns = pages.map(([name, page]) => writeColumn(file.writer, name, lines, page));
    const total_byte_size = columns.reduce((sum, { meta_data }) => sum + meta_data.total_uncompressed_size, 0n);
    file.row_groups.push({ columns, total_byte_size, num_rows: BigInt(lines) });
    file.num_rows += BigInt(lines);
    [this.lines, this.runs, this.known] = [0, [], {}];
    names.clear();
  }
}

/** A column's one data page. With a dictionary it holds ids, and else the cells themselves. */
interface Page {
  readonly data: Uint8Array;
  readonly dictionary?: Dictionary;
}

/** Parquet packs ids in groups of eight, after twice the number of groups plus 1. */
function pageOfIds(ids: Int32Array, dictionary: Dictionary): Page {
  const [{ idBytes }, groups] = [dictionary, Math.ceil(ids.length / 8)];
  const page = new ByteWriter(8 * groups * idBytes + 8);
  page.appendUint8(8 * idBytes);
  page.appendVarInt(2 * groups + 1);
  const data = new Uint8Array(page.buffer, 0, page.index + 8 * groups * idBytes);
  for (let byte = 0; byte < idBytes; byte++) {
    for (let k = 0, at = page.index + byte; k < ids.length; k++, at += idBytes) data[at] = ids[k] >> (8 * byte);
  }
  return { data, dictionary };
}

/** Parquet stores a run as twice its length and then its id. A null has no id, but the definition level 0. */
function pageOfRuns(runs: readonly Run[], name: Exclude<keyof Run, 'lines'>): Page {
  const [page, dictionary] = [new ByteWriter(), new Dictionary()];
  const appendRun = (lines: number, id: number, bytes: number): void => {
    page.appendVarInt(2 * lines);
    for (let at = 0; at < bytes; at++) page.appendUint8((id >> (8 * at)) & 0xff);
  };
  const ids = runs.map(({ [name]: cell }) => (cell === null ? null : dictionary.idOf(cell)));
  if (COLUMNS[name].repetition_type === 'OPTIONAL') {
    // The levels come first, after their length in bytes.
    page.appendUint32(0);
    for (const [at, { lines }] of runs.entries()) appendRun(lines, ids[at] === null ? 0 : 1, 1);
    page.view.setUint32(0, page.index - 4, true);
  }
  const { idBytes } = dictionary;
  page.appendUint8(8 * idBytes);
  for (const [at, id] of ids.entries()) if (id !== null) appendRun(runs[at].lines, id, idBytes);
  return { data: page.getBytes(), dictionary };
}

/** A number takes four bytes. A text follows its length, which takes as many. */
function bytesOfDictionary(dictionary: Dictionary): Uint8Array {
  const cells = [...dictionary.keys()];
  const page = Buffer.alloc(cells.reduce<number>((room, cell) => room + 4 + 3 * String(cell).length, 0));
  let at = 0;
  for (const cell of cells) {
    const length = typeof cell === 'number' ? 0 : page.write(cell, at + 4);
    at = page.writeInt32LE(typeof cell === 'number' ? cell : length, at) + length;
  }
  return new Uint8Array(page.buffer, page.byteOffset, at);
}

function writeColumn(writer: ParquetWriter['writer'], name: keyof Decision, lines: number, { data, dictionary }: Page) {
  const start = writer.offset;
  let savedBytes = 0;
  const writePage = (bytes: Uint8Array, header: Omit<PageHeader, `${string}_page_size`>): bigint => {
    const [offset, packed] = [writer.offset, snappyCompress(bytes)];
    writePageHeader(writer, { ...header, uncompressed_page_size: bytes.length, compressed_page_size: packed.length });
    writer.appendBytes(packed);
    savedBytes += bytes.length - packed.length;
    return BigInt(offset);
  };
  const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const dictionary_page_offset =
    dictionary &&
    writePage(bytesOfDictionary(dictionary), {
      type: 'DICTIONARY_PAGE',
      dictionary_page_header: { num_values: dictionary.size, encoding: 'PLAIN' },
    });
  const data_page_offset = writePage(data, {
    type: 'DATA_PAGE',
    data_page_header: {
      num_values: lines,
      encoding,
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    },
  });
  return {
    file_offset: BigInt(start),
    meta_data: {
      type: COLUMNS[name].type,
      path_in_schema: [name],
      encodings: dictionary ? ['PLAIN', 'RLE', encoding] : [encoding],
      codec: 'SNAPPY',
      num_values: BigInt(lines),
      total_compressed_size: BigInt(writer.offset - start),
      total_uncompressed_size: BigInt(writer.offset - start + savedBytes),
      dictionary_page_offset,
      data_page_offset,
    },
  } satisfies ColumnChunk;
}
