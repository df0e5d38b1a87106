/** The words with which a table heads its changes, its names and its remarks. */
import { InputError, type Place } from '../../model/input-error.js';
import { nearestName } from '../nearest-name.js';
import { quote } from '../text.js';

const KINDS = ['cost', 'rhs', 'lower', 'upper', 'coef'] as const;
const FIRST_WORDS = [...KINDS, 'times'];
const CHANGE = new RegExp(`^(times\\s*[:：]\\s*)?(${KINDS.join('|')})\\s*[:：]\\s*(.*)$`, 'is');
const OBJECTIVE = /^objective$/i;
/** pandas writes its index under an empty heading, and calls that "Unnamed: 0" when it reads the file back. */
export const UNNAMED = /^(?:unnamed: ?\d+(?:\.\d+)?)?$/i;
export const NAMES = /^(?:scenario|name)$/i;
export const REMARKS = /^(?:#|(?:note|comment|remark|description)s?$)/i;
/** What people type between the words of a change, in place of its colon. */
const JOINER = /[\s:：_.=/([-]+/;

export const CHANGE_FORMS =
  'cost:VARIABLE, rhs:ROW, lower:NAME, upper:NAME, coef:ROW:VARIABLE, one of these after times:, or objective';

/** A change to some numbers of the model, as its heading names it. The name may be a pattern. */
export interface InputName {
  readonly kind: (typeof KINDS)[number];
  readonly name: string;
  /** Set if its cells multiply the model's numbers, and do not replace them. */
  readonly times?: boolean;
}

export function isChange(heading: string): boolean {
  return heading !== '' && (CHANGE.test(heading) || OBJECTIVE.test(heading));
}

export function changeIn(heading: string): InputName | 'objective' | undefined {
  const [, times, kind, name] = CHANGE.exec(heading) ?? [];
  if (!kind) return OBJECTIVE.test(heading) ? 'objective' : undefined;
  return { kind: kind.toLowerCase() as InputName['kind'], name, ...(times && { times: true }) };
}

/** The heading of a change in its one standard spelling. */
export function headingOf(change: InputName | 'objective'): string {
  return change === 'objective' ? change : `${change.times ? 'times:' : ''}${change.kind}:${change.name}`;
}

/** Whether it is one of the words that head the names or the remarks. A spreadsheet's errors, as in #N/A, are not. */
export function isLabel(heading: string): boolean {
  return NAMES.test(heading) || (REMARKS.test(heading) && !/^#[A-Z]{2}|^#N\/A|^##/.test(heading));
}

/** Whether it may be a mistyped change, such as `cots:chairs` or `rhs_wood`. */
export function looksLikeChange(heading: string): boolean {
  return !UNNAMED.test(heading) && (heading.includes(':') || beginsWithKind(heading, 0) || isNearObjective(heading));
}

export function isNearObjective(heading: string): boolean {
  return nearestName(heading, ['objective'], 2) !== undefined;
}

/** Whether its first word is a kind of change, or its plural, but for so many slips, and more words follow. */
function beginsWithKind(heading: string, slips: number): boolean {
  const [word, next] = heading.split(JOINER, 2);
  return Boolean(next) && [word, word.replace(/s$/i, '')].some((form) => nearestName(form, FIRST_WORDS, slips));
}

/** The names that a heading would end with, if it were a mistyped change. */
export function namesMeantBy(heading: string): string[] {
  const joiners = heading.matchAll(beginsWithKind(heading, 1) ? new RegExp(JOINER, 'g') : /:/g);
  const endings = Array.from(joiners, (joiner) => heading.slice(joiner.index + joiner[0].length).trim());
  return endings.flatMap((ending) => [ending, ending.replace(/[)\]]$/, '')]);
}

/** To pass over a heading that means nothing could leave out a change that was meant, so it refuses the table. */
export function notAChange(heading: string, place: Place): InputError {
  const word = heading.split(JOINER, 1)[0];
  const kind = word.toLowerCase() === 'times' ? undefined : nearestName(word, FIRST_WORDS, 2);
  const hint = kind ? `Did you mean to begin it with "${kind}:"?` : 'To keep remarks, begin their heading with #.';
  const found = heading === '' ? 'an empty cell' : `the heading ${quote(heading)}`;
  return new InputError('unknown-heading', `Found ${found}, expected ${CHANGE_FORMS}. ${hint}`, place);
}
