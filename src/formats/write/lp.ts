/** CPLEX LP. */
import type { SparseMatrix } from '../../model/model.js';
import { isRange, type PortableModel, type TargetRules } from './portable.js';

const LINE_WIDTH = 100;

const KEYWORD =
  /^(?:m(?:ax|in)(?:imi[sz]e|imum)?|subject|such|s\.?t\.?|bounds?|free|gen(?:erals?)?|int(?:egers?)?|bin(?:ary|aries)?|semis?|sos[12]?|s[12]|lazy|user|pwl(?:obj)?|gencons?|end)$/i;
/** HiGHS tries a number first, so that "inflow" is infinity times "low". */
const NUMBER_LIKE = /^(?:[\d.]|inf|nan)/i;

/**
 * In names, brackets become parentheses and other illegal characters become `_`. A name that could be read as a number
 * or a keyword gets a leading `_`.
 */
export const LP_RULES: TargetRules = {
  spell(name) {
    const legal = name
      .replaceAll('[', '(')
      .replaceAll(']', ')')
      .replace(/[^\w!#$%&(),.?@'{}|~]/gu, '_');
    // A lone parenthesis is legal, but our reader takes it for the sign of a name cut in two.
    const plain = legal.includes('(') === legal.includes(')') ? legal : legal.replace(/[()]/g, '_');
    return /^(?:$|[(),])/.test(plain) || NUMBER_LIKE.test(plain) || KEYWORD.test(plain) ? `_${plain}` : plain;
  },
  // glpsol refuses "1 <= x + y <= 2".
  holdsRange: () => false,
  holdsFreeRows: false,
};

export function* lpLines(model: PortableModel, comments: readonly string[]): Generator<string> {
  const { cost, columnNames, columnLower, columnUpper, rowNames, rowLower, rowUpper } = model;
  for (const comment of [`Problem: ${model.name}`, ...comments]) yield `\\ ${comment}\n`;
  yield model.sense === 'maximize' ? 'Maximize\n' : 'Minimize\n';
  // Every variable is listed, at cost 0 if need be: readers number them as they first appear.
  const costs = columnNames.map((name, j) => term(cost[j], name));
  const constant = model.constant === 0 ? '' : ` ${model.constant < 0 ? '-' : '+'} ${Math.abs(model.constant)}`;
  yield* wrapped(` ${model.objectiveName}:`, costs, constant);

  yield 'Subject To\n';
  const { start, index, value } = transpose(model.matrix, rowNames.length);
  for (const [i, name] of rowNames.entries()) {
    const terms: string[] = [];
    for (let e = start[i]; e < start[i + 1]; e++) terms.push(term(value[e], columnNames[index[e]]));
    if (terms.length === 0) terms.push(term(0, columnNames[0]));
    const [lower, upper] = [rowLower[i], rowUpper[i]];
    if (isRange(lower, upper)) yield* wrapped(` ${name}: ${lower} <=`, terms, ` <= ${upper}`);
    else yield* wrapped(` ${name}:`, terms, side(lower, upper));
  }

  yield 'Bounds\n';
  for (const [j, name] of columnNames.entries()) {
    const lower = columnLower[j];
    const upper = columnUpper[j];
    if (lower === -Infinity && upper === Infinity) yield ` ${name} free\n`;
    else if (lower !== upper && upper < Infinity)
      yield ` ${lower > -Infinity ? lower : '-inf'} <= ${name} <= ${upper}\n`;
    else if (lower !== 0 || upper === 0) yield ` ${name}${side(lower, upper)}\n`;
  }
  if (model.integer) {
    yield 'Generals\n';
    yield* wrapped(
      '',
      columnNames.filter((_, j) => model.integer?.[j]).map((name) => ` ${name}`),
      '',
    );
  }
  yield 'End\n';
}

function term(coefficient: number, name: string): string {
  const size = Math.abs(coefficient);
  return ` ${coefficient < 0 ? '-' : '+'} ${size === 1 ? '' : `${size} `}${name}`;
}

function side(lower: number, upper: number): string {
  if (lower === upper) return ` = ${lower}`;
  return upper === Infinity ? ` >= ${lower}` : ` <= ${upper}`;
}

function* wrapped(label: string, terms: readonly string[], ending: string): Generator<string> {
  let line = label;
  for (const term of terms) {
    if (line.length + term.length > LINE_WIDTH) {
      yield `${line}\n`;
      line = '  ';
    }
    line += term;
  }
  yield `${line}${ending}\n`;
}

/** The same entries, compressed by rows. */
function transpose(matrix: SparseMatrix, rowCount: number): SparseMatrix {
  const start = new Int32Array(rowCount + 1);
  for (const i of matrix.index) start[i + 1]++;
  for (let i = 0; i < rowCount; i++) start[i + 1] += start[i];
  const nextSlot = start.slice();
  const index = new Int32Array(matrix.index.length);
  const value = new Float64Array(matrix.index.length);
  for (let j = 0; j + 1 < matrix.start.length; j++) {
    for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
      const slot = nextSlot[matrix.index[e]]++;
      index[slot] = j;
      value[slot] = matrix.value[e];
    }
  }
  return { start, index, value };
}
