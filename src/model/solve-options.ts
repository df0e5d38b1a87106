import type { Basis, Engine, Route } from './result.js';

export interface SolveOptions {
  /** A violation below 10^-precision counts as zero. Default: the model's own. */
  readonly precision?: number;
  /** 'dual' solves the dual problem and maps the answer back. Default: 'primal'. */
  readonly route?: Route;
  /** Default: chosen by size and density. */
  readonly engine?: Engine;
  /** Find and prove the verdict in fractions, with no tolerance, for the numbers as the model's file writes them. */
  readonly exact?: boolean;
  /** In seconds. Default: none. */
  readonly timeLimit?: number;
  /** Default: none. */
  readonly iterationLimit?: number;
  /** A search for whole numbers stops when no plan can be better by more than this share of the objective. Default: 0. */
  readonly gap?: number;
  /** Start from this basis, as an earlier result for a model of the same shape gave it. */
  readonly basis?: Basis;
  /** Keep the last tableau in the result. */
  readonly tableau?: boolean;
  /** Keep the steps in the result. */
  readonly trace?: boolean;
}
