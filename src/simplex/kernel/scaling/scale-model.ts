/** From a model to the LP that the engines work on. */
import type { Model, SparseMatrix } from '../../../model/model.js';
import { copyOf, floats } from '../../../runtime/arena.js';
import { type ScaledLp, scaleNumbers } from '../../lp/scaled-lp.js';
import type { SparseWorkspace } from '../workspace.js';
import { scaleEntries } from './factors.js';
import { chooseScaling, type Scaling } from './scaling.js';

/** With a `home`, the LP's arrays are made in that workspace, where its kernel works on them without another copy. */
export function scaleModel(model: Model, home?: SparseWorkspace): ScaledLp {
  const n = model.cost.length;
  const m = model.rowLower.length;
  const vector = (): Float64Array => (home ? home.floats(home.kernel.newFloats(n + m), n + m) : floats(n + m));
  const [cost, lower, upper, unit] = [vector(), vector(), vector(), vector()];
  const matrix = home ? copyInto(home, model) : model.matrix;
  const lp = { model, n, m, matrix, cost, lower, upper, unit, objectiveUnit: 1 };
  const scale = (): void => {
    const scaling = chooseScaling({ ...model, matrix }, home);
    unit.set(scaling.column);
    for (let i = 0; i < m; i++) unit[n + i] = 1 / scaling.row[i];
    lp.objectiveUnit = (model.sense === 'maximize' ? -1 : 1) / scaling.cost;
    lp.matrix = scaleMatrix(matrix, scaling, home);
  };
  if (home) home.scratch(scale);
  else scale();
  for (let k = 0; k < n + m; k++) scaleNumbers(lp, k);
  return lp;
}

function copyInto({ kernel, floats, ints, intsOf }: SparseWorkspace, { matrix, cost }: Model): SparseMatrix {
  const entries = matrix.start[cost.length];
  const value = floats(kernel.newFloats(entries), entries);
  value.set(matrix.value.subarray(0, entries));
  return { start: ints(intsOf(matrix.start), cost.length + 1), index: ints(intsOf(matrix.index), entries), value };
}

/** In a workspace it scales in place. Otherwise it copies the entries, unless the factors leave every one as it is. */
function scaleMatrix(matrix: SparseMatrix, { row, column }: Scaling, home?: SparseWorkspace): SparseMatrix {
  const { start, index } = matrix;
  const n = column.length;
  if (home) {
    const { kernel, floatsOf, intsOf } = home;
    kernel.scaleEntries(n, intsOf(start), intsOf(index), floatsOf(matrix.value), floatsOf(row), floatsOf(column));
    return matrix;
  }
  if (row.every((factor) => factor === row[0]) && column.every((factor) => factor * row[0] === 1)) return matrix;
  const value = copyOf(matrix.value, start[n]);
  scaleEntries(n, start, index, value, row, column);
  return { start, index, value };
}
