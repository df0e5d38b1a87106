/**
 * The argument that Farkas multipliers and rays share. Each is a vector v, of any length, for which
 *
 *   margin = Sum(gain_j v_j) - Sum over the lines k of the largest t_k z_k with least_k <= z_k <= greatest_k
 *
 * must be positive, where t_k is line k times v. For multipliers, z is any point within the bounds; for a ray, it is
 * any duals of the right signs. Where z_k has no limit, t_k must be exactly zero, since any remainder is outweighed by
 * a z_k that is large enough. Rounding leaves it only nearly so. The check therefore shows that a vector near v cancels
 * those lines exactly (tight-lines.ts), and that the margin is positive wherever near v that vector lies.
 */
import { CORRECTABLE, NEAR_ZERO, PART_OF_TERM, ROUNDED_DATA } from './conditions.js';
import type { Lines } from './lines.js';
import { PreciseSum } from './precise-sum.js';
import { SUM_ERROR } from './rounding.js';
import { largestOf, NEGLIGIBLE_ENTRY, smallestOf } from './scales.js';
import { cancellation, type NearSolution } from './tight-lines.js';

/** A tolerated remainder is charged at a z_k of this many times the model's scale. */
const REACH_OF_REMAINDER = 1e3;

/** A smaller margin could come from products that are too small for a double, and so were lost. */
const UNDERFLOW = 1e-250;

export interface Direction {
  readonly lines: Lines;
  readonly vector: Float64Array;
  /** A number of the model for each nonzero entry of the vector. */
  readonly gain: (j: number) => number;
  readonly least: (k: number) => number;
  readonly greatest: (k: number) => number;
  /** The size that the model's own numbers give z. */
  readonly scale: () => number;
}

/** A line that fails to cancel only because numbers were rounded, or by a negligible entry. */
interface Remainder {
  readonly line: number;
  readonly amount: number;
}

type LineSum = Pick<PreciseSum, 'total' | 'rest' | 'error'>;

export type DirectionFinding =
  | { readonly kind: 'holds'; readonly remainders: readonly Remainder[] }
  /** The line does not cancel, and z has no limit on that side. */
  | { readonly kind: 'unlimited'; readonly line: number; readonly sum: number }
  /** The lines cancel in doubles, but are so nearly dependent that they may not do so exactly. */
  | { readonly kind: 'unsettled' }
  | { readonly kind: 'no-margin'; readonly margin: number };

export function checkDirection(direction: Direction): DirectionFinding {
  const finding = checkAsItIs(direction);
  if (finding.kind === 'holds') return finding;
  // A solver's noise in place of a zero cannot be corrected by a small part of its size, but only removed.
  const noise = NEAR_ZERO * largestOf(direction.vector);
  if (smallestOf(direction.vector) > noise) return finding;
  const cleaned = checkAsItIs({ ...direction, vector: direction.vector.map((v) => (Math.abs(v) > noise ? v : 0)) });
  return cleaned.kind === 'holds' ? cleaned : finding;
}

function checkAsItIs(direction: Direction): DirectionFinding {
  const { lines, vector, least, greatest } = direction;
  const sums = lines.sums(vector, lines.scratch);
  const { total, magnitude } = sums;
  const cancelled: number[] = [];
  const others: number[] = [];
  for (let k = 0; k < total.length; k++) {
    if (magnitude[k] === 0) continue;
    const mustCancel =
      Math.abs(total[k]) <= CORRECTABLE * magnitude[k] && (least(k) === -Infinity || greatest(k) === Infinity);
    (mustCancel ? cancelled : others).push(k);
  }
  const tight = cancellation(lines, vector, sums, cancelled);
  const given = tight.asGiven();
  if (!given) return { kind: 'unsettled' };
  const missed = new Set(tight.missed);
  for (const k of missed) others.push(k);

  const inDoubles = (k: number): LineSum => ({
    total: total[k],
    rest: 0,
    error: (given.error + SUM_ERROR) * magnitude[k],
  });
  const first = checkMargin(direction, given, others, inDoubles, () => false);
  const refined = first.kind === 'holds' ? undefined : tight.refined();
  if (!refined) return first;

  const precisely = (k: number): LineSum => {
    const { total, rest, error } = lines.residual(k, refined.vector, 0);
    return { total, rest, error: error + refined.error * magnitude[k] };
  };
  const isRounded = missed.size > 0 && tight.hasRoundedNumbers;
  const isTolerated = (k: number, amount: number): boolean =>
    (isRounded && amount <= Math.min(ROUNDED_DATA * magnitude[k], PART_OF_TERM * lines.smallestTerm(k, vector))) ||
    (!missed.has(k) && amount <= NEGLIGIBLE_ENTRY * largestOf(lines.coefficients(k)) * smallestOf(vector));
  return checkMargin(direction, refined, others, precisely, isTolerated);
}

/** `uncancelled` are the lines that the exact vector does not make zero. Every error counts against the margin. */
function checkMargin(
  { gain, least, greatest, scale }: Direction,
  { vector: { high, low }, error }: NearSolution,
  uncancelled: readonly number[],
  sumOf: (k: number) => LineSum,
  isTolerated: (k: number, amount: number) => boolean,
): DirectionFinding {
  const sum = new PreciseSum();
  let uncertain = 0;
  for (let j = 0; j < high.length; j++) {
    if (high[j] === 0) continue;
    sum.add(gain(j), high[j], low?.[j]);
    uncertain += error * Math.abs(gain(j) * high[j]);
  }
  const remainders: Remainder[] = [];
  for (const k of uncancelled) {
    const line = sumOf(k);
    const [z, opposite] = line.total > 0 ? [greatest(k), least(k)] : [least(k), greatest(k)];
    const farthest = Math.max(Math.abs(z), Math.abs(line.total) > line.error ? 0 : Math.abs(opposite));
    const amount = Math.abs(line.total) + line.error;
    if (farthest < Infinity) {
      sum.add(z, -line.total, -line.rest);
      uncertain += 2 * line.error * farthest;
    } else if (isTolerated(k, amount)) remainders.push({ line: k, amount });
    else return { kind: 'unlimited', line: k, sum: line.total };
  }
  const reach = remainders.length > 0 ? REACH_OF_REMAINDER * scale() : 0;
  for (const { amount } of remainders) uncertain += amount * reach;
  const margin = sum.total - sum.error - uncertain;
  return margin > UNDERFLOW ? { kind: 'holds', remainders } : { kind: 'no-margin', margin };
}
