/** Finds a table's heading among its first lines, and with it the separator. Whatever stands above it is a title. */
import { type Columns, changeIn, isChange, isLabel } from './columns.js';
import { recordsOf } from './records.js';

/** If the heading has one cell, the first of these holds, so that the commas of its rows are decimal commas. */
const SEPARATORS = [';', ',', '\t', '|'];
/** Excel's way to name the separator. */
const SEPARATOR_LINE = /^"?sep=(.)/i;
const NUMBER = /^[-+]?[\d.,]+$/;

interface Heading {
  readonly separator: string;
  readonly cells: readonly string[];
  /** The indices of its first line, and of the line after its last. */
  readonly from: number;
  readonly to: number;
}

export function findHeading(lines: readonly string[]): Heading | undefined {
  const named = SEPARATOR_LINE.exec(lines[0] ?? '')?.[1];
  // A file may keep that line after it was saved again with another separator, so the others are tried too.
  const separators = named && named !== '"' ? [named, ...SEPARATORS] : SEPARATORS;
  return separators
    .flatMap((separator) => headingWith(lines, separator) ?? [])
    .sort((a, b) => scoreOf(b.cells) - scoreOf(a.cells) || b.cells.length - a.cells.length)
    .at(0);
}

function headingWith(lines: readonly string[], separator: string): Heading | undefined {
  let best: Heading | undefined;
  let bestScore = 0;
  for (const record of recordsOf(lines, separator)) {
    if (bestScore > 1 && record.cells.some((cell) => NUMBER.test(cell))) break;
    if (best && isRowOf(best, record.cells)) break;
    const cells = withWholeNames(record.cells, separator);
    const score = scoreOf(cells);
    const isRepeat = cells.join() === best?.cells.join();
    if (score > 0 && score >= bestScore && !isRepeat) [best, bestScore] = [{ ...record, separator, cells }, score];
  }
  return best;
}

/** Whether a figure stands under one of the changes. A title such as "Cost: what if" is told from them by its spaces. */
function isRowOf(heading: Heading, cells: readonly string[]): boolean {
  const isFigure = (cell = ''): boolean => /\d|^[-+]?inf/i.test(cell) && !isChange(cell);
  return heading.cells.some((cell, at) => isChange(cell) && !/\s/.test(cell) && isFigure(cells[at]));
}

/**
 * If a row below the heading is a heading too, gives its cells and the position of the first that departs from the
 * table's columns. That is -1 for a repeat.
 */
export function laterHeading(
  row: readonly string[],
  { separator, names, changes, ignored }: Columns & { readonly separator: string },
): { readonly cells: readonly string[]; readonly differsAt: number } | undefined {
  if (!row.some(isChange)) return undefined;
  const cells = withWholeNames(row, separator);
  const figures = changes.map(({ at }) => cells[at] ?? '');
  // A name or a remark may look like a change, and a slip in one cell spoils only its row.
  const hasChange = cells.some((cell, at) => isChange(cell) && at !== names?.at && !ignored.includes(at));
  const hasLabel = figures.some((cell) => isLabel(cell) || (cell !== '' && cell === names?.heading));
  if (!(hasChange || hasLabel) || figures.some((cell) => NUMBER.test(cell))) return undefined;

  const expected = new Map(changes.map((change) => [change.at, change]));
  const namesAt = names?.heading && cells[names.at] !== names.heading ? cells.indexOf(names.heading) : -1;
  const padded = Array.from(
    { length: Math.max(cells.length, changes[changes.length - 1].at + 1) },
    (_, at) => cells[at] ?? '',
  );
  const differsAt = padded.findIndex((cell, at) => {
    const [found, wanted] = [changeIn(cell), expected.get(at)];
    return at === namesAt || found?.kind !== wanted?.kind || found?.name !== wanted?.name;
  });
  return { cells: padded, differsAt };
}

/** Counts the changes. One in the first cell counts a little less, since a title too may begin with "Cost:". */
function scoreOf(cells: readonly string[]): number {
  return cells.reduce((sum, cell, at) => sum + (isChange(cell) ? (at === 0 ? 1 : 1.5) : 0), 0);
}

/** Joins the pieces of a name such as `ship[2,3]` that was written without quotes. */
function withWholeNames(cells: readonly string[], separator: string): string[] {
  const whole: string[] = [];
  for (const cell of cells) {
    const last = whole.at(-1) ?? '';
    const isCut = isChange(last) && last.split(/[[({]/).length > last.split(/[\])}]/).length;
    if (isCut && cell !== '' && !isChange(cell)) whole[whole.length - 1] += separator + cell;
    else whole.push(cell);
  }
  return whole;
}
