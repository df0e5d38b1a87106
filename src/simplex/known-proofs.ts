/**
 * The latest proofs of infeasibility in a sweep. Scenarios are often infeasible for the same reason, and trying an
 * earlier proof takes far less than finding one.
 */
import type { Model } from '../model/model.js';
import type { Basis, Infeasibility } from '../model/result.js';
import { type Attempt, isStrict, verified } from './certify/attempt.js';
import { isFinal } from './certify/certify.js';
import { allowed, demanded } from './certify/shortfall.js';
import type { SolveSettings } from './progress/settings.js';

const MOST_PROOFS = 4;

interface KnownProof {
  readonly multipliers: Float64Array;
  readonly basis: Basis;
  /** Under the bounds of the scenario that it was found for. */
  readonly allowed: number;
}

export class KnownProofs {
  private proofs: KnownProof[] = [];

  add(model: Model, { outcome, basis }: Attempt): void {
    if (outcome.status !== 'infeasible' || outcome.proof.kind !== 'farkas' || !isStrict(outcome)) return;
    // The result goes to the caller, who may write to it.
    const multipliers = outcome.proof.multipliers.slice();
    const proof = { multipliers, basis: basis.slice(), allowed: allowed(model, multipliers).total };
    this.proofs = [proof, ...this.proofs.slice(0, MOST_PROOFS - 1)];
  }

  /** A known proof that passes the check against this model, if there is one. */
  tryOn(model: Model, settings: SolveSettings): Attempt | undefined {
    for (const known of this.proofs) {
      if (!(demanded(model, known.multipliers).total > known.allowed)) continue;
      const proof = { kind: 'farkas', multipliers: known.multipliers.slice() } as const;
      const verdict: Infeasibility = { status: 'infeasible', objective: null, proof };
      const outcome = verified(model, verdict, settings);
      if (isFinal(model, outcome, settings.precision)) return { outcome, basis: known.basis.slice() };
      // The bounds have probably changed, and then this proof would cost many more checks in vain.
      this.proofs = this.proofs.filter((other) => other !== known);
    }
    return undefined;
  }
}
