/** Turns bytes into text: by their byte order mark, else by the encoding that the user names, else as UTF-8. */
import { InputError, type Place } from '../../model/input-error.js';
import { quote } from '../text.js';

const MARKS = [
  ['utf-8', 0xef, 0xbb, 0xbf],
  ['utf-16le', 0xff, 0xfe],
  ['utf-16be', 0xfe, 0xff],
] as const;

export const ENCODING_ADVICE =
  'Save the file as UTF-8 (in Excel, as "CSV UTF-8"), or name its encoding, as in --encoding windows-1252.';

/** The standard name of the encoding that has this WHATWG label, if one has. */
export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The encoding of the text that begins with these bytes. */
export function encodingOf(start: Uint8Array, named = 'utf-8'): string {
  return MARKS.find(([, ...mark]) => mark.every((byte, k) => start[k] === byte))?.[0] ?? named;
}

/**
 * Returns a function that decodes one block after another, and takes no block at the end. Bytes that mean nothing in
 * the encoding become U+FFFD.
 */
export function blockDecoder(start: Uint8Array, named?: string): (block?: Uint8Array) => string {
  const decoder = new TextDecoder(encodingOf(start, named));
  // Even a single block is streamed, since Node 20 otherwise decodes Windows-1252 as if it were Latin-1.
  return (block) => decoder.decode(block, { stream: block !== undefined });
}

export function decodeText(bytes: Uint8Array, encoding?: string): string {
  const decode = blockDecoder(bytes, encoding);
  return decode(bytes) + decode();
}

export function isUndecoded(text: string): boolean {
  return text.includes('\ufffd');
}

/** The refusal of a name with U+FFFD in it. It would not match the user's own name, and might match another. */
export function undecodable(name: string, place?: Place): InputError {
  const message = `The name ${quote(name)} has bytes that cannot be decoded. ${ENCODING_ADVICE}`;
  return new InputError('unknown-encoding', message, place);
}
