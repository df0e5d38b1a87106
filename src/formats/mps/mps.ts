/**
 * The MPS format. A file does not say which layout it has. Where no name holds a space the free reading serves all, so
 * that is tried first; the fixed and the wide reading are for the files that it refuses.
 */

import { isAscii } from 'node:buffer';
import { InputError } from '../../model/input-error.js';
import { withArena } from '../../runtime/arena.js';
import { keepShapes } from '../../runtime/keep-shapes.js';
import { type Arithmetic, RoundedArithmetic } from '../arithmetic.js';
import { senseOf } from '../flags.js';
import { ModelBuilder } from '../model-builder.js';
import type { ModelFile } from '../model-file.js';
import { placeOf, quote } from '../text.js';
import type { Feature } from '../unsupported.js';
import { Bounds, isBoundType } from './bounds.js';
import { Columns } from './columns.js';
import { type Layout, MpsLines } from './lines.js';
import { PlainLines } from './plain-lines.js';
import { OBJECTIVE, Rows } from './rows.js';
import { RANKS, sectionOf, UNSUPPORTED, unsupported } from './sections.js';
import { senseLoser, type Writer, writerShownBy } from './writers.js';

const ORDER = 'An MPS file has the sections NAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA, in that order.';
/** Only this many bytes of a comment are decoded to look for a known pattern. */
const COMMENT_BYTES = 80;

export function readMps(text: Buffer, arithmetic: Arithmetic = new RoundedArithmetic()): ModelFile {
  let furthest = tryRead(text, arithmetic, 'free');
  if (!('error' in furthest)) return furthest;
  // In the wide layout, the numbers that rank an objective would pass for a part of its name.
  if (furthest.error.code === 'several-objectives') throw furthest.error;
  const layouts: Layout[] = isAscii(text) ? ['bytes', 'wide'] : ['characters', 'bytes', 'wide'];
  for (const layout of layouts) {
    const other = tryRead(text, arithmetic, layout);
    if (!('error' in other)) return other;
    // The layout that got furthest is most likely the one that the file was written in, so its error is reported.
    if (other.reached > furthest.reached) furthest = other;
  }
  throw furthest.error;
}

