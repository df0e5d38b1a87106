import type { Model, SparseMatrix } from '../../model/model.js';
import type { Scenario } from '../../model/scenario.js';
import type { Lp } from './lp.js';
import { sumObjective } from './unscaler.js';

/** A whole model in that form. What presolve makes of it is a plain `Lp`, with no names or units. */
export interface ScaledLp extends Lp {
  model: Model;
  /** In a sweep, the scenario whose model that is. Its columns pass `fitsColumn`. */
  scenario?: Scenario;
  /** One scaled unit of each variable, in the model's units. */
  readonly unit: Float64Array;
  /** One scaled unit of the objective, in the model's units; negative for a maximum. */
  objectiveUnit: number;
}

/** An entry that a scenario makes this many times larger or smaller calls for other scale factors. */
const MOST_CHANGE_OF_ENTRY = 2 ** 12;

/** Gives the LP of a base model the numbers of a scenario. Returns the columns whose entries it wrote. */
export function loadScenario(lp: ScaledLp, scenario: Scenario): readonly number[] {
  const before = lp.scenario;
  lp.scenario = scenario;
  lp.model = scenario.model;
  if (before) loadNumbers(lp, before.changed);
  loadNumbers(lp, scenario.changed);
  const columns = scenario.columns.concat(before?.columns ?? []);
  for (const j of columns) loadColumn(lp, j);
  return columns;
}

function loadNumbers(lp: ScaledLp, variables: Int32Array): void {
  for (let t = 0; t < variables.length; t++) scaleNumbers(lp, variables[t]);
}

/** Gives the LP all costs of its model, in this unit. */
export function loadObjective(lp: ScaledLp, objectiveUnit: number): void {
  lp.objectiveUnit = objectiveUnit;
  for (let j = 0; j < lp.n; j++) lp.cost[j] = (lp.model.cost[j] * lp.unit[j]) / objectiveUnit;
}

/** Whether `loadColumn` can give this column of a changed matrix to an LP that was made from the base matrix. */
export function fitsColumn(base: SparseMatrix, { start, index, value }: SparseMatrix, j: number): boolean {
  // A changed matrix keeps the order of the entries, and has its new ones last.
  let at = base.start[j];
  for (let e = start[j]; e < start[j + 1]; e++, at++) {
    while (at < base.start[j + 1] && base.index[at] !== index[e]) at++;
    const ratio = Math.abs(value[e] / base.value[at]);
    if (!(at < base.start[j + 1] && Math.max(ratio, 1 / ratio) < MOST_CHANGE_OF_ENTRY)) return false;
  }
  return true;
}

/** Gives the LP a column of its model. An entry that the model no longer has stays as a zero. */
function loadColumn({ n, matrix, model, unit }: ScaledLp, j: number): void {
  const { start, index, value } = model.matrix;
  for (let at = matrix.start[j], e = start[j]; at < matrix.start[j + 1]; at++) {
    const i = matrix.index[at];
    matrix.value[at] = e < start[j + 1] && index[e] === i ? (value[e++] * unit[j]) / unit[n + i] : 0;
  }
}

/** Bounds that cross by more than the tolerance were reported before scaling. The others are made equal. */
export function scaleNumbers({ model, n, cost, lower, upper, unit, objectiveUnit }: ScaledLp, k: number): void {
  const least = k < n ? model.columnLower[k] : -model.rowUpper[k - n];
  const most = k < n ? model.columnUpper[k] : -model.rowLower[k - n];
  lower[k] = least / unit[k];
  upper[k] = least > most ? lower[k] : most / unit[k];
  if (k < n) cost[k] = (model.cost[k] * unit[k]) / objectiveUnit;
}

/** Roughly how much memory an LP takes, together with its model and an engine's vectors. */
export function bytesOf({ matrix, n, m }: Lp): number {
  return 24 * matrix.value.length + 200 * (n + m);
}

export function variableName({ model, n }: ScaledLp, k: number): string {
  return k < n ? model.columnNames[k] : model.rowNames[k - n];
}

export function objectiveAt({ model, n, cost, objectiveUnit }: ScaledLp, z: Float64Array): number {
  return sumObjective(n, model.constant, cost, objectiveUnit, z);
}
