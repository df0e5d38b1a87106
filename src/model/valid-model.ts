import type { Model, SparseMatrix } from './model.js';
import { wrongArgument } from './wrong-argument.js';

export function demand(condition: boolean, message: string): void {
  if (!condition) throw new RangeError(message);
}

const ARRAYS = ['cost', 'columnLower', 'columnUpper', 'rowLower', 'rowUpper', 'columnNames', 'rowNames'] as const;
const MATRIX_ARRAYS = ['start', 'index', 'value'] as const;

function validateShape(model: Model): void {
  if (!model?.matrix) throw wrongArgument('model', 'what readModel or buildModel returns', model);
  for (const name of ARRAYS) {
    if (model[name]?.length === undefined) throw wrongArgument(`model.${name}`, 'an array', model[name]);
  }
  for (const name of MATRIX_ARRAYS) {
    const array = model.matrix[name];
    if (array?.length === undefined) throw wrongArgument(`model.matrix.${name}`, 'a typed array', array);
  }
}

/**
 * Readers never make a model that fails this; it guards against one that was built by hand. Such a one may also give the
 * places of its entries in other arrays than the core takes, and comes back with those converted.
 */
export function validModel(model: Model): Model {
  validateShape(model);
  const n = model.cost.length;
  const m = model.rowLower.length;
  const { start, index, value } = model.matrix;
  demand(model.sense === 'minimize' || model.sense === 'maximize', "sense must be 'minimize' or 'maximize'");
  demand(
    [model.columnLower.length, model.columnUpper.length, model.columnNames.length, start.length - 1].every(
      (l) => l === n,
    ),
    `columnLower, columnUpper and columnNames need ${n} entries, as cost has, and matrix.start one more`,
  );
  demand(model.rowUpper.length === m && model.rowNames.length === m, `rowUpper and rowNames need ${m} entries`);
  demand(value instanceof Float64Array, 'matrix.value must be a Float64Array');
  demand(start[0] === 0 && start[n] <= Math.min(index.length, value.length), 'matrix.start does not fit the entries');
  demand(Number.isFinite(model.constant), 'the constant must be finite');
  const lastColumn = new Int32Array(m).fill(-1);
  for (let j = 0; j < n; j++) {
    let sound = Number.isFinite(model.cost[j]) && start[j] <= start[j + 1];
    const rising = sound && isRising(model.matrix, j, m);
    for (let e = start[j], end = start[j + 1]; e < end && sound && !rising; e++) {
      const i = index[e];
      sound = i >= 0 && i < m && lastColumn[i] !== j && Number.isFinite(value[e]);
      lastColumn[i] = j;
    }
    if (!sound)
      throw new RangeError(`column ${model.columnNames[j]} has a number that is not finite, or a bad row index`);
  }
  validateBounds(model.columnLower, model.columnUpper, model.columnNames);
  validateBounds(model.rowLower, model.rowUpper, model.rowNames);
  if (start instanceof Int32Array && index instanceof Int32Array) return model;
  return { ...model, matrix: { start: new Int32Array(start), index: new Int32Array(index), value } };
}

/** A quick test that most columns pass: the entries are finite and their rows increase, so no row occurs twice. */
function isRising({ start, index, value }: SparseMatrix, j: number, m: number): boolean {
  let last = -1;
  for (let e = start[j], end = start[j + 1]; e < end; e++) {
    if (!(index[e] > last && Math.abs(value[e]) < Infinity)) return false;
    last = index[e];
  }
  return last < m;
}

function validateBounds(lower: Float64Array, upper: Float64Array, names: readonly string[]): void {
  for (let k = 0; k < lower.length; k++) {
    if (lower[k] < Infinity && upper[k] > -Infinity) continue;
    throw new RangeError(`${names[k]} has the bounds [${lower[k]}, ${upper[k]}]`);
  }
}
