/** Writes the scenarios that `sweep` takes as the lines of a long table, which the pipeline can solve. */
import { wrongArgument } from '../model/wrong-argument.js';
import { below, entriesOf, fieldsOf, numberFor, type Path } from './arguments.js';
import { FIELDS, KINDS, objectiveOf } from './sweep.js';

type Cell = [change: string, value: string];

const BOUNDS: Partial<Record<string, 'columnLower' | 'columnUpper'>> = { lower: 'columnLower', upper: 'columnUpper' };

/** A scenario that changes nothing has one pair of empty cells, since a line must name it. */
export function tableCellsOf(path: Path, scenario: unknown): Cell[] {
  const fields = fieldsOf(path, scenario, FIELDS);
  const inTimes = below(path, 'times');
  const cells = [
    ...cellsOfKinds(path, fields, ''),
    ...('times' in fields ? cellsOfKinds(inTimes, fieldsOf(inTimes, fields.times, KINDS), 'times:') : []),
    ...('objective' in fields ? [objectiveCell(below(path, 'objective'), fields.objective)] : []),
  ];
  return cells.length > 0 ? cells : [['', '']];
}

function cellsOfKinds(path: Path, fields: Partial<Record<string, unknown>>, prefix: string): Cell[] {
  return KINDS.filter((kind) => kind in fields).flatMap((kind) => {
    // Only a bound may be infinite. Any other number, and any factor, is checked as a cost is.
    const target = (prefix === '' && BOUNDS[kind]) || 'cost';
    const cellsOf = (group: Path, given: unknown, start: string): Cell[] =>
      entriesOf(group, given).map(([name, value]) => [
        start + name,
        String(numberFor(below(group, name), value, target)),
      ]);
    const group = below(path, kind);
    return kind === 'coef'
      ? entriesOf(group, fields.coef).flatMap(([row, terms]) =>
          cellsOf(below(group, row), terms, `${prefix}coef:${row}:`),
        )
      : cellsOf(group, fields[kind], `${prefix}${kind}:`);
  });
}

function objectiveCell(path: Path, objective: unknown): Cell {
  const { sense, terms } = objectiveOf(path, objective);
  const [only, other] = entriesOf(below(path, 'terms'), terms);
  if (only?.[1] !== 1 || other)
    throw wrongArgument(`${path()}.terms`, 'one variable times 1, as in { x: 1 }, for a table', terms);
  return ['objective', `${sense.slice(0, 3)} ${only[0]}`];
}
