import { DEFAULT_PRECISION } from '../formats/model-builder.js';
import { unknownName } from '../formats/scenarios/targets.js';
import type { Model, SparseMatrix } from '../model/model.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { type ByName, below, entriesOf, fieldsOf, foundAt, numberFor, type Path } from './arguments.js';

interface VariableDefinition {
  /** Its coefficient in the objective. Default: 0. */
  readonly cost?: number;
  /** Default: 0. A free variable has -Infinity. */
  readonly lower?: number;
  /** Default: Infinity. */
  readonly upper?: number;
  /** Whether it must be a whole number. With `upper: 1` it is a switch. Default: false. */
  readonly integer?: boolean;
}

interface ConstraintDefinition {
  /** The coefficient of each variable. */
  readonly terms: ByName<number>;
  /** Default: -Infinity. */
  readonly lower?: number;
  /** Default: Infinity. */
  readonly upper?: number;
  /** Sets both limits. */
  readonly equal?: number;
}

export interface ModelDefinition {
  readonly name?: string;
  /** Default: 'minimize'. */
  readonly sense?: Model['sense'];
  /** Added to the objective. Default: 0. */
  readonly constant?: number;
  readonly variables: ByName<VariableDefinition>;
  readonly constraints?: ByName<ConstraintDefinition>;
}

interface Row {
  readonly lower: number;
  readonly upper: number;
  readonly terms: readonly { readonly column: number; readonly value: number }[];
}

/** Makes a model of named variables and constraints, which keep the order in which they are given. */
export function buildModel(definition: ModelDefinition): Model {
  const fields = fieldsOf(() => 'definition', definition, ['name', 'sense', 'constant', 'variables', 'constraints']);
  const { name = '', sense = 'minimize', constant = 0, constraints = {} } = fields;
  if (typeof name !== 'string') throw wrongArgument('name', 'a string', name);
  if (sense !== 'minimize' && sense !== 'maximize') throw wrongArgument('sense', "'minimize' or 'maximize'", sense);

  const [columnNames, columns] = readEach(() => 'variables', fields.variables, readVariable);
  const columnOf = new Map(columnNames.map((variable, j) => [variable, j]));
  const readRow = (path: Path, given: unknown): Row => readConstraint(path, given, columnOf);
  const [rowNames, rows] = readEach(() => 'constraints', constraints, readRow);
  return {
    name,
    sense,
    constant: numberFor(() => 'constant', constant, 'cost'),
    cost: new Float64Array(columns.map(({ cost }) => cost)),
    matrix: byColumns(rows, columns.length),
    columnLower: new Float64Array(columns.map(({ lower }) => lower)),
    columnUpper: new Float64Array(columns.map(({ upper }) => upper)),
    rowLower: new Float64Array(rows.map(({ lower }) => lower)),
    rowUpper: new Float64Array(rows.map(({ upper }) => upper)),
    columnNames,
    rowNames,
    ...(columns.some(({ integer }) => integer) && { integer: Uint8Array.from(columns, ({ integer }) => +integer) }),
    precision: DEFAULT_PRECISION,
  };
}

function readEach<Item>(path: Path, given: unknown, read: (path: Path, given: unknown) => Item): [string[], Item[]] {
  const entries = entriesOf(path, given);
  return [entries.map(([name]) => name), entries.map(([name, item]) => read(below(path, name), item))];
}

function readVariable(path: Path, given: unknown): Required<VariableDefinition> {
  const fields = fieldsOf(path, given, ['cost', 'lower', 'upper', 'integer']);
  const { cost = 0, lower = 0, upper = Infinity, integer = false } = fields;
  if (typeof integer !== 'boolean') throw wrongArgument(below(path, 'integer')(), 'true or false', integer);
  return {
    integer,
    cost: numberFor(below(path, 'cost'), cost, 'cost'),
    lower: numberFor(below(path, 'lower'), lower, 'columnLower'),
    upper: numberFor(below(path, 'upper'), upper, 'columnUpper'),
  };
}

function readConstraint(path: Path, given: unknown, columnOf: ReadonlyMap<string, number>): Row {
  const fields = fieldsOf(path, given, ['terms', 'lower', 'upper', 'equal']);
  const inTerms = below(path, 'terms');
  const terms = entriesOf(inTerms, fields.terms).map(([name, value]) => ({
    column: foundAt(inTerms, () => columnNamed(name, columnOf)),
    value: numberFor(below(inTerms, name), value, 'coef'),
  }));
  if (fields.equal !== undefined) {
    if ('lower' in fields || 'upper' in fields)
      throw new TypeError(`${path()} has equal, so it takes no lower or upper.`);
    const side = numberFor(below(path, 'equal'), fields.equal, 'equation');
    return { terms, lower: side, upper: side };
  }
  const { lower = -Infinity, upper = Infinity } = fields;
  return {
    terms,
    lower: numberFor(below(path, 'lower'), lower, 'rowLower'),
    upper: numberFor(below(path, 'upper'), upper, 'rowUpper'),
  };
}

function columnNamed(name: string, columnOf: ReadonlyMap<string, number>): number {
  const column = columnOf.get(name);
  if (column === undefined) throw unknownName('variable', name, columnOf.keys());
  return column;
}

/** Zeros are left out, as readers do. */
function byColumns(rows: readonly Row[], n: number): SparseMatrix {
  const nonzeros = rows.map(({ terms }) => terms.filter(({ value }) => value !== 0));
  const start = new Int32Array(n + 1);
  for (const terms of nonzeros) for (const { column } of terms) start[column + 1]++;
  for (let j = 0; j < n; j++) start[j + 1] += start[j];
  const matrix = { start, index: new Int32Array(start[n]), value: new Float64Array(start[n]) };
  const next = start.slice();
  nonzeros.forEach((terms, i) => {
    for (const { column, value } of terms) {
      matrix.index[next[column]] = i;
      matrix.value[next[column]++] = value;
    }
  });
  return matrix;
}
