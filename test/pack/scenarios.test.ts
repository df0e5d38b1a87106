import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { runJob } from '../../src/job/job.js';
import { modelKeyOfTable, tableNameFor } from '../../src/pack/names.js';
import { solvePart } from '../../src/pack/solve.js';
import { reportSchema } from '../../src/report/schema.js';
import { csvOf, summaryOf } from '../support/summaries.js';
import { WORKSHOP } from '../support/tables.js';
import { all, runTable } from './run-table.js';

const DIET = readFileSync('samples/diet.sx', 'utf8');
const objectiveOf = (key, text) => runJob({ key, bytes: Buffer.from(text) }).report.objective;

describe('the name of a table', () => {
  it.each([
    ['a/plan.lp.scenarios.csv', 'a/plan.lp'],
    ['plan.v2.MPS.gz.May.2.Scenarios.CSV', 'plan.v2.MPS.gz'],
    ['plan.lp/prices.scenarios.csv', undefined],
    ['plan.lp.scenarios.csv.gz', 'plan.lp'],
    ['plan.lp.may.scenarios.xlsx', 'plan.lp'],
    ['plan.lp.csv', undefined],
  ])('%s leads to the model %s', (table, model) => expect(modelKeyOfTable(table)).toBe(model));

  it.each([
    ['prices.csv', 'plan.lp.prices.scenarios.csv'],
    ['scenarios.csv', 'plan.lp.scenarios.csv'],
    ['plan.lp.may.scenarios.csv', 'plan.lp.may.scenarios.csv'],
    ['other.mps.scenarios.csv', 'plan.lp.other-mps.scenarios.csv'],
    ['prices.csv.gz', 'plan.lp.prices.scenarios.csv.gz'],
    ['Prices.XLSX', 'plan.lp.Prices.scenarios.xlsx'],
    ['mps.csv', 'plan.lp.scenarios.csv'],
  ])('is made from %s as %s', (file, name) => expect(tableNameFor('plan.lp', file)).toBe(name));
});

