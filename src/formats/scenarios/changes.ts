/** Turns the rows of a scenario table into changes to its model. */
import { type Change, expectedInstead, type Target } from '../../model/change.js';
import { parseFraction, shortestDecimal } from '../../model/fraction.js';
import { InputError } from '../../model/input-error.js';
import type { Model } from '../../model/model.js';
import type { Format } from '../index.js';
import { asBound } from '../model-builder.js';
import { Targets } from '../targets.js';
import { quote } from '../text.js';
import { type ChangeColumn, headingOf, namesMeantBy, notAChange } from './columns.js';
import { numberIn } from './numbers.js';
import type { ScenarioRow, TableLayout } from './table.js';

/** One for each of the layout's changes, as the model's file would write it. Undefined for an empty cell. */
export type RowNumbers = readonly (number | undefined)[];

export class TableChanges {
  /** The numbers that the columns replace, as the model's file writes them. */
  readonly original: readonly number[];
  private readonly targets: readonly Target[];
  /** Pairs of columns that set the same limit, as `rhs:` and `upper:` may. A row may fill only one of them. */
  private readonly rivals: readonly (readonly [number, number])[];

  /** @throws InputError, with its place in the heading, for a name that leads to no number of the model. */
  constructor(
    private readonly layout: TableLayout,
    model: Model,
    private readonly format: Format,
  ) {
    const targets = new Targets(model);
    refuseChangeAsNames(layout, targets);
    this.targets = layout.changes.map((column) => placed(layout.headingLine, column, () => targetOf(column, targets)));
    this.original = this.targets.map((target) => this.signed(target, numberAt(model, target)));
    this.rivals = rivalsAmong(this.targets, layout);
  }

  /**
   * With `isExact`, a number must be the shortest decimal of its double, which is how exact solving will take it.
   * @throws InputError, with its place, for the row's first bad cell.
   */
  numbersOf({ cells, line, error }: ScenarioRow, isExact = false): RowNumbers {
    if (error) throw new InputError(error.code, error.message, { line, column: error.column });
    const { changes } = this.layout;
    for (const [a, b] of this.rivals) {
      if (!cells[a] || !cells[b]) continue;
      const message = `${quote(headingOf(changes[a]))} and ${quote(headingOf(changes[b]))} set the same limit. Leave one empty.`;
      throw new InputError('repeated-change', message, { line, column: changes[b].at + 1 });
    }
    return cells.map((cell, k) =>
      cell === '' ? undefined : placed(line, changes[k], () => this.numberFor(this.targets[k], cell, isExact)),
    );
  }

  changesOf(numbers: RowNumbers): Change[] {
    const changes: Change[] = [];
    this.targets.forEach((target, k) => {
      const number = numbers[k];
      if (number !== undefined) changes.push({ target, value: this.signed(target, number) });
    });
    return changes;
  }

  /** The filled cells, as a report lists them. */
  listed(numbers: RowNumbers): { heading: string; value: number | null }[] {
    return numbers.flatMap((number, k) =>
      number === undefined
        ? []
        : { heading: headingOf(this.layout.changes[k]), value: Number.isFinite(number) ? number : null },
    );
  }

  /** An .sx file holds its costs negated. */
  private signed({ kind }: Target, number: number): number {
    return this.format === 'sx' && kind === 'cost' ? 0 - number : number;
  }

  private numberFor(target: Target, cell: string, isExact: boolean): number {
    const { value, plain } = numberIn(cell, this.layout.decimalMark);
    const isLimit = target.kind !== 'cost' && target.kind !== 'coef';
    const number = isLimit && this.format !== 'sx' ? asBound(value) : value;
    const expected = expectedInstead(target, number);
    if (expected) {
      const why = number === value ? '' : ' 1e20 and above is infinity.';
      throw new InputError('invalid-number', `Found ${quote(cell)}, expected ${expected}.${why}`);
    }
    if (isExact && Number.isFinite(number) && number !== 0) {
      const [typed, taken] = [parseFraction(plain), shortestDecimal(number)];
      if (typed.numerator * taken.denominator !== taken.numerator * typed.denominator) {
        throw new InputError(
          'invalid-number',
          `Found ${quote(cell)}, but --exact needs a decimal of up to 15 digits here.`,
        );
      }
    }
    return number;
  }
}

/** Gives an InputError the place of its cell. */
function placed<Value>(line: number, column: ChangeColumn, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, `In ${quote(headingOf(column))}: ${error.message}`, {
      line,
      column: column.at + 1,
    });
  }
}

/** The column of names may have any heading, except one that was surely meant as a change to this model. */
function refuseChangeAsNames({ names, headingLine }: TableLayout, targets: Targets): void {
  if (names && namesMeantBy(names.heading).some((name) => targets.has('variable', name) || targets.has('row', name))) {
    throw notAChange(names.heading, headingLine, names.at);
  }
}

function targetOf({ kind, name }: ChangeColumn, targets: Targets): Target {
  if (kind === 'coef') return coefficientNamed(name, targets);
  const isOwnName = targets.has('variable', name) || targets.has('row', name);
  return targets[kind](
    isOwnName ? name : name.replace(/^(row|variable)\s*:\s*/i, (_, owner) => `${owner.toLowerCase()}:`),
  );
}

/** Either name may hold colons itself, so each colon is tried as the one between them. */
function coefficientNamed(names: string, targets: Targets): Target {
  const pairs = Array.from(names.matchAll(/:/g), ({ index }) => [
    names.slice(0, index).trim(),
    names.slice(index + 1).trim(),
  ]);
  if (pairs.length === 0) throw new InputError('unknown-heading', 'Two names are needed, as in coef:ROW:VARIABLE.');
  const known = ([row, variable]: string[]): number =>
    Number(targets.has('row', row)) + Number(targets.has('variable', variable));
  const [best, next] = pairs.sort((a, b) => known(b) - known(a));
  if (next && known(next) === 2) {
    const message = `This may mean the row ${quote(best[0])} or the row ${quote(next[0])}. Rename one of them in the model.`;
    throw new InputError('ambiguous-name', message);
  }
  return targets.coef(best[0], best[1]);
}

function numberAt(model: Model, target: Target): number {
  if (target.kind !== 'coef') return model[target.kind === 'equation' ? 'rowLower' : target.kind][target.index];
  const { start, index, value } = model.matrix;
  for (let e = start[target.column]; e < start[target.column + 1]; e++) if (index[e] === target.row) return value[e];
  return 0;
}

/** @throws InputError if two headings say the same. */
function rivalsAmong(targets: readonly Target[], { changes, headingLine }: TableLayout): [number, number][] {
  const setters = new Map<string, number[]>();
  const rivals: [number, number][] = [];
  for (const [k, target] of targets.entries()) {
    const place = target.kind === 'coef' ? `${target.row} ${target.column}` : target.index;
    for (const kind of target.kind === 'equation' ? ['rowLower', 'rowUpper'] : [target.kind]) {
      const earlier = setters.get(`${kind} ${place}`) ?? [];
      const same = earlier.find((other) => changes[other].kind === changes[k].kind);
      if (same !== undefined) {
        const message = `${quote(headingOf(changes[k]))} repeats the heading of column ${changes[same].at + 1}.`;
        throw new InputError('repeated-change', message, { line: headingLine, column: changes[k].at + 1 });
      }
      for (const other of earlier) rivals.push([other, k]);
      setters.set(`${kind} ${place}`, [...earlier, k]);
    }
  }
  return rivals;
}
