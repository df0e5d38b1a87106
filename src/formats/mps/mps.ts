/**
 * The MPS format, in the free layout and in the fixed one. A file does not say which it has. Where no name holds a
 * space the free reading serves both, so that is tried first; the fixed reading is for the files that it refuses.
 */

import { isAscii } from 'node:buffer';
import { InputError } from '../../model/input-error.js';
import { withArena } from '../../runtime/arena.js';
import { keepShapes } from '../../runtime/keep-shapes.js';
import { type Arithmetic, RoundedArithmetic } from '../arithmetic.js';
import { ModelBuilder } from '../model-builder.js';
import type { ModelFile } from '../model-file.js';
import { placeOf, quote } from '../text.js';
import { Bounds } from './bounds.js';
import { Columns } from './columns.js';
import { type ColumnUnit, MpsLines } from './lines.js';
import { PlainLines } from './plain-lines.js';
import { OBJECTIVE, Rows } from './rows.js';
import { isUnsupported, RANKS, sectionOf, unsupported } from './sections.js';

const ORDER = 'An MPS file has the sections NAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA, in that order.';
/** Only this many bytes of a comment are decoded to look for a known pattern. */
const COMMENT_BYTES = 80;

export function readMps(text: Buffer, arithmetic: Arithmetic = new RoundedArithmetic()): ModelFile {
  let furthest = tryRead(text, arithmetic);
  if (!('error' in furthest)) return furthest;
  for (const unit of isAscii(text) ? (['bytes'] as const) : (['characters', 'bytes'] as const)) {
    const fixed = tryRead(text, arithmetic, unit);
    if (!('error' in fixed)) return fixed;
    // The layout that got furthest is most likely the one that the file was written in, so its error is reported.
    if (fixed.reached > furthest.reached) furthest = fixed;
  }
  throw furthest.error;
}

function tryRead(
  text: Buffer,
  arithmetic: Arithmetic,
  fixed?: ColumnUnit,
): ModelFile | { error: InputError; reached: number } {
  const reader = new MpsReader(text, arithmetic, fixed);
  keepShapes('mps', 4 * text.length, reader);
  try {
    return withArena(() => reader.read());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { error, reached: reader.lines.start };
  }
}

class MpsReader {
  readonly lines: MpsLines;
  private readonly text: Buffer;
  private readonly fixed?: ColumnUnit;
  private readonly builder: ModelBuilder;
  private readonly rows: Rows;
  private readonly columns: Columns;
  private bounds?: Bounds;
  private plain?: PlainLines;
  private section = '';
  private rank = 0;
  private hasSense = false;
  private objectiveNameOffset?: number;
  private isFromGlpk = false;
  private isFromOrTools = false;
  private wasMaximisation = false;

  constructor(text: Buffer, arithmetic: Arithmetic, fixed?: ColumnUnit) {
    this.text = text;
    this.fixed = fixed;
    this.lines = new MpsLines(text, arithmetic, (start, end) => this.readComment(start, end));
    this.builder = new ModelBuilder(text);
    this.rows = new Rows(this.lines, this.builder);
    this.columns = new Columns(this.lines, this.builder, this.rows, text.length);
  }

  read(): ModelFile {
    const { lines, builder } = this;
    let opened = this.nextSection();
    while (opened !== 'ENDATA')
      opened = isUnsupported(opened) ? this.passEmptySection(opened) : this.readSection(opened);
    this.enter(opened);
    this.readTail();
    this.checkObjective();
    this.rows.finish();
    (this.bounds ?? new Bounds(lines, builder)).finish(this.isFromOrTools);
    return builder.finish((entry, row, column) => {
      throw this.columns.repeatedEntry(entry, row, column);
    });
  }

  /** Returns the section that follows. */
  private readSection(section: string): string {
    const { lines } = this;
    this.enter(section);
    if (section === 'NAME') this.builder.name = lines.rest(1);
    else if (lines.count > 1 && RANKS.get(section) === 0) this.readSetting(1);
    else if (section === 'OBJSENSE' || section === 'OBJNAME') {
      this.nextLine();
      this.readSetting(0);
    }
    return this.nextSection();
  }

  /**
   * Skips an unsupported section if it is empty, since some programs always write its heading. Otherwise refuses it.
   */
  private passEmptySection(section: string): string {
    const { lines } = this;
    const { start } = lines;
    const next = lines.next() ? sectionOf(lines, this.section) : undefined;
    // Each scenario begins with a NAME line.
    if (next !== undefined && next !== 'NAME' && !isUnsupported(next)) return next;
    lines.returnTo(start);
    throw unsupported(lines, 0, section);
  }

  private enter(section: string): void {
    const rank = RANKS.get(section) ?? 0;
    // The sense changes nothing that has been read, so it may stand anywhere.
    if (section !== 'OBJSENSE') {
      if (rank < this.rank || (rank > 1 && this.rank === 0)) {
        throw this.lines.error(0, 'misplaced-section', `The section ${section} is out of place. ${ORDER}`);
      }
      this.rank = rank;
    }
    this.section = section;
  }

