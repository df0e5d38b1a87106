import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseFlags, splitWords } from '../../src/formats/flags.js';
import { decisionsOf, selectionWords } from '../../src/report/summary/decisions.js';
import { durationText, figureText, reportLink } from '../../src/report/summary/display.js';
import { ObjectiveSpread } from '../../src/report/summary/histograms.js';
import { inNaturalOrder } from '../../src/report/summary/natural-order.js';
import { AWKWARD_NAMES, csvOf, htmlOf, manyRows, row, summaryOf, surveyOf } from '../support/summaries.js';

const records = async (rows) => parse(await csvOf(summaryOf(rows)), { columns: true });

describe('summary.csv', () => {
  it('has a header and one row a model, whatever was skipped', async () => {
    const solved = {
      objective: -33,
      sense: 'maximize',
      seconds: 0.5,
      iterations: 4,
      rows: 2,
      columns: 3,
      readAs: 'inequalities',
    };
    const rows = [row('a.sx', solved), { name: 'b.sx', missing: 'Never uploaded.' }];
    expect((await csvOf(summaryOf(rows, { skipped: ['notes.md'] }))).split('\n')).toEqual([
      'number,name,status,objective,seconds,iterations,rows,columns,readAs,warnings,errorCode,message,report,scenario,sense',
      '1,a.sx,optimal,-33,0.5,4,2,3,inequalities,0,,,a.sx.txt,,maximize',
      '2,b.sx,missing,,,,,,,,,Never uploaded.,,,',
      '',
    ]);
  });

  it('keeps every row of a long batch, in order', async () => {
    const rows = manyRows(10_001);
    expect((await records(rows)).map(({ number, name }) => [number, name])).toEqual(
      rows.map(({ name }, at) => [String(at + 1), name]),
    );
  });

  it.each(['=1+1', '+1', '-1+1', '@sum', ' =1', '＝1'])('keeps %j from being a formula', async (text) => {
    const [record] = await records([row(text, { message: text })]);
    expect(record).toMatchObject({ name: `'${text}`, message: `'${text}`, report: `'${text}.txt` });
  });

  it('starts no formula where a spreadsheet splits at semicolons', async () => {
    expect((await records([row('a;=1+1')]))[0].name).toBe("a;'=1+1");
  });

  it('gives other names back unchanged', async () => {
    const names = AWKWARD_NAMES.filter((name) => !/^[-=@]|\n/.test(name));
    expect((await records(names.map((name) => row(name)))).map(({ name }) => name)).toEqual(names);
  });

  it('starts with a byte order mark only where Excel needs one', async () => {
    expect(await csvOf(summaryOf([row('März')]))).toMatch(/^\ufeffnumber,/);
    expect(await csvOf(summaryOf([row('March')]))).toMatch(/^number,/);
  });
});

it.each([
  ['\x1b[2J', '\\u001b[2J'],
  ['\t=1', '\\u0009=1'],
  ['\r\n', '\\u000d\\u000a'],
  ['\0\x7f\x9b', '\\u0000\\u007f\\u009b'],
  ['\u202etxt', '\\u202etxt'],
])('shows %j as escapes in both summaries, and still links to the report', async (text, shown) => {
  const rows = [row(text, { status: 'failed', message: text }), { name: text, missing: text }];
  const summary = summaryOf(rows, { title: text, notice: text, skipped: [text] });
  const html = await htmlOf(summary);
  expect((await csvOf(summary)) + html).not.toMatch(/[^\P{Cc}\n]|\p{Bidi_Control}/u);
  expect(await records(rows)).toMatchObject(Array(2).fill({ name: shown, message: shown }));
  const data = JSON.parse(/class="data">(.*?)<\/script>/.exec(html)[1]);
  expect(data).toMatchObject({ name: [shown, shown], messages: [shown], reportPath: [text, 0] });
});

