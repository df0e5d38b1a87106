/** Files that are one slip away from another model: each is read rightly, or with a warning, or refused. */
import { expect, it } from 'vitest';
import { textBytes } from '../../src/formats/encoding/decode.js';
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
])('warns of %j', (row, words) => expect(lp(row).warnings).toEqual([expect.stringContaining(words)]));

it.each(['2 d + 3 x <= 3', 'x(1,2) + x_(a) <= 3', '\\* note *\\ \n c#1: x! = 3'])('has no doubt of %j', (row) => {
  expect(lp(row).warnings).toEqual([]);
});

it.each(['x!=1', 'x\u200b <= 1'])('refuses %j', (row) => {
  expect(() => lp(row)).toThrow(expect.objectContaining({ code: 'invalid-name', line: 4 }));
});

it('takes no colon in a subscript for the end of a label', () => {
  expect(lp('2y[a:b] <= 3').toModel({})).toMatchObject({ columnNames: ['x', 'y[a:b]'], rowNames: ['c1'] });
});

it.each(['latin1', 'utf8'] as const)('reads %s names where the file declares Latin-1', (encoding) => {
  const text = Buffer.from(`\\ENCODING=ISO-8859-1\n${withRow('thé: café + cafè <= 3')}`, encoding);
  expect(readLp(textBytes(text).text).toModel({})).toMatchObject({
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
  const { chunks } = writtenModel(lp('f(a-b) + g(1) <= 3').toModel({}), 'lp');
  const written = readLp(Buffer.from([...chunks].join('')));
  expect(written.warnings).toEqual([]);
  expect(written.toModel({}).columnNames).toEqual(['x', 'f_a', 'b_', 'g(1)']);
});
