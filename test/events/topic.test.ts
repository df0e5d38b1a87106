// The deployed bundles, the emulator's SNS, and queues subscribed to the topic.
import { CreateBucketCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createHandler } from '../../docs/examples/consumer.mjs';
import { s3Store } from '../../src/aws/object-store.js';
import { manifestKey } from '../../src/contract/batch-layout.js';
import { schemaErrors } from '../support/json-schemas.js';
import { startRiggedPipeline } from '../support/rigged-functions.js';
import { subscribe } from '../support/subscriber.js';
import { eventually, startTestPipeline } from '../support/test-pipeline.js';

const OPTIMAL = '1 1\n0 -1\n7 1\n';
const INFEASIBLE = '1 1\n0 -1\n-7 1\n';
const ODD_KEY = 'größe "100%" 😀/<script>\\=1+1.sx';
const MODELS = {
  'night/best.sx': ['optimal', OPTIMAL],
  'night/none.sx': ['infeasible', INFEASIBLE],
  'night/deep/endless.lp': ['unbounded', 'Maximize\n x\nSubject To\n c: x >= 1\nEnd\n'],
  'broken.sx': ['invalid-input', '1 1\n0 =?UTF-8?B?w6Q=?=😀\n'],
  'late.sx': ['limit-reached', `# simplex --time-limit 0.000000001\n${OPTIMAL}`],
  [ODD_KEY]: ['infeasible', INFEASIBLE],
};
const keysOf = (messages) => messages.map(({ event }) => event.input.key).sort();

describe('the subscribers of the topic', async () => {
  const pipeline = await startTestPipeline();
  const received = {};

  beforeAll(async () => {
    const queues = {
      all: await subscribe(pipeline),
      infeasible: await subscribe(pipeline, { type: ['job-finished'], status: ['infeasible'] }),
      night: await subscribe(pipeline, { folder: ['night'] }),
      deep: await subscribe(pipeline, { key: [{ prefix: 'night/deep/' }] }),
    };
    for (const [key, [, body]] of Object.entries(MODELS)) await pipeline.upload(key, body);
    await eventually(async () => expect(await queues.all()).toHaveLength(Object.keys(MODELS).length));
    await pipeline.drained();
    for (const [name, receive] of Object.entries(queues)) received[name] = await receive();
  });
  afterAll(() => pipeline.stop());

  it('get one event a job, which like its report meets the shipped schema', async () => {
    expect(keysOf(received.all)).toEqual(Object.keys(MODELS).sort());
    for (const { event, body } of received.all) {
      const report = JSON.parse(Buffer.from((await pipeline.results.get(event.reports.json)).bytes).toString());
      expect([event.status, report.status]).toEqual(Array(2).fill(MODELS[event.input.key][0]));
      expect(event.reports.bucket).toBe(pipeline.resultsBucket);
      expect(body).toMatch(/^[ -~]{1,1500}$/);
      expect([...schemaErrors('event', event), ...schemaErrors('report', report)]).toEqual([]);
    }
  });

  it('get only the infeasible events where they ask for those', () => {
    expect(keysOf(received.infeasible)).toEqual([ODD_KEY, 'night/none.sx']);
  });

  it('can filter on the top folder, or on any prefix', () => {
    expect(keysOf(received.night)).toEqual(['night/best.sx', 'night/deep/endless.lp', 'night/none.sx']);
    expect(keysOf(received.deep)).toEqual(['night/deep/endless.lp']);
  });

  it('get attributes that are URL-encoded and never empty', () => {
    const attributesOf = (key) => received.all.find(({ event }) => event.input.key === key).attributes;
    const folder = 'gr%C3%B6%C3%9Fe%20%22100%25%22%20%F0%9F%98%80';
    expect(attributesOf(ODD_KEY)).toMatchObject({ folder, key: `${folder}/%3Cscript%3E%5C%3D1%2B1.sx` });
    expect(attributesOf('broken.sx')).toEqual({
      type: 'job-finished',
      schemaVersion: '1',
      status: 'invalid-input',
      folder: '/',
      key: 'broken.sx',
    });
  });

  it('include the example consumer, which keeps one plan of an event that comes twice, and none of an old one', async () => {
    const Bucket = `${pipeline.resultsBucket}-plans`;
    await pipeline.s3.send(new CreateBucketCommand({ Bucket }));
    const { event } = received.all.find(({ event }) => event.status === 'optimal');
    const old = { ...event, id: 'old', reports: { ...event.reports, upload: 'other' } };
    const Records = [...received.all, ...received.all, { body: JSON.stringify(old) }];
    await createHandler(pipeline.s3, Bucket)({ Records });

    const { Contents } = await pipeline.s3.send(new ListObjectsV2Command({ Bucket }));
    expect(Contents.map(({ Key }) => Key)).toEqual([`${event.id}.json`]);
    const plan = JSON.parse(Buffer.from((await s3Store(pipeline.s3, Bucket).get(Contents[0].Key)).bytes).toString());
    expect([plan.model, Object.values(plan.values)]).toEqual(['night/best.sx', [7]]);
  });

  it('include the example consumer, which does not take the plan for other options as that of an event', async () => {
    const Bucket = `${pipeline.resultsBucket}-options`;
    await pipeline.s3.send(new CreateBucketCommand({ Bucket }));
    const receive = await subscribe(pipeline);
    for (const [index, metadata] of [{}, { 'simplex-options': '-i' }].entries()) {
      await pipeline.upload('options.sx', OPTIMAL, metadata);
      await eventually(async () => expect(await receive()).toHaveLength(index + 1));
    }
    const Records = await receive();
    await createHandler(pipeline.s3, Bucket)({ Records });
    const { Contents } = await pipeline.s3.send(new ListObjectsV2Command({ Bucket }));
    expect(Contents.map(({ Key }) => Key)).toEqual([`${Records[1].event.id}.json`]);
  });
});

