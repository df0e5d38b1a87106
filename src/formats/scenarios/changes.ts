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
  /** The filled cells by their input's index, as the model's file would write them. */
  readonly numbers: ReadonlyMap<number, number>;
  /** Its cell under "objective", such as "min x". */
  readonly objective?: string;
}

export class TableChanges {
  readonly headings: readonly string[];
  /** What an empty cell stands for, as the model's file writes it. Undefined if a pattern's matches differ. */
  readonly original: readonly (number | undefined)[];
  private readonly targets: Targets;
  private readonly inputs: readonly Input[];
  /** The inputs that set a number which another sets too, as `rhs:` and `upper:` may, or a name and a pattern. */
  private readonly overlapping: ReadonlySet<number>;
  /** Those of them where neither wins. */
  private readonly rivals: ReadonlySet<number>;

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
    this.original = this.inputs.map((input) => this.numberOf(input, model));
    this.overlapping = this.sharingKeys(this.inputs.keys(), (target) => keysOf(model, target, false));
    this.rivals = this.sharingKeys(this.overlapping, (target, { isPattern }) => keysOf(model, target, isPattern));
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
    const numbers = new Map<number, number>();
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
        const earlier = numbers.get(k);
        if (earlier !== undefined && earlier !== number) {
          throw new InputError(
            'repeated-change',
            `The scenario already has ${earlier} for it. Delete one of the two lines.`,
          );
        }
        numbers.set(k, number);
        set.add(input, this.signed(input, number), this.rivals.has(k));
      } catch (cause) {
        const { line = row.line, at } = this.layout.changes[k];
        throw placed(cause, input.heading, { line: row.lines?.[position] ?? line, column: (row.at ?? at) + 1 });
      }
    }
    return { changes: set.changes, numbers, objective: objective?.cell };
  }

  /**
   * The filled cells, and what stands for those empty ones among the first `count` whose number the scenario may have
   * changed in another way: by its objective, a pattern or a factor. That is NaN if a pattern's matches now differ.
   */
  inEffect({ numbers, changes, objective }: RowChanges, count: number): ReadonlyMap<number, number> {
    if (objective === undefined && this.overlapping.size === 0) return numbers;
    const all = new Map(numbers);
    let changed: Model | undefined;
    for (let k = 0; k < count; k++) {
      const input = this.inputs[k];
      const isReplaced = objective !== undefined && input.targets[0].kind === 'cost';
      if (numbers.has(k) || !(isReplaced || this.overlapping.has(k))) continue;
      changed ??= changedModel(this.model, changes);
      all.set(k, this.numberOf(input, changed) ?? Number.NaN);
    }
    return all;
  }

  /** The filled cells, as a report lists them. */
  listed(numbers: RowChanges['numbers']): { heading: string; value: number | null }[] {
    return [...numbers]
      .sort(([a], [b]) => a - b)
      .map(([k, number]) => ({ heading: this.headings[k], value: Number.isFinite(number) ? number : null }));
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
