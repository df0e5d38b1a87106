/**
 * The tables of an optimal report: the nonzero variables, the rows, and the variables at zero, with prices and ranges.
 * At a degenerate optimum a range depends on the basis that was found, so a number at an end of its range is marked.
 */
import type { Model } from '../model/model.js';
import { alignPoints, namedTable } from './columns.js';
import { counted, manualNumber, paragraphs, shortNumber, tableNumber, zeroIfTiny } from './layout.js';
import type { Report } from './schema.js';
import { shownDual, shownReducedCost, shownValue } from './significant.js';

type ReportRow = Report['constraints'][number];
type Variable = Report['variables'][number] & { readonly isInteger: boolean };
type Range = Variable['costRange'];

export const MOST_VALUES = 200;
const MOST_ROWS = 50;
const MOST_ZEROS = 20;

const ROW_LEGEND = [
  'A row that binds is at its limit. Its shadow price is the change of the objective for each unit added',
  'to that limit, and holds while the limit stays between "from" and "to".',
];
const ONE_SIDED = [
  '* The limit is at an end of its range (the optimum is degenerate), so the price is one-sided at best:',
  '  a move past that end, however small, may have another price, or leave no solution.',
];
const VARIABLE_LEGEND = ['A reduced cost is the change of the objective for each unit that the variable is forced up.'];
const COST_LEGEND = [
  'The solution stays optimal while one coefficient of the objective moves between "from" and "to".',
];
const ROW_0_LEGEND = [
  'The solution stays optimal while one number of row 0 moves between "from" and "to".',
  'These are signed as in the file, where row 0 holds the costs negated; the JSON report has the costs.',
];
const INTEGERS_FIXED = [
  'The shadow prices, reduced costs and ranges below are those with the integer variables fixed at this plan.',
  'After any change, other whole numbers may be better.',
];
const TIE = ['* The number is at an end of its range: another solution may be just as good.'];

export function optimumLines({ constraints, variables: computed, input }: Report, model: Model): string[] {
  // The fields are listed, because in V8 a spread that gains a field is several times slower to make and to read.
  const variables = computed.map((variable, j) => ({
    name: variable.name,
    value: shownValue(model, j, variable.value),
    reducedCost: shownReducedCost(model, j, variable),
    cost: variable.cost,
    costRange: variable.costRange,
    isInteger: Boolean(model.integer?.[j]),
  }));
  const isSx = input.format === 'sx';
  const hasRanges = variables[0]?.cost !== undefined;
  const isZero = ({ value }: Variable) => value === 0;
  const used = variables.filter((variable) => !isZero(variable));
  const shown = used.slice(0, MOST_VALUES);
  const tableOf = (part: readonly Variable[], withValues: boolean): string[] =>
    variableTable(part, { withValues, hasRanges, inRow0: isSx });
  // The manual's block has already given the values of an .sx file, unless it printed one that matters as zero.
  const areGiven = isSx && shown.every(({ value }) => Number(manualNumber(value, model.precision)) !== 0);
  const usedLines = paragraphs(
    [`Nonzero variables (${used.length} of ${variables.length})${used.length > 0 ? ':' : '.'}`],
    tableOf(shown, !areGiven),
    selection(shown.length, used.length, `the first ${shown.length}`),
  );
  if (!hasRanges) return areGiven || variables.length === 0 ? [] : usedLines;

  const zeros = variables.filter(isZero);
  const shownZeros = zeros.length <= MOST_ZEROS ? zeros : nearestToPaying(zeros);
  return paragraphs(
    model.integer ? INTEGERS_FIXED : [],
    usedLines,
    zeros.length > 0 ? [`Variables at zero (${zeros.length}):`] : [],
    tableOf(shownZeros, false),
    selection(shownZeros.length, zeros.length, `the ${shownZeros.length} with the smallest nonzero reduced costs`),
    [
      ...([...shown, ...shownZeros].some(({ reducedCost }) => reducedCost !== 0) ? VARIABLE_LEGEND : []),
      ...(isSx ? ROW_0_LEGEND : COST_LEGEND),
      ...([...shown, ...shownZeros].some(isTied) ? TIE : []),
    ],
    rowLines(constraints, model),
  );
}

function nearestToPaying(zeros: readonly Variable[]): Variable[] {
  return zeros
    .filter(({ reducedCost }) => reducedCost !== 0)
    .sort((a, b) => Math.abs(a.reducedCost) - Math.abs(b.reducedCost))
    .slice(0, MOST_ZEROS);
}

