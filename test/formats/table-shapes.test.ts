import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { TableChanges } from '../../src/formats/scenarios/changes.js';
import { sweep } from '../../src/library/sweep.js';
import { changedModel } from '../../src/model/change.js';
import { Sweep } from '../../src/simplex/sweep.js';
import { contentsOf, tableOf } from './table-contents.js';

const SHOP = readModel(
  `Maximize
 gain: 3 make_a + 2 make_b - buy_x + 10
Subject To
 wood: make_a + make_b - buy_x <= 10
 paint: make_a + 2 make_b <= 30
 mix: make_a - make_b = 1
Bounds
 make_a <= 8
 buy_x <= 4
End`,
  { format: 'lp' },
);

const csv = (lines) =>
  lines
    .map(
      (cells) => `${cells.map((cell) => (/[,"\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',')}\n`,
    )
    .join('');

/** A workbook of these sheets. A cell is a number, a text, or its own XML after the address. */
function workbook(sheets, settings = '') {
  const names = Object.keys(sheets);
  const cellOf = (cell, address) => {
    if (cell === '') return '';
    if (typeof cell === 'object') return `<c r="${address}"${cell.xml}</c>`;
    if (Number.isFinite(Number(cell))) return `<c r="${address}"><v>${cell}</v></c>`;
    return `<c r="${address}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  const rowOf = (cells, k) =>
    `<row r="${k + 1}">${cells.map((cell, at) => cellOf(cell, String.fromCharCode(65 + at) + (k + 1))).join('')}</row>`;
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const files = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="r${k}"/>`).join('')}</sheets>${settings}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, k) => `<Relationship Id="r${k}" Type="${type}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, k) => [
        `xl/worksheets/sheet${k}.xml`,
        `<worksheet><sheetData>${sheets[name].map(rowOf).join('')}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, Buffer.from(xml)])));
}

/** Each scenario's changed model, or its error. The layout and the rows go through JSON, as they do to a part. */
async function modelsOf(table, model = SHOP, { format = 'lp' as 'lp' | 'sx', isExact = false } = {}) {
  const { layout, total, row } = await tableOf(table);
  const inputs = new TableChanges(JSON.parse(JSON.stringify(layout)), model, format);
  return Array.from({ length: total }, (_, index) => {
    const stored = JSON.parse(JSON.stringify(row(index)));
    try {
      const { changes } = inputs.read(stored, isExact);
      return { name: stored.name, changes, model: changedModel(model, changes) };
    } catch (error) {
      return { name: stored.name, error };
    }
  });
}

/** The model of one scenario, which is given as its cells by heading. */
async function changed(cells, model = SHOP, options = {}) {
  const [only] = await modelsOf(
    csv([
      ['scenario', ...Object.keys(cells)],
      ['s', ...Object.values(cells).map(String)],
    ]),
    model,
    options,
  );
  if (only.error) throw only.error;
  return only.model;
}

it('gives the same models and plans in all three shapes, as CSV, gzipped or a workbook', async () => {
  const figure = fc.constantFrom('', '', '1', '2.5', '7', '1.125', '12');
  const headings = [
    'cost:make_a',
    'times:cost:make_*',
    'upper:make_?',
    'upper:make_b',
    'rhs:wood',
    'upper:wood',
    'times:rhs:paint',
    'coef:paint:buy_x',
    'coef:mix:buy_x',
    'objective',
  ];
  const study = fc.record({
    inputs: fc.shuffledSubarray(headings, { minLength: 1 }),
    names: fc.shuffledSubarray(['dear', 'a, "b"', 'Ø20', '2024', 'value', 'NA', '#3'], { minLength: 1 }),
    figures: fc.array(figure, { minLength: 70, maxLength: 70 }),
    objectives: fc.array(fc.constantFrom('', '', 'min make_b', 'max buy_x'), { minLength: 7, maxLength: 7 }),
    order: fc.array(fc.nat(1000), { minLength: 70, maxLength: 70 }),
    saved: fc.constantFrom(
      csv,
      (lines) => gzipSync(csv(lines)),
      (lines) => workbook({ Sheet1: lines }),
    ),
  });
  const resultsOf = async (table) => {
    const solver = new Sweep(SHOP);
    return (await modelsOf(table)).map(({ name, changes, error }) => {
      const solved = changes && solver.solve(changes);
      return {
        name,
        code: error?.code,
        model: solved?.model,
        status: solved?.result.status,
        plan: solved?.result.status === 'optimal' && solved.result.values,
      };
    });
  };
  const property = fc.asyncProperty(study, async ({ inputs, names, figures, objectives, order, saved }) => {
    const cell = (s, k) => (inputs[k] === 'objective' ? objectives[s] : figures[10 * s + k]);
    const wide = [['scenario', ...inputs], ...names.map((name, s) => [name, ...inputs.map((_, k) => cell(s, k))])];
    const transposed = [['input', ...names], ...inputs.map((input, k) => [input, ...names.map((_, s) => cell(s, k))])];
    const melted = inputs.flatMap((input, k) =>
      names.map((name, s) => ({ cells: [name, input, cell(s, k)], key: k === 0 ? -1 : order[10 * s + k] })),
    );
    const long = [['scenario', 'change', 'value'], ...melted.sort((a, b) => a.key - b.key).map(({ cells }) => cells)];
    const expected = await resultsOf(csv(wide));
    expect(expected.map(({ name }) => name)).toEqual(names);
    for (const lines of [wide, long, transposed]) expect(await resultsOf(saved(lines))).toEqual(expected);
  });
  await fc.assert(property, { seed: 24, numRuns: 50 });
});

