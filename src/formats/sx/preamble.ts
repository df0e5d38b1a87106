/** Finds where the numbers may begin, below any title, ruled lines and Excel's `sep=;` line. */
import { CARRIAGE_RETURN, endOfLine, LINE_FEED } from '../ascii.js';
import { letterPattern } from '../letter-pattern.js';
import { RULE_OR_COMMENT } from './scanner.js';

/** The file is parsed again for each candidate start, so their number is limited. */
const MAX_STARTS = 6;
const PEEK_BYTES = 400;
/** Leading spaces and empty cells are skipped, and do not count towards the `PEEK_BYTES` that are read of a line. */
const INDENT = [...Buffer.from(' \t,;')];

const GAP = String.raw`[\s,;|"\u200b]`;
const NUMBER = String.raw`[-+\u2212]?\.?\d[-+\d./eEdD]*`;
const STARTS_WITH_COUNT = new RegExp(String.raw`^${GAP}*\+?\d+(?:\.0*)?(?:${GAP}|$)`);
const STARTS_WITH_THREE_NUMBERS = new RegExp(`^${GAP}*(?:${NUMBER}(?:${GAP}+|$)){3}`);
const LONE_WORD = new RegExp(String.raw`^${GAP}*[^\s,;|"\u200b]+${GAP}*$`);
/** Matches titles that are mostly digits: a quarter, half year or week, a size such as 2x3, or a financial year. */
const LABEL = /\b[HQW]\d|\d ?[x\u00d7] ?\d|^\W*\d{4}\/\d\d/i;
/**
 * Matches a line with a word, a date or a time. A single letter among digits does not count, since it is more likely a
 * typing error in n or m. A byte that was not decoded counts as a letter.
 */
const PROSE = letterPattern(
  String.raw`\p{L}{2}|\p{Lo}|(?:\p{L}|\ufffd)\ufffd|\ufffd\p{L}|^\P{N}*\p{L}\P{N}*\p{N}+[^\s,;]*[\s,;"]*$|\d[-./]\d+[-./]\d|\d:\d|^\d{4}-\d\d`,
);

export interface Start {
  readonly offset: number;
  /**
   * True if a skipped line could itself hold n, as the title "2024" could. A fitting count of numbers is then not
   * enough: each row must also be on a line of its own, and the user is warned.
   */
  readonly skipsPossibleSize: boolean;
  /** The number, from 1, of the first skipped line that holds a digit. */
  readonly titleLine?: number;
}

interface Preamble {
  /** Where n may stand, in the order to try. */
  readonly starts: readonly Start[];
  readonly separator?: string;
}

export function readPreamble(text: Buffer): Preamble {
  const starts: Start[] = [];
  let separator: string | undefined;
  let titleLine: number | undefined;
  let skipsPossibleSize = false;
  for (let offset = 0, end = 0, number = 1; offset < text.length; offset = end + 1, number++) {
    end = endOfLine(text, offset);
    let from = offset;
    while (from < end && INDENT.includes(text[from])) from++;
    const lineStart = text.toString('utf8', from, Math.min(end, from + PEEK_BYTES));
    const line = lineStart.replace(/(?:#|\/\/).*/s, '');
    if (text[end] === CARRIAGE_RETURN && text[end + 1] === LINE_FEED) end++;
    separator ??= /^"?sep=([,;|:])/i.exec(line)?.[1];
    if (!/\d/.test(line) || RULE_OR_COMMENT.test(line.trim())) continue;

    const isTitle = (PROSE.test(line) || LABEL.test(line)) && !STARTS_WITH_THREE_NUMBERS.test(line);
    if (!isTitle || (STARTS_WITH_COUNT.test(line) && starts.length < MAX_STARTS)) {
      starts.push({ offset, skipsPossibleSize, titleLine });
    }
    if (!isTitle) {
      if (skipsPossibleSize || !(LONE_WORD.test(line) || PROSE.test(line) || /[a-z]/i.test(line))) break;
      skipsPossibleSize = true;
    }
    titleLine ??= number;
  }
  return { starts, separator };
}
