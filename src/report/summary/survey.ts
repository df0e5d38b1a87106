/** The first pass over the rows. It finds all that the two summaries must know before they write a row. */
import { type Brief, hasGap, type SweepLabel } from '../brief.js';
import { printable } from '../layout.js';
import { ColumnSurvey } from './decision-columns.js';
import type { Selection } from './decisions.js';
import { MODELS, MODELS_AND_SCENARIOS, type Noun, SCENARIOS } from './display.js';
import { ObjectiveSpread, TimeSpread } from './histograms.js';
import { needsAttention, tableIdOf } from './page-rows.js';
import { messageOf, reportFileOf, statusOf } from './rows.js';
import { type Group, STATUSES, type Status } from './statuses.js';
import type { Row, RowSource } from './summary.js';
import { SweepSurvey } from './sweep-survey.js';

export const EXAMPLES = 3;
const MOST_SWEEPS = 10;

interface Members {
  count: number;
  /** The first few. */
  readonly examples: Row[];
}

export interface Survey {
  readonly rows: RowSource;
  readonly total: number;
  /** A missing or failed row may not tell whether it is a scenario, and does not count for this. */
  readonly noun: Noun;
  /** One for each of the first few scenario tables. */
  readonly sweeps: readonly SweepSurvey[];
  /** Whether all the rows are scenarios of one table. */
  readonly isOneSweep: boolean;
  readonly counts: Partial<Record<Status, number>>;
  /** The groups that have members, the most urgent first. */
  readonly groups: ReadonlyMap<Group, Members>;
  /** Of the columns of scenarios' inputs, then of values, then of duals, each in the order in which the models first name them. */
  readonly headings: readonly string[];
  /** Whether a scenario replaces its model's objective. */
  readonly hasOwnObjectives: boolean;
  /** Whether all the text of summary.csv is ASCII. */
  readonly isAscii: boolean;
  /** How many reports have no file of their own to link to. */
  readonly unlinked: number;
  readonly times: TimeSpread;
  readonly objectives: ObjectiveSpread;
  /** Those of the optima. */
  readonly senses: ReadonlySet<Brief['sense']>;
  /** How many optima are the word of a search for whole numbers, and how many of those were left with a gap. */
  readonly searched: { readonly optima: number; readonly withGap: number };
  /** Warnings about the run as a whole. */
  readonly notes: readonly string[];
  /** Why summary.csv lacks the columns of values and duals that were asked for. It is also among the notes. */
  readonly refusal?: string;
}

const isAsciiText = (text = ''): boolean => !/[\x7f-\uffff]/.test(text) || !/[\x7f-\uffff]/.test(printable(text));

export async function surveyRows(rows: RowSource, selection: Selection = {}): Promise<Survey> {
  const all = new Map<Group, Members>(
    (['attention', ...STATUSES, 'warnings'] as const).map((group) => [group, { count: 0, examples: [] }]),
  );
  const join = (group: Group, row: Row): void => {
    const members = all.get(group);
    if (members && ++members.count <= EXAMPLES) members.examples.push(row);
  };
  const [times, objectives] = [new TimeSpread(), new ObjectiveSpread()];
  const [senses, searched] = [new Set<Brief['sense']>(), { optima: 0, withGap: 0 }];
  const columns = new ColumnSurvey(selection);
  const tableWarnings = new Set<string>();
  const sweeps = new Map<string, SweepSurvey>();
  let [total, unlinked, isAscii, hasModels, hasMoreSweeps] = [0, 0, true, false, false];
  let hasOwnObjectives = false;
  const sweepOf = (label: SweepLabel): SweepSurvey | undefined => {
    const id = tableIdOf(label);
    if (sweeps.has(id)) return sweeps.get(id);
    hasMoreSweeps = sweeps.size === MOST_SWEEPS;
    return hasMoreSweeps ? undefined : sweeps.set(id, new SweepSurvey(label)).get(id);
  };

  for await (const some of rows()) {
    for (const row of some) {
      total++;
      join(statusOf(row), row);
      if (needsAttention(row)) join('attention', row);
      isAscii &&= isAsciiText(row.name) && isAsciiText(messageOf(row)) && isAsciiText(reportFileOf(row));
      if (!('brief' in row)) continue;
      const { status, warnings, seconds, objective, sense, search, sweep } = row.brief;
      if (sweep) sweepOf(sweep)?.add(row, total - 1);
      else hasModels ||= status !== 'failed';
      hasOwnObjectives ||= row.changes?.objective !== undefined;
      isAscii &&= isAsciiText(row.changes?.objective);
      if (warnings > 0) join('warnings', row);
      if (seconds !== undefined) times.add(seconds);
      if (status === 'optimal' && objective !== null) {
        objectives.add(objective);
        senses.add(sense);
        if (search) searched.optima++;
        if (hasGap(row.brief)) searched.withGap++;
      }
      if (row.reportFile !== undefined) unlinked++;
      columns.add(row);
      for (const warning of row.table?.warnings ?? []) tableWarnings.add(warning);
    }
  }

  const groups = new Map([...all].filter(([, { count }]) => count > 0));
  const counts = Object.fromEntries(
    [...groups].flatMap(([group, { count }]) =>
      group === 'warnings' || group === 'attention' ? [] : [[group, count]],
    ),
  );
  const { headings, notes: columnNotes, refusal } = columns.result();
  const notes = [...new Set([...tableWarnings, ...columnNotes])];
  isAscii &&= headings.every((heading) => isAsciiText(heading));
  if (hasMoreSweeps) notes.push(`The page has charts for only the first ${MOST_SWEEPS} scenario tables.`);
  const noun = sweeps.size === 0 ? MODELS : hasModels ? MODELS_AND_SCENARIOS : SCENARIOS;
  return {
    rows,
    total,
    noun,
    sweeps: [...sweeps.values()],
    isOneSweep: noun === SCENARIOS && sweeps.size === 1,
    counts,
    groups,
    headings,
    hasOwnObjectives,
    isAscii,
    unlinked,
    times,
    objectives,
    senses,
    searched,
    notes,
    refusal,
  };
}
