/**
 * Carries a run of the simplex method from one solve of a model to the next. Scaling and presolve always make the same LP
 * of the same model, so the next solve repeats them, and only a save point on that LP need be kept.
 */
import type { Engine } from '../../model/result.js';
import type { ResumePoint, SavedRun } from '../../model/resume-point.js';
import type { Lp } from '../lp/lp.js';
import type { SavePoint } from '../lp/run.js';

export class Checkpointer {
  /** The run that a limit stopped in this solve. */
  stopped: SavedRun | undefined;
  /** Whether anyone will go on from `stopped`. */
  readonly mayResume: boolean;
  private earlier: SavedRun | undefined;

  constructor(from?: ResumePoint) {
    this.mayResume = from !== undefined;
    this.earlier = from?.search;
  }

  /** Whether the checkpoint has a run that is yet to be resumed, on another LP than this one: usually the presolved one. */
  hasRunOnAnotherLp(lp: Lp, engine: Engine): boolean {
    return this.earlier !== undefined && !this.hasRunOn(lp, engine);
  }

  /** The save point of the earlier run, if that was on this LP. It is given out only once. */
  take(lp: Lp, engine: Engine): SavePoint | undefined {
    const { earlier } = this;
    if (!earlier || !this.hasRunOn(lp, engine)) return undefined;
    this.earlier = undefined;
    return { basis: earlier.basis, methodState: earlier.notes };
  }

  /** Only the first run that is stopped counts: the runs after it merely carry its basis to the whole model. */
  keep(lp: Lp, engine: Engine, { basis, methodState }: SavePoint): void {
    this.stopped ??= { fingerprint: fingerprintOf(lp, engine), basis, notes: methodState };
  }

  hasRunOn(lp: Lp, engine: Engine): boolean {
    return this.earlier?.basis.length === lp.n + lp.m && this.earlier.fingerprint === fingerprintOf(lp, engine);
  }
}

/** A multiplicative hash of 32 bits. A collision would cost time and no more, as any basis is a valid start. */
function fingerprintOf({ n, matrix: { start, index, value }, cost, lower, upper }: Lp, engine: Engine): number {
  let hash = engine === 'sparse' ? n : -n;
  for (const array of [start, index.subarray(0, start[n]), value.subarray(0, start[n]), cost, lower, upper]) {
    const words = new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);
    for (let t = 0; t < words.length; t++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[t], 0x01000193);
  }
  return hash >>> 0;
}
