import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { tgz } from '../support/packs.js';
import { WORKSHOP, workshopTable } from '../support/tables.js';

const TABLE = 'scenario,rhs:R1\nz,5\nnone,-1\nbad,x\na,\n';

describe('solve with a scenario table', () => {
  it("finds it in a folder, and keeps the table's order in the summary", async () => {
    const { run, rows, path } = workspace({ 'm/a.sx': TWO_READINGS, 'm/a.sx.may.scenarios.csv': TABLE });
    const { code, lines, stderr } = await run(['solve', 'm', '--out', 'out']);
    expect(stderr).toContain('1 model and 4 scenarios: 3 optimal, 1 infeasible, 1 invalid-input.');
    expect(rows('name', 'status', 'rhs:R1', 'value:X1', 'report')).toEqual([
      ['a.sx', 'optimal', '', '', 'a.sx.txt'],
      ['a.sx.may.scenarios.csv/z', 'optimal', '5', '5', ''],
      ['a.sx.may.scenarios.csv/none', 'infeasible', '-1', '', ''],
      ['a.sx.may.scenarios.csv/bad', 'invalid-input', '', '', ''],
      ['a.sx.may.scenarios.csv/a', 'optimal', '4', '4', ''],
    ]);
    expect(lines[0]).toMatch(/^infeasible +a.sx.may.scenarios.csv\/none {2}Conflict: .*R1.*X1/);
    expect(readdirSync(path('out')).sort()).toEqual([
      '.simplex-reports.jsonl',
      'a.sx.json',
      'a.sx.txt',
      'decisions',
      'summary.csv',
      'summary.html',
    ]);
    expect(code).toBe(1);
  });

  it("takes it by its name or by --scenarios, with the flags and the model's folder", async () => {
    const table = 'rhs:R1\n5\n';
    const { run } = workspace({
      'a.sx': TWO_READINGS,
      'a.sx.scenarios.csv': table,
      'inequalities/b.sx': TWO_READINGS,
      'x/may.csv': table,
    });
    const linesOf = async (...args) => (await run(['solve', ...args])).lines;
    expect(await linesOf('a.sx.scenarios.csv')).toEqual(['optimal        a.sx.scenarios.csv/scenario 1  objective 5']);
    expect(await linesOf('a.sx.scenarios.csv', '-i')).toEqual([
      'optimal        a.sx.scenarios.csv/scenario 1  objective 0',
    ]);
    expect(await linesOf('inequalities/b.sx', '--scenarios', 'x/may.csv')).toEqual([
      'optimal        b.sx.may.scenarios.csv/scenario 1  objective 0',
    ]);
    expect(await linesOf('a.sx', 'x/may.csv')).toContainEqual(expect.stringMatching(/^skipped.*with --scenarios$/));
    for (const args of [['a.sx', 'inequalities/b.sx'], ['inequalities'], ['a.sx.scenarios.csv']]) {
      expect(await run(['solve', ...args, '--scenarios', 'x/may.csv'])).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('one model'),
      });
    }
  });

  it('gives the same rows with any number of workers', async () => {
    const { run, rows } = workspace({ 'plan.lp': WORKSHOP, 't.csv': workshopTable(5100) });
    const rowsWith = async (jobs) => {
      await run(['solve', 'plan.lp', '--scenarios', 't.csv', '--out', 'out', '--jobs', jobs, '--values', 'chairs']);
      return rows('name', 'objective', 'value:chairs', 'value:tables');
    };
    const alone = await rowsWith('1');
    expect(alone[5098]).toEqual([
      'plan.lp.t.scenarios.csv/s5098',
      expect.stringMatching(/\d/),
      expect.stringMatching(/\d/),
      undefined,
    ]);
    expect(await rowsWith('2')).toEqual(alone);
  });

  it('warns once of what holds for the whole table, and refuses more columns than a sheet has', async () => {
    const terms = Array.from({ length: 16_001 }, (_, j) => `x${j}`).join(' + ');
    const { run, rows } = workspace({
      'a.lp': `Minimize\n ${terms}\nSubject To\n need: x7 >= 1\nGenerals\n x7\nEnd\n`,
      'a.lp.scenarios.csv': 'scenario,rhs:need\none,1\ntwo,2\n',
    });
    const solve = (...flags) => run(['solve', 'a.lp.scenarios.csv', '--relax', '--out', 'out', ...flags]);
    const { lines, stderr } = await solve();
    expect([...lines, stderr].join().match(/This is the relaxation/g)).toHaveLength(1);
    expect(rows('scenario', 'sense', 'warnings')).toEqual([
      ['one', 'minimize', '0'],
      ['two', 'minimize', '0'],
    ]);
    expect(await solve('--values', '*')).toMatchObject({ code: 1, lines: [expect.stringContaining('decisions')] });
  });

  it('gives a report to a table that cannot be run', async () => {
    const { run, report } = workspace({
      'm/a.sx': TWO_READINGS,
      'm/a.sx.scenarios.csv': 'cost:X2\n1\n',
      'm/b.sx.scenarios.csv': TABLE,
      'm/c.scenarios.csv': TABLE,
      'm/p.tgz': await tgz({ 'a.sx': TWO_READINGS, 'a.sx.scenarios.csv': TABLE }),
    });
    expect(await run(['solve', 'm', '--out', 'out'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(' and 3 tables: '),
    });
    expect(report('a.sx.scenarios.csv').error).toMatchObject({ code: 'unknown-name', line: 1, column: 1 });
    expect(report('b.sx.scenarios.csv').error).toEqual({
      code: 'missing-model',
      message: expect.stringContaining('model b.sx'),
    });
    expect(report('c.scenarios.csv').error).toEqual({
      code: 'missing-model',
      message: expect.stringContaining('must begin with'),
    });
    expect(report('p.tgz/a.sx.scenarios.csv').error.code).toBe('table-in-archive');
  });

  it('saves each report under --reports in a place of its own, whatever the names', async () => {
    const names = ['a', 'a.json/b', '/a', 'a/', '../../up'];
    const { run, rows, report } = workspace({
      'a.sx': TWO_READINGS,
      't.csv': `s,rhs:R1\n${names.map((name, k) => `${name},${k}\n`).join('')}`,
    });
    await run(['solve', 'a.sx', '--scenarios', 't.csv', '--reports', '--out', 'out']);
    const paths = rows('report').map(([path]) => path.replace(/\.txt$/, ''));
    expect(paths.map((path) => report(path).objective)).toEqual([0, 1, 2, 3, 4]);
    expect(paths.filter((path) => path.includes('../'))).toEqual([]);
  });
});

