// pandas and DuckDB read the table of decisions, and HiGHS's own reading of each model says what its plans must cost.
import { execFile } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { BATCH_CLI, workspace } from '../support/batch-cli.js';
import { peersPython } from '../support/python.js';

const WORKSHOP = readFileSync('samples/workshop.lp', 'utf8');
const blocksOf = (language) =>
  Array.from(
    readFileSync('docs/decisions.md', 'utf8').matchAll(new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, 'gms')),
    ([, code]) => code,
  );

let python: string;
beforeAll(() => {
  python = peersPython();
});

/** Runs a script in the workspace, with `simplex-batch` on its path, and parses the last line that it prints. */
async function runPython({ path, write }, script, ...args) {
  write('bin/simplex-batch', `#!/bin/sh\nexec "${process.execPath}" "${BATCH_CLI}" "$@"\n`);
  chmodSync(path('bin/simplex-batch'), 0o755);
  const env = { ...process.env, PATH: dirname(path('bin/simplex-batch')) + delimiter + process.env.PATH };
  const { stdout } = await promisify(execFile)(python, ['-c', script, ...args], { cwd: path(''), env });
  return JSON.parse(stdout.trimEnd().split('\n').at(-1));
}

/** Large enough for its scenarios to fill more than one row group. Each shop takes from the cheaper of its two depots. */
function shipping(shops) {
  const each = (line) => Array.from({ length: shops }, (_, at) => line(at));
  const costs = each((at) => ` + ${1 + (at % 7) / 8} near${at} + ${1.3 + (at % 3) / 4} far${at}`);
  const needs = each((at) => ` need${at}: near${at} + far${at} >= ${1 + at / 3}`);
  return ['Minimize', ' cost:', ...costs, 'Subject To', ...needs, 'End', ''].join('\n');
}

/** HiGHS reads no row with two limits. */
const ONE_SIDED = WORKSHOP.replace('0 <= chairs - 4 tables', 'chairs - 4 tables');

const STUDY = {
  'study/workshop.lp': ONE_SIDED,
  'study/März/whole.lp': ONE_SIDED.replace('End', 'General\n chairs tables\nEnd'),
  'study/none.lp': 'Minimize\n x\nSubject To\n a: x >= 2\n b: x <= 1\nEnd\n',
  'study/ship.lp': shipping(1000),
  'study/ship.lp.scenarios.csv': `scenario,cost:near0,rhs:need1\n${Array.from({ length: 280 }, (_, at) => `"día ${at}, late",${1 + at / 100},${at}\n`).join('')}`,
};

/** For each optimal row: its name, its objective, and its costs times its decisions. */
const COSTS_TIMES_DECISIONS = `
import json, sys, duckdb, highspy, pandas as pd
is_csv = sys.argv[1] == "csv"
lines = pd.read_csv("out/decisions.csv", float_precision="round_trip") if is_csv else pd.read_parquet("out/decisions")
same = duckdb.sql("FROM 'out/decisions.csv'" if is_csv else "FROM 'out/decisions/*.parquet'").df()
pd.testing.assert_frame_equal(lines.fillna(""), same.fillna(""), check_dtype=False, check_exact=True)

summary = pd.read_csv("out/summary.csv", index_col="number", usecols=["number", "name", "status", "objective", "scenario"])
changes = pd.read_csv("study/ship.lp.scenarios.csv", index_col="scenario")
models, sums = {}, []
for number, plan in lines[lines.kind == "value"].groupby("number"):
    model, scenario = plan.model.iloc[0], plan.scenario.iloc[0]
    if model not in models:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        assert highs.readModel("study/" + model) == highspy.HighsStatus.kOk
        lp = highs.getLp()
        models[model] = dict(zip(lp.col_names_, lp.col_cost_)), lp.offset_
    costs, constant = models[model]
    if isinstance(scenario, str):
        assert scenario == summary.scenario[number]
        costs = {**costs, "near0": changes["cost:near0"][scenario]}
    sums.append([summary.name[number], summary.objective[number], constant + (plan.name.map(costs) * plan.value).sum()])
print(json.dumps({"lines": len(lines), "optimal": int((summary.status == "optimal").sum()), "sums": sums}))
`;

