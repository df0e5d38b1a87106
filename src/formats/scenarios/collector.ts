/** Collects a table's scenarios, inputs and filled cells, which may come in any order. An empty cell takes no memory. */
import { InputError, type Place } from '../../model/input-error.js';
import { isUndecoded, undecodable } from '../encoding/decode.js';
import { Growable } from '../growable.js';
import { quote } from '../text.js';
import { changeIn, headingOf, notAChange } from './columns.js';
import { pastTableLimit, TABLE_LIMITS } from './limits.js';
import { CellNumbers, isEmpty } from './numbers.js';
import type { RowFlaw, ScenarioRow, TableInput, TableLayout } from './scenario-row.js';

export interface Table {
  readonly layout: TableLayout;
  /** How many scenarios it has, and how many filled cells. */
  readonly total: number;
  readonly filled: number;
  /** `index` counts from 0, in the order in which the table first names its scenarios. */
  row(index: number): ScenarioRow;
}

/** In place of an input's index. */
const OBJECTIVE = -1;
/** In place of a cell's index. */
const NONE = -1;

export class Collector {
  readonly names: string[] = [];
  private readonly numbers: CellNumbers;
  private readonly inputs: TableInput[] = [];
  private readonly inputByHeading = new Map<string, { index: number; place: Place }>();
  private readonly scenarioByName = new Map<string, number>();
  /** What only some scenarios have. */
  private readonly extras = new Map<number, Pick<ScenarioRow, 'objective' | 'error' | 'warning'>>();
  private readonly scenarios = {
    line: new Growable(Int32Array),
    at: new Growable(Int32Array),
    lastCell: new Growable(Int32Array),
  };
  /** Each cell points to the one before it in its scenario. A cell that stays text has ~input, and its index in `texts`. */
  private readonly cells = {
    input: new Growable(Int32Array),
    value: new Growable(Float64Array),
    previous: new Growable(Int32Array),
    line: new Growable(Int32Array),
  };
  private readonly texts: string[] = [];

  constructor(
    private readonly shape: 'wide' | 'long' | 'transposed',
    private readonly heading: Pick<TableLayout, 'headingLine' | 'names'>,
    separator: string,
  ) {
    this.numbers = new CellNumbers(separator);
  }

  get total(): number {
    return this.names.length;
  }

  /** The index of the input with this heading. Only a long table may name one twice. */
  input(cell: string, line: number, at: number): number {
    const place = { line, column: at + 1 };
    if (isUndecoded(cell)) throw undecodable(cell, place);
    const change = changeIn(copied(cell));
    if (!change) throw notAChange(cell, place);
    const heading = headingOf(change);
    const known = this.inputByHeading.get(heading);
    if (known && this.shape === 'long') return known.index;
    if (known) {
      const where = this.shape === 'wide' ? `column ${known.place.column}` : `line ${known.place.line}`;
      throw new InputError('repeated-change', `${quote(heading)} repeats the heading of ${where}.`, place);
    }
    if (this.inputs.length === TABLE_LIMITS.inputs) throw pastTableLimit('inputs', place);
    const index =
      change === 'objective'
        ? OBJECTIVE
        : this.inputs.push({ ...change, at, ...(this.shape !== 'wide' && { line }) }) - 1;
    this.inputByHeading.set(heading, { index, place });
    return index;
  }

  /**
   * The index of the scenario with this name. Only a long table may name one twice: results could not be joined to
   * the table otherwise. `valuesAt` is the position of its cells, if they all have the same.
   */
  scenario(cell: string, line: number, at: number, valuesAt = NONE): number {
    // The lines of a scenario mostly stand together, and comparing is quicker than looking up.
    if (this.shape === 'long' && cell === this.names.at(-1)) return this.total - 1;
    const known = this.scenarioByName.get(cell) ?? this.scenarioByName.get(asItLooks(cell));
    if (known !== undefined && this.shape === 'long') return known;
    const place = { line, column: at + 1 };
    if (known !== undefined) {
      const { scenarios } = this;
      const where =
        this.shape === 'wide' ? `line ${scenarios.line.get(known)}` : `column ${scenarios.at.get(known) + 1}`;
      const message = `The scenario ${quote(cell)} has the same name as that of ${where}. Give each a name of its own.`;
      throw new InputError('repeated-scenario', message, place);
    }
    if (isUndecoded(cell)) throw undecodable(cell, place);
    if (this.total === TABLE_LIMITS.scenarios) throw pastTableLimit('scenarios', place);
    const name = copied(cell);
    this.scenarioByName.set(name, this.total).set(asItLooks(name), this.total);
    this.scenarios.line.push(line);
    this.scenarios.at.push(valuesAt);
    this.scenarios.lastCell.push(NONE);
    return this.names.push(name) - 1;
  }

