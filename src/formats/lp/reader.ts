/** One reading of an LP file, in one pass: a sense, the objective, then sections of rows, bounds and declarations. */

import type { InputError } from '../../model/input-error.js';
import { type Arithmetic, takeDecimal } from '../arithmetic.js';
import { asBound, ModelBuilder } from '../model-builder.js';
import type { ModelFile } from '../model-file.js';
import { firstOf, quote } from '../text.js';
import { DoubtfulWords, looksLikeFormula } from './doubtful-words.js';
import { Expression } from './expression.js';
import { type Limits, readBound, readRow } from './limits.js';
import { checkVariableName, lpSolveFormatError, unexpected, unsupported } from './refusals.js';
import { LpScanner, type Spacing } from './scanner.js';
import { headingAt, type Section } from './sections.js';
import { Slips } from './slips.js';
import type { Writer } from './writers.js';

/** glpsol puts the objective's constant in a comment, since its own reader would refuse it. */
const GLPSOL_CONSTANT = /^\\\*\s*constant term\s*=\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*\*\\/i;
/** A set with no label, and not a range that is labelled S1. */
const SOS = /^..\s*::\s*\S+\s*:/;
/** Only this many bytes of a comment are decoded to look for a known pattern. */
const COMMENT_BYTES = 80;
const LINE_BYTES = 1024;

export class LpReader {
  readonly words: DoubtfulWords;
  private readonly text: Buffer;
  private readonly builder: ModelBuilder;
  private readonly scanner: LpScanner;
  private readonly sum: Expression;
  private readonly slips: Slips;
  private readonly emptyRows: string[] = [];
  private readonly repeatedLabels: string[] = [];
  private readonly lowerGiven = new Set<number>();
  private readonly binaries = new Set<number>();
  private section: Section = 'minimize';
  private hasObjective = true;
  private inSum = true;
  private constantInComment?: { readonly value: number; readonly offset: number };
  /** Whether the last label was "Bounds:", which may have been meant as a heading. */
  private followsBoundsLabel = false;

  constructor(text: Buffer, arithmetic: Arithmetic, spacing: Spacing, writer?: Writer) {
    this.text = text;
    this.builder = new ModelBuilder(text);
    this.scanner = new LpScanner(text, arithmetic, spacing, (start, end) => this.readComment(start, end));
    this.sum = new Expression(this.scanner, this.currentColumn);
    this.words = new DoubtfulWords(this.scanner, this.builder);
    this.slips = new Slips(this.scanner, this.builder, writer);
    if (writer === 'CBC') this.builder.senseLostBy = { writer: 'python-mip or CBC', negatesCosts: true };
  }

  read(): void {
    const { scanner, builder } = this;
    scanner.next();
    this.readSense();
    if (this.hasObjective) this.readObjective();
    // A further section is required, so that arbitrary text that begins with "Max" is not taken for a model.
    let heading = headingAt(scanner, 'before-rows');
    if (!heading) throw this.afterObjective();
    for (; heading; heading = headingAt(scanner)) {
      this.section = heading.section;
      this.inSum = this.section === 'constraints';
      const { start } = scanner;
      scanner.skip(heading.length);
      if (this.section === 'minimize' || this.section === 'maximize') {
        if (this.hasObjective) throw unsupported(scanner, 'objectives', start);
        throw scanner.error('invalid-header', 'The objective follows the rows. Move it to the top of the file.', start);
      }
      if (this.section === 'end' && !scanner.is('end')) throw unexpected(scanner, 'nothing after "End"');
      while (!scanner.is('end') && !this.atHeading()) this.readStatement(start);
    }
    if (!this.hasObjective && builder.rowNames.length + builder.columnNames.length === 0) {
      throw scanner.error('invalid-header', 'The file has no objective, no row and no variable.');
    }
    if (this.section !== 'end') {
      throw scanner.error(
        'missing-end',
        'The file has no "End", so it may have been cut short. If it is whole, add that line.',
      );
    }
    this.addConstantInComment();
    const { columnLower, columnUpper } = builder;
    this.slips.checkAtEnd(
      (j) =>
        columnLower.get(j) !== 0 || columnUpper.get(j) < Infinity || this.lowerGiven.has(j) || builder.isInteger(j),
    );
  }

  finish(): ModelFile {
    const { builder } = this;
    if (!this.hasObjective)
      builder.warnings.push('The file has no objective, so any point that meets the rows and bounds is optimal.');
    this.warn(this.repeatedLabels, (named) => `The label ${named} is on more than one row. All these rows hold.`);
    this.warn(this.emptyRows, (named) => `The row ${named} has no label and no terms, so its left side is 0.`);
    this.nameRows();
    this.finishBounds();
    return builder.finish();
  }

