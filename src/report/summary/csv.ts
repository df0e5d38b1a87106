/** summary.csv: a header, and one row a model. */
import { csvLines } from './csv-lines.js';
import { messageOf, reportFileOf, statusOf } from './rows.js';
import type { Row } from './summary.js';
import type { Survey } from './survey.js';

const HEADER =
  'number,name,status,objective,seconds,iterations,rows,columns,readAs,warnings,errorCode,message,report,scenario,sense';

function cells(row: Row, number: number, hasScenarios: boolean): unknown[] {
  const brief = 'brief' in row ? row.brief : undefined;
  return [
    number,
    row.name,
    statusOf(row),
    brief?.objective,
    brief?.seconds,
    brief?.iterations,
    brief?.rows,
    brief?.columns,
    brief?.readAs,
    brief?.warnings,
    brief?.errorCode,
    messageOf(row),
    reportFileOf(row),
    row.scenario,
    brief?.sense,
    ...(hasScenarios ? [brief?.sweep?.sha256] : []),
  ];
}

/** A model that lacks a column's variable, or has no optimum, leaves that cell empty. */
function decisionCells(row: Row, places: ReadonlyMap<string, number>): string {
  const cells = new Array<number | null | undefined>(places.size);
  const { headings = [], numbers = [] } = ('brief' in row && row.decisions) || {};
  headings.forEach((heading, at) => {
    const place = places.get(heading);
    if (place !== undefined) cells[place] = numbers[at];
  });
  return cells.join();
}

export async function* summaryCsv({ rows, headings, isAscii, sweeps }: Survey): AsyncGenerator<string> {
  const hasScenarios = sweeps.length > 0;
  // Excel reads UTF-8 only after a byte order mark. A parser that does not know the mark takes it for part of the
  // first heading, which is why the first column is one that nobody looks up.
  yield (isAscii ? '' : '\ufeff') +
    csvLines([[...HEADER.split(','), ...(hasScenarios ? ['modelSha256'] : []), ...headings]]);
  const places = new Map(headings.map((heading, place) => [heading, place]));
  let number = 0;
  for await (const some of rows()) {
    const text = csvLines(some.map((row) => cells(row, ++number, hasScenarios)));
    // Numbers need no quoting, so the many cells of decisions go around the CSV writer. No cell holds a line break.
    let at = 0;
    yield places.size === 0 ? text : text.replace(/\n/g, () => `,${decisionCells(some[at++], places)}\n`);
  }
}
