/** The values and duals that a summary shows, chosen by `--values` and `--duals`. */
import { patternOf } from '../../formats/glob.js';
import { escapeCharacter } from '../layout.js';
import type { Report } from '../schema.js';

/** Globs over the names of variables and of rows. */
export interface Selection {
  readonly values?: readonly string[];
  readonly duals?: readonly string[];
}

/**
 * One model's cells in the chosen columns. A heading is `value:NAME` or `dual:NAME`. A scenario has the headings of its
 * table before those, with null for an infinite limit, and has numbers for only these unless it is optimal.
 */
export interface Decisions {
  readonly headings: readonly string[];
  readonly numbers: readonly (number | null)[];
}

export const HEADING_PREFIXES = { values: 'value:', duals: 'dual:' } as const;
export const KINDS = ['values', 'duals'] as const;

/** Spreadsheets open at most 16,384 columns. */
export const MOST_DECISION_COLUMNS = 16_000;

export const TOO_MANY_COLUMNS =
  'summary.csv has room for 16,000 columns of values and duals, and more were chosen. Narrow --values and --duals, or ' +
  'leave them out: the table of decisions, in decisions/*.parquet, has every value and dual without them.';

/**
 * The most numbers that the summary of one table may hold: its scenarios times its columns of inputs, values and duals.
 * Each takes about a microsecond, and the batch function must write the summary in one invocation.
 */
export const MOST_TABLE_CELLS = 100_000_000;

/** Whether the heading is one of a scenario table's. */
export function isInputHeading(heading: string): boolean {
  return !KINDS.some((kind) => heading.startsWith(HEADING_PREFIXES[kind]));
}

export function selectsAny({ values, duals }: Selection): boolean {
  return Boolean(values?.length || duals?.length);
}

export function decisionsOf(
  { variables, constraints }: Pick<Report, 'variables' | 'constraints'>,
  selection: Selection = {},
): Decisions | undefined {
  if (!selectsAny(selection)) return undefined;
  const headings: string[] = [];
  const numbers: number[] = [];
  for (const kind of KINDS) {
    const patterns = selection[kind]?.map(patternOf) ?? [];
    for (const item of kind === 'values' ? variables : constraints) {
      // One column beyond the limit is kept, so that the summary can tell that there are too many.
      if (headings.length > MOST_DECISION_COLUMNS) break;
      if (!patterns.some((pattern) => pattern.test(item.name))) continue;
      headings.push(HEADING_PREFIXES[kind] + item.name);
      numbers.push('value' in item ? item.value : item.dual);
    }
  }
  return { headings, numbers };
}

/** The selection as options in an object's metadata, which is ASCII and is split at spaces. */
export function selectionWords(selection: Selection): string {
  const words = KINDS.map((kind) =>
    selection[kind]?.map((glob) => `--${kind} ${glob.replace(/[^!#-&(-~]/g, escapeCharacter)}`),
  );
  return words.flatMap((some) => some ?? []).join(' ');
}
