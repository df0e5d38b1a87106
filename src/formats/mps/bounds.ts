/** The section BOUNDS. */
import { Growable } from '../growable.js';
import { asBound, type ModelBuilder } from '../model-builder.js';
import { firstOf, quote } from '../text.js';
import { misspeltName, unusedVariable } from '../unused-variable.js';
import type { MpsLines } from './lines.js';
import { unsupported } from './sections.js';
import { SetChoice } from './set-choice.js';
import type { Writer } from './writers.js';

interface BoundType {
  /** 'value' is the number on the line. An absent side is left alone. */
  readonly lower?: number | 'value';
  readonly upper?: number | 'value';
  readonly integer?: true;
}

const TYPES = new Map<string, BoundType>([
  ['LO', { lower: 'value' }],
  ['UP', { upper: 'value' }],
  ['FX', { lower: 'value', upper: 'value' }],
  ['FR', { lower: -Infinity, upper: Infinity }],
  ['MI', { lower: -Infinity }],
  ['PL', { upper: Infinity }],
  ['BV', { lower: 0, upper: 1, integer: true }],
  ['LI', { lower: 'value', integer: true }],
  ['UI', { upper: 'value', integer: true }],
]);

const LOWER = 1;
const UPPER = 2;
const REPLACED = 4;
/** Times LOWER or UPPER: that side was given by a type that sets no other. */
const ALONE = 8;

export function isBoundType(word: string): boolean {
  return TYPES.has(word.toUpperCase());
}

export class Bounds {
  private readonly lines: MpsLines;
  private readonly builder: ModelBuilder;
  private readonly set: SetChoice;
  /** For each column, which of its bounds the file has given. */
  private readonly given = new Growable(Int32Array);
  /** How many columns COLUMNS declares. Any further ones appear in BOUNDS alone. */
  private readonly declared: number;
  private readonly newOffsets: number[] = [];
  private namesSet = false;
  private isEmpty = true;

  constructor(lines: MpsLines, builder: ModelBuilder) {
    this.lines = lines;
    this.builder = builder;
    this.set = new SetChoice('BOUNDS', lines);
    this.declared = builder.columnNames.length;
    this.given.extend(this.declared, 0);
  }

  read(): void {
    const { lines, builder } = this;
    this.isEmpty = false;
    const word = lines.field(0).toUpperCase();
    if (word === 'SC' || word === 'SI') throw unsupported(lines, 0, 'semi');
    const type = TYPES.get(word);
    if (!type) throw lines.unexpected(0, 'invalid-bound-type', `a bound type: ${[...TYPES.keys()].join(', ')}`);
    const needsValue = type.lower === 'value' || type.upper === 'value';
    const field = this.columnField(needsValue);
    const known = builder.findColumn(lines.field(field));
    if (known === undefined && !this.mayDeclare(field, needsValue)) {
      throw lines.unexpected(field, 'unknown-column', 'the name of a column from COLUMNS');
    }
    this.namesSet ||= field === 2;
    // Some writers put a number after the types that need none.
    const hasValue = needsValue || !Number.isNaN(lines.tryNumber(field + 1));
    const value = hasValue ? asBound(lines.number(field + 1)) : 0;
    lines.expectEnd(field + (hasValue ? 2 : 1));
    if (!this.set.takes(field === 2 ? lines.field(1) : undefined, known ?? -1)) return;
    const column = known ?? builder.column(lines.field(field));
    if (column === this.given.length) {
      this.given.push(0);
      this.newOffsets.push(lines.offset(field));
    }

    const lower = type.lower === 'value' ? value : type.lower;
    const upper = type.upper === 'value' ? value : type.upper;
    if (lower === Infinity || upper === -Infinity) {
      const message = `The column ${quote(lines.field(field))} would have to be infinite: 1e20 and above is infinity.`;
      throw lines.error(field + 1, 'infinite-bound', message);
    }
    const isAlone = lower === undefined || upper === undefined;
    if (lower !== undefined) this.setBound(column, LOWER, lower, isAlone);
    if (upper !== undefined) this.setBound(column, UPPER, upper, isAlone);
    if (type.integer) builder.markInteger(column);
  }

