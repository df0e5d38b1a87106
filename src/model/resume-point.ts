import type { Basis } from './result.js';

/** Where the simplex method stood on its LP, which is usually the presolved one. Checkpoints store these keys. */
export interface SavedRun {
  /** A hash of that LP and the engine. Another release may scale or presolve differently, and then has no use for the run. */
  readonly fingerprint: number;
  readonly basis: Basis;
  /** The rest of the method's state, such as edge weights and shifts, in a form that only its engine knows. */
  readonly notes?: Float64Array;
}

/** What a solve that a limit stopped leaves for the next. It is empty if no iteration has been taken yet. */
export interface ResumePoint {
  /** A basis of the model as given. It serves where the saved run is missing or does not fit. */
  readonly basis?: Basis;
  readonly search?: SavedRun;
}
