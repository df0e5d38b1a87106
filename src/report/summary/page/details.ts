/** The dialog on one row: its inputs and its plan, beside those of the base model. */
import type { BaseData, Entries, PlanData, RowDetails } from '../details-data.js';
import { countText, figureText, reportLink, signedText } from '../display.js';
import { LABELS, SENSES, STATUSES, type Status } from '../statuses.js';
import type { PageData } from './data.js';
import { element } from './elements.js';
import { type Line, numbersTable } from './numbers-table.js';
import { figuresOf, link, messageOf, pathOf } from './row.js';

function decoded({ nameLists }: PageData, [list, packed]: Entries): Map<string, number> {
  const { buffer, length } = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const count = length / 12;
  const values = new Float64Array(buffer, 0, count);
  return new Map(Array.from(new Int32Array(buffer, 8 * count), (at, k) => [nameLists[list][at], values[k]]));
}

const note = (text: string): HTMLElement => element('p', 'quiet', text);
const section = (title: string, ...parts: Node[]): HTMLElement =>
  element('section', '', element('h3', '', title), ...parts);

function verdictText(data: PageData, row: number, base?: BaseData, hasOwnObjective = false): string {
  const objective = data.objective[row];
  const sense = SENSES[data.sense[row]];
  const way = sense ? ` ${sense === 'maximize' ? 'Higher' : 'Lower'} is better.` : '';
  const own = objective === null ? '' : `The objective is ${figureText(objective, 12)}.${way} `;
  if (!base || hasOwnObjective) return own;
  if (base.objective === null)
    return `${own}The base model has no optimum (${LABELS[base.status as Status].toLowerCase()}).`;
  const ofBase = `${own}The base model's ${objective === null ? 'objective ' : ''}is ${figureText(base.objective, 12)}`;
  if (objective === null) return `${ofBase}.`;
  const change = objective - base.objective;
  if (Math.abs(change) <= 1e-11 * Math.abs(base.objective)) return `${own}The base model has the same.`;
  const judgement = !sense ? '' : change > 0 === (sense === 'maximize') ? ', which is better' : ', which is worse';
  return `${ofBase}, so the change is ${signedText(change, 8)}${judgement}.`;
}

function inputsSection(data: PageData, { changes }: Partial<RowDetails>, base?: BaseData): HTMLElement {
  if (!changes)
    return section('Inputs', note("The page has no room for this scenario's inputs. They are in its table."));
  const own = base?.inputs && decoded(data, base.inputs);
  const lines = Array.from(decoded(data, changes.entries), ([name, value]) => ({ name, value, base: own?.get(name) }));
  const cut = `The page has the first ${countText(lines.length)} of its ${countText(changes.count)} filled cells. All are in its table.`;
  return section(
    'Inputs',
    ...(changes.objective === undefined ? [] : [element('p', '', `Its objective is “${changes.objective}”.`)]),
    ...(lines.length < changes.count ? [note(cut)] : []),
    ...(lines.length > 0 ? [numbersTable('Input', lines, own !== undefined)] : []),
    ...(changes.count === 0 && changes.objective === undefined ? [note('It changes nothing.')] : []),
  );
}

function planLines(data: PageData, entries: Entries, base?: Entries): Line[] {
  const [own, [, , isDifference]] = [decoded(data, entries), entries];
  const before = base ? decoded(data, base) : new Map<string, number>();
  return Array.from(new Set([...before.keys(), ...own.keys()]), (name) => {
    const inBase = before.get(name) ?? 0;
    return { name, value: own.get(name) ?? (isDifference ? inBase : 0), base: base && inBase };
  });
}

function planSections(data: PageData, row: number, plan?: PlanData, base?: PlanData): HTMLElement[] {
  if (data.objective[row] === null) return [];
  const part = (title: string, kind: keyof PlanData, heading: string): HTMLElement => {
    const entries = plan?.[kind];
    if (!entries) {
      return section(
        title,
        note(`Not in this page, which has limited room. See the number ${row + 1} in the table of decisions.`),
      );
    }
    const lines = planLines(data, entries, base?.[kind]);
    return section(
      title,
      lines.length > 0 ? numbersTable(heading, lines, base?.[kind] !== undefined) : note('All are zero.'),
    );
  };
  const remarks =
    'What is not listed is zero. Other plans may be just as good. ' +
    'The prices of an integer model are those with its integer variables fixed.';
  return [part('Plan', 'values', 'Variable'), ...(plan ? [part('Shadow prices', 'duals', 'Row'), note(remarks)] : [])];
}

export function detailsOf(data: PageData, row: number): Node[] {
  const details: Partial<RowDetails> = data.detailsByRow.get(row) ?? {};
  const base = details.base === undefined ? undefined : data.bases[details.base];
  const status = STATUSES[data.status[row]];
  const path = pathOf(data, row);
  const facts = figuresOf(data, row).flatMap(([label, text]) => (text ? `${label}: ${text}` : []));
  const verdict = verdictText(data, row, base, details.changes?.objective !== undefined);
  return [
    element('p', status, element('span', 'status', `${LABELS[status]}.`), ` ${verdict}`),
    element('p', '', messageOf(data, row)),
    note(facts.join(' · ')),
    element(
      'p',
      '',
      ...(path === undefined
        ? []
        : [link('Report', reportLink(path, 'txt')), ' · ', link('JSON', reportLink(path, 'json'))]),
    ),
    ...(data.hasChanges[row] ? [inputsSection(data, details, base)] : []),
    ...planSections(data, row, details.plan, base?.plan),
  ];
}
