// `simplex-batch/client`, against the embedded pipeline.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { connect } from '../../src/client/index.js';
import { buildModel } from '../../src/index.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { all, startCommandPipeline } from '../support/command-pipeline.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { needsTable, pricedModel } from '../support/tables.js';

const { pipeline, connectAs, storedRows, hold } = await startCommandPipeline();
const [client, reader] = [await connectAs('submitter'), await connectAs('reader')];
afterAll(() => pipeline.stop());
afterEach(() => {
  pipeline.intercept = () => undefined;
});

/** Its names, its constant and its range are those that a portable LP file would change. */
const workshop = (more = {}) =>
  buildModel({
    sense: 'maximize',
    constant: 1,
    variables: { 'oak chairs': { cost: 3, upper: 4, ...more }, Zürich: { cost: 2, ...more } },
    constraints: { 'wood, dry': { terms: { 'oak chairs': 2, Zürich: 2 }, lower: 1, upper: 11 } },
  });

it('submits built models, and gives their rows, decisions and reports under their own names, printing nothing', async () => {
  const written = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, 'write'));
  const models = { 'north.lp': workshop(), 'whole.mps': workshop({ integer: true }), 'bad.lp': 'oops' };
  const batch = await client.submit({ models });
  const progress = [];
  const status = await batch.wait({ onProgress: ({ pending }) => progress.push(pending) });
  expect(status).toMatchObject({ total: 3, counts: { optimal: 2, 'invalid-input': 1 }, pending: 0 });
  expect(progress.at(-1)).toBe(0);
  const stored = await storedRows(batch.name, 'number', 'name', 'objective');

  const found = reader.batch(batch.name);
  const rows = await all(found.rows());
  expect(rows).toMatchObject([
    { number: 1, name: 'bad.lp', scenario: null, status: 'invalid-input', objective: null },
    { number: 2, name: 'north.lp', status: 'optimal', objective: 16, sense: 'maximize' },
    { number: 3, name: 'whole.mps', status: 'optimal', objective: 15 },
  ]);
  expect(stored).toEqual(rows.map(({ number, name, objective }) => [String(number), name, String(objective ?? '')]));
  expect((await all(found.decisions())).filter(({ model }) => model === 'north.lp')).toEqual(
    [
      ['value', 'oak chairs', 4],
      ['value', 'Zürich', 1.5],
      ['dual', 'wood, dry', 1],
    ].map(([kind, name, value]) => ({ number: 2, model: 'north.lp', scenario: null, kind, name, value })),
  );
  expect(await found.report('whole.mps')).toMatchObject({
    integer: { planVerified: true },
    text: expect.stringContaining('Zürich'),
  });
  await expect(found.report('south.lp')).rejects.toThrow('no row of that name');
  expect(await found.status()).toMatchObject({ total: 3, pending: 0, secondsLeft: 0 });
  expect([await batch.cancel(), await batch.retry()]).toEqual([false, []]);
  expect(written.flatMap((spy) => spy.mock.calls)).toEqual([]);
  for (const spy of written) spy.mockRestore();
});

describe('scenarios', () => {
  it('are those of sweep, and keep their names', async () => {
    const scenarios = [
      { name: 'dear, "very"', cost: { 'oak chairs': 5 } },
      { name: '007', upper: { 'wood, dry': 6 } },
      { times: { cost: { '*': 2 } } },
      { name: 'as is' },
      { name: 'least', objective: { sense: 'minimize', terms: { Zürich: 1 } } },
    ];
    const batch = await client.submit({ model: workshop(), scenarios });
    await batch.wait();
    const expected = [
      ['dear, "very"', 24],
      ['007', 10],
      ['3', 31],
      ['as is', 16],
      ['least', 0],
    ];
    expect((await all(batch.rows())).map(({ scenario, objective }) => [scenario, objective])).toEqual(expected);
    const names = (await all(batch.rows())).map(({ name }) => [name]);
    expect(await storedRows(batch.name, 'scenario')).toEqual(names);
    const decision = { number: 2, model: 'model.lp', scenario: '007', kind: 'value', name: 'oak chairs', value: 3 };
    expect(await all(batch.decisions())).toContainEqual(decision);
    await expect(batch.report(names[1][0])).rejects.toThrow('"reports"');
  });

  it('may be a table, by its path or its text', async () => {
    const { path } = workspace({ 'plan.lp': pricedModel(2), 't.csv': needsTable(2) });
    for (const scenarios of [path('t.csv'), needsTable(2)]) {
      const batch = await client.submit({ model: path('plan.lp'), scenarios, reports: true });
      await batch.wait();
      const rows = await all(batch.rows());
      expect(rows.map(({ objective }) => objective)).toEqual([2, 4]);
      expect((await batch.report(rows[1].name)).objective).toBe(4);
    }
  });

  it('take more --values than metadata holds', async () => {
    const values = ['x', ...Array.from({ length: 200 }, (_, at) => `no_such_variable_${at}`)];
    const models = { 'plan.lp': pricedModel(2), 'plan.lp.scenarios.csv': needsTable(1) };
    await (await client.submit({ batch: 'long', models, values })).wait();
    const { headers } = pipeline.calls.find(({ method, url }) => method === 'PUT' && url.includes('long/plan.lp.scen'));
    const metadata = Object.entries(headers).filter(([name]) => name.startsWith('x-amz-meta-'));
    expect(metadata.flat().join('').length).toBeLessThan(2048);
    expect(await storedRows('long', 'value:x')).toEqual([['1'], ['1']]);
  });
});

