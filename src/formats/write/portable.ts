/**
 * Restates a model in the part of MPS and LP on which their readers agree. The optimum stays the same.
 * - The constant becomes the cost of a column fixed at 1: in MPS glpsol and HiGHS give it opposite signs, and in LP
 *   glpsol refuses it.
 * - A range that the format cannot state exactly becomes two rows.
 * - The upper of two crossed bounds becomes a row: glpsol gives no verdict on crossed bounds.
 */
import type { Model } from '../../model/model.js';
import { asBound } from '../model-builder.js';
import { quote } from '../text.js';
import { type Spelling, safeNames } from './names.js';

export interface TargetRules {
  readonly spell: Spelling;
  /** Whether one row can have these sides, of which the lower is the smaller and both are finite. */
  holdsRange(lower: number, upper: number): boolean;
  readonly holdsFreeRows: boolean;
}

export interface PortableModel extends Model {
  readonly objectiveName: string;
  /** Notes for the user on how the written file differs from the model. */
  readonly notes: readonly string[];
}

interface PortableRow {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
}

export function portableModel(model: Model, rules: TargetRules): PortableModel {
  const n = model.cost.length;
  const m = model.rowLower.length;
  const notes = hugeBoundNotes(model);
  const { rows, firstRow } = restateRows(model, rules, notes);

  const hasConstantColumn = model.constant !== 0 || n === 0;
  const withConstantColumn = (values: Float64Array, last: number) => {
    const longer = new Float64Array(hasConstantColumn ? n + 1 : n).fill(last);
    longer.set(values);
    return longer;
  };
  const columnUpper = withConstantColumn(model.columnUpper, 1);
  const start = new Int32Array(columnUpper.length + 1);
  const index: number[] = [];
  const value: number[] = [];
  const firstBoundRow = rows.length;
  for (let j = 0; j < n; j++) {
    for (let e = model.matrix.start[j]; e < model.matrix.start[j + 1]; e++) {
      const i = model.matrix.index[e];
      for (let row = firstRow[i]; row < firstRow[i + 1]; row++) {
        index.push(row);
        value.push(model.matrix.value[e]);
      }
    }
    if (model.columnLower[j] > columnUpper[j]) {
      index.push(rows.length);
      value.push(1);
      rows.push({ name: `${model.columnNames[j]}_up`, lower: -Infinity, upper: columnUpper[j] });
      columnUpper[j] = Infinity;
    }
    start[j + 1] = index.length;
  }
  start.fill(index.length, n);
  if (rows.length > firstBoundRow) {
    notes.push(`Upper bounds below their lower bounds are written as rows: ${rows.length - firstBoundRow}.`);
  }
  // glpsol wants a row in every LP file.
  if (rows.length === 0) rows.push({ name: 'no_rows', lower: 0, upper: Infinity });

  const wantedColumns = hasConstantColumn ? [...model.columnNames, 'CONSTANT'] : model.columnNames;
  const wantedRows = [...rows.map((row) => row.name), 'obj'];
  const columnNames = safeNames(wantedColumns, rules.spell);
  const rowNames = safeNames(wantedRows, rules.spell);
  if (hasConstantColumn)
    notes.push(`The objective's constant is the cost of ${columnNames[n]}, a variable fixed at 1.`);
  notes.push(...renamingNotes('Variables', model.columnNames, columnNames));
  if (m > 0) notes.push(...renamingNotes('Rows', wantedRows.slice(0, -1), rowNames));
  return {
    ...model,
    name: rules.spell(model.name || 'model').slice(0, 60),
    constant: 0,
    cost: withConstantColumn(model.cost, model.constant),
    matrix: { start, index: Int32Array.from(index), value: Float64Array.from(value) },
    columnLower: withConstantColumn(model.columnLower, 1),
    columnUpper,
    integer: model.integer && Uint8Array.from(columnUpper, (_, j) => model.integer?.[j] ?? 0),
    rowLower: Float64Array.from(rows, (row) => row.lower),
    rowUpper: Float64Array.from(rows, (row) => row.upper),
    columnNames,
    rowNames: rowNames.slice(0, -1),
    objectiveName: rowNames[rows.length],
    notes,
  };
}

export function isRange(lower: number, upper: number): boolean {
  return lower > -Infinity && upper < Infinity && lower !== upper;
}

/** Row i of the model becomes rows[firstRow[i] .. firstRow[i + 1] - 1]: none, one or two. */
function restateRows(model: Model, rules: TargetRules, notes: string[]): { rows: PortableRow[]; firstRow: Int32Array } {
  const rows: PortableRow[] = [];
  const firstRow = new Int32Array(model.rowNames.length + 1);
  let split = 0;
  let dropped = 0;
  for (const [i, name] of model.rowNames.entries()) {
    const lower = model.rowLower[i];
    const upper = model.rowUpper[i];
    if (isRange(lower, upper) && (lower > upper || !rules.holdsRange(lower, upper))) {
      rows.push({ name: `${name}_lo`, lower, upper: Infinity }, { name: `${name}_up`, lower: -Infinity, upper });
      split++;
    } else if (lower === -Infinity && upper === Infinity && !rules.holdsFreeRows) {
      dropped++;
    } else {
      rows.push({ name, lower, upper });
    }
    firstRow[i + 1] = rows.length;
  }
  if (split > 0) notes.push(`Ranges written as two rows, NAME_lo and NAME_up: ${split}.`);
  if (dropped > 0) notes.push(`Rows left out because they have no limit on either side: ${dropped}.`);
  return { rows, firstRow };
}

function renamingNotes(kind: string, wanted: readonly string[], given: readonly string[]): string[] {
  const changed = (name: string, k: number) => name !== given[k];
  const first = wanted.findIndex(changed);
  if (first < 0) return [];
  const example = `${quote(wanted[first])} is now ${quote(given[first])}`;
  return [`${kind} renamed to suit the format: ${wanted.filter(changed).length}. For example, ${example}.`];
}

export function hugeBoundNotes({ columnLower, columnUpper, rowLower, rowUpper }: Model): string[] {
  const isHuge = (bound: number) => asBound(bound) !== bound;
  return [columnLower, columnUpper, rowLower, rowUpper].some((bounds) => bounds.some(isHuge))
    ? ['The model has a finite limit of 1e20 or more, which most readers of this format take for infinite.']
    : [];
}
