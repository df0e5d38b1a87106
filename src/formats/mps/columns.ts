/** The section COLUMNS: costs, entries and markers. */
import { InputError } from '../../model/input-error.js';
import { Growable } from '../growable.js';
import type { ModelBuilder } from '../model-builder.js';
import { placeOf, quote } from '../text.js';
import type { MpsLines } from './lines.js';
import { OBJECTIVE, type Rows, UNUSED } from './rows.js';
import { unsupported } from './sections.js';

/** In the fixed layout, where a line's first row name begins. */
const ROW_FIELD = 14;

export class Columns {
  private readonly lines: MpsLines;
  private readonly builder: ModelBuilder;
  private readonly rows: Rows;
  /** A column's lines may lie apart, so a repeated entry shows only at the end. Its place is kept until then. */
  private readonly entryOffsets = new Growable(Int32Array);
  private readonly hasCost = new Growable(Int32Array);
  private column = -1;
  private inIntegers = false;

  constructor(lines: MpsLines, builder: ModelBuilder, rows: Rows) {
    this.lines = lines;
    this.builder = builder;
    this.rows = rows;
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
    if (this.inIntegers) builder.markInteger(this.column, lines.offset(0));
    this.rows.forPairs(continues ? 0 : 1, this.addEntry);
  }

  repeatedEntry(text: Buffer, entry: number, row: number, column: number): InputError {
    const message = repeated(this.builder.columnNames[column], this.builder.rowNames[row]);
    return new InputError('duplicate-entry', message, placeOf(text, this.entryOffsets.get(entry)));
  }

  private readonly addEntry = (row: number, field: number): void => {
    const { lines, builder, column } = this;
    const value = lines.finiteNumber(field + 1);
    if (row === OBJECTIVE) {
      if (this.hasCost.get(column)) {
        throw lines.error(field, 'duplicate-entry', repeated(builder.columnNames[column], lines.field(field)));
      }
      this.hasCost.set(column, 1);
      builder.cost.set(column, value);
    } else if (row !== UNUSED) {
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
    if (kind === 'SOSORG' || kind === 'SOSEND') throw unsupported(lines, last, 'SOS');
    if (kind !== 'INTORG' && kind !== 'INTEND') throw lines.unexpected(last, 'invalid-marker', "'INTORG' or 'INTEND'");
    this.inIntegers = kind === 'INTORG';
    return true;
  }
}

function repeated(column: string, row: string): string {
  return `The column ${quote(column)} has a second entry in the row ${quote(row)}. Give one, with their sum if both count.`;
}