it.each([
  [0, 4, '0'],
  [-1234.56789, 8, '-1,234.5679'],
  [0.000123456, 4, '0.0001235'],
  [999.96, 4, '1,000'],
  [123456789.4, 3, '123,456,789'],
  [1.5e12, 4, '1.5E12'],
  [-1e-10, 6, '-1E-10'],
  [-Infinity, 4, '-∞'],
])('shows %d to %d digits as %s', (value, digits, text) => {
  expect(figureText(value, digits)).toBe(text);
});

describe('summary.html', () => {
  it('gets no element or comment from a name, a message or a title', async () => {
    const tags = async (text) => {
      const rows = [row(text, { status: 'failed', message: text }), { name: text, missing: text }];
      return (await htmlOf(summaryOf(rows, { title: text, notice: text, skipped: [text] }))).match(/<[!/\w]+/g);
    };
    for (const name of AWKWARD_NAMES) expect(await tags(name)).toEqual(await tags('plain'));
  });

  it('links below its own folder, whatever the name', () => {
    for (const name of [...AWKWARD_NAMES, '/a', '//a/b', '%2e%2e/a']) {
      const { protocol, pathname } = new URL(reportLink(name, 'txt'), 'file:///out/summary.html');
      expect([protocol, decodeURIComponent(pathname)]).toEqual(['file:', `/out/${name}.txt`]);
    }
    expect(reportLink('\ud800', 'txt')).toBe('./%EF%BF%BD.txt');
  });

  it('gives a time in the unit that suits it', () => {
    const texts = [0, 4.2e-6, 0.00099999, 0.25, 59, 90, 9000].map((time) => durationText(time).replace(/\s/, ' '));
    expect(texts).toEqual(['0 s', '4.2 µs', '1 ms', '250 ms', '59 s', '1.5 min', '2.5 h']);
  });
});

describe('values and duals', () => {
  const reportWith = (values, duals = {}) => ({
    variables: Object.entries(values).map(([name, value]) => ({ name, value })),
    constraints: Object.entries(duals).map(([name, dual]) => ({ name, dual })),
  });
  const NAMES = ['x', 'x1', 'X1', 'x[1,2]', 'x[2,2]', 'a b', 'a*b', 'größe', '😀', "it's"];
  const matched = (selection) =>
    decisionsOf(reportWith(Object.fromEntries(NAMES.map((name) => [name, 1]))), selection).headings.map((heading) =>
      heading.slice('value:'.length),
    );

  it.each([
    ['x', ['x']],
    ['x?', ['x1']],
    ['x[1,2]', ['x[1,2]']],
    ['*[*,*]', ['x[1,2]', 'x[2,2]']],
    ['*2*2*', ['x[2,2]']],
    ['*,*2]', ['x[1,2]', 'x[2,2]']],
    ['a b', ['a b']],
    ['a\\u002ab', ['a*b']],
    ['?', ['x', '😀']],
    ['grö*', ['größe']],
    ["*'*", ["it's"]],
    ['x.', []],
  ])('are chosen by the glob %s, also through metadata', (glob, names) => {
    expect(matched({ values: [glob] })).toEqual(names);
    const words = selectionWords({ values: [glob] });
    expect(words).toMatch(/^[ -~]+$/);
    expect(matched(parseFlags(splitWords(words)))).toEqual(names);
  });

  it('keep their case in metadata, and lose their quotes', () => {
    expect(parseFlags(['--VALUES=X*', '--values', "'Y*'", '--duals', 'C'])).toEqual({
      values: ['X*', 'Y*'],
      duals: ['C'],
    });
    expect(() => parseFlags(['--values'])).toThrow('Found nothing after --values');
  });

  it('follow the released columns, with empty cells where a model lacks one', async () => {
    const selection = { values: ['*'], duals: ['c'] };
    const solved = (name, ...report) => ({ ...row(name), decisions: decisionsOf(reportWith(...report), selection) });
    const rows = [
      solved('a', { 'x[1,2]': -1.5 }, { c: 2, d: 3 }),
      { name: 'b', missing: 'Gone.' },
      solved('c', { 'ä;=1': 0, 'x[1,2]': 1e-9 }),
    ];
    const csv = await csvOf(summaryOf(rows, selection));
    expect(csv[0]).toBe('\ufeff');
    expect(parse(csv, { bom: true }).map((cells) => [cells[12], ...cells.slice(15)])).toEqual([
      ['report', 'value:x[1,2]', "value:ä;'=1", 'dual:c'],
      ['a.txt', '-1.5', '', '2'],
      ['', '', '', ''],
      ['c.txt', '1e-9', '0', ''],
    ]);
  });

  it('say which glob matches nothing', async () => {
    const selection = { values: ['x*', 'y,z'], duals: ['x*'] };
    const summary = summaryOf([{ ...row('a'), decisions: decisionsOf(reportWith({ x: 1 }), selection) }], selection);
    expect((await surveyOf(summary)).notes).toEqual([
      '--values "y,z" matches no variable of an optimal model. Only * and ? are wildcards; for several globs, repeat --values.',
      '--duals "x*" matches no row of an optimal model.',
    ]);
    expect(await htmlOf(summary)).toContain('matches no row');
  });

  it("are refused past a spreadsheet's width", async () => {
    const wide = reportWith(Object.fromEntries(Array.from({ length: 17_000 }, (_, at) => [`x${at}`, at])));
    const summary = summaryOf([{ ...row('a'), decisions: decisionsOf(wide, { values: ['*'] }) }]);
    expect(await csvOf(summary)).not.toContain('value:');
    const { notes, refusal } = await surveyOf({ ...summary, values: ['*'] });
    expect([notes, refusal]).toEqual([[refusal], expect.stringContaining('table of decisions')]);
  });
});

