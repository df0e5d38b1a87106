/** How the inputs of a scenario table move its objective. Time follows the filled cells, and memory the inputs. */
import { hasGap } from '../brief.js';
import { Moments } from './moments.js';
import type { Changes, SolvedRow, TableFacts } from './summary.js';

/** The plots show at most this many scenarios. All other figures rest on all of them. */
const SAMPLE_SIZE = 1000;

export interface Input {
  readonly name: string;
  /** The place of its heading. */
  readonly at: number;
  /** The model's own number. It is NaN for a pattern whose matches differ. */
  readonly own: number;
  /** The optimal scenarios that change it to a finite number, and those that lift its limit. */
  readonly finite: Moments;
  readonly unlimited: Moments;
}

/** A scenario that changes one thing. */
export interface Trial {
  /** Counted from 0 in the summary. */
  readonly row: number;
  readonly name: string;
  readonly objective: number;
}

/** What the scenarios gave that change nothing but one input, or the two bounds of one variable or row. */
export interface Alone {
  readonly name: string;
  count: number;
  least?: Trial;
  greatest?: Trial;
  /** How many are infeasible or unbounded. */
  lost: number;
}

export interface Sampled {
  /** Null unless it is optimal. */
  readonly objective: number | null;
  readonly changes: Changes;
}

export class InputSurvey {
  /** Of the unchanged model, if it is known to have an optimum. */
  baseObjective?: number;
  /** The optimal scenarios, all with the input 0. */
  readonly optima = new Moments();
  readonly alone = new Map<string, Alone>();
  /** How many scenarios have a verdict, how many of those change several things, and how many have their own objective. */
  readonly counts = { verdicts: 0, combined: 0, ownObjective: 0 };
  /** False if --gap ended a search, since part of an effect may then be where the search happened to stop. */
  isExact = true;
  /** An even sample of the scenarios that have a verdict. */
  readonly sample: Sampled[] = [];
  headings: readonly string[] = [];
  /** Rows keep only their first changes, so nothing is known of the inputs after this many. */
  known = Infinity;
  /** Both are by the place of the heading. */
  private readonly changed: Input[] = [];
  private readonly own: number[] = [];
  private random = 1;

  setBase({ status, objective, inputs }: NonNullable<TableFacts['base']>): void {
    if (status === 'optimal' && objective !== null) this.baseObjective = objective;
    inputs?.index.forEach((at, k) => {
      this.own[at] = inputs.value[k];
    });
  }

  /** Those that some scenario changes. */
  inputs(): Input[] {
    return this.changed.filter(({ at }) => at < this.known);
  }

  add({ brief, changes, name, scenario = name }: SolvedRow, row: number): void {
    const { status } = brief;
    if (!changes || (status !== 'optimal' && status !== 'infeasible' && status !== 'unbounded')) return;
    if (changes.objective !== undefined) return void this.counts.ownObjective++;
    if (hasGap(brief)) this.isExact = false;
    const { objective } = brief;
    const { names, index, value } = changes;
    this.headings = names;
    if (changes.count > index.length) this.known = Math.min(this.known, index[index.length - 1] + 1);
    if (objective !== null) this.optima.add(0, objective);
    this.addToSample({ objective, changes });

    // Three are enough to tell that a scenario changes more than one thing.
    const first: string[] = [];
    for (let k = 0; k < index.length; k++) {
      if (value[k] === this.own[index[k]]) continue;
      const input = this.changed[index[k]] ?? this.addInput(index[k]);
      if (first.length < 3) first.push(input.name);
      if (objective === null) continue;
      if (Number.isFinite(value[k])) input.finite.add(value[k], objective);
      else input.unlimited.add(0, objective);
    }
    const subject = changes.count > index.length ? undefined : subjectOf(first);
    if (subject) this.addAlone(subject, objective === null ? undefined : { row, name: scenario, objective });
    else if (first.length > 0 || changes.count > index.length) this.counts.combined++;
    else this.baseObjective ??= objective ?? undefined;
  }

  private addInput(at: number): Input {
    const own = this.own[at] ?? Number.NaN;
    this.changed[at] = { name: this.headings[at], at, own, finite: new Moments(), unlimited: new Moments() };
    return this.changed[at];
  }

  private addAlone(name: string, trial?: Trial): void {
    const alone = this.alone.get(name) ?? { name, count: 0, lost: 0 };
    this.alone.set(name, alone);
    alone.count++;
    if (!trial) return void alone.lost++;
    if (trial.objective < (alone.least?.objective ?? Infinity)) alone.least = trial;
    if (trial.objective > (alone.greatest?.objective ?? -Infinity)) alone.greatest = trial;
  }

  /** Reservoir sampling. Taking every k-th row would not do, since a grid of scenarios repeats itself. */
  private addToSample(scenario: Sampled): void {
    const seen = ++this.counts.verdicts;
    // Park and Miller's generator. Its seed is fixed, so that the same rows always give the same page.
    this.random = (this.random * 48271) % 2147483647;
    const place = seen <= SAMPLE_SIZE ? seen - 1 : Math.floor((this.random / 2147483647) * seen);
    if (place < SAMPLE_SIZE) this.sample[place] = scenario;
  }

  /** Sorts all optimal scenarios by whether the input is a number in them. One that leaves it alone has the model's own. */
  groupsOf({ own, finite, unlimited }: Input): { numbered: Moments; others: Moments } {
    const isNumber = Number.isFinite(own);
    const unchanged = this.optima.rest(finite.with(unlimited), isNumber ? own : 0);
    return isNumber
      ? { numbered: finite.with(unchanged), others: unlimited }
      : { numbered: finite, others: unlimited.with(unchanged) };
  }

  /** The share of the objective's variance that the input explains, by a line and by whether it is a number at all. */
  strengthOf(input: Input): number {
    const { numbered, others } = this.groupsOf(input);
    const { count, objectiveSquares } = this.optima;
    const byLine = numbered.varies ? numbered.slope * numbered.products : 0;
    const byGroup = ((numbered.count * others.count) / count) * (numbered.meanObjective - others.meanObjective) ** 2;
    return (byLine + byGroup) / objectiveSquares || 0;
  }
}

/** The one thing that these headings change, if they do. Setting both bounds, as a knockout does, is one change. */
function subjectOf(headings: readonly string[]): string | undefined {
  if (headings.length !== 2) return headings.length === 1 ? headings[0] : undefined;
  const [lower, upper] = headings.toSorted();
  const name = lower.slice('lower:'.length);
  return lower === `lower:${name}` && upper === `upper:${name}` ? `lower and upper:${name}` : undefined;
}
