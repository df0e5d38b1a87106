import { type Conflict, type ConflictMember, conflictMember, crossedMembers } from './explanation.js';
import { nearestDouble, parseFraction } from './fraction.js';
import type { ExactProof, Verdict } from './result.js';

/** The doubles of such a verdict are its fractions, rounded. They need not be a proof by themselves. */
export type ExactVerdict = Verdict & { readonly exact: ExactProof };

/**
 * The rows and bounds that an exact proof of infeasibility takes. The solver's proof is one row of a tableau: a basic
 * variable and the nonbasic ones that it depends on. Without any one of them the others can be met.
 */
export function exactConflict(proof: ExactProof): Conflict | undefined {
  const membersOf = (of: ConflictMember['of'], fractions: readonly string[]): ConflictMember[] =>
    fractions.flatMap((fraction, index) => {
      const multiplier = nearestDouble(parseFraction(fraction));
      return multiplier === 0 ? [] : conflictMember(of, index, multiplier);
    });
  if (proof.kind === 'optimum' || proof.kind === 'ray') return undefined;
  const members =
    proof.kind === 'farkas'
      ? [...membersOf('row', proof.multipliers), ...membersOf('column', proof.boundMultipliers)]
      : crossedMembers(proof);
  return { kind: 'conflict', members, irreducible: true };
}
