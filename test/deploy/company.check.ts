// A stack with every prop set. MiniStack serves its existing bucket, its bus and its state machine, but ignores its key
// and its network.
import { PutBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { ReceiveMessageCommand } from '@aws-sdk/client-sqs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { TASK_ERRORS } from '../../src/contract/tasks.js';
import { PREFIX } from '../infra/company-stack.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { manifest } from '../support/memory-batches.js';
import { packOf } from '../support/memory-packs.js';
import { deploy, eventually } from './deployment.js';

const INFEASIBLE = 'Minimize\n x\nSubject To\n low: x >= 2\n high: x <= 1\nEnd\n';

let deployed: Awaited<ReturnType<typeof deploy>>;
beforeAll(async () => {
  deployed = await deploy('node --import tsx test/deploy/company-app.ts');
  await deployed.upload(`${PREFIX}older.tgz`, await packOf(2));
  // On AWS, CDK's custom resource does this.
  const NotificationConfiguration = { EventBridgeConfiguration: {} };
  const Bucket = deployed.outputs.inputBucket;
  await deployed.s3.send(new PutBucketNotificationConfigurationCommand({ Bucket, NotificationConfiguration }));
});
afterAll(() => deployed?.stop());

const onBus = [];
const expectOnBus = (event) =>
  eventually(async () => {
    const request = { QueueUrl: deployed.outputs.ListenerUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3600 };
    const { Messages = [] } = await deployed.sqs.send(new ReceiveMessageCommand(request));
    onBus.push(...Messages.map(({ Body }) => JSON.parse(Body)));
    expect(onBus).toContainEqual(expect.objectContaining(event));
  });

it('solves what is dropped into the prefix of the existing bucket, and says so on the bus', async () => {
  await deployed.upload('planning/outside.sx', TWO_READINGS);
  const key = `${PREFIX}a+b c.lp`;
  await deployed.upload(key, INFEASIBLE);
  expect((await deployed.report(key)).status).toBe('infeasible');
  await expectOnBus({ 'detail-type': 'job-finished', detail: expect.objectContaining({ status: 'infeasible' }) });
  expect(await deployed.results.head('planning/outside.sx.json')).toBeUndefined();
});

it('lets the commands find the prefix in the stack', async () => {
  const folder = workspace({ 'a.sx': TWO_READINGS });
  const run = (...words) => folder.run([...words, '--stack', deployed.stackName], deployed.variables);
  const submitted = await run('submit', 'a.sx', '--batch', 'march', '--wait');
  expect(submitted.code, submitted.stderr).toBe(0);
  expect((await deployed.report(`${PREFIX}march/a.sx`)).objective).toBe(4);
  expect((await run('fetch', 'march', '--out', 'out')).code).toBe(0);
  expect(folder.report('a.sx').objective).toBe(4);
});

it('answers two executions that wait for one manifest, and one that begins after its end', async () => {
  const key = `${PREFIX}night/simplex-manifest.json`;
  await deployed.upload(key, manifest([`${PREFIX}night/a.sx`]));
  const waiting = [deployed.execute({ key }), deployed.execute({ key })];
  await eventually(async () => expect(await deployed.countKeys(deployed.outputs.checkpointBucket, 'tasks/')).toBe(2));
  await deployed.upload(`${PREFIX}night/a.sx`, TWO_READINGS);

  const ended = [...(await Promise.all(waiting)), await deployed.execute({ key })];
  const [{ id }] = ended.map(({ output }) => output);
  const output = { type: 'batch-finished', id, status: 'complete', counts: { optimal: 1 }, manifest: { key } };
  expect(ended).toMatchObject(Array(3).fill({ status: 'SUCCEEDED', output }));
  await expectOnBus({ 'detail-type': 'batch-finished', detail: expect.objectContaining({ id }) });
});

it('starts a pack that was in the bucket before it was watched', async () => {
  expect(await deployed.execute({ key: `${PREFIX}older.tgz` })).toMatchObject({ output: { counts: { optimal: 2 } } });
});

it('fails executions under names that can be caught', async () => {
  const [late, cancelled] = ['late', 'cancelled'].map((name) => `${PREFIX}${name}/simplex-manifest.json`);
  await deployed.upload(late, manifest([`${PREFIX}never.sx`], { deadline: new Date().toISOString() }));
  await deployed.upload(cancelled, manifest([`${PREFIX}never.sx`]));
  await deployed.upload(`${PREFIX}damaged.zip`, 'PK\x03\x04 and no more');
  const keys = [late, cancelled, `${PREFIX}damaged.zip`, `${PREFIX}absent.zip`];
  const executions = Promise.all(keys.map((key) => deployed.execute({ key })));
  await workspace().run(['cancel', 'cancelled', '--stack', deployed.stackName], deployed.variables);
  expect((await executions).map(({ error }) => error)).toEqual([
    TASK_ERRORS.deadlinePassed,
    TASK_ERRORS.cancelled,
    TASK_ERRORS.unusableInput,
    TASK_ERRORS.inputNotFound,
  ]);
});
