import type { Engine } from '../../model/result.js';
import type { checkVerdict } from '../../verify/verify.js';
import type { Checkpointer } from './checkpointer.js';
import type { Monitor } from './monitor.js';

/** How one attempt at a model is run. */
export interface SolveSettings {
  readonly engine: Engine;
  readonly precision: number;
  readonly check: typeof checkVerdict;
  /** Shared by all attempts of a solve, so that its limits cover them together. */
  readonly monitor: Monitor;
  readonly checkpoints: Checkpointer;
  /** Whether presolve or sifting may look for the starting basis. */
  readonly mayReduce: boolean;
}
