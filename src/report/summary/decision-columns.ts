/** Finds the further columns of summary.csv, from the rows that fill them. */
import { patternOf } from '../../formats/glob.js';
import {
  HEADING_PREFIXES,
  isInputHeading,
  KINDS,
  MOST_DECISION_COLUMNS,
  type Selection,
  TOO_MANY_COLUMNS,
} from './decisions.js';
import type { SolvedRow } from './summary.js';

export interface DecisionColumns {
  /** Scenarios' inputs, then values, then duals, each in the order in which the models first name them. */
  readonly headings: readonly string[];
  /** Warnings about the chosen columns. The refusal is one of them. */
  readonly notes: string[];
  /** Why there are no columns of values and duals, although some were asked for. A command fails with it. */
  readonly refusal?: string;
}

export class ColumnSurvey {
  private readonly inputs = new Set<string>();
  private readonly chosen = new Set<string>();
  private last?: readonly string[];
  private hasStoredTable = false;

  constructor(private readonly selection: Selection) {}

  add({ decisions, brief }: SolvedRow): void {
    this.hasStoredTable ||= brief.sweep?.uploadedAt !== undefined;
    if (!decisions || decisions.headings === this.last) return;
    this.last = decisions.headings;
    for (const heading of decisions.headings) {
      const seen = isInputHeading(heading) ? this.inputs : this.chosen;
      if (seen.size <= MOST_DECISION_COLUMNS) seen.add(heading);
    }
  }

  result(): DecisionColumns {
    const { inputs, chosen, selection } = this;
    const isTooWide = chosen.size > MOST_DECISION_COLUMNS;
    const ofKinds = KINDS.flatMap((kind) => [...chosen].filter((one) => one.startsWith(HEADING_PREFIXES[kind])));
    const headings = isTooWide ? [] : ofKinds;
    const notes = isTooWide ? [TOO_MANY_COLUMNS] : this.unmatchedGlobs(headings);
    const refusal = isTooWide && (selection.values || selection.duals) ? TOO_MANY_COLUMNS : undefined;
    if (inputs.size + headings.length <= MOST_DECISION_COLUMNS)
      return { headings: [...inputs, ...headings], notes, refusal };
    return {
      headings,
      notes: [...notes, "summary.csv has no room for the columns of the scenarios' inputs."],
      refusal,
    };
  }

  private unmatchedGlobs(headings: readonly string[]): string[] {
    const notes = KINDS.flatMap((kind) => {
      const prefix = HEADING_PREFIXES[kind];
      const names = headings.filter((heading) => heading.startsWith(prefix)).map((one) => one.slice(prefix.length));
      return (this.selection[kind] ?? [])
        .filter((glob) => !names.some((name) => patternOf(glob).test(name)))
        .map((glob) => {
          const hint = /[[{,]/.test(glob) ? ` Only * and ? are wildcards; for several globs, repeat --${kind}.` : '';
          return `--${kind} "${glob}" matches no ${kind === 'values' ? 'variable' : 'row'} of an optimal model.${hint}`;
        });
    });
    if (notes.length > 0 && this.hasStoredTable) {
      notes.push('A scenario table has only the columns that it was uploaded with.');
    }
    return notes;
  }
}
