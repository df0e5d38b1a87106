/** Puts one scenario's changes together, for a table and for the library's `sweep` alike. */
import { type Change, expectedInstead, type Target } from '../../model/change.js';
import { shortestDecimal } from '../../model/fraction.js';
import { InputError } from '../../model/input-error.js';
import type { Model } from '../../model/model.js';
import { SHORT_DIGITS } from '../arithmetic.js';
import { quote } from '../text.js';
import type { Matches } from './targets.js';

export interface Input extends Matches {
  /** For messages. */
  readonly heading: string;
  readonly times?: boolean;
}

export class ChangeSet {
  /** Of two changes to a number the later holds, so these come first, and a name wins over a pattern. */
  private readonly byPatterns: Change[] = [];
  private readonly byNames: Change[] = [];
  private hasCoefficients = false;
  private setters?: Map<number, { readonly input: Input; readonly value: number }>;

  /** With `isExact`, a product must be a short decimal, since exact solving takes a double for its shortest one. */
  constructor(
    private readonly model: Model,
    private readonly isExact: boolean,
  ) {}

  get changes(): Change[] {
    const changes = this.byPatterns.concat(this.byNames);
    // New coefficients join the matrix in this order, which can decide among tied plans, so the table's must not count.
    const rowOf = ({ target }: Change): number => (target.kind === 'coef' ? target.row : -1);
    return this.hasCoefficients ? changes.sort((a, b) => rowOf(a) - rowOf(b)) : changes;
  }

  /** Clears the objective and gives it this sense. Call it before adding the new costs. */
  replaceObjective(sense: Model['sense']): void {
    const { byPatterns } = this;
    byPatterns.push({ target: { kind: 'sense' }, value: sense === 'minimize' ? 1 : -1 });
    byPatterns.push({ target: { kind: 'constant' }, value: 0 });
    this.model.cost.forEach((cost, index) => {
      if (cost !== 0) byPatterns.push({ target: { kind: 'cost', index }, value: 0 });
    });
  }

  /**
   * `mayClash` must be set for each input that could set a number which another sets too.
   * @throws InputError, without a place, if the two differ and neither wins, or if a product does not suit its target.
   */
  add(input: Input, number: number, mayClash: boolean): void {
    const changes = input.isPattern ? this.byPatterns : this.byNames;
    this.hasCoefficients ||= input.targets[0].kind === 'coef';
    for (const target of input.targets) {
      const value = input.times ? this.product(target, number) : number;
      if (mayClash) this.refuseClash(input, target, value);
      changes.push({ target, value });
    }
  }

  private refuseClash(input: Input, target: Target, value: number): void {
    this.setters ??= new Map();
    for (const key of keysOf(this.model, target, input.isPattern)) {
      const earlier = this.setters.get(key);
      this.setters.set(key, { input, value });
      if (!earlier || earlier.value === value) continue;
      const message = `${quote(earlier.input.heading)} gives ${describe(this.model, target)} another number. Leave one of the two out.`;
      throw new InputError('repeated-change', message);
    }
  }

  private product(target: Target, factor: number): number {
    const own = numberAt(this.model, target);
    const product = own * factor + 0;
    const expected = expectedInstead(target, Number.isFinite(own) && !Number.isFinite(product) ? Number.NaN : product);
    const refusal = (reason: string): InputError =>
      new InputError(
        'invalid-number',
        `The model has ${own} for ${describe(this.model, target)}, and ${factor} times that ${reason}.`,
      );
    if (expected) throw refusal(`is not ${expected}`);
    if (!this.isExact || factor === 1 || !Number.isFinite(product)) return product;
    const short = Number(product.toPrecision(SHORT_DIGITS));
    const [a, b, c] = [own, factor, short].map(shortestDecimal);
    if (a.numerator * b.numerator * c.denominator === c.numerator * a.denominator * b.denominator) return short;
    throw refusal(`has more than the ${SHORT_DIGITS} digits that exact solving takes here`);
  }
}

const VECTORS = ['cost', 'columnLower', 'columnUpper', 'rowLower', 'rowUpper'];

/** A key for each number that the target sets. Those of patterns are apart from those of names, which win over them. */
export function keysOf({ rowNames }: Model, target: Target, isPattern: boolean): number[] {
  const key = (vector: number, index: number): number =>
    2 * (index * (VECTORS.length + 1) + vector) + Number(isPattern);
  if (target.kind === 'coef') return [key(VECTORS.length, target.column * rowNames.length + target.row)];
  const kinds = target.kind === 'equation' ? ['rowLower', 'rowUpper'] : [target.kind];
  return kinds.map((kind) => key(VECTORS.indexOf(kind), target.index));
}

export function numberAt(model: Model, target: Target): number {
  if (target.kind !== 'coef') return model[target.kind === 'equation' ? 'rowLower' : target.kind][target.index];
  const { start, index, value } = model.matrix;
  for (let e = start[target.column]; e < start[target.column + 1]; e++) if (index[e] === target.row) return value[e];
  return 0;
}

function describe({ columnNames, rowNames }: Model, target: Target): string {
  if (target.kind === 'coef')
    return `the coefficient of ${quote(columnNames[target.column])} in ${quote(rowNames[target.row])}`;
  if (target.kind === 'cost') return `the cost of ${quote(columnNames[target.index])}`;
  return `the limit of ${quote((target.kind.startsWith('column') ? columnNames : rowNames)[target.index])}`;
}
