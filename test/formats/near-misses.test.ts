/** Files that are one slip away from another model: each is read rightly, or refused. */
import { expect, it } from 'vitest';
import { modelText } from '../../src/formats/encoding/model-text.js';
import { readLp } from '../../src/formats/lp/lp.js';
import { readMps } from '../../src/formats/mps/mps.js';
import { writtenModel } from '../../src/formats/write/write.js';

const withRow = (row) => `Maximize\n x\nSubject To\n${row}\nEnd\n`;
const lp = (row) => readLp(Buffer.from(withRow(row)));

it.each([
  ['1D+2 x <= 3', 'exponent'],
  ['x + 1.5d-2 y <= 3', 'exponent'],
  ['2(x) <= 3', 'Parentheses'],
  ['f(New-York) <= 3', 'Parentheses'],
  ['x(-1) <= 3', 'Parentheses'],
  ['#c: x <= 3', 'backslash'],
  ['//c: x <= 3', 'backslash'],
  ['\\* note *\\ c: x <= 3', 'c: x <= 3'],
  ['x + 2d+3y <= 3', 'exponent'],
  ['x/2 <= 3', 'no division'],
  ['3 y/4 <= 3', 'no division'],
  ['x/y + y <= 3', 'no division'],
  ['x/n <= 3', 'no division'],
  ['x/(2) <= 3', 'no division'],
  ['x / 2 <= 3', 'no division'],
  ['x <= 9/2', 'no division'],
  ['x <= 1D+2', 'exponent with E'],
  ['x <= 3 // note', 'backslash'],
  ['x\u00f72 <= 3', 'plain number'],
  ['2\u00b7x <= 3', 'plain number'],
  ['50%x <= 3', 'plain number'],
  ["1'000x <= 3", 'plain number'],
  ['abs(x) <= 3', 'no functions'],
  ['max(x,y) <= 3', 'no functions'],
  ['|x| <= 3', 'no functions'],
  ['x <= 3\nBounds\n x/2 <= 1', 'in neither'],
  ['x <= 3\nBounds\n X <= 1', 'Did you mean "x"'],
  ['x <= 3\nBounds\n cakes <= 1', 'Check its spelling'],
  ['x <= 3\nGenerals\n x1', 'in neither'],
  ['x <= 3\nBounds:\n x >= -1', 'Leave the colon out'],
  ['c: x >= -2\n <= 3', 'Write a range'],
  ['x <= 3\n >= 1', 'Write a range'],
  ['x <= 3 /* note', 'never closed'],
])('refuses %j, and names the place', (row, words) => {
  expect(() => lp(row)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(words), line: expect.any(Number) }),
  );
});

it.each(['max x\nst\n x <= 3', 'max x\nst\n x <= 3\nBounds\n', 'max x\nst\n x <= 3\nGenerals\n x'])(
  'refuses %j, which has no End',
  (text) => {
    expect(() => readLp(Buffer.from(text))).toThrow(expect.objectContaining({ code: 'missing-end' }));
  },
);

it.each([
  '2 d + 3 x <= 3',
  '2d+3x <= 3\n d <= 1',
  'x + kg/h + y_2031/07 <= 3',
  'x + w/2 <= 3\nBounds\n w/2 <= 1',
  'x + x/day <= 3\nBounds\n x/day <= 1',
  'x + max(north) + 2 %y + CaO\u00b7H2O <= 3',
  'bounds: x <= 3',
  'x(1,2) + x_(a) <= 3',
  '\\* note *\\ \n c#1: x! = 3',
])('has no doubt of %j', (row) => {
  expect(lp(row).warnings).toEqual([]);
});

const SHIPPED = ['oslo', 'rome'].flatMap((town) => Array.from({ length: 300 }, (_, k) => `ship_${town}_${k}`));
const large = (bounds, start = 'Maximize\n', rows = 'Subject To') =>
  readLp(Buffer.from(`${start}${SHIPPED.join(' + ')} + stock\n${rows}\nc: stock <= 9\nBounds\n${bounds}\nEnd\n`));
const boundsBut = (left) => SHIPPED.flatMap((name) => (name === left ? [] : `${name} <= 1`)).join('\n');

