/** Converts a file's bytes, in whatever encoding and perhaps compressed, to the UTF-8 that every reader takes. */
import { isUtf8 } from 'node:buffer';
import { InputError, type Place } from '../../model/input-error.js';
import { unpacked } from '../compression/unpack.js';
import { quote } from '../text.js';
import { fromCodePage } from './code-pages.js';
import { refuseBinary, refuseKnownKinds } from './other-files.js';
import { fromWideText } from './wide-text.js';

interface Decoded {
  readonly text: Buffer;
  /** The code page that was assumed, where the file was not Unicode and did not name one. */
  readonly guess?: string;
}

/** The standard name of the encoding that has this WHATWG label, if one has. */
export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** A decoder for text that begins with these bytes: by their byte order mark, else by `encoding`, else of UTF-8. */
export function decoderFor(start: Uint8Array, encoding = 'utf-8'): InstanceType<typeof TextDecoder> {
  const marked = MARKS.find(([, ...mark]) => mark.every((byte, k) => start[k] === byte));
  return new TextDecoder(marked?.[0] ?? encoding);
}

/** Bytes that mean nothing in the encoding become U+FFFD. */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  const decoder = decoderFor(bytes, encoding);
  // Unless it is told to stream, Node 20 decodes Windows-1252 as if it were Latin-1.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function isUndecoded(name: string): boolean {
  return name.includes('\ufffd');
}

/** The refusal of a name with U+FFFD in it. It would not match the user's own name, and might match another. */
export function undecodable(name: string, place?: Place): InputError {
  const message = `The name ${quote(name)} has bytes that cannot be decoded. ${ENCODING_ADVICE}`;
  return new InputError('unknown-encoding', message, place);
}

export const ENCODING_ADVICE =
  'Save the file as UTF-8 (in Excel, as "CSV UTF-8"), or name its encoding, as in --encoding windows-1252.';

const MARKS = [
  ['utf-8', 0xef, 0xbb, 0xbf],
  ['utf-16le', 0xff, 0xfe],
  ['utf-16be', 0xfe, 0xff],
] as const;
const DOS_END_MARK = 0x1a;
const PADDING = [DOS_END_MARK, 0x00, 0x09, 0x0a, 0x0d, 0x20];
/** The UTF-8 byte order mark, and what it becomes when it is read as Windows-1252 and saved as UTF-8 again. */
const BYTE_ORDER_MARKS = [Buffer.from('\ufeff'), Buffer.from('\u00ef\u00bb\u00bf')];

/**
 * The file's text without its marks. Valid UTF-8 is not copied.
 * @throws InputError where the file is not plain text.
 */
export function textBytes(bytes: Uint8Array, encoding?: string): Decoded {
  const whole = unpacked(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  const stored = encoding ? Buffer.from(decodeText(whole, encoding)) : whole;
  const text = beforeEndMark(afterByteOrderMarks(fromWideText(stored) ?? stored));
  refuseKnownKinds(text);
  refuseBinary(text);
  return isUtf8(text) ? { text } : fromCodePage(text);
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