describe.each([
  ['solve', 'parquet'],
  ['solve', 'csv'],
  ['submit --local', 'parquet'],
])('%s, as %s', (command, form) => {
  it('gives files that pandas and DuckDB read alike, whose costs times decisions add up to each optimum', async () => {
    const folder = workspace(STUDY);
    const ran = await folder.run([...command.split(' '), 'study', '--out', 'out', '--decisions', form]);
    expect(ran.code, ran.stderr).toBe(0);
    const { lines, optimal, sums } = await runPython(folder, COSTS_TIMES_DECISIONS, form);
    expect(lines).toBeGreaterThan(2 ** 19);
    expect([optimal, sums.length]).toEqual([283, 283]);
    expect(sums.filter(([, objective, sum]) => !(Math.abs(sum / objective - 1) < 1e-12))).toEqual([]);
  });
});

it('gives a file that both read where no model has a plan', async () => {
  const folder = workspace({ 'none.lp': STUDY['study/none.lp'] });
  await folder.run(['solve', 'none.lp', '--out', 'out']);
  const script = `import json, duckdb, pandas as pd
frames = pd.read_parquet("out/decisions"), duckdb.sql("FROM 'out/decisions/*.parquet'").df()
print(json.dumps([[len(frame), *frame.columns] for frame in frames]))`;
  expect(await runPython(folder, script)).toEqual(
    Array(2).fill([0, 'number', 'model', 'scenario', 'kind', 'name', 'value']),
  );
});

describe('the manual', () => {
  const [example] = blocksOf('python');
  const profitOf = ({ chairs, tables, shelves, hired }, price) =>
    price * chairs + 80 * tables + 60 * shelves - 12 * hired - 500;

  it('turns a DataFrame of changes into one of plans', async () => {
    const folder = workspace({ 'samples/workshop.lp': WORKSHOP });
    const ending = `import json\nprint(json.dumps([plans.to_dict("index"), list(pd.read_csv("monday/summary.csv").objective)]))`;
    const [{ dear, short }, objectives] = await runPython(folder, `${example}\n${ending}`);
    const withZeros = (plan) => ({ chairs: 0, tables: 0, shelves: 0, hired: 0, ...plan });
    expect([profitOf(withZeros(dear), 60), profitOf(withZeros(short), 45)]).toEqual(
      objectives.map((one) => expect.closeTo(one, 8)),
    );
  });

  it('compares two nights, with and without scenarios', async () => {
    const night = (price, need) => ({
      'm.lp': `Minimize\n cost: ${price} x + 2 y\nSubject To\n need: x + y >= 1\nEnd\n`,
      'm.lp.scenarios.csv': `scenario,cost:x,rhs:need\nsame,1,4\nmore,1,${need}\n`,
    });
    const folder = workspace();
    for (const [name, files] of Object.entries({ monday: night(1, 5), tuesday: night(3, 8) })) {
      for (const [file, text] of Object.entries(files)) folder.write(`in/${file}`, text);
      expect((await folder.run(['solve', 'in', '--out', name])).code).toBe(0);
    }
    const script =
      'import json, sys, duckdb\nduckdb.sql(sys.argv[1])\nprint(json.dumps(duckdb.sql(sys.argv[2]).fetchall()))';
    const [largest, ...rest] = await runPython(folder, script, ...blocksOf('sql'));
    expect([largest, ...rest.sort()]).toEqual([
      ['m.lp', 'more', 'x', 5, 8],
      ['m.lp', null, 'x', 1, 0],
      ['m.lp', null, 'y', 0, 1],
    ]);
  });
});
