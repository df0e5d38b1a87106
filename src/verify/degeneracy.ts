/**
 * An optimum that holds more lines to their limits than it has entries to do so with is true only if the surplus lines
 * follow from the others exactly. Where they do so only in doubles, the true optimum can lie anywhere, or not exist.
 * Degenerate optima are the rule in large models, where this test would cost as much as the solve, so it is made only
 * for a proof with few such entries.
 */

import type { Conditions, Violation } from './conditions.js';
import { negligible } from './kernel.js';
import type { PreciseVector } from './lines.js';
import { ROUNDING } from './rounding.js';
import type { Sums } from './sums.js';
import { TightLines } from './tight-lines.js';

const MOST_UNKNOWNS = 64;

/** Beside huge entries, a true slack can be as small as rounding error. A tight line is also within so many caps. */
const TIGHT_CAPS = 16;

/**
 * The lines that the vector seems to meet, but that the exact solution of the others violates, or may. Only lines that
 * `matter` are looked at. Rows of rounded numbers are expected to disagree so, and the solver lists those itself.
 */
export function findExactViolations(
  { lines, lower, upper, cap, range }: Conditions,
  vector: PreciseVector,
  sums: Sums,
  limitsBelow: Float64Array,
  limitsAbove: Float64Array,
  matters: (k: number, above: boolean) => boolean,
): Violation[] {
  const { total, magnitude } = sums;
  const { high } = vector;
  const unknowns: number[] = [];
  const { passes, list } = lines.scratch;
  for (let t = 0, nonzeros = passes.run.listNonzeros(high.length, high, list); t < nonzeros; t++) {
    const j = list[t];
    const [least, greatest] = range(j);
    if (least < high[j] && high[j] < greatest && unknowns.push(j) > MOST_UNKNOWNS) return [];
  }
  // Whole numbers meet a line of short numbers exactly, or miss it by a visible amount.
  if (unknowns.every((j) => negligible(Math.abs(high[j] - Math.round(high[j])), Math.abs(high[j]), 0))) return [];

  const tightLines: number[] = [];
  const limitOf = (k: number): number =>
    limitsAbove[k] - total[k] < total[k] - limitsBelow[k] ? limitsAbove[k] : limitsBelow[k];
  const count = passes.run.listNearLimits(total.length, limitsBelow, limitsAbove, total, magnitude, list);
  if (count <= unknowns.length) return [];
  for (const k of list.subarray(0, count)) {
    if (!matters(k, true) && !matters(k, false)) continue;
    const miss = Math.abs(total[k] - limitOf(k));
    const near = TIGHT_CAPS * cap(k);
    if (miss <= near || Math.abs(lines.residual(k, vector, limitOf(k)).total) <= near) tightLines.push(k);
  }
  if (tightLines.length <= unknowns.length) return [];

  const weights = new Float64Array(high.length);
  for (const j of unknowns) weights[j] = Math.abs(high[j]);
  const limits = new Map(tightLines.map((k) => [k, limitOf(k)]));
  const tight = new TightLines({ lines, vector, weights, sums, limits });
  if (tight.missed.length === 0 || tight.hasRoundedNumbers) return [];
  const solution = tight.refined() ?? { vector, error: ROUNDING };
  return tight.missed.flatMap((line) =>
    [true, false].flatMap((above) => {
      const limit = above ? upper(line) : lower(line);
      if (!Number.isFinite(limit) || !matters(line, above)) return [];
      const residual = lines.residual(line, solution.vector, limit);
      const amount = (above ? residual.total : -residual.total) + residual.error + solution.error * magnitude[line];
      return amount > 0 ? { line, limit, above, amount } : [];
    }),
  );
}