  fill(scenario: number, input: number, cell: string, line: number, at: number): void {
    if (isEmpty(cell)) return;
    if (input === OBJECTIVE) {
      this.setObjective(scenario, { cell: copied(cell), line, column: at + 1 });
      return;
    }
    const { cells } = this;
    const index = cells.input.length;
    if (index === TABLE_LIMITS.filledCells) throw pastTableLimit('filledCells', { line });
    const number = this.numbers.certainValueOf(cell);
    cells.input.push(number === undefined ? ~input : input);
    cells.value.push(number ?? this.texts.push(copied(cell)) - 1);
    cells.previous.push(this.scenarios.lastCell.get(scenario));
    if (this.shape === 'long') cells.line.push(line);
    this.scenarios.lastCell.set(scenario, index);
  }

  /** A scenario keeps the first flaw that is found in it. */
  spoil(scenario: number, error: RowFlaw): void {
    this.extras.set(scenario, { error, ...this.extras.get(scenario) });
  }

  warn(scenario: number, warning: string): void {
    this.extras.set(scenario, { warning, ...this.extras.get(scenario) });
  }

  finish(): Table {
    const { total, heading } = this;
    if (total === 0) {
      throw new InputError('no-scenarios', 'The table has no row below its heading.', { line: heading.headingLine });
    }
    this.scenarioByName.clear();
    this.inputByHeading.clear();
    const layout = { ...heading, changes: this.inputs, decimalMark: this.numbers.decimalMark };
    return { layout, total, filled: this.cells.input.length, row: (index) => this.row(index) };
  }

  private setObjective(scenario: number, objective: NonNullable<ScenarioRow['objective']>): void {
    const extras = this.extras.get(scenario);
    this.extras.set(scenario, { objective, ...extras });
    if (!extras?.objective || extras.objective.cell === objective.cell) return;
    const message = `Line ${extras.objective.line} gives this scenario another objective. Delete one of the two.`;
    this.spoil(scenario, { code: 'repeated-change', message, line: objective.line, column: objective.column });
  }

  private row(scenario: number): ScenarioRow {
    const { cells, scenarios, texts } = this;
    const values: (number | string)[] = [];
    const inputs: number[] = [];
    const lines: number[] = [];
    const isLong = this.shape === 'long';
    for (let k = scenarios.lastCell.get(scenario); k !== NONE; k = cells.previous.get(k)) {
      const input = cells.input.get(k);
      values.push(input < 0 ? texts[cells.value.get(k)] : cells.value.get(k));
      inputs.push(input < 0 ? ~input : input);
      if (isLong) lines.push(cells.line.get(k));
    }
    return {
      name: this.names[scenario],
      line: scenarios.line.get(scenario),
      cells: values.reverse(),
      inputs: inputs.reverse(),
      ...(isLong && { lines: lines.reverse() }),
      ...(this.shape !== 'wide' && { at: scenarios.at.get(scenario) }),
      ...this.extras.get(scenario),
    };
  }
}

/** Names that differ only in how a space or an accent is stored are one name. */
function asItLooks(name: string): string {
  return /[^ -~]| {2}/.test(name)
    ? name
        .normalize()
        .replace(/\u200b/g, '')
        .replace(/\s+/g, ' ')
    : name;
}

/**
 * V8 keeps a slice of 13 characters or more as a view of its string, which would keep a whole block of the file alive.
 * A string that was joined is copied before it is sliced.
 */
export function copied(cell: string): string {
  return cell.length < 13 ? cell : ` ${cell}`.slice(1);
}
