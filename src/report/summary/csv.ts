/** summary.csv: a header, and one row a model. */
import { csvLines } from './csv-lines.js';
import { messageOf, reportFileOf, statusOf } from './rows.js';
import type { Row } from './summary.js';
import type { Survey } from './survey.js';

const HEADER =
  'number,name,status,objective,seconds,iterations,rows,columns,readAs,warnings,errorCode,message,report,scenario,sense';

function cells(row: Row, number: number, { sweeps, hasOwnObjectives }: Survey): unknown[] {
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
    ...(sweeps.length > 0 ? [brief?.sweep?.sha256] : []),
    ...(hasOwnObjectives ? ['brief' in row ? row.changes?.objective : undefined] : []),
  ];
}

/** Gives a function for a row's further cells. A model that lacks a column's variable, or has no optimum, leaves it empty. */
function decisionCells(columns: readonly string[]): (row: Row) => string {
  const columnOf = new Map(columns.map((heading, column) => [heading, column]));
  // The scenarios of a table share their headings, which are then looked up once.
  let known: { headings?: readonly string[]; columns: (number | undefined)[] } = { columns: [] };
  // JSON.stringify is quickest on an array of nothing but numbers, without holes, and it writes NaN as null.
  const empty: number[] = [];
  for (const _ of columns) empty.push(Number.NaN);
  return (row) => {
    const { headings = [], numbers = [] } = ('brief' in row && row.decisions) || {};
    if (headings !== known.headings) known = { headings, columns: headings.map((heading) => columnOf.get(heading)) };
    const cells = empty.slice();
    for (let at = 0; at < numbers.length; at++) {
      const column = known.columns[at];
      if (column !== undefined) cells[column] = numbers[at] ?? Number.NaN;
    }
    // Unlike `join`, this makes no string for each number.
    return JSON.stringify(cells).slice(1, -1).replaceAll('null', '');
  };
}

export async function* summaryCsv(survey: Survey): AsyncGenerator<string> {
  const { rows, headings, isAscii, sweeps, hasOwnObjectives } = survey;
  const ofScenarios = [...(sweeps.length > 0 ? ['modelSha256'] : []), ...(hasOwnObjectives ? ['ownObjective'] : [])];
  // Excel reads UTF-8 only after a byte order mark. A parser that does not know the mark takes it for part of the
  // first heading, which is why the first column is one that nobody looks up.
  yield (isAscii ? '' : '\ufeff') + csvLines([[...HEADER.split(','), ...ofScenarios, ...headings]]);
  const cellsOf = decisionCells(headings);
  let number = 0;
  for await (const some of rows()) {
    const text = csvLines(some.map((row) => cells(row, ++number, survey)));
    // Numbers need no quoting, so the many cells of decisions go around the CSV writer. No cell holds a line break.
    let at = 0;
    yield headings.length === 0 ? text : text.replace(/\n/g, () => `,${cellsOf(some[at++])}\n`);
  }
}