function rowLines(constraints: readonly ReportRow[], { rowLower, rowUpper, precision, integer }: Model): string[] {
  const rows = constraints.map((row, i) => {
    const relation = rowLower[i] === rowUpper[i] ? '=' : row.rightHandSide === rowLower[i] ? '>=' : '<=';
    return { ...row, relation };
  });
  if (rows.length === 0) return [];
  const binding = rows.filter((row) => row.binding);
  const shown =
    rows.length <= MOST_ROWS ? rows : binding.sort((a, b) => Math.abs(b.dual) - Math.abs(a.dual)).slice(0, MOST_ROWS);
  const isOneSided = (row: ReportRow) => row.binding === true && isAtEnd(row.rightHandSide, row.rightHandSideRange);
  const cells = shown.map((row) => [
    row.name,
    row.binding ? 'yes' : 'no',
    tableNumber(row.activity === row.rightHandSide ? row.activity : zeroIfTiny(row.activity, precision)),
    row.rightHandSide === undefined ? 'none' : `${row.relation} ${tableNumber(row.rightHandSide)}`,
    row.slack === undefined ? '' : tableNumber(zeroIfTiny(row.slack, precision)),
    tableNumber(shownDual(row, precision)),
    ...(row.rightHandSide === undefined ? ['', ''] : ends(row.rightHandSide, row.rightHandSideRange, 1)),
    isOneSided(row) ? '*' : '',
  ]);
  return paragraphs(
    [`Rows (${binding.length} of ${rows.length} binding)${integer ? ', with the integer variables fixed' : ''}:`],
    headed(['row', 'binds', 'total', 'limit', 'slack', 'shadow price', 'from', 'to', ''], cells),
    selection(shown.length, rows.length, `${counted(shown.length, 'binding row')}, the largest prices first`),
    shown.length > 0 ? [...ROW_LEGEND, ...(shown.some(isOneSided) ? ONE_SIDED : [])] : [],
  );
}

function variableTable(
  variables: readonly Variable[],
  { withValues, hasRanges, inRow0 }: Record<'withValues' | 'hasRanges' | 'inRow0', boolean>,
): string[] {
  const sign = inRow0 ? -1 : 1;
  const values = alignPoints(variables.map(({ value }) => shortNumber(value)));
  const reducedCosts = variables.map(({ reducedCost }) => tableNumber(reducedCost));
  // A variable between its bounds has no reduced cost, so this column would often hold only zeros.
  const withReducedCosts = hasRanges && reducedCosts.some((text) => text !== '0');
  const line = (name: string, value: string, reducedCost: string, range: string[]): string[] => [
    name,
    ...(withValues ? [value] : []),
    ...(withReducedCosts ? [reducedCost] : []),
    ...(hasRanges ? range : []),
  ];
  return headed(
    line('variable', 'value', 'reduced cost', [inRow0 ? 'in row 0' : 'coefficient', 'from', 'to', '']),
    variables.map((variable, at) => {
      const { name, cost = 0, costRange, isInteger } = variable;
      const costEnds = isInteger ? ['', ''] : ends(cost, costRange, sign);
      const range = [tableNumber(sign * cost), ...costEnds, isTied(variable) ? '*' : ''];
      return line(name, values[at], reducedCosts[at], range);
    }),
  );
}

function headed(head: string[], cells: string[][]): string[] {
  return cells.length === 0 ? [] : namedTable([head, ...cells]);
}

/** Says what a table shows, if that is not everything. */
function selection(shown: number, all: number, which: string): string[] {
  if (shown === all) return [];
  return [`${shown > 0 ? `Shown: ${which}. ` : ''}The JSON report has all ${all}.`];
}

function isTied({ cost, costRange }: Variable): boolean {
  return isAtEnd(cost, costRange);
}

/** Whether an end of a range equals the model's own cost or right-hand side, up to rounding error. */
function touches(given: number, end: number | null): boolean {
  return end !== null && Math.abs(end - given) <= (given === 0 ? 1e-11 : 1e-11 * Math.abs(given));
}

function isAtEnd(given: number | undefined, range: Range): boolean {
  if (given === undefined || range === undefined) return false;
  return touches(given, range.lower) || touches(given, range.upper);
}

/** Formats the ends of a range. A `sign` of -1 negates and swaps them, for costs as an .sx file writes them. */
function ends(given: number, range: Range, sign: number): string[] {
  if (range === undefined) return ['?', '?'];
  const ordered = sign > 0 ? [range.lower, range.upper] : [range.upper, range.lower];
  return ordered.map((end, at) =>
    end === null ? ['-inf', 'inf'][at] : tableNumber(sign * (touches(given, end) ? given : end)),
  );
}
