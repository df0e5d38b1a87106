/**
 * The .sx format of S. Yu. Orevkov and Yu. P. Orevkov: n, m, the (m + 1) x (n + 1) table A row by row, then names.
 * It asks to minimise A[0,0] - Sum(A[0,j] x_j) subject to Sum(A[i,j] x_j) = A[i,0] (or <=) and x >= 0.
 *
 * The table is scanned twice. The first pass checks it and counts each column's nonzeros; the second writes them
 * straight to their places in the compressed columns, so that nothing of the table's size is held beside the model.
 */
import type { InputError } from '../model/input-error.js';
import type { SparseMatrix } from '../model/model.js';
import type { FileOptions } from './flags.js';
import { LIMITS, pastLimit } from './limits.js';
import type { ModelFile } from './model-file.js';
import { optionsOfComment } from './option-comment.js';
import { assignNames, type Names } from './sx-names.js';
import { SxScanner } from './sx-scanner.js';

const DEFAULT_PRECISION = 11;
const NUMBER_ADVICE = 'Write numbers as 3, -0.5 or 1.2e-3, with spaces between them, and start comments with #.';

interface Size {
  readonly n: number;
  readonly m: number;
}

interface Table {
  readonly constant: number;
  readonly cost: Float64Array;
  readonly rightHandSides: Float64Array;
  readonly matrix: SparseMatrix;
}

export function readSx(text: Buffer): ModelFile {
  const options: FileOptions = {};
  const scanner = new SxScanner(text, 0, (start, end) => Object.assign(options, optionsOfComment(text, start, end)));
  const n = readCount(scanner, 'n, the number of variables', 'columns');
  const m = readCount(scanner, 'm, the number of rows', 'rows');
  const tableStart = scanner.end;
  const counts = countNonzeros(scanner, { n, m }, text.length);
  const { columnNames, rowNames, warnings } = readNames(scanner, { n, m });
  const { constant, cost, rightHandSides, matrix } = readTable(new SxScanner(text, tableStart), { n, m }, counts);
  return {
    options,
    warnings,
    declaresRows: false,
    integerColumns: 0,
    toModel: ({ inequalities, precision = DEFAULT_PRECISION }) => ({
      name: '',
      sense: 'minimize',
      constant,
      cost,
      matrix,
      columnLower: new Float64Array(n),
      columnUpper: new Float64Array(n).fill(Infinity),
      rowLower: inequalities ? new Float64Array(m).fill(-Infinity) : rightHandSides.slice(),
      rowUpper: rightHandSides,
      columnNames,
      rowNames,
      precision,
    }),
  };
}

function readCount(scanner: SxScanner, meaning: string, limit: 'rows' | 'columns'): number {
  const kind = scanner.next();
  const count = kind === 'number' ? scanner.value() : -1;
  if (count > LIMITS[limit]) throw pastLimit(limit, `Found ${count} as ${meaning}`, scanner.place());
  if (Number.isSafeInteger(count) && count >= 0) return count;
  const advice = 'An .sx file is plain text that starts with the whole numbers n and m, with a space between them.';
  throw scanner.unexpected('invalid-header', meaning, advice);
}

function countNonzeros(scanner: SxScanner, size: Size, fileBytes: number): Int32Array {
  const { n, m } = size;
  // The header is not to be trusted yet, but a file runs out before it shows more columns than it has bytes.
  const counts = new Int32Array(Math.min(n, fileBytes));
  let nonzeros = 0;
  for (let i = 0; i <= m; i++) {
    for (let j = 0; j <= n; j++) {
      const kind = scanner.next();
      if (kind !== 'number') throw missingNumber(scanner, kind === 'end', size, i, j);
      if (i === 0 || j === 0 || scanner.isZero()) continue;
      counts[j - 1]++;
      if (++nonzeros > LIMITS.nonzeros) throw pastLimit('nonzeros', `This is nonzero ${nonzeros}`, scanner.place());
    }
  }
  return counts;
}

function tableSize({ n, m }: Size): string {
  return `With n = ${n} and m = ${m} the table must hold (n+1)(m+1) = ${(n + 1) * (m + 1)} numbers`;
}

function missingNumber(scanner: SxScanner, atEnd: boolean, size: Size, i: number, j: number): InputError {
  const row = i === 0 ? 'the objective' : `row ${i}`;
  const cell = j > 0 ? `coefficient ${j}` : i === 0 ? 'the constant' : 'the right-hand side';
  const expected = `a number: ${cell} of ${row}`;
  const tally = `${tableSize(size)}, and it has ${i * (size.n + 1) + j} up to here.`;
  return atEnd
    ? scanner.unexpected('too-few-numbers', expected, tally)
    : scanner.unexpected('not-a-number', expected, `${tally} ${NUMBER_ADVICE}`);
}

function readNames(scanner: SxScanner, size: Size): Names {
  let kind = scanner.next();
  // Were a spare number taken for a name, a table with one entry too many would be solved with its rows shifted.
  if (kind === 'number' || (kind === 'word' && /^[-+\u2212]?[.,]?\d[\d.,/]*[;,]?$/.test(scanner.word()))) {
    const advice = `${tableSize(size)}, and it has more.`;
    throw scanner.unexpected('too-many-numbers', "the first variable's name or the end of the file", advice);
  }
  const names: string[] = [];
  let count = 0;
  for (; kind !== 'end'; kind = scanner.next()) {
    if (count++ >= size.n) continue;
    const name = scanner.word();
    if (name.length > LIMITS.nameLength) {
      throw pastLimit('nameLength', `This name has ${name.length} characters`, scanner.place());
    }
    names.push(name);
  }
  return assignNames(names, count, size.n, size.m);
}

/** The second pass: every token is known to be a number. */
function readTable(scanner: SxScanner, { n, m }: Size, counts: Int32Array): Table {
  const nextNumber = (): number => {
    scanner.next();
    return scanner.value();
  };
  const start = new Int32Array(n + 1);
  for (let j = 0; j < n; j++) start[j + 1] = start[j] + counts[j];
  const index = new Int32Array(start[n]);
  const value = new Float64Array(start[n]);
  const nextSlot = start.slice(0, n);

  const constant = nextNumber();
  const cost = new Float64Array(n);
  // A subtraction, because negating 0 would give -0.
  for (let j = 0; j < n; j++) cost[j] = 0 - nextNumber();
  const rightHandSides = new Float64Array(m);
  for (let i = 0; i < m; i++) {
    rightHandSides[i] = nextNumber();
    for (let j = 0; j < n; j++) {
      const entry = nextNumber();
      if (entry === 0) continue;
      const slot = nextSlot[j]++;
      index[slot] = i;
      value[slot] = entry;
    }
  }
  return { constant, cost, rightHandSides, matrix: { start, index, value } };
}
