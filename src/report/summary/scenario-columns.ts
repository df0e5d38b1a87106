/** A scenario's cells in summary.csv: the number in effect for each column of its table, then values and duals. */

import { patternOf } from '../../formats/glob.js';
import type { Model } from '../../model/model.js';
import type { Result } from '../../model/result.js';
import { finiteOrNull, plain } from '../layout.js';
import { type Decisions, HEADING_PREFIXES, MOST_DECISION_COLUMNS, type Selection } from './decisions.js';
import { countText } from './display.js';

const MOST_INPUTS = 1000;
/** Without --values, all variables are shown if the model has no more than this many. */
const MOST_BY_DEFAULT = 1000;

export class ScenarioColumns {
  readonly warning?: string;
  private readonly headings: readonly string[];
  private readonly original: readonly number[];
  private readonly variables: readonly number[];
  private readonly rows: readonly number[];

  /** `inputs` are the table's headings, and `original` the model's own numbers for them. */
  constructor(
    { columnNames, rowNames }: Model,
    inputs: readonly string[],
    original: readonly number[],
    selection: Selection,
  ) {
    const isLarge = columnNames.length > MOST_BY_DEFAULT;
    const { values = isLarge ? [] : ['*'], duals = [] } = selection;
    if (isLarge && !selection.values) {
      this.warning =
        `The model has more than ${countText(MOST_BY_DEFAULT)} variables, so the summary shows no values. ` +
        'Choose some with --values GLOB.';
    }
    this.original = original.slice(0, MOST_INPUTS);
    this.variables = matching(columnNames, values);
    this.rows = matching(rowNames, duals);
    this.headings = [
      ...inputs.slice(0, MOST_INPUTS),
      ...this.variables.map((j) => HEADING_PREFIXES.values + columnNames[j]),
      ...this.rows.map((i) => HEADING_PREFIXES.duals + rowNames[i]),
    ];
  }

  /** `given` has the row's numbers, and undefined for each empty cell. */
  cellsOf(given: readonly (number | undefined)[], result?: Result): Decisions {
    const numbers = this.original.map((number, k) => finiteOrNull(given[k] ?? number));
    if (result?.status === 'optimal') {
      for (const j of this.variables) numbers.push(plain(result.values[j]));
      for (const i of this.rows) numbers.push(plain(result.duals[i]));
    }
    return { headings: this.headings, numbers };
  }
}

/** One beyond the limit is kept, so that the summary can tell that some were left out. */
function matching(names: readonly string[], globs: readonly string[]): number[] {
  const patterns = globs.map(patternOf);
  return names
    .flatMap((name, index) => (patterns.some((pattern) => pattern.test(name)) ? [index] : []))
    .slice(0, MOST_DECISION_COLUMNS + 1);
}
