/** What is shown is kept in the address, so that Back, a reload and a bookmark all return to it. */
import { COLUMNS, type Query } from './query.js';

export interface View extends Query {
  readonly page: number;
  /** The row whose details are open, counted from 0. */
  readonly row?: number;
}

const FIRST_VIEW: View = { column: 'status', descending: false, group: 'all', search: '', page: 1 };

export function addressOf({ column, descending, group, search, range, page, row }: View): string {
  const fields = {
    sort: column !== FIRST_VIEW.column && column,
    descending,
    group: group !== FIRST_VIEW.group && group,
    search,
    range: range && [range.column, range.from, range.to].join(),
    page: page > 1 && page,
    number: row !== undefined && row + 1,
  };
  return `#${new URLSearchParams(Object.entries(fields).flatMap(([name, value]) => (value ? [[name, String(value)]] : [])))}`;
}

export function viewOf(hash: string): View {
  const fields = new URLSearchParams(hash.slice(1));
  const [column, from, to] = fields.get('range')?.split(',') ?? [];
  const number = Number(fields.get('number'));
  return {
    column: COLUMNS.find((name) => name === fields.get('sort')) ?? FIRST_VIEW.column,
    descending: fields.has('descending'),
    group: fields.get('group') ?? FIRST_VIEW.group,
    search: fields.get('search') ?? '',
    range: column === 'objective' || column === 'seconds' ? { column, from: Number(from), to: Number(to) } : undefined,
    page: Number(fields.get('page')) || 1,
    row: Number.isInteger(number) && number > 0 ? number - 1 : undefined,
  };
}
