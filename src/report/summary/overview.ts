/** The parts of the page that say what happened. They need no script. */
import { capitalised, countText, reportLink } from './display.js';
import { type Markup, markup } from './markup.js';
import { shownName } from './page-rows.js';
import { messageOf, reportPathOf } from './rows.js';
import { LABELS } from './statuses.js';
import type { Row } from './summary.js';
import { EXAMPLES, type Survey } from './survey.js';

export function headline({ groups, total, noun, searched }: Survey): string {
  if (total === 0) return 'There are no models.';
  const count = groups.get('attention')?.count ?? 0;
  const solved = searched.withGap > 0 ? 'solved to within a gap' : 'solved to optimality';
  if (total === 1) return `The one ${noun.one} ${count > 0 ? 'needs attention' : `was ${solved}`}.`;
  const all = `${countText(total)} ${noun.many}`;
  if (count === 0) return `All ${all} were ${solved}.`;
  return count === total
    ? `All ${all} need attention.`
    : `${countText(count)} of ${all} ${count === 1 ? 'needs' : 'need'} attention.`;
}

export function searchedNote({ searched: { optima, withGap } }: Survey): Markup {
  if (optima === 0) return markup``;
  const which =
    optima === 1
      ? 'One optimum comes from a search for whole numbers. Its plan is'
      : `${countText(optima)} optima come from a search for whole numbers. Their plans are`;
  const claim = withGap > 0 ? 'none is better by more than --gap allows' : 'none is better';
  const gaps = withGap > 0 && optima > 1 ? ` The search left a gap in ${countText(withGap)} of them.` : '';
  return markup`<p id="searched" class="quiet">${which} verified, and that ${claim} is the word of HiGHS.${gaps}</p>`;
}

export function totals({ groups, total, noun }: Survey): Markup {
  const tile = (group: string, label: string, count: number) =>
    markup`<button type="button" class="tile ${group}" data-group="${group}"><b>${countText(count)}</b> ${label}</button>`;
  const tiles = [...groups].map(([group, { count }]) => tile(group, LABELS[group], count));
  return markup`<section id="totals" aria-label="Totals">${tile('all', capitalised(total === 1 ? noun.one : noun.many), total)}${tiles}</section>`;
}

function example(row: Row, text: string): Markup {
  const path = reportPathOf(row);
  const name = path === undefined ? text : markup`<a href="${reportLink(path, 'txt')}">${text}</a>`;
  return markup`<li><bdi>${name}</bdi> <span class="quiet">${messageOf(row)}</span></li>`;
}

export function attention({ groups, isOneSweep }: Survey): Markup {
  const lists = [...groups]
    .filter(([group]) => group !== 'optimal' && group !== 'attention')
    .map(([group, { count, examples }]) => {
      const more =
        count > EXAMPLES
          ? markup`<button type="button" class="link all scripted" data-group="${group}">Show all ${countText(count)}</button>`
          : '';
      return markup`<div class="group ${group}"><h3>${LABELS[group]} <span class="quiet">${countText(count)}</span></h3>${more}
<ul>${examples.map((row) => example(row, shownName(row, isOneSweep)))}</ul></div>`;
    });
  return markup`<section id="attention" class="card"><h2>Needs attention</h2>${lists.length > 0 ? lists : markup`<p class="quiet">Nothing.</p>`}</section>`;
}

export function skippedFiles(skipped: readonly string[]): Markup {
  if (skipped.length === 0) return markup``;
  const what = skipped.length === 1 ? 'skipped file, not a model' : 'skipped files, not models';
  // A long list starts closed, so that the browser does not lay it out until someone opens it.
  return markup`<details id="skipped" class="card" ${skipped.length <= 10 ? 'open' : ''}><summary>${countText(skipped.length)} ${what}</summary>
<pre tabindex="0">${skipped.map((name, at) => (at === 0 ? markup`${name}` : markup`\n${name}`))}</pre></details>`;
}
