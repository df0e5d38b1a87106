import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decisionsBody, decisionsPath, isDecisionsPath } from '../../src/report/decisions/files.js';
import { planOf, planOfReport } from '../../src/report/decisions/plan.js';
import { planRestorer, planShortener } from '../../src/report/decisions/stored-plan.js';
import { AWKWARD_NAMES, decisionsIn, row } from '../support/summaries.js';

const MODEL = { columnNames: ['chairs', 'tables', 'stools'], rowNames: ['wood', 'chairs'] };

const bytesOf = (form, rows, firstNumber?) => buffer(decisionsBody(form, [rows], { firstNumber }));
const written = async (form, rows, firstNumber?) =>
  decisionsIn(decisionsPath(form), await bytesOf(form, rows, firstNumber));

describe.each(['parquet', 'csv'])('the table of decisions as %s', (form) => {
  it("has each nonzero value and dual, under its row's number", async () => {
    const rows = [
      { ...row('a.lp'), plan: planOf(MODEL, { values: [1 / 3, 0, -5e-324], duals: [-0, 1e300] }) },
      { name: 'b.lp', missing: 'never uploaded' },
      row('c.lp', { status: 'infeasible' }),
      { ...row('d.lp'), plan: planOf(MODEL, { values: [0, 0, 0] }) },
      { ...row('t/dear'), model: 'p.lp', scenario: 'dear', plan: planOf(MODEL, { values: [0, 2, 0] }) },
    ];
    expect(await written(form, rows, 11)).toEqual([
      { number: 11, model: 'a.lp', scenario: null, kind: 'value', name: 'chairs', value: 1 / 3 },
      { number: 11, model: 'a.lp', scenario: null, kind: 'value', name: 'stools', value: -5e-324 },
      { number: 11, model: 'a.lp', scenario: null, kind: 'dual', name: 'chairs', value: 1e300 },
      { number: 15, model: 'p.lp', scenario: 'dear', kind: 'value', name: 'tables', value: 2 },
    ]);
  });

  it('is a file without lines where no model has a plan', async () => {
    expect(await written(form, [])).toEqual([]);
  });
});

const awkwardRows = AWKWARD_NAMES.map((name) => ({
  ...row(name),
  scenario: name,
  plan: planOf({ columnNames: [name], rowNames: [] }, { values: [-1] }),
}));

it('keeps every name exactly in Parquet', async () => {
  const names = (await written('parquet', awkwardRows)).map(({ model, scenario, name }) => [model, scenario, name]);
  expect(names).toEqual(AWKWARD_NAMES.map((name) => [name, name, name]));
});

it('keeps a name from being a formula in CSV, and a negative number a number', async () => {
  expect(String(await bytesOf('csv', awkwardRows))).toContain("\n6,'=1+1,'=1+1,value,'=1+1,-1\n");
});

it('takes the same entries from a report as from a result', () => {
  const variables = MODEL.columnNames.map((name, j) => ({ name, value: [0, 2, 3][j] }));
  const plan = planOfReport({ variables, constraints: [{ name: 'wood', dual: 0 }] });
  expect([...plan.values.index].map((j) => plan.values.names[j])).toEqual(['tables', 'stools']);
  expect([[...plan.values.value], [...plan.duals.value]]).toEqual([[2, 3], []]);
  expect(planOfReport({ variables: [], constraints: [] })).toBeUndefined();
});

it('knows its own files from those of a user', () => {
  const own = [decisionsPath('csv'), decisionsPath('parquet'), decisionsPath('parquet', 1234)];
  const others = ['decisions/mine.parquet', 'decisions/001.parquet.txt', 'decisions.lp.json', 'a/decisions.csv'];
  expect([...own, ...others].filter(isDecisionsPath)).toEqual(own);
});

describe('stored plans', () => {
  const OTHER = { columnNames: ['x', 'y', 'z'], rowNames: ['r', 's'] };
  const numbers = (length) =>
    fc.array(fc.constantFrom(0, 0, 1, -0.1, 1e-300), { minLength: length, maxLength: length });

  it('come back as they were, through JSON', () => {
    const plans = fc.array(fc.tuple(fc.constantFrom(MODEL, MODEL, MODEL, OTHER), numbers(3), numbers(2)));
    const comeBack = fc.property(plans, (drawn) => {
      const given = drawn.map(([model, values, duals]) => planOf(model, { values, duals }));
      expect(JSON.parse(JSON.stringify(given.map(planShortener()))).map(planRestorer())).toEqual(given);
    });
    fc.assert(comeBack, { seed: 1 });
  });

  it('take no room for what is as in the plan before', () => {
    const same = () => planOf(MODEL, { values: [1, 2, 3], duals: [4, 5] });
    expect([same(), same()].map(planShortener())[1]).toEqual([[''], ['']]);
  });
});