describe('a scenario', () => {
  it.each([
    ['plan.lp', 'cost:chairs', '50', '45 chairs', '50 chairs'],
    ['plan.lp', 'cost:hired', '-30', '- 12 hired', '- 30 hired'],
    ['plan.lp', 'rhs:timber', '500', '<= 700', '<= 500'],
    ['plan.lp', 'lower:seating', '-inf', '0 <= chairs - 4 tables <= 20', 'chairs - 4 tables <= 20'],
    ['plan.lp', 'upper:hired', '1e30', 'hired <= 30', 'hired <= 1e30'],
    ['plan.lp', 'lower:shelves', '11', 'shelves <= 12', '11 <= shelves <= 12'],
    ['plan.lp', 'coef:timber:tables', '25', '20 tables', '25 tables'],
    ['plan.lp', 'coef:timber:hired', '2', '10 shelves', '10 shelves + 2 hired'],
    ['diet.sx', 'cost:milk', '-0.2', '-0.12', '-0.2'],
    ['diet.sx', 'coef:R1:oats', '-300', '-380', '-300'],
    ['diet.sx', 'rhs:R1', '-2500', '-2000', '-2500'],
  ])('of %s with %s = %s is the file with that number in it', async (key, heading, cell, from, to) => {
    const model = key === 'diet.sx' ? DIET : WORKSHOP;
    const { briefs } = await runTable(`s,${heading}\nchanged,${cell}\nbase,\n`, { key, model });
    const [changed, base] = [model.replace(from, to), model].map((text) => objectiveOf(key, text));
    expect(changed).not.toBeCloseTo(base, 6);
    expect(briefs.map(({ objective }) => objective)).toEqual([expect.closeTo(changed, 9), expect.closeTo(base, 9)]);
  });

  it('names its conflict or its bad cell, and leaves the next one alone', async () => {
    const { briefs } = await runTable(
      's,lower:tables,rhs:timber,upper:timber\na,40,,\nb,,lots,\nc,inf,,\nd,,1,2\ne,,,\n',
    );
    expect(briefs.map(({ status, message }) => [status, message])).toEqual([
      ['infeasible', expect.stringMatching(/^Conflict: .*tables/)],
      ['invalid-input', 'line 3, column 3: In "rhs:timber": Found "lots", expected a number or an empty cell.'],
      ['invalid-input', 'line 4, column 2: In "lower:tables": Found "inf", expected a number or -Infinity.'],
      ['invalid-input', expect.stringMatching(/^line 5, column 4: In "upper:timber": "rhs:timber" gives the limit/)],
      ['optimal', undefined],
    ]);
  });

  it('names the same conflict in its row as in its report, also one that an earlier row had', async () => {
    const table = 'lower:tables,rhs:timber\n25,9000\n26,9000\n15,300\n27,9000\n16,310\n';
    const [alone, reported] = await Promise.all(['', '--reports'].map((words) => runTable(table, { words })));
    expect(alone.briefs.map(({ message }) => message)).toEqual(reported.briefs.map(({ message }) => message));
    expect(alone.briefs.map(({ message }) => message.includes('timber'))).toEqual([false, false, true, false, true]);
  });

  it('has reports only under --reports, and they say what it changes and rests on', async () => {
    const table = 's,cost:chairs,upper:hired\ndear,50,inf\nbad,x,\n';
    expect((await runTable(table)).outputs.map(({ reports }) => reports)).toEqual([undefined, undefined]);
    const [dear, bad] = (await runTable(table, { words: '--reports' })).outputs.map(({ reports }) => reports);
    expect(reportSchema.parse(JSON.parse(dear.json))).toEqual(dear.report);
    expect(dear.report.input).toMatchObject({
      key: 'plan.lp.scenarios.csv/dear',
      sha256: createHash('sha256').update(WORKSHOP).digest('hex'),
      scenario: {
        line: 2,
        model: { key: 'plan.lp' },
        changes: [
          { heading: 'cost:chairs', value: 50 },
          { heading: 'upper:hired', value: null },
        ],
      },
    });
    expect(dear.report.variables[0]).toMatchObject({ cost: 50, costRange: expect.anything() });
    expect(dear.text).toContain('cost:chairs = 50');
    expect(bad.report.error).toMatchObject({ code: 'invalid-number', line: 3, column: 2 });
  });

  it("takes the model's own flags where the table has none", async () => {
    const options = { key: 'a.sx', model: '1 1\n0 -1\n4 1\n' };
    expect((await runTable('rhs:R1\n5', options)).briefs[0].objective).toBe(5);
    expect((await runTable('rhs:R1\n5', { ...options, modelWords: '-i' })).briefs[0].objective).toBe(0);
  });

  it('is exact under --exact, or else refused', async () => {
    const { outputs } = await runTable('rhs:R1\n0.1\n1/3', {
      key: 'a.sx',
      model: '1 1\n0 -1/3\n4 1\n',
      words: '--exact --reports',
    });
    expect(outputs[0].reports.report.exact.objective).toBe('1/30');
    expect(outputs[1].row.brief.message).toContain('--exact needs a decimal');
  });

  it('goes on from where the time limit of a run stopped it', async () => {
    const { pack, parts, briefs } = await runTable('cost:chairs\n5');
    const solveWith = async (attempt) => (await all(solvePart(pack, parts[0].members, { attempt: () => attempt })))[0];
    const { interruptedAt } = await solveWith({ solveOptions: { timeLimit: 0 } });
    expect(interruptedAt).toBeDefined();
    const { brief } = (await solveWith({ resumeFrom: interruptedAt, secondsUsed: 9 })).row;
    expect([brief.objective, brief.seconds >= 9]).toEqual([expect.closeTo(briefs[0].objective, 9), true]);
  });
});

