/** Files whose writer means more than they say, and the options that say the rest. */
import { describe, expect, it } from 'vitest';
import { checkReport } from '../../src/audit/check-report.js';
import { readModel } from '../../src/formats/index.js';
import { runJob } from '../../src/job/job.js';
import { solve } from '../../src/simplex/solve.js';

const reportOf = (key, text, words = '') =>
  runJob({ key, bytes: Buffer.from(text), flags: { words, source: 'command-line' } }).report;
const about = (words) => [expect.stringContaining(words)];

/** With x at most 4, the maximum of 3 x + 7 is 19. */
const mps = (header, cost, side, objective = 'gain') =>
  `${header}NAME\nROWS\n N ${objective}\n L cap\nCOLUMNS\n x ${objective} ${cost} cap 1\nRHS\n R cap 4 ${objective} ${side}\nENDATA\n`;
const LP_SOLVE = "*<meta creator='lp_solve v5.5'>\n*<meta origsense='MAX'>\n*\n";

describe('a maximisation', () => {
  it.each([
    ['a.mps', mps(LP_SOLVE, -3, 7)],
    ['a.mps', mps(LP_SOLVE, 3, -7).replace('ROWS', 'OBJSENSE\n MAX\nROWS')],
    [
      'a.lp',
      '\\* Problem: a *\\\n\nMaximize\n obj: + 3 x\n\\* constant term = 7 *\\\n\nSubject To\n cap: + x <= 4\n\nEnd\n',
    ],
  ])('is read from the comments of its writer (%#)', (key, text) => {
    expect(reportOf(key, text)).toMatchObject({ objective: 19, model: { sense: 'maximize' }, warnings: [] });
    expect(reportOf(key, text, '--exact').objective).toBe(19);
  });

  it.each([
    ['GLPK', 'a.mps', mps('* Problem:\n* Class:      LP\n* Format:     Free MPS\n', 3, 7)],
    ['CPLEX', 'a.mps', mps('* ENCODING=ISO-8859-1\n', -3, -7)],
    ['python-mip', 'a.mps', mps('', 3, -7, 'OBJROW')],
    ['python-mip', 'a.lp', '\\Problem name: \n\nMinimize\nobj: -3 x + 7\nSubject To\ncons0:  x <= 4\nEnd\n'],
  ])('that %s has lost in %s is restored by --sense, as the report says', (writer, key, text) => {
    expect(reportOf(key, text).warnings).toEqual([expect.stringMatching(`^${writer}.*--sense max`)]);
    expect(reportOf(key, text, '--sense min').warnings).toEqual([]);
    const report = reportOf(key, text, '--sense max');
    expect(report.objective).toBe(19);
    const format = key.slice(2);
    expect(checkReport({ bytes: Buffer.from(text), format, report }).objection).toBeUndefined();
    expect(solve(readModel(text, { format, sense: 'maximize' }))).toMatchObject({ objective: 19 });
  });
});

describe('an LP file', () => {
  it.each([
    ['oak_<=_4: x <= 4', 'oak_<=_4'],
    ['a==b: x <= 4', 'a==b'],
    ['end:08:30: x <= 4', 'end:08:30'],
    ['>=1: x <= 4', '>=1'],
    ['span:: 1 <= x <= 4', 'span'],
    ['s1::\n 1 <= x <= 4', 's1'],
    ['/* two\nlines */ cap: x/* here */ <= 4 /* x <= 1 */', 'cap'],
  ])('may hold the row %j', (row, name) => {
    const report = reportOf('a.lp', `/* title */\nMaximize\n 3 x\nSubject To\n first: x >= 0\n${row}\nEnd\n`);
    expect(report).toMatchObject({ objective: 12, warnings: [], constraints: [{ name: 'first' }, { name }] });
  });

  it('is refused by the name of a second objective', () => {
    const { error } = reportOf('a.lp', 'Minimize\n cash: 2 x\n noise: x + y\nSubject To\n x >= 1\nEnd\n');
    expect(error).toMatchObject({ code: 'several-objectives', line: 3, message: expect.stringContaining('"noise"') });
  });

  it.each([
    '\\ENCODING=ISO-8859-1\nMaximize\n obj: 3 x0\nSubject To\n',
    '\\* Source Pyomo model name=a *\\\n\nmax\nobj:\n+3 x0\ns.t.\n',
    'max\n\nobj:\n\n+3.0 x0\n\ns.t.\n',
    'maximize\nobj: 3 x0\nsubject to\n',
  ])('from a program may bound a variable that it does not use: %j', (start) => {
    expect(reportOf('a.lp', `${start}c: x0 <= 4\nBounds\nx1 <= 1\nEnd\n`)).toMatchObject({
      objective: 12,
      warnings: about('"x1"'),
    });
    expect(reportOf('a.lp', `${start}c: x0 <= 4\nBounds\nX0 <= 1\nEnd\n`).error?.code).toBe('unknown-column');
  });
});

