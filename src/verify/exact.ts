/**
 * Checks a proof in fractions, with no tolerance, and that the verdict's doubles are those fractions rounded. As in
 * `ExactModel`, a vector over k covers the variables and then the rows.
 */
import type { ExactModel } from '../model/exact-model.js';
import type { ExactVerdict } from '../model/exact-proof.js';
import type { Fraction } from '../model/fraction.js';
import type { ExactProof, InfeasibilityProof, Optimum, Unboundedness } from '../model/result.js';
import type { Objection } from './finding.js';
import { compare, difference, isRoundingOf, negated, ProductSum, readFractions, signOf, ZERO } from './fractions.js';

type Proof<Kind> = Extract<ExactProof, { kind: Kind }>;

export function findExactObjection(model: ExactModel, verdict: ExactVerdict): Objection {
  const { exact } = verdict;
  if (verdict.status === 'optimal' && exact.kind === 'optimum') return checkOptimum(model, exact, verdict);
  if (verdict.status === 'unbounded' && exact.kind === 'ray') return checkRay(model, exact, verdict);
  if (verdict.status === 'infeasible') {
    const { proof } = verdict;
    if (proof.kind === 'farkas' && exact.kind === 'farkas') return checkFarkas(model, exact, proof.multipliers);
    if (proof.kind === 'crossed-bounds' && exact.kind === 'crossed-bounds') return checkCrossed(model, exact, proof);
  }
  return `the exact proof is of the kind ${exact.kind}, which does not fit the verdict`;
}

/** The point is feasible, and whatever has a nonzero dual or reduced cost is at the bound that its sign calls for. */
function checkOptimum(model: ExactModel, exact: Proof<'optimum'>, optimum: Optimum): Objection {
  const values = read(exact.values, model.cost.length);
  const duals = read(exact.duals, rowCount(model));
  const [objective] = read([exact.objective], 1) ?? [];
  if (!values || !duals || !objective) return malformed('objective, values and duals');
  const activities = rowSums(model, values);
  const point = [...values, ...activities];
  const reducedCosts = columnSums(model, duals).map((price, j) => difference(model.cost[j], price));
  const unsettled = [...reducedCosts, ...duals].findIndex((rate, k) => {
    const bound = boundFor(model, k, senseOf(model) * signOf(rate));
    return signOf(rate) !== 0 && (!bound || compare(point[k], bound) !== 0);
  });
  const isObjective = compare(difference(objective, model.constant), costOf(model, values)) === 0;
  return (
    checkFeasible(model, point) ??
    objectionAt(model, unsettled, 'is not at the bound that the exact duals call for') ??
    (isObjective ? undefined : 'the exact values do not give the exact objective') ??
    checkRounded('objective', [optimum.objective], [objective]) ??
    checkRounded('values', optimum.values, values) ??
    checkRounded('duals', optimum.duals, duals) ??
    checkRounded('reduced costs', optimum.reducedCosts, reducedCosts) ??
    checkRounded('activities', optimum.activities, activities)
  );
}

function checkRay(model: ExactModel, exact: Proof<'ray'>, rounded: Unboundedness): Objection {
  const values = read(exact.values, model.cost.length);
  const ray = read(exact.ray, model.cost.length);
  const [objectiveRate] = read([exact.objectiveRate], 1) ?? [];
  if (!values || !ray || !objectiveRate) return malformed('values, ray and objectiveRate');
  const blocking = [...ray, ...rowSums(model, ray)].findIndex((rate, k) => boundFor(model, k, -signOf(rate)));
  return (
    checkFeasible(model, [...values, ...rowSums(model, values)]) ??
    objectionAt(model, blocking, 'has a bound that stops the exact ray') ??
    (compare(objectiveRate, costOf(model, ray)) === 0
      ? undefined
      : 'the exact ray does not give the exact objectiveRate') ??
    (senseOf(model) * signOf(objectiveRate) < 0 ? undefined : 'the exact ray does not improve the objective') ??
    checkRounded('values', rounded.values, values) ??
    checkRounded('ray', rounded.ray, ray)
  );
}