  /** Settles the cases on which readers disagree: as the file's writer means them, or else by the format's rule. */
  finish(writer: Writer | undefined): void {
    const { builder, given } = this;
    const { columnLower, columnUpper } = builder;
    if (this.isEmpty && builder.integerCount === 0) return;
    this.set.finish((column) => given.get(column) > 0, builder.warnings);
    // OR-Tools lists every unused variable in BOUNDS alone.
    if (this.newOffsets.length > 0 && writer !== 'OR-Tools') this.checkUnused(writer);
    this.warn((column) => (given.get(column) & REPLACED) !== 0, 'A bound is given twice, and the later one holds');
    // These leave out a lower bound only if it is 0.
    if (writer !== 'GLPK' && writer !== 'PuLP') {
      const negative = this.warn(
        (column) => !(given.get(column) & LOWER) && columnUpper.get(column) < 0,
        'With a negative upper bound and no lower bound, the lower bound is taken as minus infinity, not 0',
      );
      for (const column of negative) columnLower.set(column, -Infinity);
    }
    // lp_solve writes no bound for an integer that has none.
    if (writer === 'lp_solve') return;
    const binary = this.warn(
      (column) => given.get(column) === 0 && builder.isInteger(column),
      'An integer column without any bound is taken to lie between 0 and 1',
    );
    for (const column of binary) columnUpper.set(column, 1);
  }

  private checkUnused(writer: Writer | undefined): void {
    const { columnNames, warnings } = this.builder;
    const unused = columnNames.slice(this.declared);
    // CPLEX and SCIP declare every column in COLUMNS, so any other was typed in later.
    const doubted = writer === 'CPLEX' || writer === 'SCIP' ? 'any' : writer ? 'respelt' : 'near';
    const mayBeMeant = (column: number): boolean => doubted !== 'respelt' || this.given.get(column) === 0;
    const slip = misspeltName(unused, columnNames.slice(0, this.declared), mayBeMeant, doubted);
    if (slip) throw this.lines.errorAt(this.newOffsets[slip.index], 'unknown-column', slip.message);
    warnings.push(unusedVariable(unused));
  }

  /**
   * The index of the field that names the column: 2 if the line names a bound set, which is optional, and otherwise 1.
   */
  private columnField(needsValue: boolean): number {
    const { lines, builder } = this;
    if (lines.count !== 3) return lines.count > 3 ? 2 : 1;
    const isColumn = (field: number) => builder.findColumn(lines.field(field)) !== undefined;
    if (Number.isNaN(lines.tryNumber(2))) return needsValue && !isColumn(2) ? 1 : 2;
    return needsValue || (isColumn(1) && !isColumn(2)) ? 1 : 2;
  }

  /** Whether an unknown word is a new column, and not another field that has moved because one is missing or split. */
  private mayDeclare(field: number, needsValue: boolean): boolean {
    const { lines, builder } = this;
    if (field >= lines.count || (field === 1 && this.namesSet)) return false;
    if (needsValue) return true;
    const isSetOrValue = lines.count === 3 && !this.namesSet && !Number.isNaN(lines.tryNumber(field));
    return !isSetOrValue && builder.findColumn(lines.field(field + 1)) === undefined;
  }

  /** One type may narrow another, as UP does BV. Of two lines of one type, some readers take the first and some the last. */
  private setBound(column: number, side: number, value: number, isAlone: boolean): void {
    const bounds = side === LOWER ? this.builder.columnLower : this.builder.columnUpper;
    const { given } = this;
    const earlier = bounds.get(column);
    const replaces = given.get(column) & side && earlier !== value && Number.isFinite(earlier);
    const wasAlone = (given.get(column) & (side * ALONE)) !== 0;
    if (replaces && isAlone && wasAlone) {
      const message = `The column ${quote(this.builder.columnNames[column])} already has the ${side === LOWER ? 'lower' : 'upper'} bound ${earlier}. Delete one of the two lines.`;
      throw this.lines.error(0, 'duplicate-entry', message);
    }
    given.set(column, given.get(column) | side | (replaces ? REPLACED : 0) | (isAlone ? side * ALONE : 0));
    bounds.set(column, value);
  }

  /** Gives one warning for all the columns that `applies` selects, and returns those columns. */
  private warn(applies: (column: number) => boolean, ruling: string): number[] {
    const { columnNames, warnings } = this.builder;
    const columns: number[] = [];
    for (let column = 0; column < columnNames.length; column++) if (applies(column)) columns.push(column);
    if (columns.length > 0) warnings.push(`${ruling}: ${firstOf(columns.map((column) => columnNames[column]))}.`);
    return columns;
  }
}
