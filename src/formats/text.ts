import type { Place } from '../model/input-error.js';
import { unpacked } from './gzip.js';

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
const DOS_END_MARK = 0x1a;
const MAX_QUOTED_CHARACTERS = 40;

/** The file's text as bytes in which ASCII stands for itself, without its marks. Only gzip and UTF-16 are copied. */
export function textBytes(bytes: Uint8Array): Buffer {
  let text = unpacked(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  if (text[0] === 0xff && text[1] === 0xfe) text = Buffer.from(new TextDecoder('utf-16le').decode(text));
  else if (text[0] === 0xfe && text[1] === 0xff) text = Buffer.from(new TextDecoder('utf-16be').decode(text));
  else if (text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) text = text.subarray(3);
  return text.at(-1) === DOS_END_MARK ? text.subarray(0, -1) : text;
}

/** Readers keep only byte offsets; lines and characters are counted once, when there is something to report. */
export function placeOf(text: Uint8Array, offset: number): Required<Place> {
  let line = 1;
  let column = 1;
  for (let at = 0; at < offset; at++) {
    const byte = text[at];
    if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && text[at + 1] !== LINE_FEED)) {
      line++;
      column = 1;
    } else if ((byte & 0xc0) !== 0x80) {
      column++;
    }
  }
  return { line, column };
}

/** A user's word as it goes into a message: cut short, with invisible characters spelled out. */
export function quote(word: string): string {
  const shown = word
    .slice(0, MAX_QUOTED_CHARACTERS)
    .replace(/(?! )[\p{C}\p{Z}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
  return `"${shown}${word.length > MAX_QUOTED_CHARACTERS ? '...' : ''}"`;
}
