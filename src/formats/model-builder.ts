/** Collects a model whose rows and columns have names and whose entries come in any order, as in MPS and LP files. */
import { InputError } from '../model/input-error.js';
import type { Model, SparseMatrix } from '../model/model.js';
import { checkName } from './check-name.js';
import { ESCAPED_NAMES, unescapedName } from './escaped-names.js';
import type { FileOptions } from './flags.js';
import { Growable } from './growable.js';
import { LIMITS, pastLimit } from './limits.js';
import type { SenseLoser } from './lost-sense.js';
import type { ModelFile } from './model-file.js';
import { optionsOfComment } from './option-comment.js';
import { quote } from './text.js';

/** The precision of an MPS or LP file that sets none. Other solvers of these formats default to 1e-7 too. */
export const DEFAULT_PRECISION = 7;
/** As a bound or a right-hand side, this size and above stands for infinity. */
const INFINITE = 1e20;

export function asBound(value: number): number {
  return Math.abs(value) >= INFINITE ? value * Infinity : value;
}

/** Called when a row and column get a second entry. `entry` numbers the calls of `addEntry` from 0. */
type OnRepeat = (entry: number, row: number, column: number) => void;

export class ModelBuilder {
  name = '';
  sense: Model['sense'] = 'minimize';
  constant = 0;
  senseLostBy?: SenseLoser;
  readonly options: FileOptions = {};
  readonly warnings: string[] = [];
  readonly rowNames: string[] = [];
  readonly columnNames: string[] = [];
  readonly cost = new Growable(Float64Array);
  readonly columnLower = new Growable(Float64Array);
  readonly columnUpper = new Growable(Float64Array);
  readonly rowLower = new Growable(Float64Array);
  readonly rowUpper = new Growable(Float64Array);
  private readonly text: Buffer;
  private readonly rows = new Map<string, number>();
  private readonly columns = new Map<string, number>();
  private readonly entryRows = new Growable(Int32Array);
  private readonly entryColumns = new Growable(Int32Array);
  private readonly entryValues = new Growable(Float64Array);
  private readonly integers = new Set<number>();
  private namesAreEscaped = false;

  /** `text` is the file, in which offsets are counted. */
  constructor(text: Buffer) {
    this.text = text;
  }

  /** Obeys the comment text[start .. end - 1], if it is one of ours. */
  readComment(start: number, end: number): void {
    Object.assign(this.options, optionsOfComment(this.text, start, end));
    this.namesAreEscaped ||=
      end - start === ESCAPED_NAMES.length + 2 && this.text.toString('latin1', start + 2, end) === ESCAPED_NAMES;
  }

  findRow(name: string): number | undefined {
    return this.rows.get(name);
  }

  addRow(name: string, lower = -Infinity, upper = Infinity): number {
    this.checkNew('rows', this.rowNames.length, name);
    const row = this.rowNames.push(name) - 1;
    this.rows.set(name, row);
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return row;
  }

  findColumn(name: string): number | undefined {
    return this.columns.get(name);
  }

  /** The column of that name. A new one has no cost and the bounds [0, infinity). */
  column(name: string): number {
    return this.columns.get(name) ?? this.columnsNamed([name])[0];
  }

  /** As `column`, for many at once. */
  columnsNamed(names: readonly string[]): number[] {
    const { columns, columnNames } = this;
    const found = names.map((name) => {
      const known = columns.get(name);
      if (known !== undefined) return known;
      this.checkNew('columns', columnNames.length, name);
      columns.set(name, columnNames.length);
      return columnNames.push(name) - 1;
    });
    this.cost.extend(columnNames.length, 0);
    this.columnLower.extend(columnNames.length, 0);
    this.columnUpper.extend(columnNames.length, Infinity);
    return found;
  }

  /** Spares the copies of growing, if there will be no more entries than this. */
  expectEntries(count: number): void {
    for (const list of [this.entryRows, this.entryColumns, this.entryValues]) list.reserve(count);
  }

  /** Entries in one place add up, and zeros are left out of the matrix. */
  addEntry(row: number, column: number, value: number): void {
    if (this.entryRows.length === LIMITS.nonzeros) throw this.tooManyEntries(column);
    this.entryRows.push(row);
    this.entryColumns.push(column);
    this.entryValues.push(value);
  }

  /** As `addEntry`, for many at once. The entries of columns[k] follow those of the one before, and end at ends[k]. */
  addEntries(columns: readonly number[], ends: Int32Array, rows: Int32Array, values: Float64Array): void {
    const before = this.entryRows.length;
    for (let k = 0; k < columns.length; k++) {
      if (before + ends[k] > LIMITS.nonzeros) throw this.tooManyEntries(columns[k]);
      this.entryColumns.extend(before + ends[k], columns[k]);
    }
    this.entryRows.append(rows);
    this.entryValues.append(values);
  }

  markInteger(column: number): void {
    this.integers.add(column);
  }

  get integerCount(): number {
    return this.integers.size;
  }

