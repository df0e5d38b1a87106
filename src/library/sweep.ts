import { ChangeSet, type Input } from '../formats/scenarios/change-set.js';
import { type Matches, Targets } from '../formats/scenarios/targets.js';
import type { Change } from '../model/change.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { Sweep } from '../simplex/sweep.js';
import { type ByName, below, entriesOf, fieldsOf, forEachEntry, foundAt, numberFor, type Path } from './arguments.js';
import { type LinearOptions, linearModel } from './solve.js';

/**
 * A name may be a pattern with `*` and `?`, and a whole name wins over a pattern. Where a variable and a row share a
 * name, write `variable:NAME` or `row:NAME` for a bound.
 */
export interface ScenarioNumbers {
  /** By variable. */
  readonly cost?: ByName<number>;
  /** By row: its one limit, or both of an equation. */
  readonly rhs?: ByName<number>;
  /** By variable or row. */
  readonly lower?: ByName<number>;
  /** By variable or row. */
  readonly upper?: ByName<number>;
  /** By row, and then by variable. */
  readonly coef?: ByName<ByName<number>>;
}

/** New numbers for a model. */
export interface Scenario extends ScenarioNumbers {
  /** Factors for the model's own numbers. */
  readonly times?: ScenarioNumbers;
  /** Replaces the whole objective, its constant included. The terms are by variable. */
  readonly objective?: { readonly sense: Model['sense']; readonly terms: ByName<number> };
}

/** `model` is the changed model, which the result was checked against. */
export type ScenarioResult = Result & { readonly model: Model };

/** Where two of these set the same limit, the later holds. */
const VECTORS = ['cost', 'rhs', 'lower', 'upper'] as const;
export const KINDS = [...VECTORS, 'coef'] as const;
export const FIELDS = [...KINDS, 'times', 'objective'] as const;

/**
 * Solves the model under each scenario, when its result is asked for. Each changes the model as given, not the scenario
 * before. The limits among the options apply to each scenario.
 */
export function sweep(
  model: Model,
  scenarios: Iterable<Scenario>,
  options: LinearOptions = {},
): Generator<ScenarioResult, void, undefined> {
  const solver = new Sweep(linearModel(model, options), options);
  if (typeof scenarios === 'string' || typeof scenarios?.[Symbol.iterator] !== 'function') {
    throw wrongArgument('scenarios', 'an array or another synchronous iterable', scenarios);
  }
  return solveEach(solver, new ScenarioReader(model, options.exact === true), scenarios);
}

function* solveEach(solver: Sweep, reader: ScenarioReader, scenarios: Iterable<Scenario>): ReturnType<typeof sweep> {
  let count = 0;
  const path = (): string => `scenarios[${count}]`;
  try {
    for (const scenario of scenarios) {
      const { model, result } = solver.solve(reader.changesOf(path, scenario));
      yield Object.assign(result, { model });
      count++;
    }
  } finally {
    solver.close();
  }
}

type NamedInput = Input & { readonly name: string };

class ScenarioReader {
  private readonly targets: Targets;
  /** By the field's path within a scenario, in the order of its names. Most scenarios list the same names as the last. */
  private readonly lastInputs = new Map<string, NamedInput[]>();
  /** By heading. Each takes a pass over all names to find. */
  private readonly patterns = new Map<string, NamedInput>();

  constructor(
    private readonly model: Model,
    private readonly isExact: boolean,
  ) {
    this.targets = new Targets(model);
  }

  changesOf(path: Path, scenario: unknown): Change[] {
    const { targets } = this;
    const set = new ChangeSet(this.model, this.isExact);
    const fields = fieldsOf(path, scenario, FIELDS);
    const hasTimes = 'times' in fields;
    const addEach = (group: Path, given: unknown, prefix: string, find: (name: string) => Matches): void => {
      const inputs = this.lastInputs.get(prefix) ?? [];
      this.lastInputs.set(prefix, inputs);
      let place = 0;
      forEachEntry(group, given, (name, value) => {
        if (place === inputs.length || inputs[place].name !== name)
          inputs[place] = this.find(group, prefix, name, find);
        const input = inputs[place++];
        // Nothing can be wrong with the usual change, and a sweep may make millions.
        if (Number.isFinite(value) && !hasTimes && !input.isPattern) set.add(input, value as number, false);
        else addChecked(set, below(group, name), input, value, input.isPattern || hasTimes);
      });
    };
    const addKinds = (group: Path, given: Partial<Record<(typeof KINDS)[number], unknown>>, prefix: string): void => {
      if ('cost' in given && 'objective' in fields) {
        throw new TypeError(`${path()} changes costs and replaces the objective. Put the costs in objective.terms.`);
      }
      for (const kind of VECTORS) {
        if (kind in given) addEach(below(group, kind), given[kind], `${prefix}${kind}:`, (name) => targets[kind](name));
      }
      const inCoef = below(group, 'coef');
      for (const [row, terms] of 'coef' in given ? entriesOf(inCoef, given.coef) : []) {
        addEach(below(inCoef, row), terms, `${prefix}coef:${row}:`, (name) => targets.coef(row, name, prefix !== ''));
      }
    };

    if ('objective' in fields) {
      const group = below(path, 'objective');
      const { sense, terms } = objectiveOf(group, fields.objective);
      set.replaceObjective(sense);
      addEach(below(group, 'terms'), terms, 'cost:', (name) => targets.cost(name));
    }
    addKinds(path, fields, '');
    if ('times' in fields)
      addKinds(below(path, 'times'), fieldsOf(below(path, 'times'), fields.times, KINDS), 'times:');
    return set.changes;
  }

  private find(group: Path, prefix: string, name: string, search: (name: string) => Matches): NamedInput {
    const heading = prefix + name;
    const known = this.patterns.size > 0 && this.patterns.get(heading);
    if (known) return known;
    const { targets, isPattern } = foundAt(group, () => search(name));
    const input = { name, heading, targets, isPattern, times: prefix.startsWith('times:') };
    if (isPattern) this.patterns.set(heading, input);
    return input;
  }
}

export function objectiveOf(path: Path, given: unknown): { sense: Model['sense']; terms: unknown } {
  const { sense, terms } = fieldsOf(path, given, ['sense', 'terms']);
  if (sense === 'minimize' || sense === 'maximize') return { sense, terms };
  throw wrongArgument(`${path()}.sense`, "'minimize' or 'maximize'", sense);
}

function addChecked(set: ChangeSet, path: Path, input: Input, value: unknown, mayClash: boolean): void {
  // A factor must be finite, as a cost must.
  for (const { kind } of input.targets) numberFor(path, value, input.times ? 'cost' : kind);
  foundAt(path, () => set.add(input, value as number, mayClash));
}