describe('an MPS file', () => {
  const wide = [
    'ROWS',
    ' N  gain ',
    ' L  oak in store 2 ',
    ' L  store',
    'COLUMNS',
    "    make(hall, 'tall chair')  gain     -3  oak in store 2     1 ",
    '    stool 1                   gain     -1  store              1',
    'RHS',
    '    rhs                       oak in store 2     4   store    9',
    'BOUNDS',
    ' UP bnd                       stool 1            2',
    'ENDATA',
  ].join('\n');

  it.each(['', '* SCIP STATISTICS\n'])('may have long names with spaces, after %j', (header) => {
    const variables = [{ name: "make(hall, 'tall chair')" }, { name: 'stool 1' }];
    expect(reportOf('a.mps', header + wide)).toMatchObject({ objective: -14, variables, warnings: [] });
  });

  const withBounds = (lines) =>
    mps('', -3, 0).replaceAll(' x ', ' chairs ').replace('ENDATA', `BOUNDS\n${lines}\nENDATA`);

  it.each([
    [wide.replace('stool 1                   gain     -1', 'stool 1 gain -1'), 'misplaced-field'],
    [withBounds(' UP B chiars 2'), 'unknown-column'],
    [withBounds(' UP B chairs 2\n UP B chairs 3'), 'duplicate-entry'],
    [withBounds(' LO BND chairs 1\n UP bnd chairs 3'), 'several-sets'],
    [mps('', -3, 0).replace('R cap 4 gain', 'R1 gain 0\n R2 cap 4 gain').replace('4 gain 0', '4'), 'several-sets'],
    [`${mps('', -3, 0)}BOUNDS\n UP B x 2\n`, 'misplaced-section'],
    [`${withBounds(' LO B chairs 1')} UP B chairs 2\n`, 'misplaced-section'],
  ])('is refused where a part of it would be lost (%#)', (text, code) => {
    expect(reportOf('a.mps', text).error).toMatchObject({ code, line: expect.any(Number) });
  });

  it('of lp_solve gives an integer column no bound that it does not write', () => {
    const text = mps(LP_SOLVE, -3, 0).replace('COLUMNS', "COLUMNS\n M 'MARKER' 'INTORG'");
    expect(readModel(text, { format: 'mps' }).columnUpper[0]).toBe(Infinity);
  });
});

it("puts a typed option before the file's comment, and verify accepts that", () => {
  const text = '# simplex -p3 --time-limit 1h\n1 1\n0 1\n4 1\n';
  const report = reportOf('a.sx', text, '-p9 --time-limit 5m');
  expect(report.input.options).toMatchObject({
    precision: { value: 9, source: 'command-line' },
    timeLimit: { value: 300 },
  });
  expect(checkReport({ bytes: Buffer.from(text), format: 'sx', report }).objection).toBeUndefined();
});

it('solves exactly what was read, whatever becomes of the bytes', () => {
  const bytes = Buffer.from('1 1\n0 1\n1/3 1\n');
  const model = readModel(bytes, { format: 'sx' });
  bytes.write('1 1\n0 1\n1/7 1\n');
  expect(solve(model, { exact: true }).exact).toEqual(
    solve(readModel('1 1\n0 1\n1/3 1\n', { format: 'sx' }), { exact: true }).exact,
  );
});
