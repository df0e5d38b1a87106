import type { Place } from '../model/input-error.js';
import { CARRIAGE_RETURN, LINE_FEED } from './ascii.js';

const MAX_QUOTED_CHARACTERS = 40;
/** This is a string, because a regular expression literal would load its Unicode tables at every start of `simplex`. */
const INVISIBLE = '(?! )[\\p{C}\\p{Z}]';

/** The offset that lies `count` characters after `start`, but not past `end`. */
export function afterCharacters(text: Uint8Array, start: number, count: number, end: number): number {
  let at = start;
  for (let passed = 0; passed < count && at < end; passed++) {
    const longest = Math.min(end, at + 4);
    do at++;
    while (at < longest && (text[at] & 0xc0) === 0x80);
  }
  return at;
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

/** The text with each character that the pattern matches written as its code, as in \u{200b}. */
export function spelledOut(text: string, pattern: string): string {
  return text.replace(new RegExp(pattern, 'gu'), (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** A user's word as it goes into a message: cut short, with invisible characters spelled out. */
export function quote(word: string): string {
  const shown = spelledOut(word.slice(0, MAX_QUOTED_CHARACTERS), INVISIBLE);
  return `"${shown}${word.length > MAX_QUOTED_CHARACTERS ? '...' : ''}"`;
}

/** The first of several words, for a message that stands for them all. */
export function firstOf(words: readonly string[]): string {
  return quote(words[0]) + (words.length > 1 ? ` (and ${words.length - 1} more)` : '');
}
