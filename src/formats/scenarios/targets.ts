/** Finds the numbers of a model that a scenario means by a kind of change and a name, or a pattern of names. */
import type { Target } from '../../model/change.js';
import { InputError } from '../../model/input-error.js';
import type { Model } from '../../model/model.js';
import { patternOf } from '../glob.js';
import { nearestName } from '../nearest-name.js';
import { quote } from '../text.js';

type Owner = 'variable' | 'row';
const OWNERS: readonly Owner[] = ['variable', 'row'];
/** In place of an index: an .sx file may give one name to several variables. */
const SHARED = -1;
const WILDCARD = /[*?]/;
const OWNER_PREFIX = /^(variable|row)\s*:\s*/i;
/** Two patterns can fill a whole matrix. */
const MOST_COEFFICIENTS = 1_000_000;

export interface Matches {
  /** They are all costs, all coefficients, or all limits. */
  readonly targets: readonly Target[];
  readonly isPattern: boolean;
}

/** The methods that return matches throw an InputError, without a place, for a name that has none. */
export class Targets {
  private readonly names: Readonly<Record<Owner, readonly string[]>>;
  private readonly indices: Partial<Record<Owner, ReadonlyMap<string, number>>> = {};

  constructor(private readonly model: Model) {
    this.names = { variable: model.columnNames, row: model.rowNames };
  }

  has(owner: Owner, name: string): boolean {
    return this.indicesByName(owner).has(name);
  }

  /** Whether the model has the name, or else some name that it matches as a pattern. */
  matches(owner: Owner, name: string): boolean {
    return this.has(owner, name) || this.matching(owner, name).length > 0;
  }

  cost(variable: string): Matches {
    return this.each('variable', variable, (index) => ({ kind: 'cost', index }));
  }

  /** A row's one limit, or both limits of an equation. */
  rhs(row: string): Matches {
    return this.each('row', row, (index) => {
      const [lower, upper] = [this.model.rowLower[index], this.model.rowUpper[index]];
      if (lower === upper) return { kind: 'equation', index };
      const hasLower = lower > -Infinity;
      if (hasLower !== upper < Infinity) return { kind: hasLower ? 'rowLower' : 'rowUpper', index };
      const message = `The row ${quote(this.names.row[index])} has ${hasLower ? 'two limits' : 'no limit'}, so use lower or upper in place of rhs.`;
      throw new InputError('ambiguous-rhs', message);
    });
  }

  lower(name: string): Matches {
    const [owner, own] = this.variableOrRow(name);
    return this.each(owner, own, (index) => ({ kind: owner === 'row' ? 'rowLower' : 'columnLower', index }));
  }

  upper(name: string): Matches {
    const [owner, own] = this.variableOrRow(name);
    return this.each(owner, own, (index) => ({ kind: owner === 'row' ? 'rowUpper' : 'columnUpper', index }));
  }

  /** With `onlyNonzeros`, patterns leave out the places where the model has no coefficient. */
  coef(rowName: string, variable: string, onlyNonzeros = false): Matches {
    const [rows, columns] = [this.indicesOf('row', rowName), this.indicesOf('variable', variable)];
    const isPattern = !this.has('row', rowName) || !this.has('variable', variable);
    const { start, index } = this.model.matrix;
    const wanted = isPattern && onlyNonzeros ? new Set(rows) : undefined;
    if (!wanted && rows.length * columns.length > MOST_COEFFICIENTS) {
      const message = `The patterns match ${rows.length * columns.length} coefficients, and the limit is ${MOST_COEFFICIENTS}.`;
      throw new InputError('too-large', message);
    }
    const rowsOf = (column: number): number[] =>
      wanted ? [...index.subarray(start[column], start[column + 1])].filter((row) => wanted.has(row)) : rows;
    const targets = columns.flatMap((column) => rowsOf(column).map((row) => ({ kind: 'coef', row, column }) as const));
    if (targets.length > 0) return { targets, isPattern };
    throw new InputError('unknown-name', 'None of these variables has a coefficient in any of these rows.');
  }

  private each(owner: Owner, name: string, targetAt: (index: number) => Target): Matches {
    const index = this.indicesByName(owner).get(name) ?? SHARED;
    // A sweep may name every variable of a large model, so the usual case takes one look-up.
    if (index !== SHARED) return { targets: [targetAt(index)], isPattern: false };
    return { targets: this.indicesOf(owner, name).map(targetAt), isPattern: true };
  }

  /** A name or a pattern that suits both a variable and a row must be written as `variable:NAME` or `row:NAME`. */
  private variableOrRow(name: string): [Owner, string] {
    let owners = OWNERS.filter((owner) => this.has(owner, name));
    const prefix = owners.length === 0 && OWNER_PREFIX.exec(name);
    if (prefix) return [prefix[1].toLowerCase() as Owner, name.slice(prefix[0].length)];
    if (owners.length === 0) owners = OWNERS.filter((owner) => this.matches(owner, name));
    if (owners.length === 1) return [owners[0], name];
    if (owners.length === 0) throw unknownName('variable or row', name, [...this.names.variable, ...this.names.row]);
    const choices = OWNERS.map((owner) => quote(`${owner}:${name}`)).join(' or ');
    const verb = this.has('row', name) ? 'are named' : 'match';
    throw new InputError('ambiguous-name', `Both a variable and a row ${verb} ${quote(name)}. Write ${choices}.`);
  }

  /** A name that exists is never a pattern. */
  private indicesOf(owner: Owner, name: string): number[] {
    const index = this.indicesByName(owner).get(name);
    if (index === SHARED) {
      throw new InputError('ambiguous-name', `The model has more than one ${owner} named ${quote(name)}.`);
    }
    const found = index === undefined ? this.matching(owner, name) : [index];
    if (found.length > 0) return found;
    const other = owner === 'row' ? 'variable' : 'row';
    if (!this.has(other, name)) throw unknownName(owner, name, this.names[owner]);
    throw new InputError('unknown-name', `${quote(name)} is a ${other} of the model, and a ${owner} is needed here.`);
  }

  private matching(owner: Owner, glob: string): number[] {
    if (!WILDCARD.test(glob)) return [];
    const pattern = patternOf(glob);
    const found: number[] = [];
    this.names[owner].forEach((name, index) => {
      if (pattern.test(name)) found.push(index);
    });
    return found;
  }

  private indicesByName(owner: Owner): ReadonlyMap<string, number> {
    this.indices[owner] ??= indexed(this.names[owner]);
    return this.indices[owner];
  }
}

function indexed(names: readonly string[]): Map<string, number> {
  const indices = new Map<string, number>();
  for (let index = 0; index < names.length; index++) {
    const { size } = indices;
    if (indices.set(names[index], index).size === size) indices.set(names[index], SHARED);
  }
  return indices;
}

export function unknownName(what: string, name: string, names: Iterable<string>): InputError {
  const nearest = nearestName(name, names);
  const hint = nearest === undefined ? '' : ` The nearest name is ${quote(nearest)}.`;
  const matching = WILDCARD.test(name) ? 'that matches ' : '';
  return new InputError('unknown-name', `The model has no ${what} ${matching}${quote(name)}.${hint}`);
}
