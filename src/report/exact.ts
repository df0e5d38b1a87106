/** An exact verdict in words, for the text report and the `simplex` command. */

import type { Model } from '../model/model.js';
import type { ExactProof } from '../model/result.js';
import { counted, paragraphs, shortNumber } from './layout.js';

/** The text report leaves longer lists and fractions to the JSON report. The `simplex` command prints everything. */
const LIMITS = {
  report: { entries: 200, characters: 200 },
  command: { entries: Infinity, characters: Infinity },
} as const;

/** A longer fraction would not fit into the headline. */
const HEADLINE_CHARACTERS = 40;

export function exactNumber(fraction: string, rounded: number): string {
  const about = `about ${shortNumber(rounded)}`;
  if (fraction.length > HEADLINE_CHARACTERS) return about;
  return fraction.includes('/') ? `${fraction}, ${about}` : fraction;
}

export function exactLines(model: Model, exact: ExactProof, shownIn: keyof typeof LIMITS): string[] {
  const { entries, characters } = LIMITS[shownIn];
  const list = (title: string, names: readonly string[], fractions: readonly string[]): string[] => {
    const nonzero = [...fractions.keys()].filter((k) => fractions[k] !== '0');
    if (nonzero.length === 0) return [`${title}: ${fractions.length === 0 ? 'none' : 'all 0'}.`];
    const shown = nonzero.slice(0, entries);
    return [
      `${title}${nonzero.length < fractions.length ? ' (the others are 0)' : ''}:`,
      ...shown.map(
        (k) => `  ${names[k]} = ${fractions[k].length > characters ? lengthOf(fractions[k]) : fractions[k]}`,
      ),
      ...(shown.length < nonzero.length
        ? [`Shown: ${shown.length} of ${nonzero.length}. The JSON report has all.`]
        : []),
    ];
  };
  const { columnNames, rowNames } = model;
  switch (exact.kind) {
    case 'optimum':
      return paragraphs(
        [`The exact ${model.sense === 'maximize' ? 'maximum' : 'minimum'} is ${exact.objective}`],
        list('Exact values', columnNames, exact.values),
        list('Exact shadow prices', rowNames, exact.duals),
      );
    case 'farkas':
      return paragraphs(
        list('Exact multipliers of the rows', rowNames, exact.multipliers),
        list('Exact multipliers of the bounds', columnNames, exact.boundMultipliers),
      );
    case 'crossed-bounds': {
      const name = exact.of === 'row' ? `row ${rowNames[exact.index]}` : columnNames[exact.index];
      return [`With every digit counted, the lower bound of ${name} lies above its upper bound.`];
    }
    case 'ray':
      return paragraphs(list('Exact start', columnNames, exact.values), list('Exact step', columnNames, exact.ray), [
        `Each step changes the objective by exactly ${exact.objectiveRate}`,
      ]);
  }
}

function lengthOf(fraction: string): string {
  return `(${counted(fraction.replace(/\D/g, '').length, 'digit')}: see the JSON report)`;
}
