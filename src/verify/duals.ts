/**
 * Checks the reduced costs d = c - A'y. In a minimum, a variable that could still rise needs d_j >= 0, and one that
 * could still fall needs d_j <= 0. A wrong sign is worth at most |d_j| times the distance that the variable can move.
 */

import type { Model } from '../model/model.js';
import type { Optimum, Tolerated } from '../model/result.js';
import type { Checker } from './checker.js';
import {
  type Conditions,
  LARGEST_DUAL_CHANGE,
  NEAR_ZERO,
  PART_OF_TERM,
  ROUNDED_DATA,
  testConditions,
} from './conditions.js';
import { findExactViolations } from './degeneracy.js';
import { type Rejection, rejected } from './finding.js';
import type { PreciseVector } from './lines.js';
import { LARGEST_EFFECT } from './point.js';
import { SUM_ERROR } from './rounding.js';
import type { Sums } from './sums.js';

/** However large the duals, no reduced cost passes as rounding error beyond this part of the largest cost. */
const LARGEST_COST_ERROR = 1e-12;

/** However coarse the precision, the gap stays within this part of the objective's scale. */
const LARGEST_GAP = 1e-8;

/** How close to the optimum the objective must be. */
export class Accuracy {
  /** 10^-precision. */
  readonly tolerance: number;
  /** The largest cost, or 1 if all are zero. */
  readonly costScale: number;
  /** The size against which errors of the objective are measured. */
  readonly scale: number;
  /** The error that needs no mention. */
  readonly gap: number;

  /** The scale is the objective's size, which a large constant does not raise. It is at least 1, unless all costs are less. */
  constructor(objective: number, constant: number, largestCost: number, tolerance: number) {
    const size = Math.min(Math.abs(objective), Math.abs(objective - constant));
    this.tolerance = tolerance;
    this.costScale = largestCost || 1;
    this.scale = Math.max(size, Math.min(1, this.costScale));
    this.gap = LARGEST_GAP * this.scale + 2 * SUM_ERROR * Math.abs(constant);
  }
}

export interface FeasibleDuals {
  readonly holds: true;
  readonly tolerated: readonly Tolerated[];
  /** The duals for which the check passed. */
  readonly vector: PreciseVector;
  /** What the objective could gain by moving variables to their bounds. */
  readonly gap: number;
}

/** `prices` are the column sums at the duals, and `largestValue` is that of the point. */
export function checkDuals(
  checker: Checker,
  model: Model,
  optimum: Optimum,
  { prices, largestValue }: { prices: Sums; largestValue: number },
  accuracy: Accuracy,
): FeasibleDuals | Rejection {
  const { cost, columnLower, columnUpper, columnNames } = model;
  const { values, duals } = optimum;
  const { tolerance, costScale, scale } = accuracy;
  const isMinimum = model.sense === 'minimize';
  const { run, columns: lines } = checker;
  const limit = checker.largestLimit(model);
  const room = (j: number, rising: boolean) => (rising ? columnUpper[j] - values[j] : values[j] - columnLower[j]);
  // Without bounds, a variable is taken to move as far as the largest number among the sides, bounds and its value.
  const reach = (j: number) => Math.min(columnUpper[j] - columnLower[j], Math.max(limit, Math.abs(values[j])));
  const capAt = (distance: number) => Math.min(LARGEST_COST_ERROR * costScale, accuracy.gap / distance);
  const conditions: Conditions = {
    lines,
    // A column's price may not pass its cost on a side where the variable has room to move and would gain by it.
    lower: (j) => (room(j, !isMinimum) > 0 ? cost[j] : -Infinity),
    upper: (j) => (room(j, isMinimum) > 0 ? cost[j] : Infinity),
    cap: (j) => capAt(reach(j)),
    range: (i) => {
      if (model.rowLower[i] === model.rowUpper[i]) return [-Infinity, Infinity];
      return duals[i] > 0 ? [0, Infinity] : [-Infinity, 0];
    },
    largestChange: LARGEST_DUAL_CHANGE,
    nearZero: NEAR_ZERO * costScale,
  };
  const doubtful = run.listDoubtfulColumns(
    cost.length,
    isMinimum ? 1 : -1,
    cost,
    columnLower,
    columnUpper,
    values,
    prices.total,
    prices.magnitude,
    capAt(Math.max(limit, largestValue)),
    lines.scratch.list,
  );
  const { vector, violations } = testConditions(
    conditions,
    { high: duals },
    prices,
    lines.scratch.list.subarray(0, doubtful),
  );

  const tolerated: Tolerated[] = [];
  let gap = 0;
  for (const { line: j, above, amount } of violations) {
    const distance = room(j, above === isMinimum);
    // A gain that a bound keeps small is part of the gap. Any other is judged here.
    if (amount * distance <= accuracy.gap) {
      gap += amount * distance;
      continue;
    }
    const magnitude = Math.abs(cost[j]) + prices.magnitude[j];
    const isNearZero = amount <= conditions.nearZero;
    const isRoundedData = amount <= ROUNDED_DATA * magnitude;
    const isSmall = isNearZero || isRoundedData || amount < tolerance * Math.min(1, magnitude);
    const effect = amount * (Number.isFinite(distance) ? distance : reach(j) / Math.min(1, lines.smallestTerm(j)));
    const isHarmless = isSmall && effect <= Math.max(tolerance, LARGEST_EFFECT) * scale;
    // No solver can do better than the rounding of the data, so that is tolerated over any distance.
    const isUnavoidable = isNearZero && isRoundedData && amount <= PART_OF_TERM * Math.abs(cost[j] || Infinity);
    if (!isHarmless && !isUnavoidable) {
      const moving = `moving ${columnNames[j]} would improve the objective by ${amount} a unit`;
      return rejected(Number.isFinite(distance) ? `the duals leave a gap of ${effect}: ${moving}` : moving);
    }
    tolerated.push({ kind: 'reduced-cost', name: columnNames[j], amount });
  }
  // However small a gain is, it has no end if the variable has no bound.
  const isOpen = (j: number, above: boolean): boolean => room(j, above === isMinimum) === Infinity;
  const isTested = checker.testsDegeneracy && tolerated.length === 0;
  const [hidden] = isTested ? findExactViolations(conditions, vector, prices, cost, cost, isOpen) : [];
  if (hidden)
    return rejected(`moving ${columnNames[hidden.line]} may improve the objective by ${hidden.amount} a unit`);
  return { holds: true, tolerated, vector, gap };
}
