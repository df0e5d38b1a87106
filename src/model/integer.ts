/** The result of a model with integer variables, and the linear model that is left when they are fixed. */
import type { Model } from './model.js';
import type { Failure, Infeasibility, LimitReached, Optimum, Result, Run, Unboundedness } from './result.js';

/** A plan has whole numbers for the integer variables, and the optimum of the other variables with those fixed. */
type Plan = Omit<Optimum, 'status'>;

/** What stopped a search: `signal` is the caller, and `searches` the number of times that HiGHS had to search again. */
export type SearchLimit = 'time' | 'memory' | 'signal' | 'searches';

export type IntegerOutcome =
  /** `relaxedDuals` are duals of the relaxation which prove that no plan is better. Most optima have none. */
  | (Optimum & { readonly relaxedDuals?: Float64Array })
  /** The relaxation is feasible, so there is no proof but the search. */
  | { readonly status: 'infeasible'; readonly objective: null; readonly proof: null }
  | ({ readonly status: 'limit-reached'; readonly limit: SearchLimit } & (Plan | { readonly objective: null }))
  | Infeasibility
  | Unboundedness
  | LimitReached
  | Failure;

export type IntegerResult = IntegerOutcome &
  Run & {
    /** True only if our check proved the whole verdict. Otherwise a verdict is the word of the search. */
    readonly verified: boolean;
    readonly integer: {
      /** True if the result has a plan. A plan is given only after it has passed the independent check. */
      readonly planVerified: boolean;
      /** No plan has a better objective, as the search says. */
      readonly bound: number | null;
      readonly gap: number | null;
      readonly nodes: number;
    };
  };

/** A model with a result that our core gave for it. */
export interface Solved {
  readonly model: Model;
  readonly result: Result;
}

/**
 * The linear model and result behind a result. For a plan, these are the model with its integers fixed and the optimum
 * of that. There are none where a search found no plan.
 */
export function linearPart(model: Model, result: Result | IntegerResult): Solved | undefined {
  if (!('integer' in result)) return { model, result };
  if ('duals' in result)
    return { model: withIntegersFixed(model, result.values), result: { ...result, status: 'optimal' } };
  if (result.status === 'infeasible')
    return result.proof ? { model, result: { ...result, proof: result.proof } } : undefined;
  if (result.status !== 'limit-reached') return { model, result };
  return 'progress' in result ? { model, result } : undefined;
}

export function integerColumns({ integer = new Uint8Array() }: Pick<Model, 'integer'>): number[] {
  return [...integer.keys()].filter((j) => integer[j]);
}

export function withIntegersFixed(model: Model, values: ArrayLike<number>): Model {
  const [columnLower, columnUpper] = [model.columnLower.slice(), model.columnUpper.slice()];
  for (const j of integerColumns(model)) columnLower[j] = columnUpper[j] = values[j];
  return { ...model, columnLower, columnUpper };
}

/**
 * The least and the greatest whole number that a variable may take. A bound that misses a whole number only by the
 * rounding error of a product, as 0.29 * 100 misses 29, admits it.
 */
export function wholeRange({ columnLower, columnUpper }: Model, j: number): [number, number] {
  const snapped = (bound: number): number => {
    const whole = Math.round(bound);
    return Math.abs(bound - whole) <= 2 * Number.EPSILON * Math.abs(bound) ? whole : bound;
  };
  // Adding 0 turns -0 into 0.
  return [Math.ceil(snapped(columnLower[j])) + 0, Math.floor(snapped(columnUpper[j])) + 0];
}

/** The distance from an objective to the bound, as a share of the objective. It is null if that is not finite. */
export function relativeGap(objective: number | null, bound: number | null): number | null {
  if (objective === null || bound === null) return null;
  const gap = objective === bound ? 0 : Math.abs((objective - bound) / objective);
  return Number.isFinite(gap) ? gap : null;
}