const CONTENTS = [
  ['cost:chairs', 'rhs:wood'],
  ['dear', 4.5, null],
  ['short', null, 6],
];
const LONG = 'scenario,change,value\ndear,cost:chairs,4.5\nshort,rhs:wood,6\n';
const TRANSPOSED = 'input,dear,short\ncost:chairs,4.5,\nrhs:wood,,6\n';

describe('a long or transposed table', () => {
  it.each([
    [
      "pandas' melt",
      ',scenario,variable,value\n0,dear,cost:chairs,4.5\n1,short,cost:chairs,\n2,dear,rhs:wood,\n3,short,rhs:wood,6.0\n',
    ],
    ["pandas' melt of a transposed table", 'input,variable,value\ncost:chairs,dear,4.5\nrhs:wood,short,6\n'],
    [
      "R's pivot_longer",
      '"scenario","name","value"\n"dear","cost:chairs",4.5\n"dear","rhs:wood",NA\n"short","rhs:wood",6\n',
    ],
    ['its columns in another order', 'Value,Change,Scenario,notes\n4.5,cost:chairs,dear,x\n6,rhs:wood,short,\n'],
    ['the heading again, and comments', LONG.replace('short', '# a, b\nscenario,change,value\nshort')],
    ["pandas' transpose", ',0,1\nscenario,dear,short\ncost:chairs,4.5,\nrhs:wood,,6\n'],
    ['its changes last', 'dear,short,input\n4.5,,cost:chairs\n,6,rhs:wood\n'],
    ['an empty corner', TRANSPOSED.replace('input', '')],
    ['remarks', 'what,dear,notes,short\ncost:chairs,4.5,up,\n# by,Ann,,Bo\nrhs:wood,,,6\n'],
    ...[LONG, TRANSPOSED].flatMap((table) => [
      ['semicolons and decimal commas', table.replaceAll(',', ';').replace('.', ',')],
      ['a title', `Cost: what if,,\nMay,2024,\n\n${table}`],
    ]),
  ])('is read with %s', async (_, table) => {
    expect(await contentsOf(table)).toEqual(CONTENTS);
  });

  it('takes names that look the same for one scenario', async () => {
    const table = 'scenario,change,value\nvery dear,cost:x,1\nvery\u00a0dear,cost:y,2\n';
    expect((await contentsOf(table)).slice(1)).toEqual([['very dear', 1, 2]]);
  });

  it.each(['DEAR', 'dear.', '\uff44ear'])('is refused where %j may go on with the scenario "dear"', async (name) => {
    await expect(tableOf(`scenario,change,value\ndear,cost:x,1\n${name},cost:y,2\n`)).rejects.toMatchObject({
      code: 'ambiguous-name',
      line: 3,
      column: 1,
    });
  });

  it.each(['a,upper:x,0\nA,upper:x,1', 'a,upper:a,0\nA,upper:A,0', 'a,cost:x,1\nA,cost:x,\na,cost:y,\nA,cost:y,2'])(
    'has two scenarios in %j',
    async (lines) => {
      expect((await tableOf(`scenario,change,value\n${lines}\n`)).total).toBe(2);
    },
  );

  it('may hold a name with a comma and no quotes, and a scenario that changes nothing', async () => {
    const table = 'scenario,change,value\nbase,,\na,upper:ship[2,3],1\nb,upper:ship[2,3],2\n';
    expect(await contentsOf(table)).toEqual([['upper:ship[2,3]'], ['base', null], ['a', 1], ['b', 2]]);
  });

  it.each([
    [`${LONG}dear,cots:x,1\n`, { code: 'unknown-heading', line: 4, column: 2 }],
    [`${LONG},cost:x,1\n`, { code: 'unnamed-scenario', line: 4 }],
    [`${LONG}"dear,cost:x,1\n`, { code: 'stray-quote', line: 4 }],
    [`${LONG}de`, { code: 'cut-short', line: 4 }],
    ['scenario,year,change,value\na,1,cost:x,1\n', { code: 'unknown-heading', column: 2 }],
    [TRANSPOSED.replace('cost:', 'cots:'), { code: 'unknown-heading', line: 2 }],
    [TRANSPOSED.replace('4.5', '4,5'), { code: 'extra-cell', line: 2 }],
    [TRANSPOSED.replace('short', 'dear'), { code: 'repeated-scenario', column: 3 }],
    [`${TRANSPOSED}cost:chairs,1,2\n`, { code: 'repeated-change', line: 4 }],
  ])('is refused if a scenario could lose a change: %j', async (table, error) => {
    await expect(tableOf(table)).rejects.toMatchObject(error);
  });

  it.each([
    ['scenario,change,value\na,rhs:wood,1\nb,rhs:wood,2\na,cost:make_a,x\n', { line: 4, column: 3 }],
    ['scenario,change,value\na,rhs:wood,1\nb,rhs:wood,2\na,rhs:wood,3\n', { code: 'repeated-change', line: 4 }],
    ['input,a,b\nrhs:wood,1,2\ncost:make_a,x,\n', { line: 3, column: 2 }],
  ])('spoils one scenario by a bad cell, and names its place: %j', async (table, error) => {
    const [a, b] = await modelsOf(table);
    expect(a.error).toMatchObject(error);
    expect(b.model?.rowUpper[0]).toBe(2);
  });
});