  /** Gives one warning for all these words, if there are any. */
  warn(words: readonly string[], wording: (named: string) => string): void {
    if (words.length > 0) this.builder.warnings.push(wording(firstOf(words)));
  }

  private readComment(start: number, end: number): void {
    const { text } = this;
    this.builder.readComment(start, end);
    const comment = text.toString('utf8', start, Math.min(end, start + LINE_BYTES));
    this.slips.checkComment(comment, String.fromCharCode(text[start - 1]), start);
    const word = GLPSOL_CONSTANT.exec(comment)?.[1];
    if (word === undefined || !Number.isFinite(Number(word))) return;
    this.constantInComment = { value: takeDecimal(this.scanner.arithmetic, Number(word), word), offset: start };
  }

  private readSense(): void {
    const { scanner } = this;
    const mayBeLpSolve =
      /^(?:\/\/|m(?:ax|in)\w*\s*:)/i.test(scanner.ahead(20)) ||
      (this.text.subarray(0, scanner.start).includes('/*') && !headingAt(scanner));
    if (mayBeLpSolve && this.hasSemicolonAtLineEnd()) {
      throw lpSolveFormatError(scanner);
    }
    const heading = headingAt(scanner, 'before-rows');
    this.hasObjective = heading?.section !== 'constraints' && heading?.section !== 'bounds';
    if (!this.hasObjective) return;
    if (heading?.section !== 'minimize' && heading?.section !== 'maximize') {
      const expected = '"Minimize" or "Maximize", with which a file in the CPLEX LP format begins';
      throw scanner.error('invalid-header', `Found ${scanner.found()}, expected ${expected}.`);
    }
    this.builder.sense = heading.section;
    scanner.skip(heading.length);
  }

  /**
   * Whether the file's first semicolon ends a line, as in lp_solve's format. One in a backslash comment does not count.
   */
  private hasSemicolonAtLineEnd(): boolean {
    const { text } = this;
    const at = text.indexOf(';');
    if (at < 0 || text.subarray(text.lastIndexOf('\n', at) + 1, at).includes('\\')) return false;
    return /^;\s*(?:$|[\r\n/])/.test(text.toString('latin1', at, at + COMMENT_BYTES));
  }

  private readObjective(): void {
    const { scanner, builder, sum } = this;
    if (/^multi-objectives/i.test(scanner.ahead(20))) throw unsupported(scanner, 'objectives');
    if (!headingAt(scanner)) scanner.label();
    if (scanner.is('end') || (scanner.startsLine && headingAt(scanner, 'before-rows'))) return;
    sum.read();
    if (!Number.isFinite(sum.constant)) throw scanner.error('number-out-of-range', 'The objective is infinite.');
    builder.constant = sum.constant;
    for (let slot = 0; slot < sum.size; slot++) builder.cost.set(sum.columns[slot], sum.coefficients[slot]);
  }

  /** The error for whatever follows the objective in place of a heading. */
  private afterObjective(): InputError {
    const { scanner, sum } = this;
    const { start } = scanner;
    const error = unexpected(scanner, 'a sign and a further term of the objective, or "Subject To"');
    const label = scanner.label();
    if (label === undefined) return error;
    sum.read();
    if (scanner.is('relation')) return error;
    const message = `${quote(label)} is a second objective, and only a model with one is solved. Delete it, or make it a row.`;
    return scanner.error('several-objectives', message, start);
  }

  private addConstantInComment(): void {
    const { builder, constantInComment } = this;
    if (!constantInComment) return;
    if (builder.constant !== 0) {
      const message = "The objective has a constant, and glpsol's comment gives one too. Delete one of the two.";
      throw this.scanner.error('invalid-syntax', message, constantInComment.offset);
    }
    builder.constant = constantInComment.value;
  }

  private atHeading(): boolean {
    const { scanner, section } = this;
    if (!headingAt(scanner)) return false;
    // In a list of names, a word such as "bin" may be a heading or a variable. It is the variable if one has that name
    // and the word does not start at the left margin.
    const inList = section === 'integers' || section === 'binaries';
    const atMargin = scanner.startsLine && !/[ \t]/.test(String.fromCharCode(this.text[scanner.start - 1]));
    return !inList || atMargin || this.builder.findColumn(scanner.word) === undefined;
  }

  /**
   * An unsupported section is refused at its first statement and not at its heading, because HiGHS writes such headings
   * even when the sections are empty.
   */
  private readStatement(sectionStart: number): void {
    const { section } = this;
    if (section === 'constraints') this.readConstraint();
    else if (section === 'bounds') this.readBounds();
    else if (section === 'integers' || section === 'binaries') this.readInteger();
    else if (section !== 'minimize' && section !== 'maximize' && section !== 'end') {
      throw unsupported(this.scanner, section, sectionStart);
    }
  }

