/** One reading of an LP file, in one pass: a sense, the objective, then sections of rows, bounds and declarations. */
import type { Arithmetic } from '../arithmetic.js';
import { asBound, ModelBuilder } from '../model-builder.js';
import type { ModelFile } from '../model-file.js';
import { quote } from '../text.js';
import { DoubtfulWords, looksLikeFormula } from './doubtful-words.js';
import { Expression } from './expression.js';
import { type Limits, readBound, readRow } from './limits.js';
import { checkVariableName, lpSolveFormatError, unexpected, unsupported } from './refusals.js';
import { LpScanner, type Spacing } from './scanner.js';
import { headingAt, isHeadingWord, type Section } from './sections.js';
import { LpWarnings } from './warnings.js';
import type { Writer } from './writers.js';

const GLPSOL_CONSTANT = /^\\\* constant term = (\S+) \*\\/;
/** Matches text after "\* ... *\". That looks like a closed comment, but a comment runs to the end of its line. */
const AFTER_COMMENT = /^\\\*.*?\*\\\s*([^\s\\].*)/;
const FORTRAN_EXPONENT = /^[\d.]d[-+]\d/i;
/** Only this many bytes of a comment are decoded to look for a known pattern. */
const COMMENT_BYTES = 80;
const LINE_BYTES = 1024;

export class LpReader {
  readonly warnings = new LpWarnings();
  readonly words: DoubtfulWords;
  private readonly text: Buffer;
  private readonly builder: ModelBuilder;
  private readonly scanner: LpScanner;
  private readonly sum: Expression;
  private readonly writer?: Writer;
  private readonly lowerGiven = new Set<number>();
  private readonly binaries = new Set<number>();
  private section: Section = 'minimize';
  private hasObjective = true;

  constructor(text: Buffer, arithmetic: Arithmetic, spacing: Spacing, writer?: Writer) {
    this.text = text;
    this.writer = writer;
    this.builder = new ModelBuilder(text);
    this.scanner = new LpScanner(text, arithmetic, spacing, (start, end) => this.readComment(start, end));
    this.sum = new Expression(this.scanner, this.currentColumn);
    this.words = new DoubtfulWords(this.scanner, this.builder);
  }

  read(): void {
    const { scanner, builder } = this;
    scanner.next();
    this.readSense();
    if (this.hasObjective) this.readObjective();
    // A further section is required, so that arbitrary text that begins with "Max" is not taken for a model.
    let heading = headingAt(scanner, 'before-rows');
    if (!heading) throw unexpected(scanner, 'a sign and a further term of the objective, or "Subject To"');
    for (; heading; heading = headingAt(scanner)) {
      this.section = heading.section;
      const { start } = scanner;
      scanner.skip(heading.length);
      if (this.section === 'minimize' || this.section === 'maximize') {
        if (this.hasObjective) throw unsupported(scanner, 'objectives', start);
        throw scanner.error('invalid-header', 'The objective follows the rows. Move it to the top of the file.', start);
      }
      if (this.section === 'end' && !scanner.is('end')) throw unexpected(scanner, 'nothing after "End"');
      while (!scanner.is('end') && !this.atHeading()) this.readStatement(start);
    }
    if (this.hasObjective) return;
    if (builder.rowNames.length + builder.columnNames.length === 0) {
      throw scanner.error('invalid-header', 'The file has no objective, no row and no variable.');
    }
    builder.warnings.push('The file has no objective, so any point that meets the rows and bounds is optimal.');
  }

  finish(): ModelFile {
    const { builder } = this;
    if (this.section !== 'end') builder.warnings.push('The file has no "End". Check that it was not cut short.');
    this.nameRows();
    this.finishBounds();
    builder.warnings.push(...this.warnings.messages());
    return builder.finish();
  }

  private readComment(start: number, end: number): void {
    const { text, builder } = this;
    builder.readComment(start, end);
    const constant = GLPSOL_CONSTANT.exec(text.toString('latin1', start, Math.min(end, start + COMMENT_BYTES)))?.[1];
    if (constant) this.warnings.add('constant-in-comment', constant);
    const opening = text.toString('latin1', Math.max(0, start - 1), Math.min(end, start + COMMENT_BYTES));
    const name = this.writer && /^ (\\[a-z]\S*)/i.exec(opening)?.[1];
    if (name) this.warnings.add('name-as-comment', name);
    const after = AFTER_COMMENT.exec(text.toString('utf8', start, Math.min(end, start + LINE_BYTES)))?.[1];
    if (after) this.warnings.add('text-after-comment', after.trimEnd());
  }

  private readSense(): void {
    const { scanner } = this;
    if (/^(?:\/[*/]|m(?:ax|in)\w*\s*:)/i.test(scanner.ahead(20)) && this.hasSemicolonAtLineEnd()) {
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
    const { word } = this.scanner;
    if (this.scanner.is('name') && (word[0] === '#' || word.startsWith('//')))
      this.warnings.add('foreign-comment', word);
    const { scanner, builder, sum } = this;
    const { start } = scanner;
    const label = scanner.label();
    if (scanner.is('name') && /^S[12]$/i.test(scanner.word) && /^..\s*::/.test(scanner.ahead(20))) {
      throw unsupported(scanner, 'sos');
    }
    if (label !== undefined && builder.findRow(label) !== undefined) this.warnings.add('repeated-label', label);
    if (label !== undefined && isHeadingWord(label)) this.warnings.add('heading-as-label', label);
    if (label === undefined && scanner.is('relation'))
      this.warnings.add('empty-row', scanner.ahead(COMMENT_BYTES).split(/[\r\n]/)[0]);
    const { lower, upper } = this.checked(readRow(scanner, sum), start);
    if (this.writer && sum.lastConstant !== undefined) this.warnings.add('number-as-constant', `${sum.lastConstant}`);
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
    const { scanner, builder, warnings } = this;
    const { word } = scanner;
    if ((word === 'd' || word === 'D') && FORTRAN_EXPONENT.test(scanner.around(1, 2))) {
      warnings.add('fortran-exponent', scanner.around(1, 2));
    }
    const column = builder.findColumn(word) ?? this.newColumn();
    this.words.see(column);
    return column;
  };

  private newColumn(): number {
    const { scanner, builder, warnings, section } = this;
    const { word } = scanner;
    // This comes first because it refuses a name so long that the patterns below would be slow.
    const column = builder.column(word);
    // In the spaced reading, the caller weighs the names that look like formulas.
    if (scanner.spacing === 'standard' || !looksLikeFormula(word)) {
      checkVariableName(scanner);
      if (/\/[\d.]+$/.test(word)) warnings.add('division-in-name', word);
      if (word[0] === '(' || word.includes('(') !== word.includes(')')) warnings.add('parenthesis-in-name', word);
    }
    if (word.includes('\ufffd')) throw scanner.error('invalid-name', `The name ${quote(word)} is not UTF-8 text.`);
    if (section === 'bounds' || section === 'integers' || section === 'binaries') warnings.add('unused-variable', word);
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
    for (const [column, name] of columnNames.entries()) {
      const isCrossed = columnUpper.get(column) < 0 && columnLower.get(column) === 0;
      if (isCrossed && !this.lowerGiven.has(column)) this.warnings.add('negative-upper', name);
    }
  }
}