it.each([
  'scenario,chairs\ndear,4\n',
  'scenario,what,amount\ndear,cost:chairs,4\n',
  'dear,cost:chairs,4\nshort,rhs:wood,6\n',
])('tells %j the three shapes', async (table) => {
  await expect(tableOf(table)).rejects.toThrow(/Wide: .* Long: .* Transposed: /);
});

describe('a workbook', () => {
  const sheet = (cell) => [
    ['scenario', 'cost:x'],
    ['a', cell],
  ];

  it.each([
    ['an error', ' t="e"><f>1/0</f><v>#DIV/0!</v>', '', 'invalid-number'],
    ['a formula with no value', '><f>1+2</f><v/>', '', 'invalid-number'],
    ['a formula that its writer set to 0', '><f>1+2</f><v>0</v>', '<calcPr fullCalcOnLoad="1"/>', 'invalid-number'],
    ['a formula that gives 0', '><f>1-1</f><v>0</v>', '', 0],
    ['a formula that gives no text', ' t="str"><f>""</f><v></v>', '', null],
  ])('reads %s', async (_, xml, settings, expected) => {
    expect((await contentsOf(workbook({ S: sheet({ xml }) }, settings)))[1]).toEqual(['a', expected]);
  });

  it('gives its one table, or the one named "scenarios"', async () => {
    expect((await contentsOf(workbook({ Cover: [['Plan']], S: sheet(1) })))[1]).toEqual(['a', 1]);
    expect((await contentsOf(workbook({ Old: sheet(1), Scenarios: sheet(2) })))[1]).toEqual(['a', 2]);
    await expect(tableOf(workbook({ Old: sheet(1), New: sheet(2) }))).rejects.toMatchObject({ code: 'several-tables' });
  });

  it('is refused at once if a stray cell makes it vast', async () => {
    const stray = sheet({ xml: '><v>1</v></c></row><row r="1000000"><c r="XFD1000000"><v>1</v>' });
    await expect(tableOf(workbook({ S: stray }))).rejects.toMatchObject({ code: 'too-large' });
  });

  it('is refused if it is cut short, or is another kind of zip file', async () => {
    await expect(tableOf(workbook({ S: sheet(1) }).subarray(0, 300))).rejects.toMatchObject({
      code: 'damaged-workbook',
    });
    await expect(tableOf(zipSync({ 'a.csv': Buffer.from(LONG) }))).rejects.toMatchObject({ code: 'not-text' });
  });
});

