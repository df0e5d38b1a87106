// One deployment serves every case. A case uploads under keys of its own.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { notification } from '../support/s3-events.js';
import { needsTable, pricedModel } from '../support/tables.js';
import { CHECKOUT, LAMBDA_NODE_VERSION } from '../support/tools.js';
import { deploy, eventually } from './deployment.js';

const SAMPLES = join(CHECKOUT, 'samples');

let deployed: Awaited<ReturnType<typeof deploy>>;
beforeAll(async () => {
  deployed = await deploy();
});
afterEach(async () => {
  const { jobQueue, heavyQueue, deadLetterQueue } = deployed.outputs;
  for (const queue of [jobQueue, heavyQueue, deadLetterQueue]) {
    await eventually(async () => expect(await deployed.depth(queue), queue).toBe(0));
  }
});
afterAll(() => deployed?.stop());

/** What a function has logged about a key. */
const messages = async (functionName, key) =>
  (await deployed.logs(functionName)).filter((line) => line.key === key).map((line) => line.message);

/** An outside emulator picks its own Node. */
function expectLambdaNode(functionName) {
  if (deployed.nodeVersionsOf) expect(deployed.nodeVersionsOf(functionName)).toEqual([LAMBDA_NODE_VERSION]);
}

it('solves a dropped sample in the solver function', async () => {
  const key = 'dropped/inequalities/example2.sx';
  const bytes = readFileSync(join(SAMPLES, 'inequalities/example2.sx'));
  await deployed.upload(key, bytes);
  expect(await deployed.report(key)).toMatchObject({
    status: 'optimal',
    verified: true,
    objective: expect.closeTo(-33, 9),
    input: { key, sha256: createHash('sha256').update(bytes).digest('hex') },
  });
  const { solverFunction } = deployed.outputs;
  await eventually(async () => expect(await messages(solverFunction, key)).toContain('Reported'));
  expectLambdaNode(solverFunction);
});

it('searches an integer model, with the HiGHS that lies in the function', async () => {
  await deployed.upload('whole/depots.lp', readFileSync(join(SAMPLES, 'depots.lp')));
  expect(await deployed.report('whole/depots.lp')).toMatchObject({
    status: 'optimal',
    verified: false,
    integer: { planVerified: true, gap: 0 },
  });
});

it("takes options from an object's metadata", async () => {
  await deployed.upload('options/without.sx', TWO_READINGS);
  await deployed.upload('options/with.sx', TWO_READINGS, { 'simplex-options': '-i' });
  expect((await deployed.report('options/without.sx')).objective).toBe(4);
  expect((await deployed.report('options/with.sx')).objective).toBe(0);
});

it('answers bad input with the place of the fault', async () => {
  await deployed.upload('bad.sx', '1 1\n1 oops\n1 0\n');
  expect(await deployed.report('bad.sx')).toMatchObject({ status: 'invalid-input', error: { line: 2, column: 3 } });
});

it('passes a large model to the heavy function, which solves it', async () => {
  // Three units are needed, and the cheapest column, at 2 a unit, is x1234.
  const names = Array.from({ length: Math.ceil(SMALL_JOB_BYTES / 16) }, (_, j) => `x${j}`);
  const costs = names.map((name, j) => ` + ${2 + Math.abs(j - 1234)} ${name}`);
  const model = `Minimize\n cost:${costs.join('\n')}\nSubject To\n need: ${names.join('\n + ')} >= 3\nEnd\n`;
  expect(model.length).toBeGreaterThan(SMALL_JOB_BYTES);
  const key = 'heavy/wide.lp';
  await deployed.upload(key, model);

  const { status, verified, objective, variables } = await deployed.report(key);
  expect({ status, verified, objective }).toEqual({
    status: 'optimal',
    verified: true,
    objective: expect.closeTo(6, 9),
  });
  expect(variables.filter(({ value }) => value !== 0)).toMatchObject([{ name: 'x1234', value: expect.closeTo(3, 9) }]);
  const { solverFunction, heavyFunction } = deployed.outputs;
  await eventually(async () => {
    expect(await messages(solverFunction, key)).toEqual(['Moved to the heavy queue']);
    expect(await messages(heavyFunction, key)).toEqual(['Solving', 'Reported']);
  });
  expectLambdaNode(heavyFunction);
});

it('has the dead-letter function report a job that reached its queue', async () => {
  const { inputBucket, deadLetterQueue, deadLetterFunction } = deployed.outputs;
  const key = 'dead/letter.sx';
  await deployed.send(deadLetterQueue, notification(inputBucket, { key }));
  expect(await deployed.report(key)).toMatchObject({ status: 'failed', input: { key } });
  await eventually(async () => expect(await messages(deadLetterFunction, key)).toContain('Reported'));
  expectLambdaNode(deadLetterFunction);
});