describe("a table's heading", () => {
  it.each([
    ['s,cost:chiars', 'The nearest name is "chairs"', 2],
    ['s,cost:chairs,rhs:seating', 'two limits', 3],
    ['s,coef:timbre:chairs', 'The nearest name is "timber"', 2],
    ['s,coef:chairs', 'coef:ROW:VARIABLE', 2],
    ['s,cost:chairs,COST: chairs', 'repeats the heading of column 2', 3],
    ['cots:chairs,rhs:timber', 'begin it with "cost:"', 1],
    ['rhs_wood,scenario,cost:chairs', 'begin it with "rhs:"', 1],
    ['Cost tables,scenario,cost:chairs', 'begin it with "cost:"', 1],
    ['rhs_timber,cost:chairs', 'begin it with "rhs:"', 1],
    ['costs-tables,cost:chairs', 'begin it with "cost:"', 1],
    ['upper[chairs],cost:chairs', 'begin it with "upper:"', 1],
    ['coef timber tables,cost:chairs', 'begin it with "coef:"', 1],
  ])('such as %s is refused', async (heading, words, column) => {
    await expect(runTable(`${heading}\n1,1,1`)).rejects.toMatchObject({
      message: expect.stringContaining(words),
      line: 1,
      column,
    });
  });

  it.each(['cost case', 'lower_demand', 'more chairs', 'host_id,scenario', 'id,scenario'])(
    'may begin with %s',
    async (first) => {
      const { briefs } = await runTable(`${first},cost:chairs\n${first.replace(/[^,]+/g, 'a')},55`);
      expect(briefs).toMatchObject([{ status: 'optimal' }]);
    },
  );

  it('may hold names with colons, unless they can be split in two ways', async () => {
    const mps = (other) =>
      `ROWS\n N obj\n G a:b\n G a\nCOLUMNS\n c obj 1 a:b 1\n ${other} obj 1 a 1\nRHS\n rhs a:b 6\nENDATA\n`;
    const table = 'coef:a:b:c\n2';
    expect((await runTable(table, { key: 'a.mps', model: mps('d') })).briefs[0].objective).toBe(3);
    await expect(runTable(table, { key: 'a.mps', model: mps('b:c') })).rejects.toMatchObject({
      code: 'ambiguous-name',
    });
  });

  it('cannot name a variable that an .sx file names twice', async () => {
    await expect(runTable('cost:x\n1', { key: 'a.sx', model: '2 1\n0 -1 -1\n4 1 1\nx x\n' })).rejects.toMatchObject({
      code: 'ambiguous-name',
    });
  });

  it('is not blamed for a fault of the model', async () => {
    await expect(runTable('cost:x\n1', { model: 'oops' })).rejects.toMatchObject({
      message: expect.stringMatching(/^The table's model plan.lp cannot be read: line 1/),
      line: undefined,
    });
  });
});

describe("a table's summary.csv", () => {
  const lastCells = async (...table: Parameters<typeof runTable>) =>
    (await csvOf(summaryOf((await runTable(...table)).rows)))
      .trimEnd()
      .split('\n')
      .map((line) => line.split(',').slice(-4).join());
  const sha256 = createHash('sha256').update('1 1\n0 -2\n4 1\n').digest('hex');

  it("has the model's digest, the numbers in effect, and all values", async () => {
    expect(await lastCells('s,cost:X1,rhs:R1\na,,5\nb,-3,-1\n', { key: 'a.sx', model: '1 1\n0 -2\n4 1\n' })).toEqual([
      'modelSha256,cost:X1,rhs:R1,value:X1',
      `${sha256},-2,5,5`,
      `${sha256},-3,-1,`,
    ]);
  });

  async function cellsUnder(headings: string[], table: string) {
    const text = await csvOf(summaryOf((await runTable(`scenario,change,value\n${table}`)).rows));
    return parse(text, { columns: true }).map((row) => headings.map((heading) => row[heading]));
  }

  it("shows a scenario's own objective, and the costs that it leaves", async () => {
    const table = 'a,cost:chairs,50\na,cost:tables,70\nb,objective,max chairs\nc,rhs:timber,600\n';
    expect(await cellsUnder(['ownObjective', 'cost:chairs', 'cost:tables', 'rhs:timber'], table)).toEqual([
      ['', '50', '70', '700'],
      ['max chairs', '1', '0', '700'],
      ['', '45', '80', '600'],
    ]);
  });

  it.each([
    ['a factor', 'cost:chairs', 'times:cost:chairs,2', '90'],
    ['a factor for a pattern', 'cost:chairs', 'times:cost:*s,2', '90'],
    ['a pattern', 'cost:chairs', 'cost:*s,7', '7'],
    ['a factor for coefficients', 'coef:timber:chairs', 'times:coef:timber:*,2', '10'],
    ['another word for the same limit', 'rhs:timber', 'upper:timber,600', '600'],
    ['a name, for a pattern whose matches then differ', 'lower:*s', 'lower:chairs,1', ''],
    ['nothing', 'cost:hired', 'times:cost:*s,2', '-12'],
  ])('shows the number that an empty cell has from %s', async (_, heading, change, shown) => {
    expect(await cellsUnder([heading], `a,${heading},3\nb,${change}\n`)).toEqual([['3'], [shown]]);
  });

  it('has the values of a large model only when asked', async () => {
    const terms = Array.from({ length: 1001 }, (_, j) => `x${j}`).join(' + ');
    const model = `Minimize\n ${terms}\nSubject To\n need: x7 >= 1\nEnd\n`;
    const [plain] = (await runTable('rhs:need\n2', { model })).rows;
    expect([plain.decisions.headings, plain.brief.warnings, [...plain.plan.values.value]]).toEqual([
      ['rhs:need'],
      0,
      [2],
    ]);
    const [chosen] = (await runTable('rhs:need\n2', { model, words: '--values x7 --duals *' })).rows;
    expect([chosen.decisions, chosen.brief.warnings]).toEqual([
      { headings: ['rhs:need', 'value:x7', 'dual:need'], numbers: [2, 2, 1] },
      0,
    ]);
  });
});
