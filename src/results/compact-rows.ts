// The rows of a table differ in a few fields, and share the rest: their headings, their model, its size and so on. A
// million rows are stored and read back several times, so a row that is like an earlier one of its file is stored as an
// array of just those few. Any other row is stored whole.
import type { Brief } from '../report/brief.js';
import type { Decisions } from '../report/summary/decisions.js';

interface Row {
  readonly name: string;
  readonly reportPath?: string;
  readonly reportFile?: string;
  readonly brief?: Brief;
  readonly decisions?: Decisions;
}

/** `like` is the place of the earlier row among the scenarios that were stored whole. */
type ShortRow = [
  like: number,
  name: string,
  objective: number | null,
  seconds: number | null,
  iterations: number | null,
  message: string | null,
  numbers: Decisions['numbers'] | null,
];

export type StoredRow<Whole> = Whole | ShortRow;

const OWN_FIELDS: ReadonlySet<string> = new Set(['objective', 'seconds', 'iterations', 'message']);

/** Gives a function for the rows of one file, in order. */
export function rowShortener<Whole extends Row>(): (row: Whole) => StoredRow<Whole> {
  const whole: Row[] = [];
  return (row) => {
    const { name, brief, decisions } = row;
    if (!brief?.sweep) return row;
    const like = whole.findIndex((earlier) => areAlike(earlier, row));
    if (like < 0) {
      whole.push(row);
      return row;
    }
    const { objective, seconds = null, iterations = null, message = null } = brief;
    return [like, name, objective, seconds, iterations, message, decisions?.numbers ?? null];
  };
}

/** Gives the function that undoes `rowShortener`. Its rows are new objects, but share their headings and labels. */
export function rowRestorer<Whole extends Row>(): (stored: StoredRow<Whole>) => Whole {
  const whole: Whole[] = [];
  return (stored) => {
    if (!Array.isArray(stored)) {
      if (stored.brief?.sweep) whole.push(stored);
      return stored;
    }
    const [like, name, objective, seconds, iterations, message, numbers] = stored;
    const earlier = whole[like];
    const brief = Object.assign({}, earlier.brief, {
      objective,
      seconds: seconds ?? undefined,
      iterations: iterations ?? undefined,
      message: message ?? undefined,
    });
    const decisions = earlier.decisions && { headings: earlier.decisions.headings, numbers };
    return Object.assign({}, earlier, { name, brief, decisions });
  };
}

/** Headings and labels are compared by identity. */
function areAlike(a: Row, b: Row): boolean {
  const isWithin = (one: Partial<Brief> = {}, other: Partial<Brief> = {}): boolean =>
    (Object.keys(one) as (keyof Brief)[]).every((field) => one[field] === other[field] || OWN_FIELDS.has(field));
  if (a.reportPath !== b.reportPath || a.reportFile !== b.reportFile) return false;
  if (a.decisions?.headings !== b.decisions?.headings) return false;
  return isWithin(a.brief, b.brief) && isWithin(b.brief, a.brief);
}