it('lets `submit --wait` find the stack by name, and brings back the verdicts that `solve` gives', async () => {
  const [remote, local] = [workspace(), workspace()];
  const submit = ['submit', SAMPLES, '--wait', '--out', 'out', '--stack', deployed.stackName];
  const submitted = await remote.run(submit, deployed.variables);
  expect(submitted.code, submitted.stderr).toBe(0);
  expect((await local.run(['solve', SAMPLES, '--out', 'out'])).code).toBe(0);

  const names = readdirSync(SAMPLES, { recursive: true }).filter((name) => /\.(sx|mps|lp)$/.test(name));
  expect(names).not.toEqual([]);
  for (const name of names) {
    const { status, verified, objective, input } = local.report(name);
    expect(remote.report(name), name).toMatchObject({
      status,
      verified,
      objective: objective === null ? null : expect.closeTo(objective, 9),
      input: { sha256: input.sha256 },
    });
    expect(verified || remote.report(name).integer.planVerified, name).toBe(true);
    expect(remote.text(name)).toContain(`Run ${remote.report(name).run}`);
  }
  const verdicts = new Set(names.map((name) => remote.report(name).status));
  expect(verdicts).toEqual(new Set(['optimal', 'infeasible', 'unbounded']));
});

it("lets `retry` find the stack's queue, and solve a model that has no report", async () => {
  const key = 'lost/a.sx';
  await deployed.upload(key, TWO_READINGS);
  await deployed.report(key);
  for (const name of [`${key}.json`, `${key}.txt`]) await deployed.results.remove(name);

  const { lines, stderr } = await workspace().run(['retry', 'lost', '--stack', deployed.stackName], deployed.variables);
  expect(lines, stderr).toEqual([`queued         ${key}`]);
  expect((await deployed.report(key)).objective).toBe(4);
});

it('finishes a batch on the schedule, with no client running', async () => {
  const inputs = [{ key: 'night/good.sx' }, { key: 'night/bad.sx' }];
  await deployed.upload('night/simplex-manifest.json', JSON.stringify({ schemaVersion: 1, inputs }));
  await deployed.upload('night/good.sx', TWO_READINGS);
  await deployed.upload('night/bad.sx', '1 1\n1 oops\n1 0\n');

  // The function logs this once the topic has taken the event.
  const { batchFunction } = deployed.outputs;
  await eventually(async () =>
    expect(await messages(batchFunction, 'night/simplex-manifest.json')).toContain('Batch finished'),
  );
  const csv = Buffer.from((await deployed.results.get('night/summary.csv')).bytes).toString();
  expect(csv).toMatch(/\n1,good\.sx,optimal,4,.*\n2,bad\.sx,invalid-input,/s);
  expect((await deployed.results.head('night/summary.html')).metadata['simplex-outcome']).toBe('complete');
  expectLambdaNode(batchFunction);
});

it('runs a dropped pack through both lanes, and answers a damaged one', async () => {
  const key = 'packs/plans.tgz';
  const small = Array.from({ length: 1001 }, (_, at) => [`${at}.sx`, modelWithMinimum(at)]);
  const large = modelWithMinimum(7) + '\n'.repeat(SMALL_JOB_BYTES);
  await deployed.upload(key, await tgz({ ...Object.fromEntries(small), 'large.sx': large }), {
    'simplex-options': '--values X1',
  });
  await deployed.upload('packs/damaged.zip', 'PK\x03\x04 and no more');

  expect((await deployed.report('packs/damaged.zip')).error.code).toBe('damaged-archive');
  await eventually(async () =>
    expect((await deployed.results.head(`${key}/summary.html`))?.metadata['simplex-outcome']).toBe('complete'),
  );
  const csv = Buffer.from((await deployed.results.get(`${key}/summary.csv`)).bytes).toString();
  expect(csv).toMatch(/\n1001,1000\.sx,optimal,1000,.*,1000\n1002,large\.sx,optimal,7,.*,7\n$/);
  const { solverFunction, heavyFunction } = deployed.outputs;
  await eventually(async () => {
    expect(await messages(heavyFunction, key)).toEqual(expect.arrayContaining(['Cut into parts', 'Solving']));
    expect((await messages(solverFunction, key)).filter((message) => message === 'Reported')).toHaveLength(2);
  });
});

it('reports a table whose model does not come, and runs it in parts for each model that then does', async () => {
  const [model, table] = ['tables/plan.lp', 'tables/plan.lp.scenarios.csv'];
  await deployed.upload(table, needsTable(5001));
  expect((await deployed.report(table)).error.code).toBe('missing-model');
  for (const price of [2, 3]) {
    await deployed.upload(model, pricedModel(price));
    await eventually(async () => {
      const csv = Buffer.from((await deployed.results.get(`${table}/summary.csv`)).bytes).toString();
      expect(csv).toContain(`\n5001,s5001,optimal,${5001 * price},`);
    });
  }
  expect(await deployed.results.head(`${table}.json`)).toBeUndefined();
});
