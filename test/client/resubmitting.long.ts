// Submissions to a batch that exists: at the same time, with `add`, and after its packs were deleted.
import { DeleteObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { all, startCommandPipeline } from '../support/command-pipeline.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { needsTable, pricedModel } from '../support/tables.js';

const { pipeline, connectAs, storedRows, hold, BUCKETS, SUBMITTER } = await startCommandPipeline();
const [client, other] = [await connectAs('submitter'), await connectAs('other-submitter')];
afterAll(() => pipeline.stop());
afterEach(() => {
  pipeline.intercept = () => undefined;
});

const models = (...minima) => Object.fromEntries(minima.map((minimum, at) => [`m${at}.sx`, modelWithMinimum(minimum)]));
const solve = async (submission) => (await client.submit(submission)).wait();
const remove = (Key) => pipeline.s3.send(new DeleteObjectCommand({ Bucket: pipeline.inputBucket, Key }));

/** The objective of each row, on which the client, the counts and the stored summary must agree. */
async function answersOf(name) {
  const batch = client.batch(name);
  const { total, counts } = await batch.wait();
  const rows = (await all(batch.rows())).map((row) => [row.name, String(row.objective ?? '')]);
  expect(await storedRows(name, 'name', 'objective')).toEqual(rows);
  expect([total, (await batch.status()).counts]).toEqual([rows.length, counts]);
  return rows.map((row) => row.join(' ').trim()).sort();
}

describe.each([false, true])('two submissions that cross, with pack %s,', (pack) => {
  /** The first stores its manifest and is held. The second then runs whole, and the first goes on. */
  async function cross(batch, first, second, isKilled = false) {
    let held = 0;
    const isUpload = (method, path) => method === 'PUT' && /(\.sx|\.tgz)$/.test(path);
    const release = hold((method, path, caller) => caller === 'other-submitter' && isUpload(method, path) && ++held);
    const slow = other.submit({ batch, pack, models: first });
    await expect.poll(() => held, { timeout: 30_000 }).toBeGreaterThan(0);
    await client.submit({ batch, pack, models: second });
    const isFatal = (path, { authorization }) =>
      isKilled && authorization.includes('other-submitter') && path.endsWith('manifest.json');
    pipeline.intercept = (_, path, headers) => (isFatal(path, headers) ? 400 : undefined);
    release();
    await (isKilled ? expect(slow).rejects.toThrow() : slow);
  }

  it('end with the rows of the last upload', async () => {
    await cross(`crossed-${pack}`, models(1, 2), models(3, 4));
    expect(await answersOf(`crossed-${pack}`)).toEqual(['m0.sx 1', 'm1.sx 2']);
  });

  it('are settled by retry if the last one dies', async () => {
    const batch = `killed-${pack}`;
    await cross(batch, models(1, 2), models(3, 4), true);
    await client.batch(batch).retry();
    expect(await answersOf(batch)).toEqual(['m0.sx 1', 'm1.sx 2']);
  });
});

describe('add', () => {
  it.each([false, true])('takes the model that a table brings as a correction, with pack %s', async (pack) => {
    const batch = `brought-${pack}`;
    const { path } = workspace({ 'plan.lp': pricedModel(5), 't.csv': 'scenario,rhs:need\ntwo,2\n' });
    await solve({ batch, pack, models: { 'other.lp': pricedModel(1), 'plan.lp': pricedModel(2) } });
    await client.submit({ batch, add: true, model: path('plan.lp'), scenarios: path('t.csv') });
    expect(await answersOf(batch)).toEqual(['other.lp 1', 'plan.lp 5', 'plan.lp.t.scenarios.csv/two 10']);
  });

  it("keeps the batch's columns, and gives them to an added table", async () => {
    await solve({ batch: 'columns', models: { 'plan.lp': pricedModel(2) }, duals: ['need'], decisions: 'csv' });
    await solve({ batch: 'columns', add: true, models: { 'plan.lp.scenarios.csv': needsTable(1) }, values: ['y'] });
    expect(await storedRows('columns', 'value:y', 'dual:need')).toEqual([
      ['0', '2'],
      ['0', '2'],
    ]);
    expect(await pipeline.results.head('columns/decisions.csv')).toBeDefined();
  });

  it('waits for the tables of a corrected model', async () => {
    const { run, rows } = workspace({ 'plan.lp': pricedModel(5) });
    await solve({ batch: 'tables', models: { 'plan.lp': pricedModel(2), 'plan.lp.scenarios.csv': needsTable(2) } });
    const { code } = await run(
      ['submit', 'plan.lp', '--batch', 'tables', '--add', '--out', 'out', ...BUCKETS],
      SUBMITTER,
    );
    expect([code, rows('objective').flat()]).toEqual([0, ['5', '5', '10']]);
    await client.batch('tables').wait();
    expect((await storedRows('tables', 'objective')).flat()).toEqual(['5', '5', '10']);
  });

  it('keeps no rows of a deleted table whose model is corrected', async () => {
    await solve({ batch: 'gone', models: { 'plan.lp': pricedModel(2), 'plan.lp.scenarios.csv': needsTable(2) } });
    await remove('gone/plan.lp.scenarios.csv');
    await client.submit({ batch: 'gone', add: true, models: { 'plan.lp': pricedModel(5) } });
    expect(await answersOf('gone')).toEqual(['plan.lp 5', 'plan.lp.scenarios.csv']);
  });

  it('corrects the models of a pack that was solved and deleted, one after another', async () => {
    await solve({ batch: 'deleted', pack: true, models: models(1, 2, 3) });
    const manifest = await (
      await fetch(`${pipeline.endpoint}/${pipeline.inputBucket}/deleted/simplex-manifest.json`)
    ).json();
    await remove(manifest.inputs[0].key);
    expect(await answersOf('deleted')).toEqual(['m0.sx 1', 'm1.sx 2', 'm2.sx 3']);
    await client.submit({ batch: 'deleted', add: true, models: models(7) });
    expect(await answersOf('deleted')).toEqual(['m0.sx 7', 'm1.sx 2', 'm2.sx 3']);
    await client.submit({ batch: 'deleted', add: true, pack: true, models: models(8, 9) });
    expect(await answersOf('deleted')).toEqual(['m0.sx 8', 'm1.sx 9', 'm2.sx 3']);
  });

  it.each([
    ['a-folder', 'inequalities', {}],
    ['a-packed-folder', 'inequalities', { pack: true }],
    ['a-flag', 'm', { inequalities: true }],
    ['a-packed-flag', 'm', { inequalities: true, pack: true }],
  ])('reads a corrected file as the inequalities that %s made of the first', async (batch, folder, options) => {
    const { path } = workspace({ [`${folder}/a.sx`]: TWO_READINGS, [`${folder}/b.sx`]: TWO_READINGS });
    await solve({ batch, paths: [path(folder)], ...options });
    await client.submit({ batch, add: true, models: { 'a.sx': `${TWO_READINGS}\n`, 'c.sx': TWO_READINGS } });
    expect(await answersOf(batch)).toEqual(['a.sx 0', 'b.sx 0', 'c.sx 4']);
  });
});

it('gives the rows of a pack whose key is also a folder, and those of the folder', async () => {
  await pipeline.upload('both/p.tgz', await tgz({ 'a.sx': modelWithMinimum(1) }));
  await pipeline.upload('both/p.tgz/b.sx', modelWithMinimum(2));
  const batch = client.batch('both/p.tgz');
  await batch.wait();
  const answers = async () => (await all(batch.rows())).map(({ name, objective }) => `${name} ${objective}`);
  expect(await answers()).toEqual(['p.tgz/a.sx 1', 'p.tgz/b.sx 2']);
  await remove('both/p.tgz');
  expect(await answers()).toEqual(['p.tgz/a.sx 1', 'p.tgz/b.sx 2']);
});
