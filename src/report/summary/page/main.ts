/** The page's script. Only one page of rows is ever in the document, however many there are. */
import { countText, durationText, figureText } from '../display.js';
import { SENSES } from '../statuses.js';
import { addressOf, type View, viewOf } from './address.js';
import { readData } from './data.js';
import { detailsOf } from './details.js';
import { type Column, type Query, type Range, RowFinder } from './query.js';
import { rowElement } from './row.js';

const PAGE_SIZE = 100;

function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

function buttons(attribute: string): NodeListOf<HTMLButtonElement> {
  return document.querySelectorAll(`button[${attribute}]`);
}

const data = readData();
const finder = new RowFinder(data);
const search = byId<HTMLInputElement>('search');
const group = byId<HTMLSelectElement>('group');
const pageField = byId<HTMLInputElement>('page');
const dialog = byId<HTMLDialogElement>('details');
let view = viewOf(location.hash);
let found: readonly number[] = [];

function rangeText({ column, from, to }: Range): string {
  const text = (end: number): string => (column === 'seconds' ? durationText(end) : figureText(end, 10));
  return `${text(from)} ${to === Infinity ? 'or more' : `to ${text(to)}`} ×`;
}

function showQuery(): void {
  if (search.value !== view.search) search.value = view.search;
  group.value = view.group;
  byId('range').hidden = !view.range;
  byId('range').textContent = view.range ? rangeText(view.range) : '';
  for (const { dataset, parentElement: heading } of buttons('data-sort')) {
    if (dataset.sort !== view.column) heading?.removeAttribute('aria-sort');
    else heading?.setAttribute('aria-sort', view.descending ? 'descending' : 'ascending');
  }
  found = finder.find(view);
}

function showPage(wanted: number): void {
  const pages = Math.max(1, Math.ceil(found.length / PAGE_SIZE));
  const page = Math.min(pages, Math.max(1, Math.floor(wanted)));
  const start = (page - 1) * PAGE_SIZE;
  const rows = found.slice(start, start + PAGE_SIZE);
  byId('rows').replaceChildren(...rows.map((row) => rowElement(data, row)));
  byId('shown').textContent =
    rows.length === 0
      ? 'Nothing matches.'
      : `${countText(start + 1)}–${countText(start + rows.length)} of ${countText(found.length)}`;
  pageField.value = String(page);
  pageField.max = String(pages);
  // A button that is disabled outright would drop the keyboard's focus.
  byId('previous').setAttribute('aria-disabled', String(page === 1));
  byId('next').setAttribute('aria-disabled', String(page === pages));
  byId('scroller').scrollTop = 0;
  view = { ...view, page };
  history.replaceState(history.state, '', addressOf(view));
}

function showDetails(): void {
  const { row } = view;
  if (row === undefined || row >= data.name.length) {
    dialog.close();
    return;
  }
  byId('details-name').textContent = data.name[row];
  byId('details-body').replaceChildren(...detailsOf(data, row));
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
}

function update(change: Partial<Query>): void {
  view = { ...view, ...change };
  showQuery();
  showPage(1);
}

/** Shows just the rows that a figure above the table counts. */
function jumpTo(filter: Partial<Query>): void {
  update({ group: 'all', search: '', range: undefined, ...filter });
  byId('models').scrollIntoView();
  byId('scroller').focus({ preventScroll: true });
}

/** The details get their own step in the history, so that Back closes them. */
function openDetails(row: number): void {
  view = { ...view, row };
  history.pushState('details', '', addressOf(view));
  showDetails();
}

function returnTo(wanted: View): void {
  const isSameTable = addressOf({ ...wanted, row: undefined }) === addressOf({ ...view, row: undefined });
  view = wanted;
  if (!isSameTable) {
    showQuery();
    showPage(view.page);
  }
  showDetails();
}

// The best come first, where all the rows agree on what is best.
const isHigherBetter = data.sense.every((sense, row) => data.objective[row] === null || SENSES[sense] === 'maximize');
for (const button of buttons('data-sort')) {
  const column = button.dataset.sort as Column;
  button.onclick = () =>
    update({
      column,
      descending: column === view.column ? !view.descending : column === 'objective' && isHigherBetter,
    });
}
for (const button of buttons('data-group')) button.onclick = () => jumpTo({ group: button.dataset.group });
for (const button of buttons('data-from')) {
  const { column, from, to } = button.dataset;
  button.onclick = () => jumpTo({ range: { column: column as Range['column'], from: Number(from), to: Number(to) } });
}
document.addEventListener('click', ({ target }) => {
  const chosen = (target as Element).closest<HTMLElement>('a, [data-row]');
  // Dragging across a row selects its text, and does not choose it.
  const isDrag = !(target as Element).closest('button') && String(getSelection()) !== '';
  if (chosen?.dataset.row && !isDrag) openDetails(Number(chosen.dataset.row));
  else if (target === dialog) dialog.close();
});
dialog.onclose = () => {
  if (view.row === undefined || dialog.open) return;
  view = { ...view, row: undefined };
  if (history.state === 'details') history.back();
  else history.replaceState(null, '', addressOf(view));
};
window.onpopstate = () => returnTo(viewOf(location.hash));
search.oninput = () => update({ search: search.value });
group.onchange = () => update({ group: group.value });
pageField.onchange = () => showPage(Number(pageField.value));
byId('close').onclick = () => dialog.close();
byId('previous').onclick = () => showPage(view.page - 1);
byId('next').onclick = () => showPage(view.page + 1);
byId('range').onclick = () => jumpTo({ group: view.group });

for (const time of document.querySelectorAll('time')) {
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}
const plans = data.objective.filter((objective) => objective !== null).length;
const keptPlans = data.details.filter(({ plan }) => plan).length;
if (keptPlans < plans) {
  byId('kept').textContent =
    `The page holds ${countText(keptPlans)} of the ${countText(plans)} plans. For the others, see the table of decisions.`;
}
document.body.classList.add('live');
showQuery();
showPage(view.page);
showDetails();
