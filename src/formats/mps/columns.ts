/** The section COLUMNS: costs, entries and markers. */
import type { InputError } from '../../model/input-error.js';
import { Growable } from '../growable.js';
import type { ModelBuilder } from '../model-builder.js';
import { quote } from '../text.js';
import type { MpsLines } from './lines.js';
import type { Groups } from './plain-lines.js';
import { OBJECTIVE, type Rows, UNUSED } from './rows.js';
import { unsupported } from './sections.js';

/** In the fixed layout, where a line's first row name begins. */
const ROW_FIELD = 14;
/** Most files take more than this for each entry. */
const BYTES_PER_ENTRY = 16;

export class Columns {
  private readonly lines: MpsLines;
  private readonly builder: ModelBuilder;
  private readonly rows: Rows;
  /** A column's lines may lie apart, so a repeated entry shows only at the end. Its place is kept until then. */
  private readonly entryOffsets = new Growable(Int32Array);
  private readonly hasCost = new Growable(Int32Array);
  private column = -1;
  private inIntegers = false;

  constructor(lines: MpsLines, builder: ModelBuilder, rows: Rows, fileBytes: number) {
    this.lines = lines;
    this.builder = builder;
    this.rows = rows;
    const entries = Math.floor(fileBytes / BYTES_PER_ENTRY);
    builder.expectEntries(entries);
    this.entryOffsets.reserve(entries);
  }

  read(fixed: boolean): void {
    const { lines, builder } = this;
    if (lines.count <= 4 && this.readMarker()) return;
    // The fixed layout may leave the name out, to go on with the same column.
    const continues = fixed && this.column >= 0 && lines.offset(0) - lines.start >= ROW_FIELD;
    if (!continues) {
      const name = lines.field(0);
      if (name !== builder.columnNames[this.column]) this.column = builder.column(name);
      if (this.column === this.hasCost.length) this.hasCost.push(0);
    }
    if (this.inIntegers) builder.markInteger(this.column);
    this.rows.forPairs(continues ? 0 : 1, this.addEntry);
  }

  readGroups(groups: Groups): void {
    const { builder } = this;
    const { names, ends, objectiveOffsets, objectiveValues } = groups;
    const columns = builder.columnsNamed(names);
    this.hasCost.extend(builder.columnNames.length, 0);
    for (let group = 0; group < columns.length; group++) {
      if (this.inIntegers) builder.markInteger(columns[group]);
      if (objectiveOffsets[group] > 0) this.setCost(columns[group], objectiveValues[group], objectiveOffsets[group]);
    }
    builder.addEntries(columns, ends, groups.entryRows, groups.entryValues);
    this.entryOffsets.append(groups.entryOffsets);
    this.column = columns[columns.length - 1];
  }

  repeatedEntry(entry: number, row: number, column: number): InputError {
    return this.repeated(column, this.builder.rowNames[row], this.entryOffsets.get(entry));
  }

  private repeated(column: number, row: string, offset: number): InputError {
    const entry = `The column ${quote(this.builder.columnNames[column])} has a second entry in the row ${quote(row)}.`;
    return this.lines.errorAt(offset, 'duplicate-entry', `${entry} Give one, with their sum if both count.`);
  }

  private setCost(column: number, value: number, offset: number): void {
    if (this.hasCost.get(column)) throw this.repeated(column, this.rows.objectiveName ?? '', offset);
    this.hasCost.set(column, 1);
    this.builder.cost.set(column, value);
  }

  private readonly addEntry = (row: number, field: number): void => {
    const { lines, builder, column } = this;
    const value = lines.finiteNumber(field + 1);
    if (row === OBJECTIVE) this.setCost(column, value, lines.offset(field));
    else if (row !== UNUSED) {
      builder.addEntry(row, column, value);
      this.entryOffsets.push(lines.offset(field));
    }
  };

  /** [type] [name] 'MARKER' kind, with or without the quotes. */
  private readMarker(): boolean {
    const { lines } = this;
    const last = lines.count - 1;
    if (last < 1 || !/^['"]?MARKER['"]?$/i.test(lines.field(last - 1))) return false;
    if (!Number.isNaN(lines.tryNumber(last))) return false;
    const kind = lines.field(last).replace(/['"]/g, '').toUpperCase();
    if (kind === 'SOSORG' || kind === 'SOSEND') throw unsupported(lines, last, 'sos');
    if (kind !== 'INTORG' && kind !== 'INTEND') throw lines.unexpected(last, 'invalid-marker', "'INTORG' or 'INTEND'");
    this.inIntegers = kind === 'INTORG';
    return true;
  }
}
