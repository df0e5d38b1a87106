/** A scenario's cells in summary.csv: the number in effect for each input of its table, then values and duals. */
import { patternOf } from '../../formats/glob.js';
import { InputError } from '../../model/input-error.js';
import type { Model } from '../../model/model.js';
import type { Nonzeros } from '../decisions/plan.js';
import { finiteOrNull, plain } from '../layout.js';
import {
  type Decisions,
  HEADING_PREFIXES,
  MOST_DECISION_COLUMNS,
  MOST_TABLE_CELLS,
  type Selection,
  TOO_MANY_COLUMNS,
} from './decisions.js';
import { countText } from './display.js';

const MOST_INPUTS = 1000;
/** Without --values, all variables are shown if the model has no more than this many. */
const MOST_BY_DEFAULT = 1000;

interface Table {
  readonly headings: readonly string[];
  /** The model's own number for each heading, if it has just one. */
  readonly original: readonly (number | undefined)[];
  /** The number of its scenarios. */
  readonly total?: number;
}

export class ScenarioColumns {
  /** About the whole table: which of the usual columns it does not get. */
  readonly warnings: string[] = [];
  readonly headings: readonly string[];
  /** So many of them are the table's first inputs. */
  readonly inputs: number;
  private readonly original: readonly (number | null)[];
  private readonly variables: readonly number[];
  private readonly rows: readonly number[];

  /** @throws InputError if the selection has too many columns. */
  constructor({ columnNames, rowNames }: Model, { headings, original, total = 0 }: Table, selection: Selection) {
    const chosen = matching(columnNames, selection.values);
    this.rows = matching(rowNames, selection.duals);
    if (chosen.length + this.rows.length > MOST_DECISION_COLUMNS) throw new InputError('too-large', TOO_MANY_COLUMNS);

    let inputs = headings.slice(0, MOST_INPUTS);
    this.variables = selection.values || columnNames.length > MOST_BY_DEFAULT ? chosen : [...columnNames.keys()];
    if (total * (inputs.length + this.variables.length + this.rows.length) > MOST_TABLE_CELLS) {
      [inputs, this.variables] = [[], chosen];
      this.warnings.push(
        `summary.csv would hold over ${countText(MOST_TABLE_CELLS)} numbers, so it shows no inputs, and only the ` +
          'values that --values asks for. The table of decisions has every plan.',
      );
    } else if (inputs.length < headings.length) {
      this.warnings.push(
        `All ${countText(headings.length)} inputs apply, but summary.csv shows only the first ${countText(MOST_INPUTS)}.`,
      );
    }
    this.inputs = inputs.length;
    this.original = inputs.map((_, k) => cellOf(original[k]));
    this.headings = [
      ...inputs,
      ...this.variables.map((j) => HEADING_PREFIXES.values + columnNames[j]),
      ...this.rows.map((i) => HEADING_PREFIXES.duals + rowNames[i]),
    ];
  }

  /** `implied` has what the row's empty cells stand for, if that may not be the model's own numbers. */
  cellsOf(
    { index, value }: Omit<Nonzeros, 'names'>,
    implied: Table['original'] | undefined,
    plan?: { readonly values: ArrayLike<number>; readonly duals?: ArrayLike<number> },
  ): Decisions {
    const numbers = implied?.map(cellOf) ?? this.original.slice();
    for (let at = 0; at < index.length && index[at] < this.inputs; at++) numbers[index[at]] = cellOf(value[at]);
    if (plan) for (const j of this.variables) numbers.push(plain(plan.values[j]));
    if (plan?.duals) for (const i of this.rows) numbers.push(plain(plan.duals[i]));
    return { headings: this.headings, numbers };
  }
}

const cellOf = (number = Number.NaN): number | null => finiteOrNull(number);

function matching(names: readonly string[], globs: readonly string[] = []): number[] {
  const patterns = globs.map(patternOf);
  return [...names.keys()].filter((index) => patterns.some((pattern) => pattern.test(names[index])));
}
