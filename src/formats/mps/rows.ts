/** The sections ROWS, RHS and RANGES, which together give each row its two sides. */
import type { Arithmetic } from '../arithmetic.js';
import { asBound, type ModelBuilder } from '../model-builder.js';
import { firstOf, quote } from '../text.js';
import type { MpsLines } from './lines.js';
import { SetChoice } from './set-choice.js';

/** These two stand in for the index of an N row, since N rows do not become rows of the model. */
export const OBJECTIVE = -1;
export const UNUSED = -2;

type ValueSection = 'RHS' | 'RANGES';

export class Rows {
  /** From OBJNAME, or else the first N row. */
  objectiveName?: string;
  private readonly lines: MpsLines;
  private readonly builder: ModelBuilder;
  private readonly types: string[] = [];
  private readonly freeRows = new Map<string, number>();
  private readonly values = { RHS: new Map<number, number>(), RANGES: new Map<number, number>() };
  private readonly sets: Record<ValueSection, SetChoice>;

  constructor(lines: MpsLines, builder: ModelBuilder) {
    this.lines = lines;
    this.builder = builder;
    this.sets = { RHS: new SetChoice('RHS', lines), RANGES: new SetChoice('RANGES', lines) };
  }

  declare(): void {
    const { lines, builder } = this;
    const type = lines.field(0).toUpperCase();
    if (!/^[NLGE]$/.test(type)) throw lines.unexpected(0, 'invalid-row-type', 'a row type: N, L, G or E');
    if (lines.count < 2) throw lines.unexpected(1, 'too-few-fields', "the row's name");
    // Gurobi follows each of several objectives with its priority, its weight and two tolerances.
    if (type === 'N' && lines.count === 6 && [2, 3, 4, 5].every((field) => !Number.isNaN(lines.tryNumber(field)))) {
      const message = 'The model ranks several objectives, and only linear programs with one are solved.';
      throw lines.error(2, 'several-objectives', message);
    }
    lines.expectEnd(2);
    const name = lines.field(1);
    if (this.find(name) !== undefined)
      throw lines.error(1, 'duplicate-row', `The row ${quote(name)} is declared twice.`);
    if (type === 'N') {
      this.objectiveName ??= name;
      this.freeRows.set(name, name === this.objectiveName ? OBJECTIVE : UNUSED);
    } else {
      builder.addRow(name, type === 'L' ? -Infinity : 0, type === 'G' ? Infinity : 0);
      this.types.push(type);
    }
  }

  find(name: string): number | undefined {
    return this.builder.findRow(name) ?? this.freeRows.get(name);
  }

  /** Visits the one or two pairs of a row and a number that begin at that field. */
  forPairs(first: number, visit: (row: number, field: number) => void): void {
    const { lines } = this;
    for (let field = first; field === first || (field === first + 2 && field < lines.count); field += 2) {
      const name = lines.field(field);
      const row = this.find(name);
      if (row === undefined && field > first && name.startsWith('$') && Number.isNaN(lines.tryNumber(field + 1)))
        return;
      if (row === undefined) throw lines.unexpected(field, 'unknown-row', 'the name of a row that ROWS declares');
      visit(row, field);
    }
    lines.expectEnd(first + 4);
  }

  readValues(section: ValueSection): void {
    const { lines } = this;
    const hasSetName = this.hasSetName();
    const setName = hasSetName ? lines.field(0) : undefined;
    this.forPairs(hasSetName ? 1 : 0, (row, field) => {
      const value = row === OBJECTIVE ? lines.finiteNumber(field + 1) : asBound(lines.number(field + 1));
      if (!this.sets[section].takes(setName, row) || row === UNUSED) return;
      const values = this.values[section];
      if (values.has(row)) {
        throw lines.error(field, 'duplicate-entry', `${section} gives the row ${quote(lines.field(field))} twice.`);
      }
      values.set(row, value);
      if (row !== OBJECTIVE) this.setSides(row, field);
      else if (section === 'RHS') this.builder.constant = 0 - value;
      else this.builder.warnings.push('RANGES gives the objective a range, which means nothing and is left out.');
    });
  }

  finish(): void {
    for (const section of ['RHS', 'RANGES'] as const) {
      this.sets[section].finish((row) => this.values[section].has(row), this.builder.warnings);
    }
    const unused = [...this.freeRows.keys()].filter((name) => name !== this.objectiveName);
    if (unused.length === 0) return;
    this.builder.warnings.push(
      `The objective is the N row ${quote(this.objectiveName ?? '')}. Other N rows constrain nothing and are left ` +
        `out: ${firstOf(unused)}.`,
    );
  }

  private hasSetName(): boolean {
    const { lines } = this;
    let count = 2;
    while (count < lines.count && !this.isComment(count)) count++;
    if (count % 2 === 1) return true;
    // An even count of fields usually means that there is no set name. But it also results from a named set whose last
    // number is missing, and recognising that gives a better error message.
    return this.find(lines.field(0)) === undefined && this.find(lines.field(1)) !== undefined;
  }

  private isComment(field: number): boolean {
    const word = this.lines.field(field);
    return word.startsWith('$') && this.find(word) === undefined;
  }

  private setSides(row: number, field: number): void {
    const { RHS, RANGES } = this.values;
    const [lower, upper] = sides(this.lines.arithmetic, this.types[row], RHS.get(row) ?? 0, RANGES.get(row));
    if (!(lower < Infinity && upper > -Infinity)) {
      const message = `The row ${quote(this.lines.field(field))} would have to be infinite: 1e20 and above is infinity.`;
      throw this.lines.error(field + 1, 'infinite-bound', message);
    }
    this.builder.rowLower.set(row, lower);
    this.builder.rowUpper.set(row, upper);
  }
}

function sides(arithmetic: Arithmetic, type: string, side: number, range: number | undefined): [number, number] {
  if (type === 'L') return [range === undefined ? -Infinity : arithmetic.sum(side, -Math.abs(range)), side];
  if (type === 'G') return [side, range === undefined ? Infinity : arithmetic.sum(side, Math.abs(range))];
  return [arithmetic.sum(side, Math.min(range ?? 0, 0)), arithmetic.sum(side, Math.max(range ?? 0, 0))];
}
