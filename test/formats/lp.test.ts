import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Dice } from '../../bench/random.js';
import { readLp } from '../../src/formats/lp/lp.js';
import { InputError } from '../../src/model/input-error.js';
import { validModel } from '../../src/model/valid-model.js';
import { solve } from '../../src/simplex/solve.js';

const INF = Infinity;
const SAMPLE = readFileSync('samples/workshop.lp', 'utf8');
const file = (text) => readLp(Buffer.from(text));
const read = (text, reading = {}) => file(text).toModel(reading);
const withRows = (rows) => `Minimize\n x + y\nSubject To\n${rows}\nEnd\n`;
const withSections = (sections) => withRows(` x + y >= 1\n${sections}`);

/** Each row as [lower, coefficients, upper]. */
function rowsOf({ matrix, cost, rowLower, rowUpper }) {
  const rows = Array.from(rowLower, (lower, i) => [lower, Array.from(cost, () => 0), rowUpper[i]]);
  for (const j of cost.keys()) {
    for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) rows[matrix.index[e]][1][j] = matrix.value[e];
  }
  return rows;
}

it('solves the sample', () => {
  expect(solve(read(SAMPLE))).toMatchObject({ status: 'optimal', objective: expect.closeTo(39940 / 11, 9) });
});

describe('the objective', () => {
  it.each([
    ['MAXIMISE\n p: 2x - y\nsuch that\nend', 'maximize', [2, -1], 0],
    ['maximum 3 + 2 x - 1 + x\nst\nend', 'maximize', [3], 2],
    ['min\n obj: x + 5\nSubject  To\nend', 'minimize', [1], 5],
    ['min -x st x <= 1 end', 'minimize', [-1], 0],
    ['Max: 2 x\r\nSubject to:\r\n x <= 1\r\nEnd', 'maximize', [2], 0],
    ['min\n obj:\ns.t.\n x >= 1\nend', 'minimize', [0], 0],
    ['min\nst\n x >= 1\nend', 'minimize', [0], 0],
    ['min\n cost: 2e1x + 3eggs + 4 e1 + .5E-1 y + 2 * z\nend', 'minimize', [20, 3, 4, 0.05, 2], 0],
  ])('%j', (text, sense, cost, constant) => {
    expect(read(text)).toMatchObject({ sense, cost: Float64Array.from(cost), constant });
  });
});

describe('rows', () => {
  it.each([
    ['x + -1 y - -2 x <= 4', [-INF, [3, -1], 4]],
    ['x + 3 + y - 1 >= 4', [2, [1, 1], INF]],
    ['x - x + y = - 4', [-4, [0, 1], -4]],
    ['r:x+y=<4', [-INF, [1, 1], 4]],
    ['x => 4', [4, [1, 0], INF]],
    ['x < 4', [-INF, [1, 0], 4]],
    ['x == 4', [4, [1, 0], 4]],
    ['r: -2 <= x - y <= 4', [-2, [1, -1], 4]],
    ['r: 4 >= x + 1 >= -2', [-3, [1, 0], 3]],
    ['-inf <= x <= 4', [-INF, [1, 0], 4]],
    ['2 <= 3 x + y', [2, [3, 1], INF]],
    ['r:\n+2\nx \\ comment\n-1 y\n>=\n3', [3, [2, -1], INF]],
    ['x >= -1e30', [-INF, [1, 0], INF]],
    ['r: >= 3', [3, [0, 0], INF]],
    ['r: 0 >= 3', [3, [0, 0], INF]],
    ['r: 1 <= 0 <= 3', [1, [0, 0], 3]],
  ])('%j', (text, row) => expect(rowsOf(read(withRows(text)))).toEqual([row]));

  it('tells one unlabelled row from the next', () => {
    expect(rowsOf(read(withRows('0 >= -5\nx <= 3\n-y <= 4\n2 x >= 1')))).toEqual([
      [-5, [0, 0], INF],
      [-INF, [1, 0], 3],
      [-INF, [0, -1], 4],
      [1, [2, 0], INF],
    ]);
  });

  it('takes any label, and names the other rows apart from them', () => {
    const { rowNames } = read(withRows('x >= 0\nc1: x >= 0\n12: x >= 0\na-b[1] : x >= 0\nx >= 0'));
    expect(rowNames).toEqual(['c1_', 'c1', '12', 'a-b[1]', 'c5']);
  });

  it('takes subscripts, and section words where only a name can stand', () => {
    const model = read(
      'min\n f[a-b,-1] + g(1,_2) + größe + 2 end\nst\n bin + st <= 1\n max + gen >= 1\nbounds\n gen free\nend',
    );
    expect(model.columnNames).toEqual(['f[a-b,-1]', 'g(1,_2)', 'größe', 'end', 'bin', 'st', 'max', 'gen']);
  });

  it('keeps a variable called st that opens a row', () => {
    expect(rowsOf(read(withRows('x >= 0\nst - x <= 1')))[1]).toEqual([-INF, [-1, 0, 1], 1]);
  });

  it('counts lazy constraints as rows', () => {
    expect(rowsOf(read(withSections('Lazy Constraints\n l: x <= 2')))[1]).toEqual([-INF, [1, 0], 2]);
  });
});