function tryRead(
  text: Buffer,
  arithmetic: Arithmetic,
  layout: Layout,
): ModelFile | { error: InputError; reached: number } {
  const reader = new MpsReader(text, arithmetic, layout);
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
  private readonly layout: Layout;
  private readonly builder: ModelBuilder;
  private readonly rows: Rows;
  private readonly columns: Columns;
  private bounds?: Bounds;
  private plain?: PlainLines;
  private section = '';
  private rank = 0;
  private hasSense = false;
  private objectiveNameOffset?: number;
  private writer?: Writer;
  private wasMaximisation = false;

  constructor(text: Buffer, arithmetic: Arithmetic, layout: Layout) {
    this.text = text;
    this.layout = layout;
    this.lines = new MpsLines(text, arithmetic, (start, end) => this.readComment(start, end));
    this.builder = new ModelBuilder(text);
    this.rows = new Rows(this.lines, this.builder);
    this.columns = new Columns(this.lines, this.builder, this.rows, text.length);
  }

  read(): ModelFile {
    const { lines, builder } = this;
    let opened = this.nextSection();
    while (opened !== 'ENDATA') {
      const feature = UNSUPPORTED.get(opened);
      opened = feature ? this.passEmptySection(feature) : this.readSection(opened);
    }
    this.enter(opened);
    this.readTail();
    this.finishObjective();
    this.rows.finish();
    (this.bounds ?? new Bounds(lines, builder)).finish(this.writer);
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
  private passEmptySection(feature: Feature): string {
    const { lines } = this;
    const { start } = lines;
    const next = lines.next() ? sectionOf(lines, this.section) : undefined;
    // Each scenario begins with a NAME line.
    if (next !== undefined && next !== 'NAME' && !UNSUPPORTED.has(next)) return next;
    lines.returnTo(start);
    throw unsupported(lines, 0, feature);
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
      if (this.section === 'COLUMNS' && this.layout === 'free') this.readPlainLines();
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
    const { layout } = this;
    const isFixed = layout === 'bytes' || layout === 'characters';
    if (isFixed) lines.splitFixed(layout);
    else if (layout === 'wide') this.splitWide();
    if (section === 'COLUMNS') this.columns.read(isFixed);
    else if (section === 'RHS' || section === 'RANGES') this.rows.readValues(section);
    else if (section === 'BOUNDS') {
      this.bounds ??= new Bounds(lines, this.builder);
      this.bounds.read();
    } else this.rows.declare();
  }

  /** In a file that may have been typed, a name that holds another name is more likely several fields. */
  private splitWide(): void {
    const { lines, section, writer } = this;
    const hasType = section !== 'COLUMNS' && section !== 'RHS' && section !== 'RANGES';
    lines.splitWide(hasType);
    if (writer === 'CPLEX' || writer === 'SCIP' || RANKS.get(section) === 1) return;
    const name = lines.field(hasType ? 1 : 0);
    const isKnown = (word: string): boolean =>
      (hasType ? this.builder.findColumn(word) : this.rows.find(word)) !== undefined;
    if (!isKnown(name) && name.split(' ').slice(1).some(isKnown)) {
      throw lines.unexpected(
        hasType ? 1 : 0,
        'misplaced-field',
        'two spaces between all fields, since some names hold spaces',
      );
    }
  }

  private readSetting(field: number): void {
    const { lines } = this;
    if (this.section === 'OBJNAME') {
      this.rows.objectiveName = lines.rest(field);
      this.objectiveNameOffset = lines.offset(field);
      return;
    }
    const stated = senseOf(lines.field(field));
    if (stated === undefined) throw lines.unexpected(field, 'invalid-sense', 'MAX or MIN');
    lines.expectEnd(field + 1);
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
    this.writer ??= writerShownBy(comment);
    if (/^\*\s*<meta\s+origsense\s*=\s*['"]?MAX/i.test(comment)) this.wasMaximisation = true;
  }

  /**
   * Warns of text after ENDATA, and refuses any part of a model there, since ignoring it would solve another model. Some
   * files put their quadratic part after a first ENDATA.
   */
  private readTail(): void {
    const { lines } = this;
    if (!lines.next()) return;
    const { line } = placeOf(this.text, lines.start);
    this.builder.warnings.push(`The text after ENDATA, from line ${line} on, is left out.`);
    let misplaced: number | undefined;
    do {
      const section = sectionOf(lines, this.section);
      const feature = section && UNSUPPORTED.get(section);
      if (feature) throw unsupported(lines, 0, feature);
      const isSection = section !== undefined && section !== 'NAME' && section !== 'ENDATA' && lines.count <= 2;
      const isEntry = this.rows.find(lines.field(1)) !== undefined && !Number.isNaN(lines.tryNumber(2));
      const isBound =
        isBoundType(lines.field(0)) && [1, 2].some((k) => this.builder.findColumn(lines.field(k)) !== undefined);
      if (isSection || isEntry || isBound) misplaced ??= lines.start;
    } while (lines.next());
    if (misplaced === undefined) return;
    const message = 'A model goes on after ENDATA. Move ENDATA to the end, or give each model a file of its own.';
    throw lines.errorAt(misplaced, 'misplaced-section', message);
  }

  private finishObjective(): void {
    const { objectiveName = '' } = this.rows;
    if (this.objectiveNameOffset !== undefined && this.rows.find(objectiveName) !== OBJECTIVE) {
      const message = `OBJNAME gives ${quote(objectiveName)}, and ROWS has no N row of that name.`;
      throw new InputError('unknown-row', message, placeOf(this.text, this.objectiveNameOffset));
    }
    const { builder, writer } = this;
    // Unlike every other writer, GLPK gives the constant itself as the objective's right-hand side.
    if (writer === 'GLPK') builder.constant = 0 - builder.constant;
    if (this.hasSense || builder.sense === 'maximize') return;
    builder.senseLostBy = senseLoser(writer, objectiveName);
    // lp_solve writes a maximisation as the minimisation of the negated objective, and says so in its header.
    if (!this.wasMaximisation) return;
    builder.sense = 'maximize';
    builder.constant = 0 - builder.constant;
    for (let column = 0; column < builder.cost.length; column++) builder.cost.set(column, 0 - builder.cost.get(column));
  }
}
