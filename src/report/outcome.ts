/** A result in the manual's layout, shared by the `simplex` command and the text report. */
import type { Model } from '../model/model.js';
import type { InfeasibilityProof, LimitReached, Result, Unboundedness } from '../model/result.js';
import { counted, denoised, manualNumber, paragraphs, shortNumber, table } from './layout.js';

export function variableNameLines(model: Model): string[] {
  return paragraphs(
    ['Variable names:'],
    model.columnNames.map((name, j) => `${j + 1}-th variable is ${name}`),
  );
}

export function outcomeLines(model: Model, result: Result): string[] {
  switch (result.status) {
    case 'optimal':
      return paragraphs(
        ['A feasible solution is found.'],
        ['Solution:'],
        model.columnNames.map((name, j) => `${name} = ${manualNumber(result.values[j], model.precision)}`),
        [`The value of the objective function is  ${manualNumber(result.objective, model.precision)}`],
      );
    case 'infeasible':
      return paragraphs(['The problem is infeasible: no point meets all constraints.'], conflict(model, result.proof));
    case 'unbounded':
      return unboundedLines(model, result);
    case 'limit-reached':
      return limitLines(result, result.iterations);
    case 'failed':
      return [`No verdict passed the check: ${result.reason}`];
  }
}

function conflict(model: Model, proof: InfeasibilityProof): string[] {
  if (proof.kind === 'crossed-bounds') {
    const [names, lower, upper] =
      proof.of === 'row'
        ? [model.rowNames, model.rowLower, model.rowUpper]
        : [model.columnNames, model.columnLower, model.columnUpper];
    const { index } = proof;
    return [`${names[index]} must be at least ${lower[index]} and at most ${upper[index]}.`];
  }
  const rows = model.rowNames.flatMap((name, i) => {
    const multiplier = proof.multipliers[i];
    if (multiplier === 0) return [];
    const side = multiplier > 0 ? `>= ${model.rowLower[i]}` : `<= ${model.rowUpper[i]}`;
    return [[name, side, shortNumber(multiplier)]];
  });
  return paragraphs(
    ['These rows, each times its multiplier, add up to one that no values within their bounds can meet:'],
    table([['row', 'taken as', 'multiplier'], ...rows]),
  );
}

function unboundedLines(model: Model, { values, ray }: Unboundedness): string[] {
  const rows = model.columnNames.map((name, j) => [
    name,
    shortNumber(denoised(values[j], model.precision)),
    shortNumber(ray[j]),
  ]);
  return paragraphs(
    [`The problem is unbounded: the objective function ${model.sense === 'minimize' ? 'falls' : 'rises'} without end.`],
    ['It does so along start + t * direction, which meets all constraints for every t >= 0:'],
    table([['variable', 'start', 'direction'], ...rows]),
  );
}

function limitLines({ limit, progress }: LimitReached, iterations: number): string[] {
  return [
    `The ${limit === 'time' ? 'time' : 'iteration'} limit was reached after ${counted(iterations, 'iteration')}.`,
    `The last point had the objective ${shortNumber(progress.objective)} and a violation of ` +
      `${shortNumber(progress.violation)}. It is not verified, and is not an answer.`,
  ];
}
