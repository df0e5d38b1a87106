/** Converts a model file's bytes, which may be compressed, to the UTF-8 that every reader takes. */
import { isUtf8 } from 'node:buffer';
import { unpacked } from '../compression/unpack.js';
import { blockDecoder, encodingOf } from './decode.js';
import { refuseBinary, refuseKnownKinds } from './other-files.js';

const DOS_END_MARK = 0x1a;
const PADDING = [DOS_END_MARK, 0x00, 0x09, 0x0a, 0x0d, 0x20];
/** The UTF-8 byte order mark, and what it becomes when it is read as Windows-1252 and saved as UTF-8 again. */
const BYTE_ORDER_MARKS = [Buffer.from('\ufeff'), Buffer.from('\u00ef\u00bb\u00bf')];
/** CPLEX names its encoding in a comment. Its Python interfaces write the same comment above UTF-8. */
const DECLARES_LATIN1 = /^[\\*] ?ENCODING=ISO-8859-1\s/im;
/** A large file is decoded in blocks, since it may not fit in one string. */
const BLOCK_BYTES = 2 ** 24;

/**
 * The file's text without its marks. Valid UTF-8 is not copied.
 * @throws InputError where the file is not plain text.
 */
export function modelText(bytes: Uint8Array, encoding?: string): Buffer {
  const stored = unpacked(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  refuseKnownKinds(stored);
  const isReady = encodingOf(stored, encoding) === 'utf-8' && isUtf8(stored);
  const text = beforeEndMark(afterByteOrderMarks(isReady ? stored : inUtf8(stored, encoding)));
  refuseKnownKinds(text);
  refuseBinary(text);
  return text;
}

function inUtf8(stored: Buffer, encoding?: string): Buffer {
  const declared = DECLARES_LATIN1.test(stored.toString('latin1', 0, 100)) ? 'iso-8859-1' : undefined;
  const decode = blockDecoder(stored, encoding ?? declared);
  const blocks: Buffer[] = [];
  for (let at = 0; at < stored.length; at += BLOCK_BYTES)
    blocks.push(Buffer.from(decode(stored.subarray(at, at + BLOCK_BYTES))));
  return Buffer.concat([...blocks, Buffer.from(decode())]);
}

function afterByteOrderMarks(text: Buffer): Buffer {
  let start = 0;
  for (;;) {
    const mark = BYTE_ORDER_MARKS.find((bytes) => bytes.every((byte, k) => text[start + k] === byte));
    if (!mark) return text.subarray(start);
    start += mark.length;
  }
}

/**
 * Removes a DOS end mark (Ctrl-Z) if only padding follows it. Cutting at a mark in the middle of the file would
 * silently drop a part of the model.
 */
function beforeEndMark(text: Buffer): Buffer {
  let end = text.length;
  for (let at = end - 1; at >= 0 && PADDING.includes(text[at]); at--) if (text[at] === DOS_END_MARK) end = at;
  return text.subarray(0, end);
}
