/** The table of decisions as CSV in UTF-8. Its text is escaped as in summary.csv. */
import { csvLines } from '../summary/csv-lines.js';
import { type Block, DECISION_COLUMNS } from './table.js';

const PIECE_CHARACTERS = 2 ** 16;

/** Some cells, each with its comma. */
const leading = (cells: readonly unknown[]): string => csvLines([[...cells, null]]).slice(0, -1);

export async function* decisionsCsv(blocks: AsyncIterable<readonly Block[]>): AsyncGenerator<Uint8Array> {
  const cellsOfNames = new WeakMap<readonly string[], string[]>();
  let text = csvLines([[...DECISION_COLUMNS]]);
  for await (const some of blocks) {
    for (const { number, model, scenario, kind, entries } of some) {
      const { names, index, value } = entries;
      const start = leading([number, model, scenario, kind]);
      const cells = cellsOfNames.get(names) ?? new Array<string>(names.length);
      cellsOfNames.set(names, cells);
      for (let k = 0; k < index.length; k++) {
        cells[index[k]] ??= leading([names[index[k]]]);
        text += `${start}${cells[index[k]]}${value[k]}\n`;
        if (text.length < PIECE_CHARACTERS) continue;
        yield Buffer.from(text);
        text = '';
      }
    }
  }
  yield Buffer.from(text);
}