  /** Reads the data up to the next line that opens a section. */
  private nextSection(): string {
    for (;;) {
      if (this.section === 'COLUMNS' && !this.fixed) this.readPlainLines();
      this.nextLine();
      const opened = sectionOf(this.lines, this.section);
      if (opened !== undefined) return opened;
      this.readData();
    }
  }

  private readPlainLines(): void {
    const { objectiveName = '' } = this.rows;
    const objective = this.rows.find(objectiveName) === OBJECTIVE ? objectiveName : '';
    this.plain ??= new PlainLines(this.text, this.lines, this.builder.rowNames, objective);
    for (let groups = this.plain.next(); groups; groups = this.plain.next()) this.columns.readGroups(groups);
  }

  private nextLine(): void {
    if (this.lines.next()) return;
    const [code, expected] =
      this.section === ''
        ? ['invalid-header', `NAME or ROWS. ${ORDER}`]
        : ['missing-endata', 'ENDATA. The file may have been cut short.'];
    throw this.lines.error(0, code, `Found the end of the file, expected ${expected}`);
  }

  private readData(): void {
    const { lines, section } = this;
    if (!RANKS.get(section) || (lines.count === 1 && lines.offset(0) === lines.start)) {
      throw lines.unexpected(0, section === '' ? 'invalid-header' : 'unknown-section', "a section's name", ORDER);
    }
    if (this.fixed) lines.splitFixed(this.fixed);
    if (section === 'COLUMNS') this.columns.read(this.fixed !== undefined);
    else if (section === 'RHS' || section === 'RANGES') this.rows.readValues(section);
    else if (section === 'BOUNDS') {
      this.bounds ??= new Bounds(lines, this.builder);
      this.bounds.read();
    } else this.rows.declare();
  }

  private readSetting(field: number): void {
    const { lines } = this;
    if (this.section === 'OBJNAME') {
      this.rows.objectiveName = lines.rest(field);
      this.objectiveNameOffset = lines.offset(field);
      return;
    }
    const sense = /^(MAX|MIN)(IMI[SZ]E|IMUM)?$/.exec(lines.field(field).toUpperCase())?.[1];
    if (sense === undefined) throw lines.unexpected(field, 'invalid-sense', 'MAX or MIN');
    lines.expectEnd(field + 1);
    const stated = sense === 'MAX' ? 'maximize' : 'minimize';
    if (this.hasSense && stated !== this.builder.sense) {
      throw lines.error(
        field,
        'invalid-sense',
        `An earlier OBJSENSE says to ${this.builder.sense}. Keep one of the two.`,
      );
    }
    this.builder.sense = stated;
    this.hasSense = true;
  }

  private readComment(start: number, end: number): void {
    this.builder.readComment(start, end);
    if (this.rank > 0) return;
    const comment = this.text.toString('latin1', start, Math.min(end, start + COMMENT_BYTES));
    // PuLP marks a maximisation in no other way.
    if (!this.hasSense && /^\*\s*SENSE:\s*Max/i.test(comment)) this.builder.sense = 'maximize';
    if (/^\* Format: +(Fixed|Free) MPS/.test(comment)) this.isFromGlpk = true;
    if (comment.startsWith('* Generated by MPModelProtoExporter')) this.isFromOrTools = true;
    if (/^\*\s*<meta\s+origsense\s*=\s*['"]?MAX/i.test(comment)) this.wasMaximisation = true;
  }

  /**
   * Warns of text after ENDATA, and refuses unsupported sections there. Some files put their quadratic part after a
   * first ENDATA, and ignoring it would solve another model.
   */
  private readTail(): void {
    const { lines } = this;
    if (!lines.next()) return;
    const { line } = placeOf(this.text, lines.start);
    this.builder.warnings.push(`The text after ENDATA, from line ${line} on, is left out.`);
    do {
      const section = sectionOf(lines, this.section);
      if (section !== undefined && isUnsupported(section)) throw unsupported(lines, 0, section);
    } while (lines.next());
  }

  private checkObjective(): void {
    const { objectiveName = '' } = this.rows;
    if (this.objectiveNameOffset !== undefined && this.rows.find(objectiveName) !== OBJECTIVE) {
      const message = `OBJNAME gives ${quote(objectiveName)}, and ROWS has no N row of that name.`;
      throw new InputError('unknown-row', message, placeOf(this.text, this.objectiveNameOffset));
    }
    if (this.wasMaximisation && this.builder.sense === 'minimize') {
      this.builder.warnings.push(
        "lp_solve's header says that the original was a maximisation. It negated the objective to write this file, " +
          'which is minimised, so the maximum of the original is minus the minimum reported here.',
      );
    }
    if (this.isFromGlpk && this.builder.constant !== 0) {
      this.builder.warnings.push(
        `The objective's constant is taken as ${this.builder.constant}, its right-hand side negated. ` +
          'GLPK, which seems to have written this file, does not negate it.',
      );
    }
  }
}
