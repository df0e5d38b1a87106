import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { changedModel } from '../../src/model/change.js';
import { solve } from '../../src/simplex/solve.js';
import { findObjection } from '../../src/verify/verify.js';

export const ENGINES = ['tableau', 'sparse'];
const KINDS = ['cost', 'columnLower', 'columnUpper', 'rowLower', 'rowUpper', 'equation', 'coef'];

export const change = (kind, index, value) => ({ target: { kind, index }, value });

/** Up to four changes of any kinds. Bounds may vanish, appear or cross, and so may entries. */
export function anyChanges(model, dice) {
  const [n, m] = [model.cost.length, model.rowLower.length];
  const kinds = m > 0 ? KINDS : KINDS.slice(0, 3);
  return Array.from({ length: dice.integer(0, 4) }, () => {
    const [kind, row, column] = [dice.pick(kinds), dice.integer(0, m - 1), dice.integer(0, n - 1)];
    if (kind === 'coef') return { target: { kind, row, column }, value: dice.integer(-3, 3) };
    const index = kind === 'cost' || kind.startsWith('column') ? column : row;
    if (kind.endsWith('Lower') && dice.chance(0.25)) return change(kind, index, -Infinity);
    if (kind.endsWith('Upper') && dice.chance(0.25)) return change(kind, index, Infinity);
    const before = model[kind === 'equation' ? 'rowUpper' : kind][index];
    return change(kind, index, (Number.isFinite(before) ? before : 0) + dice.integer(-12, 12) / 4);
  });
}

/** So many costs and limits, each moved by up to a fifth. */
export function movedNumbers(model, dice, count) {
  return Array.from({ length: count }, () => {
    const kind = dice.pick(['cost', 'rowLower', 'rowUpper']);
    const index = dice.integer(0, model[kind].length - 1);
    return change(kind, index, model[kind][index] * (0.8 + 0.4 * dice.next()));
  });
}

export function expectAsFresh(base, changes, { model, result }, options = {}) {
  expect(isDeepStrictEqual(model, changedModel(base, changes))).toBe(true);
  const fresh = solve(model, options);
  expect(result.status).toBe(fresh.status);
  expect(Math.abs(result.objective - fresh.objective)).toBeLessThanOrEqual(
    1e-9 * Math.max(1, Math.abs(fresh.objective)),
  );
  expect(findObjection(model, result, model.precision)).toBeUndefined();
}
