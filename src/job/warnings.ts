/**
 * Warns where a verdict rests on a violation, and where a model was read without error but may not be the one that its
 * author meant. The `simplex` command loads this module too, so it must import no package.
 */
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import { counted, shortNumber } from '../report/layout.js';
import { toleratedWarnings } from '../report/tolerated.js';
import { solve } from '../simplex/solve.js';
import type { PreparedModel } from './options.js';

/** Past this ratio, a sum of the two coefficients keeps fewer than six digits of the smaller. */
const EXTREME_RATIO = 1e10;

const SAY_INEQUALITIES =
  'If they are inequalities (<=), say -i: as a flag, or with the line "# simplex -i" in the file.';

export function modelWarnings({ model, rows }: PreparedModel, result: Result, secondsLeft: () => number): string[] {
  const sign = rows.readAs === 'equations' ? signOfInequalities(model, result, secondsLeft) : undefined;
  return [
    ...('tolerated' in result ? toleratedWarnings(result.tolerated ?? []) : []),
    ...(sign ? [`The rows were read as equations, which is the default, but ${sign}. ${SAY_INEQUALITIES}`] : []),
    ...rangeWarnings(model, rows.readAs !== 'declared'),
  ];
}

function signOfInequalities(model: Model, result: Result, secondsLeft: () => number): string | undefined {
  // An infeasible model is solved again with its rows as inequalities. That gets at most half of the time for
  // explaining, so that the other half remains for finding the conflict.
  if (result.status === 'infeasible' && holdsAsInequalities(model, secondsLeft() / 2)) {
    return 'the model is infeasible only as equations';
  }
  const [m, n] = [model.rowNames.length, model.columnNames.length];
  return m > n ? `there are more rows than variables (${counted(m, 'row')}, ${counted(n, 'variable')})` : undefined;
}

function holdsAsInequalities(model: Model, timeLimit: number): boolean {
  // The variables of an .sx file may all be zero, which meets every row that has no negative right-hand side.
  if (model.rowUpper.every((side) => side >= 0)) return true;
  if (timeLimit === 0) return false;
  try {
    const rowLower = new Float64Array(model.rowLower.length).fill(-Infinity);
    return solve({ ...model, rowLower, cost: new Float64Array(model.cost.length) }, { timeLimit }).status === 'optimal';
  } catch {
    // This solve only serves a warning, so its failure must not fail a job that already has a verdict.
    return false;
  }
}

/**
 * Warns if the coefficients span an extreme range. An .sx file holds its costs negated, so `negatedCosts` makes the
 * warning quote them as they were typed.
 */
function rangeWarnings({ cost, matrix, rowNames, columnNames }: Model, negatedCosts: boolean): string[] {
  const ofMatrix = extremesOf(matrix.value, matrix.start[cost.length]);
  const ofCosts = extremesOf(cost, cost.length);
  const [least, most] = [Math.min(ofCosts.least, ofMatrix.least), Math.max(ofCosts.most, ofMatrix.most)];
  if (most / least <= EXTREME_RATIO) return [];

  function firstOfSize(size: number): string | undefined {
    for (let j = 0; j < cost.length; j++) {
      const named = (value: number, row: string): string => `${shortNumber(value)} (${columnNames[j]} in ${row})`;
      if (Math.abs(cost[j]) === size) return named(negatedCosts ? -cost[j] : cost[j], 'the objective');
      for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
        if (Math.abs(matrix.value[e]) === size) return named(matrix.value[e], rowNames[matrix.index[e]]);
      }
    }
    return undefined;
  }
  const [from, to] = [least, most].map(firstOfSize);
  return [
    `The coefficients span an extreme range, from ${from} to ${to}. A small change in the data may change the ` +
      'answer greatly. Check both numbers, or choose units that bring them closer.',
  ];
}

/** The scenarios of a table share the arrays that they leave alone. */
const knownExtremes = new WeakMap<Float64Array, { least: number; most: number }>();

/** The least and the greatest size among the first `count` numbers, zeros aside. */
function extremesOf(numbers: Float64Array, count: number): { least: number; most: number } {
  const known = knownExtremes.get(numbers);
  if (known) return known;
  let least = Infinity;
  let most = 0;
  for (let k = 0; k < count; k++) {
    const size = Math.abs(numbers[k]);
    if (size > most) most = size;
    if (size < least && size > 0) least = size;
  }
  knownExtremes.set(numbers, { least, most });
  return { least, most };
}
