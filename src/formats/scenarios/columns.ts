/** What the cells of a table's heading mean. */
import { InputError } from '../../model/input-error.js';
import { nearestName } from '../nearest-name.js';
import { quote } from '../text.js';

const KINDS = ['cost', 'rhs', 'lower', 'upper', 'coef'] as const;
const CHANGE = new RegExp(`^(${KINDS.join('|')})\\s*[:：]\\s*(.*)$`, 'is');
/** pandas writes its index under an empty heading, and calls that "Unnamed: 0" when it reads the file back. */
const UNNAMED = /^(?:unnamed: ?\d+(?:\.\d+)?)?$/i;
const NAMES = /^(?:scenario|name)$/i;
/** What people type between the words of a change, in place of its colon. */
const JOINER = /[\s:：_.=/([-]+/;
const REMARKS = /^(?:#|(?:note|comment|remark|description)s?$)/i;

export const CHANGE_FORMS = 'cost:VARIABLE, rhs:ROW, lower:NAME, upper:NAME or coef:ROW:VARIABLE';

/** Every `at` is the position of a cell in its row, from 0. */
export interface ChangeColumn {
  readonly at: number;
  readonly kind: (typeof KINDS)[number];
  readonly name: string;
}

export interface Columns {
  /** The column of the scenarios' names, if there is one. */
  readonly names?: { readonly at: number; readonly heading: string };
  readonly changes: readonly ChangeColumn[];
  /** The columns that are not read: an index, and remarks. */
  readonly ignored: readonly number[];
}

export function isChange(heading: string): boolean {
  return CHANGE.test(heading);
}

export function changeIn(heading: string): Omit<ChangeColumn, 'at'> | undefined {
  const [, kind, name] = CHANGE.exec(heading) ?? [];
  return kind ? { kind: kind.toLowerCase() as ChangeColumn['kind'], name } : undefined;
}

/** Whether it is one of the words that head the names or the remarks. A spreadsheet's errors, as in #N/A, are not. */
export function isLabel(heading: string): boolean {
  return NAMES.test(heading) || (REMARKS.test(heading) && !/^#[A-Z]{2}|^#N\/A|^##/.test(heading));
}

/** The heading of a change in its one standard spelling. */
export function headingOf({ kind, name }: ChangeColumn): string {
  return `${kind}:${name}`;
}

/** @throws InputError for a heading that means nothing. To pass over it could leave out a change that was meant. */
export function columnsOf(headings: readonly string[], line: number): Columns {
  const first = headings.findIndex((heading) => !UNNAMED.test(heading));
  const called = headings.findIndex((heading) => NAMES.test(heading));
  const nameAt = called >= 0 ? called : isChange(headings[first]) ? first - 1 : first;
  const changes: ChangeColumn[] = [];
  const ignored: number[] = [];
  for (const [at, heading] of headings.entries()) {
    const change = changeIn(heading);
    const isIndex = at < first || (at === first && !heading.includes(':') && !beginsWithKind(heading, 0));
    if (change) changes.push({ at, ...change });
    else if (at === nameAt) continue;
    else if (isIndex || REMARKS.test(heading)) ignored.push(at);
    else if (!UNNAMED.test(heading)) throw notAChange(heading, line, at);
  }
  return { names: nameAt < 0 ? undefined : { at: nameAt, heading: headings[nameAt] }, changes, ignored };
}

/** Whether its first word is a kind of change, or its plural, but for so many slips, and more words follow. */
function beginsWithKind(heading: string, slips: number): boolean {
  const [word, next] = heading.split(JOINER, 2);
  return Boolean(next) && [word, word.replace(/s$/i, '')].some((form) => nearestName(form, KINDS, slips));
}

/** The names that a heading would end with, if it were a mistyped change such as `cots:chairs` or `rhs_wood`. */
export function namesMeantBy(heading: string): string[] {
  const joiners = heading.matchAll(beginsWithKind(heading, 1) ? new RegExp(JOINER, 'g') : /:/g);
  const endings = Array.from(joiners, (joiner) => heading.slice(joiner.index + joiner[0].length).trim());
  return endings.flatMap((ending) => [ending, ending.replace(/[)\]]$/, '')]);
}

export function notAChange(heading: string, line: number, at: number): InputError {
  const kind = nearestName(heading.split(JOINER, 1)[0], KINDS, 2);
  const hint = kind
    ? `Did you mean to begin it with "${kind}:"?`
    : 'To keep a column of remarks, begin its heading with #.';
  const message = `Found the heading ${quote(heading)}, expected ${CHANGE_FORMS}. ${hint}`;
  return new InputError('unknown-heading', message, { line, column: at + 1 });
}