describe('the histogram of objectives', () => {
  const binsOf = (objectives) => {
    const spread = new ObjectiveSpread();
    for (const objective of objectives) spread.add(objective);
    return spread.bins();
  };

  it('counts each objective in the bin whose edges hold it', () => {
    const objective = fc.tuple(fc.integer({ min: -3000, max: 3000 }), fc.integer({ min: -3, max: 3 }));
    const property = fc.property(fc.array(objective), fc.integer({ min: -6, max: 12 }), (drawn, scale) => {
      const objectives = drawn.map(([whole, power]) => Number(`${whole}e${power + scale}`));
      const bins = binsOf(objectives);
      expect(bins.length).toBeLessThanOrEqual(11);
      for (const { from, to, count } of bins)
        expect(objectives.filter((one) => from <= one && one < to)).toHaveLength(count);
      if (new Set(objectives).size > 1) expect(bins.reduce((sum, { count }) => sum + count, 0)).toBe(objectives.length);
    });
    fc.assert(property, { seed: 12, numRuns: 300 });
  });

  it('has equal bins for objectives of one size, powers of ten for others, and none for rounding error', () => {
    expect(
      binsOf([1000.1, 1000.3, 1001])
        .map(({ from }) => from)
        .slice(0, 3),
    ).toEqual([1000.1, 1000.2, 1000.3]);
    expect(binsOf([2, 30, 400, 5e4]).map(({ from }) => from)).toEqual([1, 10, 100, 1000, 10_000]);
    expect(binsOf([33, 33 - 1e-13, 33 + 1e-13])).toEqual([]);
  });
});

it('orders names naturally, whatever order they come in', () => {
  const names = ['a/s10', 'b', 's02', 'S2', 's2', 's2a', 's10', 'T1'].sort();
  const expected = ['a/s10', 'b', 'S2', 's02', 's2', 's2a', 's10', 'T1'];
  for (const given of [names, names.toReversed()]) expect(inNaturalOrder(given, String)).toEqual(expected);
});
