/** The section BOUNDS. */
import { Growable } from '../growable.js';
import { asBound, type ModelBuilder } from '../model-builder.js';
import { quote } from '../text.js';
import type { MpsLines } from './lines.js';
import { unsupported } from './sections.js';
import { SetChoice } from './set-choice.js';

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

export class Bounds {
  private readonly lines: MpsLines;
  private readonly builder: ModelBuilder;
  private readonly set: SetChoice;
  /** For each column, which of its bounds the file has given. */
  private readonly given = new Growable(Int32Array);
  /** How many columns COLUMNS declares. Any further ones appear in BOUNDS alone. */
  private readonly declared: number;
  private namesSet = false;
  private isEmpty = true;

  constructor(lines: MpsLines, builder: ModelBuilder) {
    this.lines = lines;
    this.builder = builder;
    this.set = new SetChoice('BOUNDS', builder.warnings);
    this.declared = builder.columnNames.length;
    this.given.extend(this.declared, 0);
  }

  read(): void {
    const { lines, builder } = this;
    this.isEmpty = false;
    const word = lines.field(0).toUpperCase();
    if (word === 'SC' || word === 'SI') throw unsupported(lines, 0, 'SC');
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
    if (!this.set.takes(field === 2 ? lines.field(1) : undefined)) return;
    const column = known ?? builder.column(lines.field(field));
    if (column === this.given.length) this.given.push(0);

    const lower = type.lower === 'value' ? value : type.lower;
    const upper = type.upper === 'value' ? value : type.upper;
    if (lower === Infinity || upper === -Infinity) {
      const message = `The column ${quote(lines.field(field))} would have to be infinite: 1e20 and above is infinity.`;
      throw lines.error(field + 1, 'infinite-bound', message);
    }
    if (lower !== undefined) this.setBound(column, LOWER, lower);
    if (upper !== undefined) this.setBound(column, UPPER, upper);
    if (type.integer) builder.markInteger(column);
  }

  /** Settles the cases on which readers disagree, and says how. OR-Tools lists every unused variable in BOUNDS alone. */
  finish(isFromOrTools: boolean): void {
    const { builder, given } = this;
    const { columnLower, columnUpper } = builder;
    if (this.isEmpty && builder.integerCount === 0) return;
    this.warn(
      (column) => column >= this.declared && !isFromOrTools,
      'A column that appears only in BOUNDS is added to the model. Check the spelling',
    );
    this.warn((column) => (given.get(column) & REPLACED) !== 0, 'A bound is given twice, and the later one holds');
    const negative = this.warn(
      (column) => !(given.get(column) & LOWER) && columnUpper.get(column) < 0,
      'With a negative upper bound and no lower bound, the lower bound is taken as minus infinity, not 0',
    );
    for (const column of negative) columnLower.set(column, -Infinity);
    const binary = this.warn(
      (column) => given.get(column) === 0 && builder.isInteger(column),
      'An integer column without any bound is taken to lie between 0 and 1',
    );
    for (const column of binary) columnUpper.set(column, 1);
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

  private setBound(column: number, side: number, value: number): void {
    const bounds = side === LOWER ? this.builder.columnLower : this.builder.columnUpper;
    const { given } = this;
    const earlier = bounds.get(column);
    if (given.get(column) & side && earlier !== value && Number.isFinite(earlier))
      given.set(column, given.get(column) | REPLACED);
    given.set(column, given.get(column) | side);
    bounds.set(column, value);
  }

  /** Gives one warning for all the columns that `applies` selects, and returns those columns. */
  private warn(applies: (column: number) => boolean, ruling: string): number[] {
    const { columnNames, warnings } = this.builder;
    const columns: number[] = [];
    for (let column = 0; column < columnNames.length; column++) if (applies(column)) columns.push(column);
    if (columns.length > 0) {
      const others = columns.length > 1 ? ` and ${columns.length - 1} more` : '';
      warnings.push(`${ruling}: ${quote(columnNames[columns[0]])}${others}.`);
    }
    return columns;
  }
}