  private readConstraint(): void {
    const { scanner, builder, sum, slips } = this;
    const { start } = scanner;
    slips.checkRowStart();
    if (/^S[12]$/i.test(scanner.word) && SOS.test(scanner.ahead(COMMENT_BYTES))) throw unsupported(scanner, 'sos');
    const label = scanner.label();
    if (scanner.is('name') && /^S[12]$/i.test(scanner.word) && /^..\s*::/.test(scanner.ahead(20))) {
      throw unsupported(scanner, 'sos');
    }
    if (label !== undefined) {
      if (builder.findRow(label) !== undefined) this.repeatedLabels.push(label);
      this.followsBoundsLabel = /^bounds?$/i.test(label);
    }
    const emptyRow = label === undefined && scanner.is('relation') && scanner.ahead(COMMENT_BYTES).split(/[\r\n]/)[0];
    const { lower, upper } = this.checked(readRow(scanner, sum), start);
    if (emptyRow) {
      slips.checkEmptyRow({ lower, upper }, emptyRow, start);
      this.emptyRows.push(emptyRow);
    }
    if (sum.lastConstant !== undefined) slips.checkConstant(sum.lastConstant, start);
    if (this.followsBoundsLabel && sum.size === 1 && lower !== undefined && lower < 0) {
      slips.checkBoundAsRow(builder.columnNames[sum.columns[0]], start);
    }
    const row = builder.addRow(label ?? '', lower, upper);
    for (let slot = 0; slot < sum.size; slot++) builder.addEntry(row, sum.columns[slot], sum.coefficients[slot]);
  }

  private readBounds(): void {
    const { scanner, builder } = this;
    const { start } = scanner;
    const bound = readBound(scanner, this.currentColumn);
    const { lower, upper } = this.checked(bound, start);
    if (upper !== undefined) builder.columnUpper.set(bound.column, upper);
    if (lower === undefined) return;
    builder.columnLower.set(bound.column, lower);
    if (lower === 0) this.lowerGiven.add(bound.column);
  }

  private readInteger(): void {
    const { scanner } = this;
    if (!scanner.is('name')) throw unexpected(scanner, "a variable's name");
    const column = this.currentColumn();
    this.builder.markInteger(column);
    if (this.section === 'binaries') this.binaries.add(column);
    scanner.next();
  }

  private checked(limits: Limits, offset: number): Limits {
    const lower = limits.lower === undefined ? undefined : asBound(limits.lower);
    const upper = limits.upper === undefined ? undefined : asBound(limits.upper);
    if (lower !== Infinity && upper !== -Infinity) return { lower, upper };
    throw this.scanner.error('infinite-bound', 'No finite value meets this limit: 1e20 and above is infinity.', offset);
  }

  private readonly currentColumn = (): number => {
    const known = this.builder.findColumn(this.scanner.word);
    if (known !== undefined) this.slips.checkAgain(known, this.inSum);
    const column = known ?? this.newColumn();
    this.words.see(column, this.inSum);
    return column;
  };

  private newColumn(): number {
    const { scanner } = this;
    // This comes first because it refuses a name so long that the patterns below would be slow.
    const column = this.builder.column(scanner.word);
    // In the spaced reading, the caller weighs the names that look like formulas.
    const isWeighedLater = scanner.spacing === 'spaced' && looksLikeFormula(scanner.word);
    if (!isWeighedLater) checkVariableName(scanner);
    this.slips.checkNew(column, this.inSum, isWeighedLater);
    return column;
  }

  /** A row without a label is named after its place, once it is known which names are taken. */
  private nameRows(): void {
    const { builder } = this;
    for (const [row, label] of builder.rowNames.entries()) {
      if (label !== '') continue;
      let name = `c${row + 1}`;
      while (builder.findRow(name) !== undefined) name += '_';
      builder.rowNames[row] = name;
    }
  }

  private finishBounds(): void {
    const { columnNames, columnLower, columnUpper } = this.builder;
    for (const column of this.binaries) {
      columnLower.set(column, Math.max(0, columnLower.get(column)));
      columnUpper.set(column, Math.min(1, columnUpper.get(column)));
    }
    const crossed = columnNames.filter(
      (_, j) => columnUpper.get(j) < 0 && columnLower.get(j) === 0 && !this.lowerGiven.has(j),
    );
    this.warn(
      crossed,
      (named) => `The variable ${named} has a negative upper bound and keeps the lower bound 0, so no value fits it.`,
    );
  }
}