describe("verify with a scenario's report", () => {
  const TABLE_NAME = 'plan.lp.scenarios.csv';
  const TEXT = 'scenario,cost:chairs,lower:tables\ndear,50,\norder,,40\n';

  async function solved() {
    const space = workspace({ 'plan.lp': WORKSHOP, [TABLE_NAME]: TEXT, 'copy/plan.lp': WORKSHOP });
    await space.run(['solve', 'plan.lp', '--out', 'out']);
    await space.run(['solve', 'plan.lp', '--scenarios', TABLE_NAME, '--reports', '--out', 'out']);
    return space;
  }
  const reportOf = (name) => `out/${TABLE_NAME}/${name}.json`;

  it('checks it against the changed model, and asks for a table that it cannot find', async () => {
    const { run } = await solved();
    expect(await run(['verify', 'plan.lp', reportOf('order')])).toMatchObject({
      code: 0,
      lines: expect.arrayContaining(['HOLDS: infeasible.', expect.stringContaining('the scenario order')]),
    });
    expect(await run(['verify', 'copy/plan.lp', reportOf('dear')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--scenarios'),
    });
    expect((await run(['verify', 'copy/plan.lp', reportOf('dear'), '--scenarios', TABLE_NAME])).code).toBe(0);
  });

  it("rejects it for another row or table, and never takes it for the model's own", async () => {
    const { run, report, write } = await solved();
    const [dear, order] = ['dear', 'order'].map((name) => report(`${TABLE_NAME}/${name}`));
    write('moved.json', JSON.stringify({ ...dear, input: order.input }));
    write('bare.json', JSON.stringify({ ...dear, input: { ...dear.input, scenario: undefined } }));
    write('other.csv', TEXT.replace('50', '51'));
    write('shifted.csv', `\n${TEXT}`);
    for (const args of [
      ['moved.json'],
      ['bare.json'],
      [reportOf('dear'), '--scenarios', 'other.csv'],
      [reportOf('dear'), '--scenarios', 'shifted.csv'],
      ['out/plan.lp.json', '--scenarios', TABLE_NAME],
    ]) {
      expect(await run(['verify', 'plan.lp', ...args])).toMatchObject({
        code: 1,
        lines: expect.arrayContaining([expect.stringMatching(/^REJECTED/)]),
      });
    }
  });
});
