import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readModel, readModelFile } from '../../src/formats/index.js';
import { runJob } from '../../src/job/job.js';

const read = (text) => readModel(Buffer.from(text), { format: 'sx' });
const warningsOf = (text) => readModelFile(Buffer.from(text), 'sx').warnings;
const CLEAN = '2 3\n5 3 -1\n6 0.5 0\n-7 2 -4\n8 0 1.25\na b\n';
const parted = (separator, text = CLEAN) => text.replaceAll(' ', separator);
const commas = (text) => text.replaceAll('.', ',');
const quoted = (text) => text.replace(/\S+/g, '"$&"');
const half = (word) => CLEAN.replace('0.5', word);
const SHEET = `sep=;\r\nPlan 2024;;\r\n${commas(parted(';')).replaceAll('\n', ';;\r\n')};;;\r\n`;

describe('an .sx file as people save it', () => {
  it.each([
    ...['\r', '\r\n', '\r\r\n', '\u0085', '\u2028'].map((end) => `# note\n${CLEAN}`.replaceAll('\n', end)),
    ...['\u00a0', '\u202f', '\u2003', '\u3000', ' \u200b', '\u00a0 ', '\t\t'].map((space) => parted(space)),
    ...['\u2212', '\u2013', '\u2014', '\u2011', '\uff0d'].map((dash) => CLEAN.replaceAll('-', dash)),
    ...[',', ', ', ' , ', ';', '; '].map((separator) => parted(separator)),
    ...[' ', '\t', ';', '; ', ', '].map((separator) => parted(separator, commas(CLEAN))),
    ...[' ', '\t', ',', ';'].flatMap((gap) => [parted(gap, quoted(CLEAN)), parted(gap, quoted(commas(CLEAN)))]),
    ...['+.5', '０．５', '5.0D-01', '5d-1', '1/2', '-1/-2', '1.5/3', ',5', '5,0E\u221201'].map(half),
    CLEAN.replace('1.25', '5/4#a comment'),
    CLEAN.replace('1.25', '1.25// a comment').replace('a b', 'a b // names'),
    CLEAN.replace('6 ', '% first\n! second\n* third\n6 '),
    parted(',').replace('2,3', '2 3'),
    parted(',').replace('a,b', 'a b'),
    parted(',').replaceAll('\n', ',,\n,,,,\n'),
    parted(',').replaceAll('\n', ',""\n'),
    parted(';').replace(/^(?=.)/gm, ';'),
    parted(',').replace('a,b', ',a,b # names'),
    parted(',').replaceAll('\n', ','),
    `"# costs, in euros",,\n${parted(',')}`,
    `sep=|\n${parted('|')}`,
    SHEET,
    ...[
      'Diet',
      'Plan 7',
      '2024 plan',
      '2 products, 3 machines',
      '3 4 plan',
      '2024-05-01',
      'Q3',
      'Q3 2024',
      '2024 Q3',
      'Q1, 2024',
      '2x3',
      '2024/25',
      '问题 1',
      'n m',
    ].flatMap((title) => [`${title}\n\n${CLEAN}`, `"${title}",,\n${parted(',')}`]),
    `====================\n${CLEAN}====================\n`,
    `Example 4.1\n=====\n${CLEAN.replace('a b', '-----\na b')}=====`,
    parted(',', `=====,,\n${CLEAN}=====,,\n`),
    CLEAN.replace('2 3\n', '2\n3\n'),
    commas(CLEAN).replace('2 3', '2, 3'),
    ...['===== part 1 =====', '----- end', '= = = =', '```'].map((rule) => `${rule}\n${CLEAN}${rule}\n`),
    ...['a b\n% end', '% names\na b', '//names\na b', 'a b //names', 'a, b', 'a; b;'].map((names) =>
      CLEAN.replace('a b', names),
    ),
  ])('reads %j as the clean file', (text) => {
    expect(read(text)).toEqual(read(CLEAN));
    expect(warningsOf(text)).toEqual([]);
  });

  it.each([
    ['хлеб 牛奶', ['хлеб', '牛奶']],
    ['"rye bread" "5"" nail"', ['rye bread', '5" nail']],
    ['rye bread\tmilk', ['rye bread', 'milk']],
    ['rye\u00a0bread milk', ['rye\u00a0bread', 'milk']],
    ['x[1,2] y;z', ['x[1,2]', 'y;z']],
    ['a,b', ['a', 'b']],
    ['1d2 2', ['1d2', '2']],
    ['% b', ['%', 'b']],
    ['=====', ['X1', 'X2']],
    ['===== end', ['X1', 'X2']],
    ['___a ___b', ['___a', '___b']],
  ])('takes the names from %j', (line, names) => expect(read(CLEAN.replace('a b', line)).columnNames).toEqual(names));

  it('takes names with spaces and separators from cells', () => {
    expect(read(parted(',').replace('a,b', '"rye\nbread",b')).columnNames).toEqual(['rye bread', 'b']);
    expect(read(parted(',').replace('a,b', 'item 1,"oil, raw"')).columnNames).toEqual(['item 1', 'oil, raw']);
  });

  it.each([
    '# simplex -i;;',
    '"# simplex -i";;',
    '#;simplex;-i',
    'Plan 1 # simplex -i',
    '=== Plan # simplex -i',
    '// simplex -i',
  ])('finds the option in %j', (line) => expect(read(`${line}\n${parted(';')}`).rowLower[0]).toBe(-Infinity));

  it.each([
    ['1 0\n1,250 0,5', 1.25, 0],
    ['1 0\n1.250 2', 1.25, 0],
    ['2 0\n1.250, 2, 3', 1.25, 0],
    ['1 0\n1,250 0.5', 1250, 1],
    ['1,0\n"1,250",0.5', 1250, 1],
    ['1;0\n1.250;0,5', 1250, 1],
    ['1;0\n1.250,5;2', 1250.5, 0],
    ['1;0\n1\u00a0250,5;2', 1250.5, 0],
    ['1;0\n1 250;2', 1250, 0],
    ['1\t0\n1\u00a0250,5\t2', 1250.5, 0],
    ['1\t0\r\n1 250\t-3\u202f000\r\n', 1250, 0],
    ['2\t0\n1 250\t2', 1, 0],
    ['2 0\n1 250 2', 1, 0],
    ['1 0\n1,250,000 2', 1250000, 0],
  ])('reads the first number of %j as %d', (text, value, warnings) => {
    expect(read(text).constant).toBe(value);
    expect(warningsOf(text)).toHaveLength(warnings);
  });

  it.each([
    ...['O.5', 'NaN', 'Infinity', '1/2/3', '50%'].map((word) => [half(word), 'not-a-number', 3, 3, word]),
    ...['1e999', '1D999', '\u22121e999', '1/0', '0/0'].map((word) => [half(word), 'number-out-of-range', 3, 3, word]),
    [`Plan 7\n${parted(';', half('O,5'))}`, 'not-a-number', 4, 3, 'O,5'],
    [parted(',', half('')), 'not-a-number', 3, 3, 'empty cell, expected a number: coefficient 1 of row 1'],
    [parted(',', half('"" 1')), 'not-a-number', 3, 3, 'empty cell'],
    [parted(';').replace('6;', ';6;'), 'not-a-number', 3, 1, 'the right-hand side of row 1'],
    [parted(';').replace('5;3', ';5;3'), 'not-a-number', 2, 1, 'the constant of the objective'],
    [parted('\t', half('')), 'too-few-numbers', 3, 5, 'Row 1, on line 3, is too short'],
    [CLEAN.replace('-7 2', '-7'), 'too-few-numbers', 4, 6, 'Row 2, on line 4, is too short'],
    [parted(',').replace('0.5,0', '0.5,'), 'too-few-numbers', 3, 6, 'Row 1'],
    [commas(CLEAN).replace('0,5 0', '0,5'), 'too-few-numbers', 3, 6, 'Row 1'],
    ['1 1\n0,5\n1 2', 'too-few-numbers', 2, 4, 'The objective'],
    ['1 1\n0,1,2\n4,1,1\n# one, two', 'too-many-numbers', 3, 3, 'it has 6'],
    [parted(', ', half('1,2')), 'too-many-numbers', 3, 9, 'Row 1, on line 3, is too long'],
    [parted(', ', commas(CLEAN)).replace('-4', 'O'), 'not-a-number', 4, 8, 'coefficient 2 of row 2'],
    [half('0.5 9'), 'too-many-numbers', 3, 9, 'Row 1, on line 3, is too long'],
    ...['1/2', '5.0D-01', '\u22121', '"1"'].map((word) => [`1 0 1 2 ${word}`, 'too-many-numbers', 1, 9, 'it has 3']),
    [CLEAN.replace('2 3', '2 4'), 'too-few-numbers', 6, 1, 'as for n = 2 and m = 3'],
    [CLEAN.replace('2 3', '2 2'), 'too-many-numbers', 5, 1, 'as for n = 2 and m = 3'],
    [CLEAN.replace('2 3', '2 З'), 'invalid-header', 1, 3, 'expected m'],
    [parted(',', half('#DIV/0!')), 'not-a-number', 3, 3, '#DIV/0!'],
    ['1,1\n,1\n,2', 'too-few-numbers', 3, 3, 'starts with an empty cell'],
    ['1 0\n1 ,5', 'ambiguous-number', 2, 3, 'fits both'],
    ['1 0\n1,000 2', 'ambiguous-number', 2, 1, 'Write 1000 or 1.0000'],
    ['1,1\n1,5 2\n3', 'ambiguous-number', 2, 5, 'a separator or a decimal comma'],
  ])('refuses %j as %s', (text, code, line, column, words) => {
    const message = expect.stringContaining(words);
    expect(() => read(text)).toThrow(expect.objectContaining({ name: 'InputError', code, line, column, message }));
  });

  it.each([
    [CLEAN.replace('2 3', '3 2').replace('a b', ''), 'n and m seem to be swapped'],
    [CLEAN.replace('0.5 0\n-7', '0.5\n-7 1'), 'Row 1, on line 3, is too short'],
    [parted(',').replace('0.5,0\n-7', '0.5,\n-7,1'), 'Row 1, on line 3, is too short'],
    [parted('\t').replace('0\t1.25', '\t1 250'), '"1 250" may be one number or two'],
    ['1;0\n1.250;2', '"1.250" is ambiguous'],
  ])('refuses %j, although the count of numbers fits', (text, words) => expect(() => read(text)).toThrow(words));

  it.each([
    [
      CLEAN.replace('0.5 0\n-7', '0.5\n0 -7').replace(' 1.25', '\n1.25').replace('-4\n8', '-4 8'),
      'Row 1, on line 3, is too short',
    ],
    ...['2024', 'n = 2, m = 3', '3.1', '(1)'].map((title) => [`${title}\n${CLEAN}`, 'taken for a title']),
    [parted(',').replace('a,b', ',b'), 'X1, X2'],
    [parted(',').replace('a,b', 'a,b,c'), 'ignored'],
    [parted(',').replace('a,b', 'a,"a"'), 'more than one'],
  ])('warns of %j', (text, words) => expect(warningsOf(text)).toEqual([expect.stringContaining(words)]));

  it.each(['2 1\n5 3\n-1\n6 1\n0', '2 1\n5\n3\n-1\n6\n1\n0', '1 2\n1 2 3 4\n5 6'])(
    'does not warn of the wrapping in %j',
    (text) => expect(warningsOf(text)).toEqual([]),
  );

  it('keeps the place of entries after long runs of zeros', () => {
    const { matrix, rowUpper } = read(`70000 1\n${'0 '.repeat(70001)}\n3 ${'0 '.repeat(69999)}7`);
    expect([rowUpper[0], matrix.start[69999], [...matrix.value]]).toEqual([3, 0, [7]]);
  });

  it('rounds long numbers, and those next to a tie, as Number does', () => {
    const long = fc
      .tuple(fc.bigInt({ min: 10n ** 15n, max: 10n ** 36n }), fc.nat(20), fc.integer({ min: -290, max: 270 }))
      .map(([digits, cut, power]) => `${String(digits).slice(0, 16 + cut)}e${power}`);
    // An odd number of 54 bits, halved k times, is halfway between two doubles.
    const tie = fc
      .tuple(fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n - 1n }), fc.nat(30), fc.constantFrom(-1n, 0n, 1n))
      .map(([bits, k, off]) => `${(2n * bits + 1n) * 5n ** BigInt(k) + off}e-${k}`);
    fc.assert(
      fc.property(fc.array(fc.oneof(long, tie), { minLength: 50, maxLength: 50 }), (words) => {
        expect([...read(`0 50 0 ${words.join(' ')}`).rowUpper]).toEqual(words.map(Number));
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it("gives a sheet the clean file's result in a job and in the command", () => {
    const sheet = SHEET.replace('sep=;', 'sep=;\r\n# simplex -i -n;;');
    const clean = `# simplex -i -n\n${CLEAN}`;
    const report = (text) => JSON.parse(runJob({ key: 'a.sx', bytes: Buffer.from(text) }).json);
    expect(report(sheet)).toMatchObject({ status: 'optimal', variables: report(clean).variables });

    const folder = mkdtempSync(join(tmpdir(), 'simplex-dialects-'));
    try {
      const outfile = join(folder, 'simplex.cjs');
      buildSync({ entryPoints: ['src/cli/simplex.ts'], outfile, bundle: true, platform: 'node' });
      const simplex = (input) => spawnSync(process.execPath, [outfile], { input, encoding: 'utf8' });
      expect(simplex(sheet)).toMatchObject({ status: 0, stdout: simplex(clean).stdout });
      expect(simplex(half(''))).toMatchObject({ status: 2, stderr: expect.stringContaining('Row 1') });
    } finally {
      rmSync(folder, { recursive: true });
    }
  }, 60_000);
});
