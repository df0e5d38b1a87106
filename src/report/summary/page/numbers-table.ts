/** A table of named numbers beside the base model's. Only a few of its lines are in the document until more are asked for. */
import { countText, figureText, signedText } from '../display.js';
import { differ } from '../moments.js';
import { element, fold } from './elements.js';

export interface Line {
  readonly name: string;
  readonly value: number;
  /** Undefined where the base model has no one number. */
  readonly base?: number;
}

const FIRST_LINES = 15;
const MORE_LINES = 200;

function numberText(value?: number): string {
  if (value === undefined) return 'various';
  return Number.isFinite(value) ? figureText(value, 8) : 'no limit';
}

/** Infinite where a limit is set or lifted, or the base is unknown. */
function sizeOfChange({ value, base }: Line): number {
  if (value === base) return 0;
  if (base === undefined || !Number.isFinite(value - base)) return Infinity;
  return differ(Math.min(value, base), Math.max(value, base)) ? Math.abs(value - base) : 0;
}

function lineElement(line: Line, hasBase: boolean): HTMLElement {
  const size = sizeOfChange(line);
  const change = size > 0 && size < Infinity ? signedText(line.value - (line.base ?? 0), 6) : '';
  const cells = hasBase ? [numberText(line.base), numberText(line.value), change] : [numberText(line.value)];
  const name = Object.assign(element('th', '', element('bdi', '', line.name)), { scope: 'row' });
  return element('tr', hasBase && size > 0 ? 'changed' : '', name, ...cells.map((text) => element('td', '', text)));
}

export function numbersTable(heading: string, given: readonly Line[], hasBase: boolean): HTMLElement {
  // Two infinite sizes have no difference, and keep their order.
  const lines = hasBase ? [...given].sort((a, b) => sizeOfChange(b) - sizeOfChange(a) || 0) : given;
  const headings = hasBase ? [heading, 'Base', 'Here', 'Change'] : [heading, 'Value'];
  const body = element('tbody', '');
  const count = element('span', 'quiet');
  const more = Object.assign(element('button', '', 'Show more'), { type: 'button' });
  const search = Object.assign(element('input', ''), {
    type: 'search',
    placeholder: 'Find a name',
    ariaLabel: 'Find a name',
  });
  let room = FIRST_LINES;

  const show = (): void => {
    const wanted = fold(search.value.trim());
    const matching = wanted ? lines.filter(({ name }) => fold(name).includes(wanted)) : lines;
    const isExact = ({ name }: Line): boolean => name.length === wanted.length && fold(name) === wanted;
    const shown = [...matching.filter(isExact), ...matching.filter((line) => !isExact(line))].slice(0, room);
    body.replaceChildren(...shown.map((line) => lineElement(line, hasBase)));
    count.textContent = `${countText(shown.length)} of ${countText(matching.length)} shown`;
    more.hidden = shown.length === matching.length;
  };
  search.oninput = show;
  more.onclick = () => {
    room += MORE_LINES;
    show();
  };
  show();

  const changed = lines.filter((line) => sizeOfChange(line) > 0).length;
  const differences = `${countText(changed)} of ${countText(lines.length)} ${changed === 1 ? 'differs' : 'differ'} from the base model${changed > 1 ? ', the largest change first' : ''}.`;
  const isLong = lines.length > FIRST_LINES;
  const head = element('thead', '', element('tr', '', ...headings.map((text) => element('th', '', text))));
  return element(
    'div',
    '',
    ...(hasBase ? [element('p', 'quiet', differences)] : []),
    ...(isLong ? [search] : []),
    element('table', 'figures', head, body),
    ...(isLong ? [element('div', 'controls', count, more)] : []),
  );
}
