import loadHighs, { type ModelData } from 'highs';
import type { Model } from '../src/model/model.js';

export const highs = await loadHighs();

export function highsData(model: Model): ModelData {
  const numCols = model.cost.length;
  const numRows = model.rowLower.length;
  const { start, index, value } = model.matrix;
  return {
    numCols,
    numRows,
    sense: model.sense === 'maximize' ? -1 : 1,
    offset: model.constant,
    colCost: model.cost,
    colLower: model.columnLower,
    colUpper: model.columnUpper,
    rowLower: model.rowLower,
    rowUpper: model.rowUpper,
    matrix: { format: 'csc', numRows, numCols, starts: start, indices: index, values: value },
  };
}

/** HiGHS's model status codes. */
export const HIGHS_STATUS: Readonly<Record<number, string>> = { 7: 'optimal', 8: 'infeasible', 10: 'unbounded' };
