/** Which rows the table holds, and in what order. */
import { inNaturalOrder } from '../natural-order.js';
import { isInGroup, STATUSES } from '../statuses.js';
import type { TableData } from '../table-data.js';
import { fold } from './elements.js';

export const COLUMNS = ['name', 'status', 'objective', 'seconds', 'iterations', 'rows', 'columns', 'message'] as const;
export type Column = (typeof COLUMNS)[number];

/** The rows with from <= cell < to. */
export interface Range {
  readonly column: 'objective' | 'seconds';
  readonly from: number;
  readonly to: number;
}

export interface Query {
  readonly column: Column;
  readonly descending: boolean;
  /** A `Group`, or `all`. */
  readonly group: string;
  /** Each word must occur in the name or the message. A row with just this name comes first. */
  readonly search: string;
  readonly range?: Range;
}

/** Ranks texts in natural order, with model-2 before model-10. An empty text gets no rank. */
function ranks(texts: readonly string[]): (number | null)[] {
  const places = new Array<number | null>(texts.length).fill(null);
  const order = inNaturalOrder([...texts.keys()], (index) => texts[index]);
  order.forEach((index, place) => {
    if (texts[index] !== '') places[index] = place;
  });
  return places;
}

/** Whether the text is the whole name, perhaps without its folders or its suffixes. */
function isNameOf(name: string, text: string): boolean {
  const start = name.lastIndexOf(text);
  if (start < 0 || (start > 0 && name[start - 1] !== '/')) return false;
  return /^(\.[a-z]\w*)*$/.test(name.slice(start + text.length));
}

export class RowFinder {
  private readonly keys = new Map<Column, readonly (number | null)[]>();
  private sorted?: { readonly column: Column; readonly descending: boolean; readonly rows: readonly number[] };
  private folded?: { readonly names: string[]; readonly messages: string[] };

  constructor(private readonly data: TableData) {}

  find({ column, descending, group, search, range }: Query): readonly number[] {
    const { status, warnings, message } = this.data;
    if (this.sorted?.column !== column || this.sorted.descending !== descending) {
      this.sorted = { column, descending, rows: this.sort(column, descending) };
    }
    let { rows } = this.sorted;
    if (group !== 'all') rows = rows.filter((row) => isInGroup(group, STATUSES[status[row]], warnings[row]));
    if (range) {
      const cells = this.data[range.column];
      rows = rows.filter((row) => cells[row] !== null && cells[row] >= range.from && cells[row] < range.to);
      // The chart counts only optima, and not the best plans of stopped searches.
      if (range.column === 'objective') rows = rows.filter((row) => STATUSES[status[row]] === 'optimal');
    }
    const wanted = fold(search).trim();
    if (wanted === '') return rows;
    this.folded ??= { names: this.data.name.map(fold), messages: this.data.messages.map(fold) };
    const { names, messages } = this.folded;
    for (const word of wanted.split(/\s+/)) {
      rows = rows.filter((row) => names[row].includes(word) || messages[message[row]].includes(word));
    }
    const isNamed = (row: number): boolean => isNameOf(names[row], wanted);
    return rows.filter(isNamed).concat(rows.filter((row) => !isNamed(row)));
  }

  /** Rows without a value come last in both directions. */
  private sort(column: Column, descending: boolean): number[] {
    const keys = this.keys.get(column) ?? this.keysOf(column);
    this.keys.set(column, keys);
    const signed = Float64Array.from(keys.map((key) => (key === null ? Infinity : descending ? -key : key)));
    return keys.map((_, row) => row).sort((a, b) => signed[a] - signed[b] || a - b);
  }

  private keysOf(column: Column): readonly (number | null)[] {
    const { data } = this;
    if (column === 'name') return ranks(data.name);
    if (column === 'status') return data.status.map((status, row) => 2 * status + (data.warnings[row] > 0 ? 0 : 1));
    if (column !== 'message') return data[column];
    const places = ranks(data.messages);
    return data.message.map((index) => places[index]);
  }
}
