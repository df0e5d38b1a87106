/** What the page shows of one scenario table. It takes a row at a time, in memory that does not grow with the rows. */
import type { Brief, SweepLabel } from '../brief.js';
import { HEADING_PREFIXES } from './decisions.js';
import { ObjectiveSpread } from './histograms.js';
import { InputSurvey, type Trial } from './input-survey.js';
import { differ, Moments } from './moments.js';
import type { SolvedRow } from './summary.js';

export interface Column {
  readonly name: string;
  /** Its position among a row's numbers. */
  readonly at: number;
  readonly moments: Moments;
}

/** The first scenario with the least or the greatest optimum, and how many others equal it but for rounding error. */
export interface Extreme extends Trial {
  readonly ties: number;
}

function extreme(known: Extreme | undefined, trial: Trial, sign: 1 | -1): Extreme {
  if (!known || differ(sign * known.objective, sign * trial.objective)) return { ...trial, ties: 0 };
  return differ(sign * trial.objective, sign * known.objective) ? known : { ...known, ties: known.ties + 1 };
}

export class SweepSurvey {
  count = 0;
  readonly objectives = new ObjectiveSpread();
  readonly inputs = new InputSurvey();
  /** The senses of the optimal scenarios. */
  readonly senses = new Set<Brief['sense']>();
  least?: Extreme;
  greatest?: Extreme;
  /** The variables that summary.csv has columns for. */
  values: readonly Column[] = [];

  constructor(readonly label: SweepLabel) {}

  /** `place` is counted from 0 in the summary. */
  add(row: SolvedRow, place: number): void {
    const { brief, decisions, table, name, scenario = name } = row;
    this.count++;
    if (table?.base) this.inputs.setBase(table.base);
    this.inputs.add(row, place);
    const { status, objective, sense } = brief;
    if (status !== 'optimal' || objective === null) return;

    const trial = { row: place, name: scenario, objective };
    this.least = extreme(this.least, trial, -1);
    this.greatest = extreme(this.greatest, trial, 1);
    this.objectives.add(objective);
    this.senses.add(sense);
    if (!decisions) return;
    if (this.objectives.count === 1) this.values = valueColumns(decisions.headings);
    for (const { at, moments } of this.values) moments.add(decisions.numbers[at] ?? 0, objective);
  }
}

function valueColumns(headings: readonly string[]): Column[] {
  const prefix = HEADING_PREFIXES.values;
  return headings.flatMap((heading, at) =>
    heading.startsWith(prefix) ? { name: heading.slice(prefix.length), at, moments: new Moments() } : [],
  );
}
