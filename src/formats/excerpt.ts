/** The line at an error's place, made fit for a terminal. */

import type { Excerpt, Place } from '../model/input-error.js';
import { CARRIAGE_RETURN, endOfLine, LINE_FEED } from './ascii.js';
import { afterCharacters, spelledOut } from './text.js';

/** How many characters are shown before the place, and from it on. */
const BEFORE = 60;
const AFTER = 40;
const CUT = '...';

// These are strings, because regular expression literals would load their Unicode tables at every start of `simplex`.
const INVISIBLE = '[\\p{C}\\p{Zl}\\p{Zp}]';
const COMBINING = '[\\p{Mn}\\p{Me}]';
const WIDE =
  '[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6' +
  '\u{20000}-\u{3fffd}\\p{Emoji_Presentation}]';

export function excerptAt(text: Buffer, { line, column = 1 }: Place): Excerpt {
  let start = 0;
  for (let passed = 1; passed < line && start < text.length; start++) {
    if (text[start] === LINE_FEED || (text[start] === CARRIAGE_RETURN && text[start + 1] !== LINE_FEED)) passed++;
  }
  const end = endOfLine(text, start);

  const skipped = Math.max(0, column - 1 - BEFORE);
  const from = afterCharacters(text, start, skipped, end);
  const place = afterCharacters(text, from, column - 1 - skipped, end);
  const to = afterCharacters(text, place, AFTER, end);
  const before = (from > start ? CUT : '') + visible(text.toString('utf8', from, place));
  const after = visible(text.toString('utf8', place, to)) + (to < end ? CUT : '');
  return { text: (before + after).trimEnd(), indent: widthOf(before) };
}

/** Replaces tabs, whose width depends on the terminal, and escapes control characters, which it might obey. */
function visible(text: string): string {
  return spelledOut(text.replace(/[\t\u00a0]/g, ' '), INVISIBLE);
}

/** The width in a terminal's cells. A combining mark takes none, and an East Asian character or an emoji takes two. */
function widthOf(text: string): number {
  return [...text.replace(new RegExp(COMBINING, 'gu'), '').replace(new RegExp(WIDE, 'gu'), '  ')].length;
}
