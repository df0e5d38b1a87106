/** The table's frame and data. The script in page/ fills in the rows that are shown. */
import { printable } from '../layout.js';
import type { DetailsData } from './details-data.js';
import { capitalised } from './display.js';
import { Markup, markup } from './markup.js';
import { shownName } from './page-rows.js';
import { messageOf, reportPathOf, statusOf } from './rows.js';
import { LABELS, SENSES, STATUSES } from './statuses.js';
import type { Row } from './summary.js';
import type { Survey } from './survey.js';
import type { TableData } from './table-data.js';

const HEADINGS: readonly (readonly [keyof TableData, string])[] = [
  ['name', 'Model'],
  ['status', 'Status'],
  ['objective', 'Objective'],
  ['seconds', 'Time'],
  ['iterations', 'Iterations'],
  ['rows', 'Rows'],
  ['columns', 'Columns'],
  ['message', 'Message'],
];

const PACKED_REPORTS = markup`<p id="packed" class="quiet">The reports of a pack's members are stored together, so they have no links here.
<code>simplex-batch fetch</code> saves each as a file.</p>`;

function tableData(rows: readonly Row[], isOneSweep: boolean): TableData {
  const numbers = (field: 'objective' | 'seconds' | 'iterations' | 'rows' | 'columns') =>
    rows.map((row) => ('brief' in row ? (row.brief[field] ?? null) : null));
  const messages = new Map<string, number>();
  const message = rows.map((row) => {
    const text = messageOf(row);
    const index = messages.get(text) ?? messages.size;
    messages.set(text, index);
    return index;
  });
  const name = rows.map((row) => printable(shownName(row, isOneSweep)));
  return {
    name,
    reportPath: rows.map((row, at) => (reportPathOf(row) === name[at] ? 1 : (reportPathOf(row) ?? 0))),
    status: rows.map((row) => STATUSES.indexOf(statusOf(row))),
    objective: numbers('objective'),
    sense: rows.map((row) => SENSES.indexOf('brief' in row ? row.brief.sense : undefined)),
    hasChanges: rows.map((row) => Number('brief' in row && row.changes !== undefined)),
    seconds: numbers('seconds'),
    iterations: numbers('iterations'),
    rows: numbers('rows'),
    columns: numbers('columns'),
    warnings: rows.map((row) => ('brief' in row ? row.brief.warnings : 0)),
    message,
    messages: Array.from(messages.keys(), printable),
  };
}

/** The page has one such block for each few rows, and its script joins them. */
export function dataBlock(rows: readonly Row[], details: DetailsData, isOneSweep: boolean): Markup {
  const nameLists = details.nameLists.map((names) => names.map(printable));
  const data = { ...tableData(rows, isOneSweep), ...details, nameLists };
  // Without a "<", nothing in the data can end the element or open a comment.
  const json = new Markup(printable(JSON.stringify(data)).replaceAll('<', '\\u003c'));
  return markup`<script type="application/json" class="data">${json}</script>\n`;
}

export function tableFrame({ groups, unlinked, noun }: Survey): Markup {
  const options = [...groups.keys()].map((group) => markup`<option value="${group}">${LABELS[group]}</option>`);
  const headings = HEADINGS.map(
    ([column, text]) =>
      markup`<th scope="col" class="by-${column}"><button type="button" data-sort="${column}">${column === 'name' ? capitalised(noun.one) : text}</button></th>`,
  );
  return markup`<section id="models" class="card"><h2>All ${noun.many}</h2>
${unlinked > 0 ? PACKED_REPORTS : ''}
<p class="unscripted quiet">The table needs JavaScript. The same rows are in <a href="./summary.csv">summary.csv</a>.</p>
<div class="scripted"><p class="quiet">Choose a row to see its plan. <span id="kept"></span></p><div class="controls">
<input id="search" type="search" autocomplete="off" placeholder="Filter by name or message" aria-label="Filter by name or message">
<select id="group" autocomplete="off" aria-label="Status"><option value="all">Any status</option>${options}</select>
<button type="button" id="range" title="Remove this filter" hidden></button>
<span id="shown" class="quiet" role="status"></span>
<nav aria-label="Pages"><button type="button" id="previous">Previous</button>
<input id="page" type="number" min="1" autocomplete="off" aria-label="Page">
<button type="button" id="next">Next</button></nav></div>
<div id="scroller" tabindex="0" role="region" aria-label="${capitalised(noun.many)}"><table><thead><tr>${headings}<td></td></tr></thead><tbody id="rows"></tbody></table></div>
</div></section>
<dialog id="details" aria-labelledby="details-name"><div><header><h2 id="details-name" dir="auto"></h2><button type="button" id="close">Close</button></header>
<div id="details-body"></div></div></dialog>`;
}
