/** Turns the rows of a scenario table into changes to its model. */
import { type Change, changedModel, expectedInstead, type Target } from '../../model/change.js';
import { InputError, type Place } from '../../model/input-error.js';
import type { Model } from '../../model/model.js';
import { SHORT_DIGITS } from '../arithmetic.js';
import { senseOf } from '../flags.js';
import type { Format } from '../index.js';
import { asBound } from '../model-builder.js';
import { quote } from '../text.js';
import { ChangeSet, type Input, keysOf, numberAt } from './change-set.js';
import { headingOf, type InputName, namesMeantBy, notAChange } from './columns.js';
import { isShortestDecimal, numberIn } from './numbers.js';
import type { ScenarioRow, TableLayout } from './scenario-row.js';
import { type Matches, Targets } from './targets.js';

export interface RowChanges {
  readonly changes: Change[];
  /** The filled cells, by the rising index of their inputs, as the model's file would write them. */
  readonly numbers: { readonly index: Int32Array; readonly value: Float64Array };
  /** Its cell under "objective", such as "min x". */
  readonly objective?: string;
}

export class TableChanges {
  readonly headings: readonly string[];
  /** What an empty cell stands for, as the model's file writes it. Undefined if a pattern's matches differ. */
  readonly original: readonly (number | undefined)[];
  private readonly targets: Targets;
  private readonly inputs: readonly Input[];
  /** Whether two inputs set the same number, as `rhs:` and `upper:` may, or a name and a pattern. */
  private readonly hasOverlaps: boolean;
  /** The inputs that do so where neither wins. */
  private readonly rivals: ReadonlySet<number>;
  /** For each input, its last number, and which call of `read` found that. A Map for each row would be far slower. */
  private readonly last: { readonly number: Float64Array; readonly read: Int32Array };
  private reads = 0;

  /** @throws InputError, with its place in the table, for a name that leads to no number of the model. */
  constructor(
    private readonly layout: TableLayout,
    private readonly model: Model,
    private readonly format: Format,
  ) {
    const targets = new Targets(model);
    refuseChangeAsNames(layout, targets);
    this.targets = targets;
    this.headings = layout.changes.map(headingOf);
    this.inputs = layout.changes.map((change, k) => {
      try {
        return { heading: this.headings[k], times: change.times, ...matchesOf(change, targets) };
      } catch (error) {
        throw placed(error, this.headings[k], { line: change.line ?? layout.headingLine, column: change.at + 1 });
      }
    });
    this.last = { number: new Float64Array(this.inputs.length), read: new Int32Array(this.inputs.length) };
    this.original = this.inputs.map((input) => this.numberOf(input, model));
    const overlapping = this.sharingKeys(this.inputs.keys(), (target) => keysOf(model, target, false));
    this.hasOverlaps = overlapping.size > 0;
    this.rivals = this.sharingKeys(overlapping, (target, { isPattern }) => keysOf(model, target, isPattern));
  }

  /**
   * With `isExact`, a number must be the shortest decimal of its double, which is how exact solving will take it.
   * @throws InputError, with its place, for the row's first bad cell.
   */
  read(row: ScenarioRow, isExact = false): RowChanges {
    const { cells, inputs, error, objective } = row;
    if (error) throw new InputError(error.code, error.message, { line: error.line ?? row.line, column: error.column });
    const set = new ChangeSet(this.model, isExact);
    if (objective) this.replaceObjective(set, objective);
    const { last } = this;
    const read = ++this.reads;
    const filled: number[] = [];
    for (let position = 0; position < cells.length; position++) {
      if (cells[position] === '') continue;
      const k = inputs ? inputs[position] : position;
      const input = this.inputs[k];
      try {
        if (objective && input.targets[0].kind === 'cost') {
          throw new InputError(
            'repeated-change',
            'The scenario replaces the whole objective. Leave one of the two out.',
          );
        }
        const number = this.numberFor(input, cells[position], isExact);
        if (last.read[k] !== read) filled.push(k);
        else if (last.number[k] !== number) {
          throw new InputError(
            'repeated-change',
            `The scenario already has ${last.number[k]} for it. Delete one of the two lines.`,
          );
        }
        last.number[k] = number;
        last.read[k] = read;
        set.add(input, this.signed(input, number), this.rivals.has(k));
      } catch (cause) {
        const { line = row.line, at } = this.layout.changes[k];
        throw placed(cause, input.heading, { line: row.lines?.[position] ?? line, column: (row.at ?? at) + 1 });
      }
    }
    return { changes: set.changes, numbers: picked(last.number, filled), objective: objective?.cell };
  }

  /**
   * What an empty cell stands for in this row, for each of the first `count` inputs. It is not the model's own number
   * where the row's objective, a pattern or a factor has changed that. Undefined if none of them can have.
   */
  implied({ changes, objective }: RowChanges, count: number): (number | undefined)[] | undefined {
    if (objective === undefined && !this.hasOverlaps) return undefined;
    const changed = changedModel(this.model, changes);
    return this.inputs.slice(0, count).map((input) => this.numberOf(input, changed));
  }

