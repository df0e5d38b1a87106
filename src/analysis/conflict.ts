/**
 * The rows and bounds that a proof of infeasibility combines are a conflict. It is irreducible if no other combination
 * of them cancels every variable (Gleeson and Ryan, 1990), which one elimination shows. The dual simplex's proof is one
 * row of a tableau, and always has that property. Any other proof is replaced by solving its conflict on its own.
 */
import { type Conflict, type ConflictMember, conflictMember, crossedMembers } from '../model/explanation.js';
import type { Model } from '../model/model.js';
import type { InfeasibilityProof } from '../model/result.js';
import { solve } from '../simplex/solve.js';
import { negligible } from '../verify/kernel.js';
import { Lines } from '../verify/lines.js';
import { IN_JAVASCRIPT } from '../verify/passes.js';
import { cancellation } from '../verify/tight-lines.js';
import { Subsystem } from './subsystem.js';

export function findConflict(model: Model, proof: InfeasibilityProof, secondsLeft: () => number): Conflict {
  const conflict = conflictIn(model, proof);
  if (conflict.irreducible || secondsLeft() === 0) return conflict;
  const system = new Subsystem(model, conflict.members);
  const result = solve(system.model, { engine: 'sparse', timeLimit: secondsLeft() });
  // The doubles of a proof in fractions need not show the contradiction.
  if (result.status !== 'infeasible' || result.exact) return conflict;
  const { members, irreducible } = conflictIn(system.model, result.proof);
  return { kind: 'conflict', members: members.map((member) => system.inWhole(member)), irreducible };
}

/** The scenarios of a sweep share their matrix, and with it the eliminations that were made for earlier conflicts. */
const columnsByMatrix = new WeakMap<Model['matrix'], { readonly entries: Float64Array; readonly lines: Lines }>();

function columnsOf(model: Model): Lines {
  const { matrix } = model;
  const known = columnsByMatrix.get(matrix);
  // A caller may have written to the matrix since.
  if (known?.entries.every((entry, e) => entry === matrix.value[e])) return known.lines;
  const lines = new Lines(model, 'columns', IN_JAVASCRIPT);
  columnsByMatrix.set(matrix, { entries: matrix.value.slice(), lines });
  return lines;
}

/** The rows that a proof combines, and the bounds with which it cancels what is left of each variable. */
function conflictIn(model: Model, proof: InfeasibilityProof): Conflict {
  if (proof.kind === 'crossed-bounds') return { kind: 'conflict', members: crossedMembers(proof), irreducible: true };
  const y = proof.multipliers;
  const members: ConflictMember[] = [];
  for (let i = 0; i < y.length; i++) if (y[i] !== 0) members.push(conflictMember('row', i, y[i]));
  const rows = members.length;

  const lines = columnsOf(model);
  const sums = lines.sums(y, lines.scratch);
  const { total, magnitude } = sums;
  const cancelled: number[] = [];
  for (let j = 0; j < total.length; j++) {
    if (magnitude[j] === 0) continue;
    if (negligible(Math.abs(total[j]), magnitude[j], 0)) cancelled.push(j);
    else members.push(conflictMember('column', j, -total[j]));
  }
  const { rank } = cancellation(lines, y, sums, cancelled);
  return { kind: 'conflict', members, irreducible: rank === rows - 1 };
}