describe('a change', () => {
  it.each([
    [{ 'upper:make_*': 5 }, { upper: { 'make_*': 5 } }, 'columnUpper', [5, 5, 4]],
    [{ 'upper:make_a': 2, 'upper:make_?': 5 }, { upper: { make_a: 2, 'make_?': 5 } }, 'columnUpper', [2, 5, 4]],
    [{ 'upper:row:*i*': 5 }, { upper: { 'row:*i*': 5 } }, 'rowUpper', [10, 5, 5]],
    [
      { 'times:cost:make_*': 2, 'cost:make_b': 1 },
      { times: { cost: { 'make_*': 2 } }, cost: { make_b: 1 } },
      'cost',
      [6, 1, -1],
    ],
    [{ 'times:upper:make_*': 0.5 }, { times: { upper: { 'make_*': 0.5 } } }, 'columnUpper', [4, Infinity, 4]],
    [{ 'times:rhs:*': 2 }, { times: { rhs: { '*': 2 } } }, 'rowUpper', [20, 60, 2]],
    [{ objective: 'min make_b' }, { objective: { sense: 'minimize', terms: { make_b: 1 } } }, 'cost', [0, 1, 0]],
  ])('%j does in a table what it does in a sweep', async (cells, scenario, vector, expected) => {
    const model = await changed(cells);
    expect([...model[vector]]).toEqual(expected);
    expect([...sweep(SHOP, [scenario as never])][0].model).toEqual(model);
  });

  it('of the objective replaces its sense and its constant too', async () => {
    const scenarios = (['minimize', 'maximize'] as const).map((sense) => ({
      objective: { sense, terms: { make_a: 1 } },
    }));
    expect([...sweep(SHOP, [...scenarios, {}])]).toMatchObject([
      { objective: 1 },
      { objective: 7.5 },
      { objective: 41.5 },
    ]);
  });

  it('multiplies only the coefficients that the model has', async () => {
    const { matrix } = await changed({ 'times:coef:*:buy_?': 3 });
    expect([...matrix.value]).toEqual([...SHOP.matrix.value.slice(0, -1), -3]);
  });

  it('takes a name that exists as it is', async () => {
    expect([
      ...(await changed({ 'cost:make_*': 7 }, { ...SHOP, columnNames: ['make_a', 'make_*', 'x'] })).cost,
    ]).toEqual([3, 7, -1]);
  });

  it('keeps the sign of a factor and of an objective in an .sx file', async () => {
    const model = readModel('2 1  0 3 4  6 1 1  a b', { format: 'sx' });
    expect([...(await changed({ 'times:cost:a': 2, 'cost:b': 5 }, model, { format: 'sx' })).cost]).toEqual([-6, -5]);
    expect([...(await changed({ objective: 'max b' }, model, { format: 'sx' })).cost]).toEqual([0, 1]);
  });

  it('multiplies without rounding under --exact', async () => {
    expect((await changed({ 'times:cost:make_a': 1.1 }, SHOP, { isExact: true })).cost[0]).toBe(3.3);
  });

  it.each([
    [{ 'upper:make_*': 5, 'upper:*_a': 6 }, { upper: { 'make_*': 5, '*_a': 6 } }, /another number/],
    [
      { 'cost:make_a': 5, 'times:cost:make_a': 2 },
      { cost: { make_a: 5 }, times: { cost: { make_a: 2 } } },
      /another number/,
    ],
    [{ 'upper:m*': 5 }, { upper: { 'm*': 5 } }, /Both a variable and a row match/],
    [{ 'cost:sell_*': 5 }, { cost: { 'sell_*': 5 } }, /no variable that matches/],
    [{ 'times:upper:make_b': 0 }, { times: { upper: { make_b: 0 } } }, /Infinity for the limit of "make_b"/],
    [
      { objective: 'min make_a', 'cost:buy_x': 1 },
      { objective: { sense: 'minimize', terms: {} }, cost: { buy_x: 1 } },
      /replaces the/,
    ],
    [{ objective: 'least make_a' }, { objective: { sense: 'least', terms: {} } }, /min.* or .*max/],
  ])('%j is refused in both', async (cells, scenario, message) => {
    await expect(changed(cells)).rejects.toThrow(message);
    expect(() => [...sweep(SHOP, [scenario as never])]).toThrow(message);
  });

  it('is read from a part that an earlier release stored', () => {
    const layout = JSON.parse(
      '{"separator":";","headingLine":1,"rowWidth":3,"names":{"at":0,"heading":"s"},"ignored":[],"decimalMark":",",' +
        '"changes":[{"at":1,"kind":"cost","name":"make_a"},{"at":2,"kind":"rhs","name":"wood"}]}',
    );
    const { changes } = new TableChanges(layout, SHOP, 'lp').read({ name: 'a', line: 2, cells: ['', '1,250'] });
    expect(changes).toEqual([{ target: { kind: 'rowUpper', index: 0 }, value: 1.25 }]);
  });
});
