/** Turns the vectors of the exact simplex into a proof in the model's own units, and into the doubles nearest to it. */
import type { ExactModel } from '../../model/exact-model.js';
import type { ExactVerdict } from '../../model/exact-proof.js';
import { abs, addFractions, bitsOf, type Fraction, nearestDouble } from '../../model/fraction.js';
import { lowestTerms } from './euclid.js';
import type { ExactStop } from './exact-simplex.js';
import type { IntegerLp, RationalVector } from './integer-lp.js';
import type { Budget } from './lifting.js';

export function exactVerdict(model: ExactModel, lp: IntegerLp, stop: ExactStop, budget: Budget): ExactVerdict {
  const ofColumns = <Entry>(vector: readonly Entry[]): Entry[] => vector.slice(0, lp.n);
  const ofRows = <Entry>(vector: readonly Entry[]): Entry[] => vector.slice(lp.n);
  const rounded = (vector: readonly Fraction[]): Float64Array => Float64Array.from(vector, nearestDouble);
  let bits = 0;
  const written = (fraction: Fraction): string => {
    budget.checkTime();
    const { numerator, denominator } = lowestTerms(fraction);
    bits += bitsOf(numerator) + bitsOf(denominator);
    budget.checkSize(bits);
    return denominator === 1n ? `${numerator}` : `${numerator}/${denominator}`;
  };

  if (stop.kind === 'infeasible') {
    const multipliers = unscaled(withLargestOne(stop.multipliers));
    return {
      status: 'infeasible',
      objective: null,
      proof: { kind: 'farkas', multipliers: rounded(ofRows(multipliers)) },
      exact: {
        kind: 'farkas',
        objective: null,
        multipliers: ofRows(multipliers).map(written),
        boundMultipliers: ofColumns(multipliers).map(written),
      },
    };
  }
  const point = unscaled(stop.values, lp.boundScale);
  const values = ofColumns(point);
  if (stop.kind === 'unbounded') {
    const step = withLargestOne(ofColumns(stop.ray));
    const ray = unscaled(step);
    return {
      status: 'unbounded',
      objective: null,
      values: rounded(values),
      ray: rounded(ray),
      exact: {
        kind: 'ray',
        objective: null,
        values: values.map(written),
        ray: ray.map(written),
        objectiveRate: written(costOf(lp, step)),
      },
    };
  }
  // A row's dual is the reduced cost of its activity.
  const reduced = unscaled(stop.reducedCosts, lp.costScale);
  const objective = addFractions(costOf(lp, stop.values, lp.boundScale), model.constant);
  return {
    status: 'optimal',
    objective: nearestDouble(objective),
    values: rounded(values),
    reducedCosts: rounded(ofColumns(reduced)),
    activities: rounded(ofRows(point)),
    duals: rounded(ofRows(reduced)),
    exact: {
      kind: 'optimum',
      objective: written(objective),
      values: values.map(written),
      duals: ofRows(reduced).map(written),
    },
  };
}

function costOf({ cost, costScale }: IntegerLp, { numerators, denominator }: RationalVector, scale = 1n): Fraction {
  const total = numerators.reduce((sum, numerator, k) => sum + cost[k] * numerator, 0n);
  return unscaled({ numerators: [total], denominator }, costScale * scale)[0];
}

function unscaled({ numerators, denominator }: RationalVector, scale = 1n): Fraction[] {
  const common = denominator * abs(scale);
  return numerators.map((numerator) => ({ numerator: scale < 0n ? -numerator : numerator, denominator: common }));
}

/** Scales a ray or a set of multipliers, whose length means nothing, so that doubles can hold it. */
function withLargestOne(numerators: readonly bigint[]): RationalVector {
  let denominator = 0n;
  for (const entry of numerators) if (abs(entry) > denominator) denominator = abs(entry);
  return { numerators, denominator };
}
