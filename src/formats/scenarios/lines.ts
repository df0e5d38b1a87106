/** Reads a table's stored bytes as lines, a block at a time, so that its whole text is never held. */
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../model/input-error.js';
import type { ByteSource } from '../byte-source.js';
import { asGzipError, isGzip } from '../compression/gzip.js';
import { blockDecoder } from '../encoding/decode.js';
import { kindOfFile, zeroByte } from '../encoding/other-files.js';
import { pastTableLimit, TABLE_LIMITS } from './limits.js';

const STORED_BLOCK_BYTES = 2 * 2 ** 20;
/** The strings of a block this small die young, and so cost the garbage collector nothing. */
const TEXT_BLOCK_BYTES = 2 ** 16;
/** Tables that were joined have a byte order mark in the middle too. One that was misread once looks like "ï»¿". */
const BYTE_ORDER_MARKS = /\ufeff|\u00ef\u00bb\u00bf/g;
const DOS_END_MARK = '\x1a';

/** The lines, without their ends. The very last is what follows the last line end, and so is usually empty. */
export async function* linesOf(source: ByteSource, start: Uint8Array, encoding?: string): AsyncGenerator<string[]> {
  let decode: ReturnType<typeof blockDecoder> | undefined;
  let [rest, count, size] = ['', 0, 0];
  const linesIn = (text: string): string[] => {
    const lines = text.replace(BYTE_ORDER_MARKS, '').split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    if (text.includes('\0')) throw zeroByte({ line: count + 1 + lines.findIndex((line) => line.includes('\0')) });
    return lines;
  };
  for await (const block of isGzip(start) ? gunzipped(source) : blocksOf(source)) {
    if (!decode) refuseOtherFiles(block);
    decode ??= blockDecoder(block, encoding);
    size += block.length;
    if (size > TABLE_LIMITS.unpackedBytes) throw pastTableLimit('unpackedBytes');
    const text = decode(block);
    // A carriage return at the very end is left for later, since its line feed may be in the next block.
    const end = 1 + Math.max(text.lastIndexOf('\n'), text.slice(0, -1).lastIndexOf('\r'));
    if (end > 0) {
      const lines = linesIn(rest + text.slice(0, end)).slice(0, -1);
      count += lines.length;
      rest = '';
      yield lines;
    }
    rest += text.slice(end);
    if (rest.length > TABLE_LIMITS.lineLength) throw pastTableLimit('lineLength', { line: count + 1 });
  }
  yield linesIn(rest.replace(DOS_END_MARK, '') + (decode?.() ?? ''));
}

async function* blocksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (let from = 0; from < source.size; from += STORED_BLOCK_BYTES) {
    const to = Math.min(source.size, from + STORED_BLOCK_BYTES);
    const stored = await source.read(from, to);
    if (stored.length !== to - from) throw new Error('The table changed while it was read');
    for (let at = 0; at < stored.length; at += TEXT_BLOCK_BYTES) yield stored.subarray(at, at + TEXT_BLOCK_BYTES);
  }
}

async function* gunzipped(source: ByteSource): AsyncGenerator<Uint8Array> {
  const gunzip = createGunzip({ chunkSize: TEXT_BLOCK_BYTES });
  const stored = Readable.from(blocksOf(source)).on('error', (error) => gunzip.destroy(error));
  try {
    yield* stored.pipe(gunzip);
  } catch (error) {
    throw asGzipError(error);
  } finally {
    stored.destroy();
  }
}

function refuseOtherFiles(start: Uint8Array): void {
  const kind = kindOfFile(Buffer.from(start.buffer, start.byteOffset, start.length));
  if (kind) throw notATable(kind.name);
}

export function notATable(kind: string): InputError {
  return new InputError('not-text', `The file is ${kind}, not a table. Save the sheet as CSV or as .xlsx.`);
}