  isInteger(column: number): boolean {
    return this.integers.has(column);
  }

  /** Builds the `ModelFile`. It refers to neither the builder nor the text, so that their memory can be freed. */
  finish(onRepeat?: OnRepeat): ModelFile {
    const model = {
      name: this.name,
      sense: this.sense,
      constant: this.constant,
      cost: this.cost.toArray(),
      matrix: this.asGiven() ?? this.compress(onRepeat),
      columnLower: this.columnLower.toArray(),
      columnUpper: this.columnUpper.toArray(),
      rowLower: this.rowLower.toArray(),
      rowUpper: this.rowUpper.toArray(),
      columnNames: this.namesAreEscaped ? this.columnNames.map(unescapedName) : this.columnNames,
      rowNames: this.namesAreEscaped ? this.rowNames.map(unescapedName) : this.rowNames,
      precision: DEFAULT_PRECISION,
    };
    const { options, warnings, integers, senseLostBy } = this;
    const integer = integers.size > 0 ? Uint8Array.from(model.cost, (_, j) => Number(integers.has(j))) : undefined;
    return modelFile(model, { options, warnings, senseLostBy, integerColumns: integers.size }, integer);
  }

  private checkNew(kind: 'rows' | 'columns', count: number, name: string): void {
    checkName(name, this.text);
    if (count < LIMITS[kind]) return;
    throw pastLimit(kind, `The ${kind === 'rows' ? 'row' : 'variable'} ${quote(name)} is number ${count + 1}`);
  }

  private tooManyEntries(column: number): InputError {
    return pastLimit('nonzeros', `The entry of ${quote(this.columnNames[column])} is number ${LIMITS.nonzeros + 1}`);
  }

  /** The matrix, if the entries came column by column, with no zero and none in the place of another. */
  private asGiven(): SparseMatrix | undefined {
    const [rows, columns] = [this.entryRows.view(), this.entryColumns.view()];
    if (this.entryValues.view().includes(0)) return undefined;
    const n = this.columnNames.length;
    const start = new Int32Array(n + 1);
    const lastColumn = new Int32Array(this.rowNames.length).fill(-1);
    const count = rows.length;
    for (let j = 0, e = 0; j < n; j++) {
      for (; e < count && columns[e] === j && lastColumn[rows[e]] !== j; e++) lastColumn[rows[e]] = j;
      start[j + 1] = e;
    }
    return start[n] === count ? { start, index: rows.slice(), value: this.entryValues.toArray() } : undefined;
  }

  /** Builds the column-wise matrix by a counting sort, which keeps the file's order within each column. */
  private compress(onRepeat?: OnRepeat): SparseMatrix {
    const { entryRows, entryColumns, entryValues } = this;
    const n = this.columnNames.length;
    const count = entryRows.length;
    const ends = new Int32Array(n + 1);
    for (let e = 0; e < count; e++) ends[entryColumns.get(e) + 1]++;
    for (let j = 0; j < n; j++) ends[j + 1] += ends[j];
    // `index` first holds the entries' numbers in sorted order; the rows are then written over the part already read.
    const index = new Int32Array(count);
    for (let e = 0; e < count; e++) index[ends[entryColumns.get(e)]++] = e;

    const start = new Int32Array(n + 1);
    const value = new Float64Array(count);
    const lastColumn = new Int32Array(this.rowNames.length).fill(-1);
    const slotOfRow = new Int32Array(this.rowNames.length);
    let read = 0;
    let size = 0;
    for (let j = 0; j < n; j++) {
      let end = size;
      for (; read < ends[j]; read++) {
        const entry = index[read];
        const row = entryRows.get(entry);
        if (lastColumn[row] === j) {
          onRepeat?.(entry, row, j);
          value[slotOfRow[row]] += entryValues.get(entry);
          if (!Number.isFinite(value[slotOfRow[row]])) {
            const entries = `The entries of ${quote(this.columnNames[j])} in the row ${quote(this.rowNames[row])}`;
            throw new InputError('number-out-of-range', `${entries} add up to more than a double can hold.`);
          }
        } else {
          lastColumn[row] = j;
          slotOfRow[row] = end;
          index[end] = row;
          value[end++] = entryValues.get(entry);
        }
      }
      for (let slot = size; slot < end; slot++) {
        if (value[slot] === 0) continue;
        index[size] = index[slot];
        value[size++] = value[slot];
      }
      start[j + 1] = size;
    }
    return size === count
      ? { start, index, value }
      : { start, index: index.slice(0, size), value: value.slice(0, size) };
  }
}

function modelFile(
  model: Model,
  facts: Pick<ModelFile, 'options' | 'warnings' | 'senseLostBy' | 'integerColumns'>,
  integer: Model['integer'],
): ModelFile {
  return {
    ...facts,
    declaresRows: true,
    toModel({ precision = model.precision, relax }) {
      return { ...model, precision, ...(integer && !relax && { integer }) };
    },
  };
}
