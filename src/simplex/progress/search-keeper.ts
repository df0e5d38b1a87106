/**
 * Carries a search from one solve of a model to the next. Scaling and presolve always make the same LP of the same
 * model, so the next solve repeats them, and only the basis and the engine's notes on that LP need be kept.
 */
import type { Engine } from '../../model/result.js';
import type { ResumePoint, Search } from '../../model/resume-point.js';
import type { Lp } from '../lp/lp.js';
import type { SavePoint } from '../lp/run.js';

export class SearchKeeper {
  /** The search that a limit stopped in this solve. */
  stopped: Search | undefined;
  /** Whether anyone will go on from `stopped`. */
  readonly mayResume: boolean;
  private earlier: Search | undefined;

  constructor(from?: ResumePoint) {
    this.mayResume = from !== undefined;
    this.earlier = from?.search;
  }

  /** Whether the checkpoint has a search that is yet to be resumed, on another LP than this one: usually the presolved one. */
  hasSearchOfAnotherLp(lp: Lp, engine: Engine): boolean {
    return this.earlier !== undefined && !this.hasSearchOf(lp, engine);
  }

  /** The earlier search, if that was on this LP. It is given out only once. */
  take(lp: Lp, engine: Engine): Search | undefined {
    const { earlier } = this;
    if (!this.hasSearchOf(lp, engine)) return undefined;
    this.earlier = undefined;
    return earlier;
  }

  /** Only the first search that is stopped counts: the runs after it merely carry its basis to the whole model. */
  keep(lp: Lp, engine: Engine, { basis, notes }: SavePoint): void {
    this.stopped ??= { fingerprint: fingerprintOf(lp, engine), basis, notes };
  }

  hasSearchOf(lp: Lp, engine: Engine): boolean {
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
