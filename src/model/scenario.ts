/** A model with some changes, where it differs from the model that was given, and by how much. */
import { type Change, changedModel } from './change.js';
import type { Model } from './model.js';

export interface Scenario {
  readonly base: Model;
  readonly model: Model;
  /**
   * The variables whose costs or limits may differ from the base model's, in rising order. The rows come after the
   * columns, and a variable may be listed twice.
   */
  readonly changed: Int32Array;
  /** The columns whose entries may. */
  readonly columns: readonly number[];
  /** Whether its costs are a new objective, which may have another sense and another size. */
  readonly hasOwnObjective: boolean;
}

/** A distance only chooses between two starts, so a sample of a long list of changes is enough. */
const MOST_SAMPLES = 64;

export function scenarioOf(base: Model, changes: readonly Change[]): Scenario {
  const n = base.cost.length;
  const variables = new Int32Array(changes.length);
  const columns = new Set<number>();
  let count = 0;
  let isSorted = true;
  let hasOwnObjective = false;
  for (let t = 0; t < changes.length; t++) {
    const { target } = changes[t];
    if (target.kind === 'coef') columns.add(target.column);
    else if (target.kind === 'sense') hasOwnObjective = true;
    else if (target.kind !== 'constant') {
      const isRow = target.kind === 'rowLower' || target.kind === 'rowUpper' || target.kind === 'equation';
      variables[count] = isRow ? n + target.index : target.index;
      isSorted &&= count === 0 || variables[count - 1] <= variables[count];
      count++;
    }
  }
  const changed = count < changes.length ? variables.slice(0, count) : variables;
  // Nothing may depend on the order in which a scenario lists its changes.
  if (!isSorted) changed.sort();
  return { base, model: changedModel(base, changes), changed, columns: [...columns], hasOwnObjective };
}

export function changesLimits({ base, model }: Scenario): boolean {
  const hasSameBounds = model.columnLower === base.columnLower && model.columnUpper === base.columnUpper;
  return !hasSameBounds || model.rowLower !== base.rowLower || model.rowUpper !== base.rowUpper;
}

/** The sum of the relative differences between two scenarios' costs and limits. A changed column counts as 1. */
export function distance(a: Scenario, b: Scenario): number {
  let sum = a.columns.length + b.columns.filter((j) => !a.columns.includes(j)).length;
  const stride = Math.ceil(a.changed.length / MOST_SAMPLES);
  const otherStride = Math.ceil(b.changed.length / MOST_SAMPLES);
  for (let t = 0; t < a.changed.length; t += stride) sum += stride * differenceAt(a.model, b.model, a.changed[t]);
  for (let t = 0; t < b.changed.length; t += otherStride) {
    const k = b.changed[t];
    if (differenceAt(a.model, a.base, k) === 0) sum += otherStride * differenceAt(a.model, b.model, k);
  }
  return sum;
}

function differenceAt(a: Model, b: Model, k: number): number {
  const i = k - a.cost.length;
  if (i >= 0) return difference(a.rowLower[i], b.rowLower[i]) + difference(a.rowUpper[i], b.rowUpper[i]);
  const ofBounds = difference(a.columnLower[k], b.columnLower[k]) + difference(a.columnUpper[k], b.columnUpper[k]);
  return ofBounds + difference(a.cost[k], a.sense === b.sense ? b.cost[k] : -b.cost[k]);
}

/** With an infinite bound the quotient is NaN, and counts as the largest that it can otherwise be. */
function difference(a: number, b: number): number {
  return a === b ? 0 : Math.abs(a - b) / (Math.abs(a) + Math.abs(b)) || 1;
}
