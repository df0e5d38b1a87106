import type { Model } from '../src/model/model.js';
import { Dice } from './random.js';

/** The same program with rows and columns shuffled, and each scaled by up to `factor` either way. */
export function disguise(model: Model, seed: number, factor: number): Model {
  const dice = new Dice(seed);
  const rows = dice.permutation(model.rowLower.length);
  const columns = dice.permutation(model.cost.length);
  const rowScale = rows.map(() => factor ** (2 * dice.next() - 1));
  const columnScale = columns.map(() => factor ** (2 * dice.next() - 1));
  const newRow = new Int32Array(rows.length);
  rows.forEach((old, i) => {
    newRow[old] = i;
  });
  const { matrix } = model;
  const start = new Int32Array(columns.length + 1);
  const index = new Int32Array(matrix.start[columns.length]);
  const value = new Float64Array(index.length);
  let entries = 0;
  columns.forEach((old, j) => {
    for (let e = matrix.start[old]; e < matrix.start[old + 1]; e++) {
      index[entries] = newRow[matrix.index[e]];
      value[entries] = matrix.value[e] * rowScale[index[entries]] * columnScale[j];
      entries++;
    }
    start[j + 1] = entries;
  });
  return {
    ...model,
    matrix: { start, index, value },
    cost: Float64Array.from(columns, (old, j) => model.cost[old] * columnScale[j]),
    columnLower: Float64Array.from(columns, (old, j) => model.columnLower[old] / columnScale[j]),
    columnUpper: Float64Array.from(columns, (old, j) => model.columnUpper[old] / columnScale[j]),
    rowLower: Float64Array.from(rows, (old, i) => model.rowLower[old] * rowScale[i]),
    rowUpper: Float64Array.from(rows, (old, i) => model.rowUpper[old] * rowScale[i]),
    columnNames: columns.map((old) => model.columnNames[old]),
    rowNames: rows.map((old) => model.rowNames[old]),
  };
}