  /** The filled cells, as a report lists them. */
  listed({ index, value }: RowChanges['numbers']): { heading: string; value: number | null }[] {
    return Array.from(index, (k, at) => ({
      heading: this.headings[k],
      value: Number.isFinite(value[at]) ? value[at] : null,
    }));
  }

  private replaceObjective(set: ChangeSet, { cell, ...place }: NonNullable<ScenarioRow['objective']>): void {
    try {
      const [, word = '', name] = /^([a-z]+)(?:\s*:\s*|\s+)(.+)$/is.exec(cell) ?? [];
      const sense = senseOf(word);
      if (!sense)
        throw new InputError('invalid-objective', `Found ${quote(cell)}, expected min or max and a variable.`);
      set.replaceObjective(sense);
      set.add({ heading: 'objective', ...this.targets.cost(name) }, 1, false);
    } catch (error) {
      throw placed(error, 'objective', place);
    }
  }

  /** What an empty cell stands for in this model. */
  private numberOf(input: Input, model: Model): number | undefined {
    if (input.times) return 1;
    const first = numberAt(model, input.targets[0]);
    return input.targets.every((target) => numberAt(model, target) === first) ? this.signed(input, first) : undefined;
  }

  /** Those of the inputs that have a key in common with another of them. */
  private sharingKeys(among: Iterable<number>, keysFor: (target: Target, input: Input) => number[]): Set<number> {
    const firstByKey = new Map<number, number>();
    const sharing = new Set<number>();
    for (const k of among) {
      for (const target of this.inputs[k].targets) {
        for (const key of keysFor(target, this.inputs[k])) {
          const first = firstByKey.get(key);
          if (first === undefined) firstByKey.set(key, k);
          else sharing.add(first).add(k);
        }
      }
    }
    return sharing;
  }

  /** An .sx file holds its costs negated. */
  private signed({ targets, times }: Input, number: number): number {
    return this.format === 'sx' && targets[0].kind === 'cost' && !times ? 0 - number : number;
  }

  private numberFor({ targets, times }: Input, cell: number | string, isExact: boolean): number {
    const spelled = typeof cell === 'string' ? numberIn(cell, this.layout.decimalMark) : undefined;
    const value = spelled ? spelled.value : Number(cell);
    const isLimit = !times && targets[0].kind !== 'cost' && targets[0].kind !== 'coef';
    const number = isLimit && this.format !== 'sx' ? asBound(value) : value;
    if (!Number.isFinite(number)) {
      const expected = times
        ? 'a finite factor'
        : targets.map((target) => expectedInstead(target, number)).find(Boolean);
      const why = number === value ? '' : ' 1e20 and above is infinity.';
      if (expected) throw new InputError('invalid-number', `Found ${quote(String(cell))}, expected ${expected}.${why}`);
    } else if (isExact && spelled && !isShortestDecimal(spelled)) {
      const message = `Found ${quote(String(cell))}, but --exact needs a decimal of up to ${SHORT_DIGITS} digits here.`;
      throw new InputError('invalid-number', message);
    }
    return number;
  }
}

function picked(all: Float64Array, places: readonly number[]): RowChanges['numbers'] {
  const numbers = { index: new Int32Array(places).sort(), value: new Float64Array(places.length) };
  for (let at = 0; at < places.length; at++) numbers.value[at] = all[numbers.index[at]];
  return numbers;
}

/** Gives an InputError the heading and the place of its cell. */
function placed(error: unknown, heading: string, place: Place): unknown {
  return error instanceof InputError
    ? new InputError(error.code, `In ${quote(heading)}: ${error.message}`, place)
    : error;
}

/** The column of names may have any heading, except one that was surely meant as a change to this model. */
function refuseChangeAsNames({ names, headingLine }: TableLayout, targets: Targets): void {
  const isKnown = (name: string): boolean => targets.matches('variable', name) || targets.matches('row', name);
  if (names && namesMeantBy(names.heading).some(isKnown)) {
    throw notAChange(names.heading, { line: headingLine, column: names.at + 1 });
  }
}

function matchesOf({ kind, name, times }: InputName, targets: Targets): Matches {
  return kind === 'coef' ? targets.coef(...rowAndVariable(name, targets), times) : targets[kind](name);
}

/** Either name may hold colons itself, so each colon is tried as the one between them. */
function rowAndVariable(names: string, targets: Targets): [string, string] {
  const pairs = Array.from(names.matchAll(/:/g), ({ index }): [string, string] => [
    names.slice(0, index).trim(),
    names.slice(index + 1).trim(),
  ]);
  if (pairs.length === 0) throw new InputError('unknown-heading', 'Two names are needed, as in coef:ROW:VARIABLE.');
  const known = ([row, variable]: string[]): number =>
    Number(targets.matches('row', row)) + Number(targets.matches('variable', variable));
  const [best, next] = pairs.sort((a, b) => known(b) - known(a));
  if (next && known(next) === 2) {
    const message = `This may mean the row ${quote(best[0])} or the row ${quote(next[0])}. Rename one of them in the model.`;
    throw new InputError('ambiguous-name', message);
  }
  return best;
}
