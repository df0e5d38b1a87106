/** Writes CSV whose text stays text in a spreadsheet, and holds no control character. */
import { type Options, stringify } from 'csv-stringify/sync';
import { printable } from '../layout.js';

/**
 * Matches where a spreadsheet could start a formula, so that a "'" can be put there to keep it text. That includes a
 * place after leading spaces, which may be trimmed, and after a semicolon, where some spreadsheets start a new cell.
 */
const BEFORE_FORMULA = /^(?=\s*[-=+@＝＋－＠])|(?<=;)(?="*[-=+@＝＋－＠])/g;

const FORMAT: Options = {
  // Only text is escaped, so that negative numbers stay numbers.
  cast: { string: (text) => printable(text).replace(BEFORE_FORMULA, "'") },
  quoted_match: ';',
};

export function csvLines(records: unknown[][]): string {
  return stringify(records, FORMAT);
}