/** The rows and bounds, each times its multiplier, add up to 0 >= something positive. */
function checkFarkas(model: ExactModel, exact: Proof<'farkas'>, rounded: Float64Array): Objection {
  const n = model.cost.length;
  const all = read([...exact.boundMultipliers, ...exact.multipliers], model.names.length);
  if (!all || exact.boundMultipliers.length !== n) return malformed('multipliers');
  const multipliers = all.slice(n);
  const rightHandSide = new ProductSum();
  for (const [k, multiplier] of all.entries()) {
    const bound = signOf(multiplier) === 0 ? ZERO : boundFor(model, k, signOf(multiplier));
    if (!bound) return objectionAt(model, k, 'has no bound on the side that its exact multiplier takes');
    rightHandSide.add(bound, multiplier);
  }
  const remaining = columnSums(model, multipliers).findIndex((sum, j) => compare(negated(sum), all[j]) !== 0);
  return (
    objectionAt(model, remaining, 'does not cancel under the exact multipliers') ??
    (signOf(rightHandSide.total()) > 0 ? undefined : 'the exact multipliers give no contradiction') ??
    checkRounded('multipliers', rounded, multipliers)
  );
}

function checkCrossed(
  model: ExactModel,
  { of, index }: Proof<'crossed-bounds'>,
  proof: InfeasibilityProof & { kind: 'crossed-bounds' },
): Objection {
  if (of !== proof.of || index !== proof.index) return 'the proof and the exact proof name different bounds';
  const [first, end] = of === 'row' ? [model.cost.length, undefined] : [0, model.cost.length];
  const [lower, upper] = [model.lower, model.upper].map((bounds) => bounds.slice(first, end)[index]);
  return lower && upper && compare(lower, upper) > 0 ? undefined : `the bounds of ${of} ${index + 1} do not cross`;
}

function checkFeasible(model: ExactModel, point: readonly Fraction[]): Objection {
  const outside = point.findIndex((value, k) => {
    const [lower, upper] = [model.lower[k], model.upper[k]];
    return (lower && compare(value, lower) < 0) || (upper && compare(value, upper) > 0);
  });
  return objectionAt(model, outside, 'is outside its bounds at the exact values');
}

function checkRounded(field: string, doubles: ArrayLike<number>, fractions: readonly Fraction[]): Objection {
  const agree = doubles.length === fractions.length && fractions.every((exact, k) => isRoundingOf(doubles[k], exact));
  return agree ? undefined : `the decimals given for the ${field} do not agree with the exact proof`;
}

function rowSums(model: ExactModel, values: readonly Fraction[]): Fraction[] {
  const sums = Array.from({ length: rowCount(model) }, () => new ProductSum());
  for (const [j, entries] of model.columns.entries())
    for (const { row, value } of entries) sums[row].add(value, values[j]);
  return sums.map((sum) => sum.total());
}

function columnSums({ columns }: ExactModel, multipliers: readonly Fraction[]): Fraction[] {
  return columns.map((entries) => {
    const sum = new ProductSum();
    for (const { row, value } of entries) sum.add(value, multipliers[row]);
    return sum.total();
  });
}

function costOf({ cost }: ExactModel, values: readonly Fraction[]): Fraction {
  const sum = new ProductSum();
  for (const [j, value] of values.entries()) sum.add(cost[j], value);
  return sum.total();
}

/** The lower bound for a positive sign, and the upper bound for a negative one. */
function boundFor({ lower, upper }: ExactModel, k: number, sign: number): Fraction | undefined {
  return sign > 0 ? lower[k] : sign < 0 ? upper[k] : undefined;
}

function senseOf({ sense }: ExactModel): number {
  return sense === 'maximize' ? -1 : 1;
}

function rowCount({ names, cost }: ExactModel): number {
  return names.length - cost.length;
}

function read(texts: readonly string[], length: number): Fraction[] | undefined {
  return texts.length === length ? readFractions(texts) : undefined;
}

function malformed(fields: string): string {
  return `the exact ${fields} must be fractions, as many as the model needs`;
}

/** No objection if k is -1. */
function objectionAt({ names, cost }: ExactModel, k: number, fault: string): Objection {
  return k < 0 ? undefined : `${k < cost.length ? '' : 'row '}${names[k]} ${fault}`;
}
