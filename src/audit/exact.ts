/** Checks a report that was made under --exact. Its doubles need only be its fractions, rounded. */
import { exactModel } from '../model/exact-model.js';
import { type ExactVerdict, exactConflict } from '../model/exact-proof.js';
import type { Model } from '../model/model.js';
import type { ExactProof } from '../model/result.js';
import type { Report } from '../report/schema.js';
import { findExactObjection } from '../verify/exact.js';
import { type Finding, type Objection, rejected } from '../verify/finding.js';

export function checkExactVerdict(model: Model, verdict: ExactVerdict): Finding {
  const objection = findExactObjection(exactModel(model), verdict);
  return objection ? rejected(objection) : { holds: true, tolerated: [] };
}

/** Doubles may be too coarse to show the contradiction, so the members must be those of the checked exact proof. */
export function checkExactConflict(exact: ExactProof, { members }: NonNullable<Report['conflict']>): Objection {
  const proved = exactConflict(exact)?.members ?? [];
  const agree =
    members.length === proved.length &&
    proved.every(({ of, index, multiplier }, at) => {
      return members[at].of === of && members[at].index === index && members[at].multiplier === multiplier;
    });
  return agree ? undefined : "the conflict's members are not those of the exact proof";
}
