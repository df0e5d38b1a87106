/**
 * The .sx format of S. Yu. Orevkov and Yu. P. Orevkov: n, m, the (m + 1) x (n + 1) table A row by row, then names.
 * It asks to minimise A[0,0] - Sum(A[0,j] x_j) subject to Sum(A[i,j] x_j) = A[i,0] (or <=) and x >= 0.
 *
 * A file does not say where its title ends or what parts its cells. The few possible readings are tried in turn, the
 * plain one first, and the count of numbers decides. If none fits, the one that got furthest explains why.
 */

import { InputError } from '../../model/input-error.js';
import { type Arithmetic, RoundedArithmetic } from '../arithmetic.js';
import { CARRIAGE_RETURN, LINE_FEED } from '../ascii.js';
import type { ModelFile } from '../model-file.js';
import { placeOf } from '../text.js';
import { assignNames } from './names.js';
import { type ParsedSx, type ParseFailure, tryParse } from './parse.js';
import { readPreamble, type Start } from './preamble.js';
import type { Dialect } from './scanner.js';
import { findSpacedCell } from './spaced-thousands.js';

const DEFAULT_PRECISION = 11;
const PLAIN: Dialect = { separator: '' };
const DIALECTS: readonly Dialect[] = [
  PLAIN,
  { separator: ';' },
  { separator: ',' },
  { separator: ',', spaced: true },
  { separator: '\t' },
];

export function readSx(bytes: Buffer, arithmetic: Arithmetic = new RoundedArithmetic()): ModelFile {
  const { size, cells, words, options, warnings } = parseInAnyDialect(withAsciiLineEnds(bytes), arithmetic);
  const { n, m } = size;
  const { constant, cost, rightHandSides, matrix } = cells.toTable(size);
  const { columnNames, rowNames, warnings: nameWarnings } = assignNames(words.names, words.count, n, m);
  return {
    options,
    warnings: [...warnings, ...nameWarnings],
    declaresRows: false,
    integerColumns: 0,
    toModel: ({ inequalities, precision = DEFAULT_PRECISION }) => ({
      name: '',
      sense: 'minimize',
      constant,
      cost,
      matrix,
      columnLower: new Float64Array(n),
      columnUpper: new Float64Array(n).fill(Infinity),
      rowLower: inequalities ? new Float64Array(m).fill(-Infinity) : rightHandSides.slice(),
      rowUpper: rightHandSides,
      columnNames,
      rowNames,
      precision,
    }),
  };
}

/** Unicode's own line ends count as such in a file that has no others; elsewhere they are spaces. */
function withAsciiLineEnds(text: Buffer): Buffer {
  const body = text.subarray(0, -2);
  if (body.includes(LINE_FEED) || body.includes(CARRIAGE_RETURN)) return text;
  if (!['\u0085', '\u2028', '\u2029'].some((end) => text.includes(end))) return text;
  return Buffer.from(text.toString().replace(/[\u0085\u2028\u2029]/g, '\n'));
}

function parseInAnyDialect(text: Buffer, arithmetic: Arithmetic): ParsedSx {
  const preamble = readPreamble(text);
  const starts: readonly Start[] =
    preamble.starts.length > 0 ? preamble.starts : [{ offset: 0, skipsPossibleSize: false }];
  let best: (ParseFailure & Start) | undefined;
  for (const start of starts) {
    for (const dialect of preamble.separator ? [{ separator: preamble.separator }, PLAIN] : DIALECTS) {
      const { separator, spaced } = dialect;
      if (separator && !text.includes(spaced ? ', ' : separator, start.offset)) continue;
      if (separator === '\t' && !findSpacedCell(text, start.offset, text.length)) continue;
      const result = tryParse(text, start, dialect, arithmetic);
      if (!('error' in result)) return separator ? result : refuseIfAmbiguous(result, text, start);
      if (result.isFinal) throw result.error;
      // If two dialects fail at the same place, the one with decimal commas has counted the numbers correctly, so its
      // error is the more useful.
      const isBetter = (other: ParseFailure) =>
        result.reached > other.reached || (spaced && result.reached === other.reached);
      if (!best || (!start.skipsPossibleSize && isBetter(best))) best = { ...result, ...start };
    }
  }
  const { error, titleLine } = best as ParseFailure & Start;
  if (titleLine === undefined || !/^(?:too-\w+-numbers|invalid-header)$/.test(error.code)) throw error;
  const place = error.line === undefined ? undefined : { line: error.line, column: error.column };
  throw new InputError(error.code, `${error.message} Line ${titleLine} was taken for a title.`, place);
}

/**
 * Refuses a file whose count of numbers fits whether its commas are decimal marks or separators. Separators normally
 * give more numbers, so this can happen only with a comma in n or m, or in text such as `1 ,5`.
 */
function refuseIfAmbiguous(parsed: ParsedSx, text: Buffer, start: Start): ParsedSx {
  if (parsed.ambiguousComma < 0 || 'error' in tryParse(text, start, { separator: ',' }, new RoundedArithmetic()))
    return parsed;
  const message =
    'The commas are ambiguous: the count of numbers fits both if they are decimal commas and if they are separators. ' +
    'Write n and m as whole numbers, 0,5 for ,5, and no space before a separator.';
  throw new InputError('ambiguous-number', message, placeOf(text, parsed.ambiguousComma));
}
