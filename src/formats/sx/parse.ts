/** Parses an .sx file from one candidate start and in one dialect. sx.ts tries the candidates in turn. */

import { InputError } from '../../model/input-error.js';
import { keepShapes } from '../../runtime/keep-shapes.js';
import type { Arithmetic } from '../arithmetic.js';
import type { FileOptions } from '../flags.js';
import { optionsOfComment } from '../option-comment.js';
import { placeOf } from '../text.js';
import type { Cells, Size } from './cells.js';
import { resolveMarks } from './marks.js';
import { type NameWords, readNameWords } from './name-words.js';
import type { Start } from './preamble.js';
import { type Dialect, SxScanner } from './scanner.js';
import { refuseSplitCell } from './spaced-thousands.js';
import { readSize, TableReader } from './table.js';

/**
 * Matches a number after the table's end. It must not be taken for a name, or a table with one entry too many would be
 * solved with its rows shifted.
 */
const SPARE_NUMBER = /^[-+\u2212]?[.,]?\d[\d.,/]*[;,]?$/;
/** Numbers that could as well be names. */
const NAME_OR_NUMBER = /^(?:"|\d+d\d+$)/i;

export interface ParsedSx {
  readonly size: Size;
  readonly cells: Cells;
  readonly words: NameWords;
  readonly options: FileOptions;
  readonly warnings: readonly string[];
  /** Where a decimal comma stands that could as well be a separator, or -1. */
  readonly ambiguousComma: number;
}

export interface ParseFailure {
  readonly error: InputError;
  /** How far into the text the attempt got. */
  readonly reached: number;
  /** Set if the count of numbers fits, so that no other reading should be tried. */
  readonly isFinal?: boolean;
}

export function tryParse(
  text: Buffer,
  start: Start,
  dialect: Dialect,
  arithmetic: Arithmetic,
): ParsedSx | ParseFailure {
  const options: FileOptions = {};
  const onComment = (from: number, to: number): void => {
    Object.assign(options, optionsInCells(text, from, to, dialect.separator));
  };
  const scanner = new SxScanner(text, dialect, onComment).moveTo(start.offset);
  let isFinal = false;
  try {
    scanToEnd(new SxScanner(text.subarray(0, start.offset), dialect, onComment));
    const size = readSize(scanner);
    const commaInSize = scanner.firstDecimalMark[','];
    const table = new TableReader(scanner, size, arithmetic);
    keepShapes('sx', 4 * text.length, table);
    table.read();
    const tableEnd = scanner.end;
    const words = readNames(scanner, table, size);
    // If other numbers have decimal points, 1,5 is more likely two numbers, and the table then has one too many.
    if (dialect.spaced && scanner.firstDecimalMark['.'] >= 0 && scanner.firstDecimalMark[','] >= 0) {
      return { error: scanner.unexpected('ambiguous-number', 'one decimal mark throughout'), reached: -1 };
    }
    const firstComma = scanner.firstDecimalMark[','];
    const ambiguousComma =
      commaInSize >= 0 || text.toString('latin1', firstComma, firstComma + 1) === ',' ? firstComma : -1;
    const marks = resolveMarks(scanner);
    if (marks.thousands && !dialect.thousands) {
      return tryParse(text, start, { ...dialect, thousands: marks.thousands }, arithmetic);
    }

    isFinal = !start.skipsPossibleSize;
    if (!dialect.separator) refuseSplitCell(text, table.layout.start, tableEnd);
    table.layout.refuseSlips(text, words.count);
    const warnings = [...table.layout.warnings(text), ...marks.warnings];
    if (start.skipsPossibleSize) {
      if (size.n === 0 || !table.layout.hasRowOnEachLine()) throw scanner.unexpected('invalid-header', 'a row a line');
      const { line } = placeOf(text, start.offset);
      warnings.unshift(
        `What stands above line ${line} was taken for a title: the count of numbers fits only without it.`,
      );
    }
    return { size, cells: table.cells, words, options, warnings, ambiguousComma };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { error, reached: scanner.start, isFinal };
  }
}

/** Scans text outside the table only for its comments, which may set options. */
function scanToEnd(scanner: SxScanner): void {
  while (scanner.next() !== 'end');
}

function readNames(scanner: SxScanner, table: TableReader, { n, m }: Size): NameWords {
  const { text, dialect, start: last, end } = scanner;
  const marks = [{ ...scanner.firstDecimalMark }, { ...scanner.firstAmbiguousMark }];
  const kind = scanner.next();
  const token = text.toString('utf8', scanner.start, scanner.end);
  const isSpare = kind === 'number' || (kind === 'word' && SPARE_NUMBER.test(token));
  const tableIsQuoted = text.toString('latin1', last, last + 1) === '"';
  const mayBeName = NAME_OR_NUMBER.test(token) && !tableIsQuoted && scanner.startsLine;
  if (isSpare && !mayBeName) throw table.spareNumber();
  const words = readNameWords(text, end, dialect.separator, n);
  if (isSpare && words.count !== n) throw table.spareNumber();
  table.layout.breakAt((n + 1) * (m + 1), end);
  scanToEnd(scanner);
  // Restore the record of marks, since a name that looks like a number is no evidence of the decimal mark.
  Object.assign(scanner.firstDecimalMark, marks[0]);
  Object.assign(scanner.firstAmbiguousMark, marks[1]);
  return words;
}

/**
 * Reads the options of a comment. A spreadsheet may have quoted it, padded it with separators or spread its words over
 * cells, so that is undone first.
 */
function optionsInCells(text: Buffer, start: number, end: number, separator: string): FileOptions {
  const comment = text.toString('utf8', start, end);
  if (!/simplex/i.test(comment)) return {};
  const inCells = separator ? comment.replaceAll(separator, ' ') : comment;
  const plain = Buffer.from(inCells.replace(/^\/\//, '#').replace(/["\s]/g, ' '));
  try {
    return optionsOfComment(plain, 0, plain.length);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, error.message, placeOf(text, start));
  }
}
