import { countText, durationText, reportLink } from '../display.js';
import { LABELS, SENSES, STATUSES } from '../statuses.js';
import type { TableData } from '../table-data.js';
import { element } from './elements.js';

export function link(text: string, href: string): HTMLAnchorElement {
  return Object.assign(element('a', '', text), { href });
}

function shown(value: number | null, format: (value: number) => string): string {
  return value === null ? '' : format(value);
}

export function pathOf(data: TableData, row: number): string | undefined {
  const stored = data.reportPath[row];
  return stored === 1 ? data.name[row] : stored === 0 ? undefined : stored;
}

export function messageOf(data: TableData, row: number): string {
  const warnings = data.warnings[row];
  return data.messages[data.message[row]] + (warnings > 1 ? ` (${countText(warnings)} warnings)` : '');
}

/** Those that a narrow screen leaves to the row's details. */
export function figuresOf(data: TableData, row: number): [label: string, text: string][] {
  return [
    ['Time', shown(data.seconds[row], durationText)],
    ['Iterations', shown(data.iterations[row], countText)],
    ['Rows', shown(data.rows[row], countText)],
    ['Columns', shown(data.columns[row], countText)],
  ];
}

export function rowElement(data: TableData, row: number): HTMLTableRowElement {
  const path = pathOf(data, row);
  const status = STATUSES[data.status[row]];
  const objective = shown(data.objective[row], (value) => String(Number(value.toPrecision(12))));
  const figures = figuresOf(data, row).map(([, text]) => text);

  const line = element('tr', status);
  line.dataset.row = String(row);
  const cell = (className: string, ...content: (string | Node)[]) =>
    line.appendChild(element('td', className, ...content));
  cell('name', path === undefined ? data.name[row] : link(data.name[row], reportLink(path, 'txt')));
  cell('status', LABELS[status]);
  if (objective || figures.some(Boolean)) {
    const sense = objective && SENSES[data.sense[row]];
    cell('objective', ...(sense ? [element('span', 'quiet', sense.slice(0, 3)), ' '] : []), objective);
    for (const figure of figures) cell('figure', figure);
    cell('message', messageOf(data, row));
  } else {
    // A row with no figures has an error, which is often long, so its message takes their columns too.
    cell('message', messageOf(data, row)).colSpan = figures.length + 2;
  }
  cell('data', Object.assign(element('button', 'link', 'Details'), { type: 'button' }));
  return line;
}