it.each([
  ['Did you mean "stock"', 'stokc <= 1'],
  ['Did you mean "ship_rome_7"', 'ship_rom_7 <= 1'],
  ['Check its spelling', 'inventory <= 1'],
  ['Did you mean "ship_rome_0"', 'ship_rome <= 1'],
  ['Did you mean "ship_rome_77"', `${boundsBut('ship_rome_77')}\nship_rome_777 <= 1`],
])('refuses a misspelt bound in a large file of an unknown writer (%#): %s', (words, bounds) => {
  expect(() => large(bounds)).toThrow(
    expect.objectContaining({ code: 'unknown-column', message: expect.stringContaining(words) }),
  );
});

it.each([
  ['is built like the others', 'ship_rome_300 <= 1', undefined, undefined],
  ['leaves no variable without a bound', `${boundsBut()}\nstock <= 5\nspare <= 1`, undefined, undefined],
  ['JuMP wrote below a long objective', 'spare <= 1', 'maximize\nobj: ', 'subject to'],
])('lets a large file bound an unused variable that %s', (_, bounds, start, rows) => {
  expect(large(bounds, start, rows).warnings).toEqual([expect.stringContaining('in neither')]);
});

it('refuses a misspelt bound in a file that is typed in the layout of JuMP', () => {
  const text = 'maximize\nobj: pies\nsubject to\nc: pies <= 9\nBounds\npeis <= 4\nend\n';
  expect(() => readLp(Buffer.from(text))).toThrow('Did you mean "pies"');
});

it('lets PuLP bound an unused variable whose name is near another', () => {
  const text = '\\* shop *\\\nMaximize\nOBJ: buy_A\nSubject To\n_C1: buy_A <= 9\nBounds\n buy_B <= 4\nEnd\n';
  expect(readLp(Buffer.from(text)).warnings).toEqual([expect.stringContaining('"buy_B"')]);
});

it.each(['pi', 'pei'])('refuses the short misspelt column %j in MPS', (name) => {
  const text = `ROWS\n N c\nCOLUMNS\n pie c -1\nBOUNDS\n UP B ${name} 4\nENDATA\n`;
  expect(() => readMps(Buffer.from(text))).toThrow('Did you mean "pie"');
});

it.each(['* ENCODING=ISO-8859-1', '* SCIP STATISTICS'])('refuses any undeclared column below %j', (header) => {
  const text = `${header}\nROWS\n N c\nCOLUMNS\n pie c -1\nBOUNDS\n UP B tart 4\nENDATA\n`;
  expect(() => readMps(Buffer.from(text))).toThrow(expect.objectContaining({ code: 'unknown-column', line: 7 }));
});

it.each(['x!=1', 'x\u200b <= 1'])('refuses %j', (row) => {
  expect(() => lp(row)).toThrow(expect.objectContaining({ code: 'invalid-name', line: 4 }));
});

it('takes no colon in a subscript for the end of a label', () => {
  expect(lp('2y[a:b] <= 3').toModel({})).toMatchObject({ columnNames: ['x', 'y[a:b]'], rowNames: ['c1'] });
});

it.each(['latin1', 'utf8'] as const)('reads %s names where the file declares Latin-1', (encoding) => {
  const text = Buffer.from(`\\ENCODING=ISO-8859-1\n${withRow('thé: café + cafè <= 3')}`, encoding);
  expect(readLp(modelText(text)).toModel({})).toMatchObject({
    columnNames: ['x', 'café', 'cafè'],
    rowNames: ['thé'],
  });
});

it.each(['BOUNDS', 'RANGES', 'ENDATA', 'SOS'])('keeps the right-hand side of an MPS row called %s', (row) => {
  const text = `ROWS\nN obj\nL ${row}\nCOLUMNS\nx obj -1 ${row} 1\nRHS\n${row} 4\nENDATA\n`;
  expect(readMps(Buffer.from(text)).toModel({}).rowUpper).toEqual(Float64Array.of(4));
});

it('refuses ranked objectives in MPS by name', () => {
  const text = 'ROWS\n N  first 2 1 0 0\n N  second 1 1 0 0\nCOLUMNS\n x first 1\nENDATA\n';
  expect(() => readMps(Buffer.from(text))).toThrow(expect.objectContaining({ code: 'several-objectives', line: 2 }));
});

it('writes no name that the reader would doubt', () => {
  const { chunks } = writtenModel(
    { ...lp('a + b + c <= 3').toModel({}), columnNames: ['x', 'f(a', 'b)', 'g(1)'] },
    'lp',
  );
  const written = readLp(Buffer.from([...chunks].join('')));
  expect(written.warnings).toEqual([]);
  expect(written.toModel({}).columnNames).toEqual(['x', 'f_a', 'b_', 'g(1)']);
});