it('submits paths, with options, and finds a packed model’s report', async () => {
  const { path } = workspace({
    'm/a.sx': TWO_READINGS,
    'm/b.sx': TWO_READINGS,
    'm/p.tgz': await tgz({ 'c.sx': TWO_READINGS }),
  });
  const batch = await client.submit({
    paths: [path('m')],
    pack: true,
    inequalities: true,
    timeLimit: 60,
    decisions: 'csv',
  });
  await batch.wait();
  const rows = (await all(batch.rows())).map(({ name, objective }) => [name, objective]);
  expect(rows).toEqual([
    ['a.sx', 0],
    ['b.sx', 0],
    ['p.tgz/c.sx', 0],
  ]);
  for (const [name] of rows) expect((await batch.report(name)).input.key).toBe(`${batch.name}/${name}`);
  expect(await pipeline.results.head(`${batch.name}/decisions.csv`)).toBeDefined();
});

it('stops waiting at a signal, and ends when the batch is cancelled', async () => {
  const release = hold(
    (method, path, caller) => caller !== 'submitter' && method === 'GET' && path.endsWith('held/a.sx'),
  );
  const batch = await client.submit({ batch: 'held', models: { 'a.sx': modelWithMinimum(1) } });
  await expect(batch.wait({ signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await all(batch.rows())).toMatchObject([{ status: 'pending', objective: null }]);
  expect(await batch.cancel()).toBe(true);
  // A function trusts for two seconds its finding that a folder is not cancelled.
  await sleep(2100);
  release();
  expect(await batch.wait()).toMatchObject({ pending: 1, cancelled: true });
  expect(await all(reader.batch('held').rows())).toMatchObject([
    { status: 'missing', message: 'the batch was cancelled' },
  ]);
});

it('waits for a folder that has no manifest', async () => {
  await pipeline.upload('drop/a.sx', modelWithMinimum(1));
  await pipeline.upload('drop/p.tgz', await tgz({ 'b.sx': modelWithMinimum(2), 'c.sx': modelWithMinimum(3) }));
  expect(await reader.batch('drop').wait()).toMatchObject({ total: 3, counts: { optimal: 3 } });
  await expect(reader.batch('dorp').wait()).rejects.toThrow('no batch');
});

it('says which upload failed, and how to go on', async () => {
  pipeline.intercept = (method, path) => (method === 'PUT' && path.endsWith('broken/b.sx') ? 400 : undefined);
  const submitting = client.submit({ batch: 'broken', models: { 'a.sx': TWO_READINGS, 'b.sx': TWO_READINGS } });
  await expect(submitting).rejects.toThrow(/^1 upload failed \(broken\/b\.sx.* submit again to the batch broken/);
});

it.each([
  [{}, 'needs one of'],
  [{ models: { 'a.lp': '' }, paths: ['a'] }, 'needs one of'],
  [{ models: {} }, 'empty'],
  [{ models: { north: workshop() } }, 'cannot name a model'],
  [{ models: { '../a.lp': workshop() } }, 'cannot name a model'],
  [{ models: { 'a.sx': workshop() } }, 'must end in .lp or .mps'],
  [{ models: { 'a.lp': { variables: {} } } }, 'a model from buildModel'],
  [{ paths: 'models' }, 'an array'],
  [{ paths: ['nowhere'] }, 'does not exist'],
  [{ model: workshop(), scenarios: [{ name: 'a' }, { name: 'a' }] }, 'scenarios[1].name'],
  [{ model: workshop(), scenarios: [{ costs: {} }] }, 'Did you mean cost?'],
  [{ models: { 'a.lp': '' }, timelimit: 5 }, 'Did you mean timeLimit?'],
  [{ models: { 'a.lp': '' }, gap: 5 }, 'from 0 to 1'],
  [{ models: { 'a.lp': '' }, values: 'x' }, 'an array of names'],
  [{ models: { 'a.lp': '' }, deadline: new Date(0) }, 'a Date within'],
  [{ models: { 'a.lp': '' }, add: true }, 'needs the batch'],
])('refuses a wrong submission before it stores anything: %#', async (submission, message) => {
  const puts = () => pipeline.calls.filter(({ caller, method }) => caller === 'submitter' && method === 'PUT').length;
  const before = puts();
  await expect(client.submit(submission)).rejects.toThrow(message);
  expect(puts()).toBe(before);
});

it('refuses a misspelt option of connect, which would reach the default stack', async () => {
  await expect(connect({ endpont: pipeline.endpoint })).rejects.toThrow('Did you mean endpoint?');
});