it.each([
  ['', 0, INF],
  ['x FREE', -INF, INF],
  ['x <= 4', 0, 4],
  ['4 >= x', 0, 4],
  ['-2 <= x', -2, INF],
  ['x = -2', -2, -2],
  ['-Infinity <= x <= +INF', -INF, INF],
  ['inf >= x >= -1e20', -INF, INF],
  ['x <= 4\nx <= 9\nx >= 1', 1, 9],
  ['x <= 4\nx free', -INF, INF],
  ['x free\nx <= -4', -INF, -4],
  ['3 <= x <= 2', 3, 2],
])('the bounds %j', (text, lower, upper) => {
  const { columnLower, columnUpper } = read(withSections(`Bounds\n${text}`));
  expect([columnLower[0], columnUpper[0]]).toEqual([lower, upper]);
});

it('relaxes integers on request, and keeps a binary within [0, 1]', () => {
  const text = 'max\n x + y + bin + z\nst\nbounds\n y = 0\ngeneral\n bin\n z\nbinary\n x y\nend';
  expect(file(text).integerColumns).toBe(4);
  expect([...read(text, { relax: true }).columnUpper]).toEqual([1, 0, INF, INF]);
});

it('passes over empty sections, and reads option comments', () => {
  const text = `\\ simplex -p9\n${withSections('bin\ngen\nsemi-continuous\nsos')}`;
  expect(file(text)).toMatchObject({ options: { precision: 9 }, integerColumns: 0, warnings: [] });
});

it.each([
  [withSections('Bounds\n x <= -1'), '"x" has a negative upper bound'],
  [withRows('r: x >= 1\nr: y >= 1'), '"r" is on more than one row'],
])('warns of %j', (text, warning) => expect(file(text).warnings).toEqual([expect.stringContaining(warning)]));

it.each([
  ['', 'invalid-header', 1, 1],
  ['Dear all,\nplease solve this.', 'invalid-header', 1, 1],
  ['Max power', 'invalid-syntax', 1, 10],
  ['max: 3x + 2y;\nc1: x + y <= 4;', 'lp-solve-format', 1, 1],
  ['/* plan */\nmin: ;', 'lp-solve-format', 2, 1],
  [withRows('x + y <= 4;'), 'lp-solve-format', 4, 11],
  ['min\n x + [ x ^ 2 ] / 2\nst\nend', 'quadratic-terms', 2, 6],
  [withRows('q: [ x * y ] <= 1'), 'quadratic-terms', 4, 4],
  [withRows('x * y <= 1'), 'quadratic-terms', 4, 3],
  [withRows('x^2 <= 1'), 'quadratic-terms', 4, 2],
  [withRows('i: y = 1 -> x <= 1'), 'indicator-constraints', 4, 10],
  [withRows('s: S1:: x:1 y:2'), 'sos-constraints', 4, 4],
  [withSections('SOS\n s: S2:: x:1 y:2'), 'sos-constraints', 5, 1],
  [withSections('Semi-Continuous\n x'), 'semi-continuous-variables', 5, 1],
  [withSections('General Constraints\n g: x = ABS ( y )'), 'unsupported-section', 5, 1],
  [withSections('Maximize\n x'), 'several-objectives', 5, 1],
  ['Minimize multi-objectives\n a: Priority=1\n x\nEnd', 'several-objectives', 1, 10],
  [withRows('x <= 3 y\n + x <= 4'), 'invalid-syntax', 4, 8],
  [withRows('x <= 3 - y\n + x <= 4'), 'invalid-syntax', 4, 8],
  [withRows('x <= y'), 'invalid-syntax', 4, 6],
  [withRows('x y <= 1'), 'invalid-syntax', 4, 3],
  [withRows('x + y'), 'invalid-syntax', 5, 1],
  [withRows('1 <= x >= 0'), 'invalid-syntax', 4, 8],
  [withRows('x <= 1,5'), 'invalid-syntax', 4, 7],
  ['min x +\nst\nend', 'invalid-syntax', 2, 1],
  [`${withRows('')}x >= 1`, 'invalid-syntax', 6, 1],
  [withSections('Bounds\n 2 x <= 1'), 'invalid-syntax', 6, 4],
  [withRows('2(x + y) <= 1'), 'invalid-name', 4, 2],
  [withRows('x\u2212y <= 1'), 'invalid-name', 4, 1],
  [withRows('x + nan <= 1'), 'invalid-name', 4, 5],
  [withRows('1e999 x <= 1'), 'number-out-of-range', 4, 1],
  [withRows('x + 1e-999 y <= 1'), 'number-out-of-range', 4, 5],
  [withRows('x >= 1e30'), 'infinite-bound', 4, 1],
])('refuses %j as %s', (text, code, line, column) => {
  expect(() => read(text)).toThrow(expect.objectContaining({ code, line, column }));
});

it('makes of a damaged file a sound model or a placed error', () => {
  const pieces = [...'+-<>=:[]\\*.e0 \n;', 'inf', ' free', '\nend', '\nst', '1e308', '\nbin\n', ''];
  for (let seed = 1; seed <= 2000; seed++) {
    const dice = new Dice(seed);
    const at = dice.integer(90, SAMPLE.length);
    try {
      validModel(read(SAMPLE.slice(0, at) + dice.pick(pieces) + SAMPLE.slice(at + dice.pick([0, 1, 5, 999]))));
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(InputError);
      expect(error.line, `seed ${seed}`).toBeGreaterThan(0);
    }
  }
});
