/**
 * Rows as JSON. The rows of a table differ in a few fields, and share the rest: their headings, their model, its size and
 * so on. A million rows are stored and read back several times, so a row that is like an earlier one of its file is stored
 * as an array of just those few.
 */
import type { Brief } from '../report/brief.js';
import type { Nonzeros, Plan } from '../report/decisions/plan.js';
import {
  decodeEntries,
  encodeEntries,
  planRestorer,
  planShortener,
  type StoredNonzeros,
  type StoredPlan,
} from '../report/decisions/stored-plan.js';
import type { Decisions } from '../report/summary/decisions.js';
import type { Changes, SolvedRow, TableFacts } from '../report/summary/summary.js';

/** A row of either kind, and perhaps further fields. */
type AnyRow = Pick<SolvedRow, 'name'> & Partial<SolvedRow>;

/** Without `names`, the entries have those of the last ones in the file. */
type StoredInputs = StoredNonzeros;

type Base = NonNullable<TableFacts['base']>;

/** The fields whose typed arrays JSON cannot hold. */
interface Encoded {
  readonly plan?: StoredPlan;
  readonly changes?: Pick<Changes, 'count' | 'objective'> & { readonly inputs: StoredInputs };
  readonly table?: Omit<TableFacts, 'base'> & {
    readonly base?: Omit<Base, 'plan' | 'inputs'> & { readonly plan?: StoredPlan; readonly inputs?: StoredInputs };
  };
}

/** A row's cells as their count and the entries that differ from those of the row before, with NaN for null. */
type StoredCells = { readonly count: number; readonly differing: string };

/** `like` is the place of the earlier row among the scenarios that were stored whole. Release 0.2 wrote plain numbers, and no `more`. */
type ShortRow = [
  like: number,
  name: string,
  objective: number | null,
  seconds: number | null,
  iterations: number | null,
  message: string | null,
  numbers: Decisions['numbers'] | StoredCells | null,
  more?: Encoded & Pick<SolvedRow, 'scenario' | 'reportPath'> & Pick<Brief, 'search'>,
];

export type StoredRow<Whole> = (Omit<Whole, keyof Encoded> & Encoded) | ShortRow;

const OWN_FIELDS: ReadonlySet<string> = new Set(['objective', 'seconds', 'iterations', 'message', 'search']);

/** Gives a function for the rows of one file, in order. */
export function rowShortener<Whole extends AnyRow>(): (row: Whole) => StoredRow<Whole> {
  const whole: AnyRow[] = [];
  const encoded = encoder();
  let last: Decisions['numbers'] = [];
  return (row) => {
    const { name, scenario, reportPath, brief, decisions } = row;
    const before = last;
    last = decisions?.numbers ?? last;
    const like = brief?.sweep ? whole.findLastIndex((earlier) => areAlike(earlier, row)) : -1;
    if (!brief || like < 0) {
      if (brief?.sweep) whole.push(row);
      return { ...row, ...encoded(row) };
    }
    const { objective, seconds = null, iterations = null, message = null, search } = brief;
    const more = Object.assign(encoded(row), { scenario, reportPath, search });
    return [like, name, objective, seconds, iterations, message, decisions ? encodeCells(last, before) : null, more];
  };
}

/** Gives the function that undoes `rowShortener`. Its rows are new objects, but share their names and headings. */
export function rowRestorer<Whole extends AnyRow>(): (stored: StoredRow<Whole>) => Whole {
  const whole: Whole[] = [];
  const decoded = decoder();
  let last: Decisions['numbers'] = [];
  return (stored) => {
    if (!Array.isArray(stored)) {
      const row = { ...stored, ...decoded(stored) } as Whole;
      if (row.brief?.sweep) whole.push(row);
      last = row.decisions?.numbers ?? last;
      return row;
    }
    const [like, name, objective, seconds, iterations, message, numbers, more] = stored;
    const earlier = whole[like];
    const brief = Object.assign({}, earlier.brief, {
      objective,
      seconds: seconds ?? undefined,
      iterations: iterations ?? undefined,
      message: message ?? undefined,
      search: more?.search,
    });
    if (numbers) last = 'differing' in numbers ? decodeCells(numbers, last) : numbers;
    const decisions = earlier.decisions && { headings: earlier.decisions.headings, numbers: last };
    const own = more && { scenario: more.scenario, reportPath: more.reportPath };
    return Object.assign({}, earlier, { name, brief, decisions }, own, decoded(more ?? {}));
  };
}

/** Headings and labels are compared by identity. */
function areAlike(a: AnyRow, b: AnyRow): boolean {
  const isWithin = (one: Partial<Brief> = {}, other: Partial<Brief> = {}): boolean =>
    (Object.keys(one) as (keyof Brief)[]).every((field) => one[field] === other[field] || OWN_FIELDS.has(field));
  if (a.model !== b.model || a.reportFile !== b.reportFile) return false;
  if (a.decisions?.headings !== b.decisions?.headings) return false;
  return isWithin(a.brief, b.brief) && isWithin(b.brief, a.brief);
}

function encodeCells(numbers: Decisions['numbers'], before: Decisions['numbers']): StoredCells {
  const places: number[] = [];
  for (let k = 0; k < numbers.length; k++) if (numbers[k] !== before[k]) places.push(k);
  const [index, value] = [new Int32Array(places), new Float64Array(places.length)];
  for (let k = 0; k < index.length; k++) value[k] = numbers[index[k]] ?? Number.NaN;
  return { count: numbers.length, differing: encodeEntries({ names: [], index, value }) };
}

function decodeCells({ count, differing }: StoredCells, before: Decisions['numbers']): Decisions['numbers'] {
  const numbers = before.slice(0, count);
  const { index, value } = decodeEntries(differing, []);
  for (let k = 0; k < index.length; k++) numbers[index[k]] = Number.isNaN(value[k]) ? null : value[k];
  return numbers;
}

function encoder(): (row: AnyRow) => Encoded {
  const shortened = planShortener();
  let names: readonly string[] | undefined;
  const planOf = (plan?: Plan) => plan && shortened(plan);
  const inputsOf = (inputs: Nonzeros): StoredInputs => {
    const isKnown = inputs.names === names;
    names = inputs.names;
    return isKnown ? [encodeEntries(inputs)] : [encodeEntries(inputs), names];
  };
  return ({ plan, changes, table }) => ({
    plan: planOf(plan),
    changes: changes && { count: changes.count, objective: changes.objective, inputs: inputsOf(changes) },
    table: table && {
      ...table,
      base: table.base && {
        ...table.base,
        plan: planOf(table.base.plan),
        inputs: table.base.inputs && inputsOf(table.base.inputs),
      },
    },
  });
}

function decoder(): (stored: Encoded) => Pick<SolvedRow, keyof Encoded> {
  const restored = planRestorer();
  let names: readonly string[] = [];
  const planOf = (plan?: StoredPlan) => plan && restored(plan);
  const inputsOf = ([entries, own = names]: StoredInputs): Nonzeros => {
    names = own;
    return decodeEntries(entries, names);
  };
  return ({ plan, changes, table }) => ({
    plan: planOf(plan),
    changes: changes && Object.assign(inputsOf(changes.inputs), { count: changes.count, objective: changes.objective }),
    table: table && {
      ...table,
      base: table.base && {
        ...table.base,
        plan: planOf(table.base.plan),
        inputs: table.base.inputs && inputsOf(table.base.inputs),
      },
    },
  });
}
