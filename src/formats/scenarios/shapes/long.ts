/** A long table has a line for each filled cell, which names its scenario, its change and its value. */
import { InputError } from '../../../model/input-error.js';
import { quote } from '../../text.js';
import { Collector, copied, type Table } from '../collector.js';
import { headingOf, isChange, NAMES, REMARKS, UNNAMED } from '../columns.js';
import { isEmpty } from '../numbers.js';
import type { TableRecord } from '../records.js';
import type { ScenarioRow } from '../scenario-row.js';
import {
  type Heading,
  LineCheck,
  rankOf,
  refusal,
  repeats,
  type ShapeReader,
  totalWarning,
  withWholeNames,
} from './shape.js';

const VALUE = /^value$/i;
const CHANGE = /^change$/i;
/** What pandas' `melt` calls the column that it makes of the headings. */
const MELTED = /^variable$/i;

interface Positions {
  readonly name: number;
  readonly change: number;
  readonly value: number;
}

/** The first line that heads values, names and changes. The changes may have any heading, since they show themselves. */
export function longHeading(records: readonly TableRecord[], separator: string): Heading | undefined {
  for (const [index, record] of records.entries()) {
    const positions = positionsIn(record.cells, () =>
      records.slice(index + 1).find(({ cells }) => cells.some(isChange)),
    );
    if (!positions) continue;
    const heading: Heading = {
      ...record,
      separator,
      rank: rankOf('long', 0),
      reader: () => new LongReader(heading, positions),
    };
    return heading;
  }
  return undefined;
}

function positionsIn(cells: readonly string[], firstLine: () => TableRecord | undefined): Positions | undefined {
  const value = cells.findIndex((cell) => VALUE.test(cell));
  if (value < 0 || cells.some(isChange)) return undefined;
  const called = cells.findIndex((cell) => CHANGE.test(cell));
  const change = called >= 0 ? called : (firstLine()?.cells.findLastIndex(isChange) ?? -1);
  if (change < 0 || change === value) return undefined;
  const others = [...cells.keys()].filter((at) => at !== value && at !== change && !REMARKS.test(cells[at]));
  // Any other heading to the right of the changes may name a scenario of a transposed table, beside one named "value".
  const name =
    others.find((at) => NAMES.test(cells[at])) ??
    others.find((at) => !UNNAMED.test(cells[at]) && (called >= 0 || at < change || MELTED.test(cells[at]))) ??
    others.findLast((at) => at < change);
  return name === undefined ? undefined : { name, change, value };
}

/** A cell of the column of changes, and the one that came after it last time. */
interface KnownChange {
  readonly cell: string;
  readonly input: number;
  next?: KnownChange;
}

class LongReader implements ShapeReader {
  private readonly table: Collector;
  private readonly check: LineCheck;
  private readonly changes = new Map<string, KnownChange>();
  private last?: KnownChange;
  /** Programs write a line for an empty cell, as `melt` does, and they spell a name in one way. */
  private hasEmptyValues = false;

  constructor(
    private readonly heading: Heading,
    private readonly at: Positions,
  ) {
    const { cells, line, separator } = heading;
    const used = Object.values(at);
    const isHeaded = cells.map((cell, position) => {
      const isIndex = position < Math.min(...used) && (position === 0 || UNNAMED.test(cell));
      if (used.includes(position) || isIndex || REMARKS.test(cell)) return true;
      if (UNNAMED.test(cell)) return false;
      const message =
        `Found the heading ${quote(cell)}, but a long table has only scenario, change and value. ` +
        'To keep remarks, begin their heading with #.';
      throw new InputError('unknown-heading', message, { line, column: position + 1 });
    });
    this.table = new Collector('long', { headingLine: line }, separator);
    this.check = new LineCheck(heading, isHeaded, Math.max(...used));
  }

  read(stored: TableRecord): void {
    const { table, at, heading } = this;
    // Scenarios mostly list their changes in one order, and comparing is quicker than looking up.
    const expected = this.last?.next;
    const found = stored.cells[at.change];
    let known = expected?.cell === found ? expected : this.changes.get(found);
    const record = known ? stored : withWholeNames(stored, heading.separator);
    const { cells, line } = record;
    const name = cells[at.name] ?? '';
    const change = cells[at.change] ?? '';
    const value = cells[at.value] ?? '';
    if (!known && !isChange(change) && (repeats(record, heading) || cells[0].startsWith('# '))) return;

    // A line whose scenario is in doubt refuses the table, since that scenario would be solved without its change.
    if (name === '') {
      const message = 'The line names no scenario. Write the name on each of its lines.';
      throw new InputError('unnamed-scenario', message, { line, column: at.name + 1 });
    }
    const { total } = table;
    const scenario = table.scenario(name, line, at.name, at.value);
    const flaw = this.check.flawOf(record, scenario);
    if (flaw && (flaw.column ?? 0) <= Math.max(at.name, at.change) + 1) throw refusal(flaw);
    if (flaw) table.spoil(scenario, flaw);
    const warning = scenario === total && totalWarning(name);
    if (warning) table.warn(scenario, warning);

    // A line with only a name gives the model as it is.
    if (isEmpty(change) && isEmpty(value)) return;
    if (!known) {
      known = this.changes.get(change) ?? { cell: copied(change), input: table.input(change, line, at.change) };
      this.changes.set(known.cell, known);
    }
    if (this.last) this.last.next = known;
    this.last = known;
    this.hasEmptyValues ||= isEmpty(value);
    table.fill(scenario, known.input, value, line, at.value);
  }

  finish(): Table {
    for (const [scenario, flaw] of this.check.lateFlaws()) this.table.spoil(scenario, flaw);
    const table = this.table.finish();
    if (!this.hasEmptyValues) refuseSplitScenario(this.table.names, table, this.at.name + 1);
    return table;
  }
}

/**
 * `short` and `Short.` may be one scenario, whose halves would each be solved without the other's changes. They are
 * two if they have a change in common. Capitals do not count there either, so that knockouts of `x` and `X` are two.
 */
function refuseSplitScenario(names: readonly string[], { layout, row }: Table, column: number): void {
  const changesOf = ({ inputs = [], objective }: ScenarioRow): string[] =>
    inputs.map((k) => folded(headingOf(layout.changes[k]))).concat(objective ? 'objective' : []);
  const firstByFolded = new Map<string, number>();
  for (const [scenario, name] of names.entries()) {
    const key = folded(name);
    const first = firstByFolded.get(key);
    if (first === undefined) {
      firstByFolded.set(key, scenario);
      continue;
    }
    const [earlier, later] = [row(first), row(scenario)];
    const [made, others] = [new Set(changesOf(earlier)), changesOf(later)];
    if (made.size === 0 || others.length === 0 || others.some((change) => made.has(change))) continue;
    const message =
      `${quote(name)} may be the scenario ${quote(earlier.name)} of line ${earlier.line}. ` +
      'Spell both alike if they are one, or give them names that differ more.';
    throw new InputError('ambiguous-name', message, { line: later.line, column });
  }
}

function folded(name: string): string {
  return name.normalize('NFKC').toLowerCase().replace(/\.$/, '');
}