it('announces a batch with an event that, like its manifest, meets the shipped schema', async () => {
  const pipeline = await startTestPipeline();
  onTestFinished(pipeline.stop);
  const receive = await subscribe(pipeline, { type: ['batch-finished'] });
  const manifest = { schemaVersion: 1, inputs: [{ key: 'plan B/a.sx' }] };
  await pipeline.upload('plan B/a.sx', OPTIMAL);
  await pipeline.upload(manifestKey('plan B'), JSON.stringify(manifest));
  await eventually(async () => expect(await receive()).toHaveLength(1));
  const [{ event, attributes }] = await receive();
  expect(event).toMatchObject({ batch: 'plan B', total: 1, counts: { optimal: 1 } });
  expect(attributes).toMatchObject({ status: 'complete', folder: 'plan%20B' });
  expect([...schemaErrors('batch-finished', event), ...schemaErrors('manifest', manifest)]).toEqual([]);
});

it('announces a job whose function died between writing and publishing', async () => {
  // The event's text is made just before it is sent.
  const pipeline = await startRiggedPipeline(`const { stringify } = JSON;
    JSON.stringify = (value, ...rest) => {
      if (value?.type === 'job-finished' && process.env.AWS_LAMBDA_FUNCTION_NAME.endsWith('solver')) process.exit(1);
      return stringify(value, ...rest);
    };`);
  const receive = await subscribe(pipeline);
  await pipeline.upload('a.sx', OPTIMAL);
  await pipeline.report('a.sx');
  expect(await receive()).toMatchObject([{ event: { status: 'optimal', objective: 7 } }]);
  const callers = (wanted) => pipeline.calls.filter(wanted).map(({ caller }) => caller.split('-').at(-1));
  expect(callers(({ method, url }) => method === 'PUT' && url.includes('a.sx.json'))[0]).toBe('solver');
  expect(callers(({ service }) => service === 'sns')).toEqual(['heavy']);
});
