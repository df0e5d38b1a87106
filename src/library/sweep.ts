import { Targets } from '../formats/targets.js';
import type { Change, Target } from '../model/change.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { Sweep } from '../simplex/sweep.js';
import { type ByName, below, entriesOf, fieldsOf, foundAt, numberFor, type Path } from './arguments.js';

/** New numbers for a model. Where a variable and a row share a name, write `variable:NAME` or `row:NAME` for a bound. */
export interface Scenario {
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

/** `model` is the changed model, which the result was checked against. */
export type ScenarioResult = Result & { readonly model: Model };

/** Where two of these set the same limit, the later holds. */
const VECTORS = ['cost', 'rhs', 'lower', 'upper'] as const;
const FIELDS = [...VECTORS, 'coef'] as const;

/**
 * Solves the model under each scenario, when its result is asked for. Each changes the model as given, not the scenario
 * before. The limits among the options apply to each scenario.
 */
export function sweep(
  model: Model,
  scenarios: Iterable<Scenario>,
  options: SolveOptions = {},
): Generator<ScenarioResult, void, undefined> {
  const solver = new Sweep(model, options);
  if (typeof scenarios === 'string' || typeof scenarios?.[Symbol.iterator] !== 'function') {
    throw wrongArgument('scenarios', 'an array or another synchronous iterable', scenarios);
  }
  return solveEach(solver, new Targets(model), scenarios);
}

function* solveEach(solver: Sweep, targets: Targets, scenarios: Iterable<Scenario>): ReturnType<typeof sweep> {
  let count = 0;
  const path = (): string => `scenarios[${count}]`;
  try {
    for (const scenario of scenarios) {
      const { model, result } = solver.solve(changesOf(path, scenario, targets));
      yield Object.assign(result, { model });
      count++;
    }
  } finally {
    solver.close();
  }
}

function changesOf(path: Path, scenario: unknown, targets: Targets): Change[] {
  const changes: Change[] = [];
  const addEach = (group: Path, numbers: unknown, targetOf: (name: string) => Target): void => {
    for (const [name, value] of entriesOf(group, numbers)) {
      const target = foundAt(group, () => targetOf(name));
      changes.push({ target, value: numberFor(below(group, name), value, target.kind) });
    }
  };
  const fields = fieldsOf(path, scenario, FIELDS);
  for (const kind of VECTORS)
    if (kind in fields) addEach(below(path, kind), fields[kind], (name) => targets[kind](name));
  if ('coef' in fields) {
    const inCoef = below(path, 'coef');
    for (const [row, terms] of entriesOf(inCoef, fields.coef)) {
      addEach(below(inCoef, row), terms, (variable) => targets.coef(row, variable));
    }
  }
  return changes;
}
