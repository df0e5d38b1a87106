import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { s3Store } from '../../src/aws/object-store.js';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { outcomeOfSummary } from '../support/batch-outcome.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { largeModel, needsTable, pricedModel } from '../support/tables.js';
import { eventually, startTestPipeline } from '../support/test-pipeline.js';

let pipeline: Awaited<ReturnType<typeof startTestPipeline>>;
beforeAll(async () => {
  pipeline = await startTestPipeline({ batches: { intervalSeconds: 0.1 } });
});
afterAll(() => pipeline?.stop());

const announcements = () =>
  pipeline.calls
    .filter(({ service, caller }) => service === 'sns' && caller.endsWith('-batches'))
    .map(({ body }) => JSON.parse(new URLSearchParams(body).get('Message')));

const summaryOf = async (key) => Buffer.from((await pipeline.results.get(`${key}/summary.csv`)).bytes).toString();

it('finishes a batch for a client that only uploads, and leaves nothing open', async () => {
  const models = { 'a b+c.sx': '1 1\n0 -1\n7 1\n', 'deep/broken.sx': '1 1\n1 oops\n' };
  const inputs = Object.keys(models).map((name) => ({ key: `night é/${name}`, uploadId: 'u1' }));
  await pipeline.upload('night é/simplex-manifest.json', JSON.stringify({ schemaVersion: 1, inputs }));
  await eventually(() => expect(pipeline.logs().map(({ message }) => message)).toContain('Batch opened'));
  for (const [name, body] of Object.entries(models)) {
    await pipeline.upload(`night é/${name}`, body, { 'simplex-upload-id': 'u1' });
  }

  const removesMarker = ({ method, url }) => method === 'DELETE' && url.includes('/batches/open/');
  await eventually(() => expect(pipeline.calls.some(removesMarker)).toBe(true));
  expect(announcements()).toMatchObject([
    { status: 'complete', batch: 'night é', total: 2, counts: { optimal: 1, 'invalid-input': 1 } },
  ]);
  const { csv, html } = announcements()[0].summary;
  expect(Buffer.from((await pipeline.results.get(csv)).bytes).toString()).toMatch(/deep\/broken\.sx,invalid-input/);
  const manifest = await s3Store(pipeline.s3, pipeline.inputBucket).head('night é/simplex-manifest.json');
  expect(outcomeOfSummary(await pipeline.results.head(html), manifest)).toBe('complete');
});

it('runs dropped packs, small and large, with the permissions that are deployed', async () => {
  const files = { 'a.sx': modelWithMinimum(3), 'b/c.sx': modelWithMinimum(4) };
  await pipeline.upload('päck +.tgz', 'damaged');
  expect((await pipeline.report('päck +.tgz')).status).toBe('invalid-input');
  await pipeline.upload('päck +.tgz', await tgz(files));
  const large = {
    'noise.bin': randomBytes(SMALL_JOB_BYTES),
    'd.sx': modelWithMinimum(5) + '\n'.repeat(SMALL_JOB_BYTES),
  };
  await pipeline.upload('large.tgz', await tgz({ ...files, ...large }));
  await eventually(async () => {
    expect(await summaryOf('päck +.tgz')).toMatch(/1,a\.sx,optimal,3,.*\n2,b\/c\.sx,optimal,4,/);
    expect(await summaryOf('large.tgz')).toMatch(/2,b\/c\.sx,optimal,4,.*\n3,d\.sx,optimal,5,/);
  });
  expect(await pipeline.results.head('päck +.tgz.json')).toBeUndefined();

  await pipeline.upload('päck +.tgz', 'damaged again');
  await pipeline.report('päck +.tgz');
  expect(await summaryOf('päck +.tgz')).toMatch(/\n1,[^\n]*,invalid-input,[^\n]*\n$/);
  const left = [];
  for await (const { key } of pipeline.results.list('päck +.tgz/')) left.push(key.slice('päck +.tgz/'.length));
  expect(left).toEqual(['decisions/001.parquet', 'simplex-head', 'summary.csv', 'summary.html']);
});

it('runs a table that comes before its model, and again for each new model, small or large', async () => {
  const [model, table] = ['wäit +/plan.lp', 'wäit +/plan.lp.scenarios.csv'];
  await pipeline.upload(table, needsTable(2));
  await eventually(() => expect(pipeline.logs().map(({ message }) => message)).toContain('Waiting for its model'));
  await pipeline.upload(model, pricedModel(2));
  await eventually(async () => expect(await summaryOf(table)).toMatch(/1,s1,optimal,2,.*\n2,s2,optimal,4,/));

  await pipeline.upload(model, 'oops');
  expect((await pipeline.report(table)).error.message).toContain('plan.lp cannot be read');
  await pipeline.upload(model, largeModel(5));
  await eventually(async () => expect(await summaryOf(table)).toMatch(/1,s1,optimal,5,.*\n2,s2,optimal,10,/));
  expect(await pipeline.results.head(`${table}.json`)).toBeUndefined();
});
