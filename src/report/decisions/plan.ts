/** A model's plan: its nonzero values and duals, as the table of decisions and the summary page show them. */
import type { Model } from '../../model/model.js';
import type { Report } from '../schema.js';

/** The entry k is `value[k]`, of `names[index[k]]`. The indexes rise. */
export interface Nonzeros {
  /** The scenarios of a table share this array, so that what is done for each name is done once. */
  readonly names: readonly string[];
  readonly index: Int32Array;
  readonly value: Float64Array;
}

export interface Plan {
  readonly values: Nonzeros;
  readonly duals: Nonzeros;
}

export function planOf(
  { columnNames, rowNames }: Pick<Model, 'columnNames' | 'rowNames'>,
  { values, duals = [] }: { readonly values: ArrayLike<number>; readonly duals?: ArrayLike<number> },
): Plan {
  return { values: nonzerosOf(columnNames, values), duals: nonzerosOf(rowNames, duals) };
}

/** Returns `undefined` for a report without a plan. No other plan shares its names, so it keeps only those in use. */
export function planOfReport({ variables, constraints }: Pick<Report, 'variables' | 'constraints'>): Plan | undefined {
  if (variables.length === 0) return undefined;
  const [used, binding] = [variables.filter(({ value }) => value), constraints.filter(({ dual }) => dual)];
  return planOf(
    { columnNames: used.map(({ name }) => name), rowNames: binding.map(({ name }) => name) },
    { values: used.map(({ value }) => value), duals: binding.map(({ dual }) => dual) },
  );
}

/** How many lines the plan has in the table of decisions. */
export function sizeOfPlan(plan: Plan | undefined): number {
  return plan ? plan.values.index.length + plan.duals.index.length : 0;
}

function nonzerosOf(names: readonly string[], dense: ArrayLike<number>): Nonzeros {
  let count = 0;
  for (let j = 0; j < dense.length; j++) if (dense[j] !== 0) count++;
  const [index, value] = [new Int32Array(count), new Float64Array(count)];
  for (let j = 0, k = 0; k < count; j++) {
    if (dense[j] === 0) continue;
    index[k] = j;
    value[k++] = dense[j];
  }
  return { names, index, value };
}
