/** What passes between the solver and the thread in which HiGHS searches. */
import type { Model } from '../model/model.js';

/** The objective is to be minimised. */
export interface Problem
  extends Pick<Model, 'constant' | 'cost' | 'matrix' | 'columnLower' | 'columnUpper' | 'rowLower' | 'rowUpper'> {
  readonly integer: Uint8Array;
}

export interface SearchRequest extends Problem {
  readonly gap: number;
  /** How far HiGHS lets a value be from a whole number, and a row from its limit. */
  readonly tolerance: number;
  readonly presolve: boolean;
  /** In the milliseconds of `Date.now`, which the threads share. */
  readonly deadline: number;
  /** What the whole process may use. */
  readonly memoryBytes?: number;
}

/** A point that meets the model within the tolerance of HiGHS. It may yet fail our check. */
export interface Candidate {
  readonly objective: number;
  readonly values: Float64Array;
}

/** The thread sends these as it goes, so that little is lost if it has to be ended. */
export interface SearchNews {
  readonly bound?: number;
  readonly nodes?: number;
  readonly candidate?: Candidate;
  /** Only in the last message. */
  readonly end?: SearchEnd;
  /** Only in the last message: whether the thread is fit for another search. */
  readonly isReusable?: boolean;
}

/** HiGHS is `stuck` if rounding error kept it from a verdict. */
export type SearchEnd = 'optimal' | 'infeasible' | 'stuck' | 'time' | 'memory' | 'signal' | { readonly fault: string };
