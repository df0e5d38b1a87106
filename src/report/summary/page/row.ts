import { countText, durationText, reportLink } from '../display.js';
import { LABELS, STATUSES } from '../statuses.js';
import type { TableData } from '../table-data.js';

function link(text: string, href: string): HTMLAnchorElement {
  return Object.assign(document.createElement('a'), { textContent: text, href });
}

function shown(value: number | null, format: (value: number) => string): string {
  return value === null ? '' : format(value);
}

export function rowElement(data: TableData, row: number): HTMLTableRowElement {
  const name = data.name[row];
  const stored = data.reportPath[row];
  const path = stored === 1 ? name : stored;
  const status = STATUSES[data.status[row]];
  const warnings = data.warnings[row];
  const contents = [
    path === 0 ? name : link(name, reportLink(path, 'txt')),
    LABELS[status],
    shown(data.objective[row], (value) => String(Number(value.toPrecision(12)))),
    shown(data.seconds[row], durationText),
    shown(data.iterations[row], countText),
    shown(data.rows[row], countText),
    shown(data.columns[row], countText),
    data.messages[data.message[row]] + (warnings > 1 ? ` (${countText(warnings)} warnings)` : ''),
    path === 0 ? '' : link('JSON', reportLink(path, 'json')),
  ];
  const element = document.createElement('tr');
  element.className = status;
  for (const content of contents) element.insertCell().append(content);
  return element;
}
