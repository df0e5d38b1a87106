/** Free MPS. Fields stand in the fixed layout's columns as long as they fit, so short names suit both kinds of reader. */
import { asBound } from '../model-builder.js';
import type { PortableModel, TargetRules } from './portable.js';

/** Readers of free MPS know sections and sets by these words, wherever on a line they stand. */
const RESERVED =
  /^(?:name|objsen(?:se?|ce)|objname|enddata|quads|m(?:ax|in)(?:imi[sz]e)?|rows|columns|rhs|ranges|bounds|endata|rng|bnd|sos|sets|[qc]section|qc?matrix|quadobj|indicators|gencons|pwl(?:obj|nam|con)|(?:delayed|model|user|lazy)(?:rows|cuts|cons)|'?marker'?)$/i;

/**
 * In names, spaces and characters outside printable ASCII become `_`. A name that could be read as a comment or a
 * keyword gets a leading `_`.
 */
export const MPS_RULES: TargetRules = {
  spell(name) {
    const plain = name.replace(/[^!-~]/gu, '_');
    // "$" and "*" open comments.
    return /^(?:$|[$*])/.test(plain) || RESERVED.test(plain) ? `_${plain}` : plain;
  },
  // A reader computes the second side from the first and the width. One row will do only if that is exact.
  holdsRange: (lower, upper) =>
    asBound(upper - lower) < Infinity && (risesExactly(lower, upper) || risesExactly(-upper, -lower)),
  holdsFreeRows: true,
};

function risesExactly(lower: number, upper: number): boolean {
  return lower + (upper - lower) === upper;
}

function rowType(lower: number, upper: number): 'N' | 'E' | 'L' | 'G' {
  if (lower === upper) return 'E';
  if (lower === -Infinity) return upper === Infinity ? 'N' : 'L';
  return upper === Infinity || risesExactly(lower, upper) ? 'G' : 'L';
}

function record(type: string, first: string, second: string, value?: number): string {
  const start = ` ${type.padEnd(2)} ${first.padEnd(8)}  `;
  return value === undefined ? `${start}${second}\n` : `${start}${second.padEnd(8)}  ${value}\n`;
}

function marker(kind: 'INTORG' | 'INTEND'): string {
  return `    MARKER    'MARKER'                 '${kind}'\n`;
}

export function* mpsLines(model: PortableModel, comments: readonly string[]): Generator<string> {
  const { cost, matrix, rowLower, rowUpper, rowNames, columnNames, objectiveName, integer } = model;
  const types = rowNames.map((_, i) => rowType(rowLower[i], rowUpper[i]));
  for (const comment of comments) yield `* ${comment}\n`;
  yield `NAME          ${model.name}\n`;
  if (model.sense === 'maximize') yield 'OBJSENSE\n    MAX\n';
  yield `ROWS\n N  ${objectiveName}\n`;
  for (const [i, name] of rowNames.entries()) yield ` ${types[i]}  ${name}\n`;

  yield 'COLUMNS\n';
  for (const [j, name] of columnNames.entries()) {
    if (integer?.[j] && !integer[j - 1]) yield marker('INTORG');
    // MPS declares a column only through its entries, so an empty column gets an explicit cost, even of 0.
    if (cost[j] !== 0 || matrix.start[j] === matrix.start[j + 1]) yield record('', name, objectiveName, cost[j]);
    for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
      yield record('', name, rowNames[matrix.index[e]], matrix.value[e]);
    }
    if (integer?.[j] && !integer[j + 1]) yield marker('INTEND');
  }

  yield 'RHS\n';
  if (model.constant !== 0) yield record('', 'RHS', objectiveName, -model.constant);
  for (const [i, name] of rowNames.entries()) {
    const side = types[i] === 'L' ? rowUpper[i] : rowLower[i];
    if (types[i] !== 'N' && side !== 0) yield record('', 'RHS', name, side);
  }
  yield* section('RANGES', rangeLines(model));
  yield* section('BOUNDS', boundLines(model));
  yield 'ENDATA\n';
}

function* section(title: string, lines: Generator<string>): Generator<string> {
  const first = lines.next();
  if (first.done) return;
  yield `${title}\n${first.value}`;
  yield* lines;
}

function* rangeLines({ rowNames, rowLower, rowUpper }: PortableModel): Generator<string> {
  for (const [i, name] of rowNames.entries()) {
    const width = rowUpper[i] - rowLower[i];
    if (width > 0 && width < Infinity) yield record('', 'RNG', name, width);
  }
}

function* boundLines({ columnNames, columnLower, columnUpper, integer }: PortableModel): Generator<string> {
  for (const [j, name] of columnNames.entries()) {
    const lower = columnLower[j];
    const upper = columnUpper[j];
    if (lower === upper) yield record('FX', 'BND', name, lower);
    else if (lower === -Infinity && upper === Infinity) yield record('FR', 'BND', name);
    else {
      // The lower bound goes first: readers disagree on a negative UP that comes without one.
      if (lower === -Infinity) yield record('MI', 'BND', name);
      else if (lower !== 0 || upper < 0) yield record('LO', 'BND', name, lower);
      if (upper < Infinity) yield record('UP', 'BND', name, upper);
      // Many readers take an integer column with no upper bound for a binary one.
      else if (integer?.[j]) yield record('PL', 'BND', name);
    }
  }
}
