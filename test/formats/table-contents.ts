import { headingOf } from '../../src/formats/scenarios/columns.js';
import { numberIn } from '../../src/formats/scenarios/numbers.js';
import { readTable } from '../../src/formats/scenarios/table.js';

export function tableOf(table: string | Uint8Array, encoding?: string) {
  const bytes = Buffer.from(table);
  return readTable({ size: bytes.length, read: async (start, end) => bytes.subarray(start, end) }, { encoding });
}

export async function rowsOf(table: string | Uint8Array) {
  const { total, row } = await tableOf(table);
  return Array.from({ length: total }, (_, index) => row(index));
}

/** The headings of the changes, and each row as its name and its numbers, or as its error. */
export async function contentsOf(table: string | Uint8Array, encoding?: string) {
  const { layout, total, row } = await tableOf(table, encoding);
  const numberOf = (cell) => {
    try {
      return typeof cell === 'string' ? numberIn(cell, layout.decimalMark).value : (cell ?? null);
    } catch (error) {
      return error.code;
    }
  };
  const rows = Array.from({ length: total }, (_, index) => {
    const { name, cells, inputs = [], error } = row(index);
    return [name, ...(error ? [error.code] : layout.changes.map((_, k) => numberOf(cells[inputs.indexOf(k)])))];
  });
  return [layout.changes.map(headingOf), ...rows];
}
