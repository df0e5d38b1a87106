/** Between tabs, `1 250` may be one cell with its thousands set off, as a French or Russian sheet writes it. */

import { InputError } from '../../model/input-error.js';
import { LINE_FEED, TAB } from '../ascii.js';
import { placeOf, quote } from '../text.js';

const CELL = /(?<=^|[\t\r])[-\u2212]?[1-9]\d{0,2}(?:[ \u00a0\u202f]\d{3}){1,100}(?:[.,]\d+)?(?=$|[\t\r])/;
const EMPTY_CELLS = ['\t\t', '\t\r', '\t\n', '\n\t', '\r\t'];

interface SpacedCell {
  readonly word: string;
  readonly offset: number;
}

/** The first such cell in text[start .. end - 1]. */
export function findSpacedCell(text: Buffer, start: number, end: number): SpacedCell | undefined {
  const table = text.subarray(start, end);
  if (!table.includes(TAB) || ![' ', '\u00a0', '\u202f'].some((space) => table.includes(space))) return undefined;
  for (let from = 0, to = 0; from < table.length; from = to + 1) {
    to = table.indexOf(LINE_FEED, from);
    if (to < 0) to = table.length;
    const line = table.toString('utf8', from, to);
    const found = line.includes('\t') ? CELL.exec(line) : null;
    if (found) return { word: found[0], offset: start + from + Buffer.byteLength(line.slice(0, found.index)) };
  }
  return undefined;
}

/** Refuses a cell such as `1 250` that was read as two numbers, if an empty cell elsewhere may have made the count fit. */
export function refuseSplitCell(text: Buffer, start: number, end: number): void {
  const cell = findSpacedCell(text, start, end);
  const table = text.subarray(start, end + 1);
  if (!cell || !EMPTY_CELLS.some((gap) => table.includes(gap))) return;
  const message = `${quote(cell.word)} may be one number or two. Write it without a space or with a tab, and write 0 in each empty cell.`;
  throw new InputError('ambiguous-number', message, placeOf(text, cell.offset));
}
