// The bundles and the commands, set up as in a stack with every prop. A stand-in takes the place of EventBridge and Step
// Functions. In the end every request is held against that stack's policies, the use of its key included.
import { randomUUID } from 'node:crypto';
import { CreateQueueCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { Template } from 'aws-cdk-lib/assertions';
import { afterAll, expect, it } from 'vitest';
import { ENVIRONMENT, SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { TASK_ERRORS, TASK_LANE } from '../../src/contract/tasks.js';
import { distFile } from '../../src/local/dist.js';
import { startPoller } from '../../src/local/poller.js';
import { companyStack, PREFIX } from '../infra/company-stack.js';
import { deniedCalls, readPolicies } from '../infra/policy-check.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { refuseModelsToReader } from '../support/command-pipeline.js';
import { startJsonStandIn } from '../support/json-stand-in.js';
import { packOf } from '../support/memory-packs.js';
import { needsTable, pricedModel } from '../support/tables.js';
import { eventually, startTestPipeline } from '../support/test-pipeline.js';

const policies = readPolicies(Template.fromStack(companyStack()));
const standIn = await startJsonStandIn();
const QueueName = `test-${randomUUID().slice(0, 8)}-tasks`;
const taskQueue = {
  url: `${process.env.SIMPLEX_TEST_ENDPOINT ?? 'http://127.0.0.1'}/000000000000/${QueueName}`,
  arn: `arn:aws:sqs:us-east-1:000000000000:${QueueName}`,
};
const eventBus = 'arn:aws:events:us-east-1:000000000000:event-bus/company';
const variables = {
  ...standIn.variables,
  [ENVIRONMENT.inputPrefix]: PREFIX,
  [ENVIRONMENT.eventBusArn]: eventBus,
  [ENVIRONMENT.taskQueueUrl]: taskQueue.url,
};
const pipeline = Object.assign(await startTestPipeline({ policies, variables }), { taskQueue, eventBus });
refuseModelsToReader(pipeline);
await pipeline.sqs.send(new CreateQueueCommand({ QueueName }));

const target = {
  name: QueueName,
  bundle: distFile('lambda/tasks/index.mjs'),
  ...TASK_LANE,
  variables: {
    ...process.env,
    ...variables,
    AWS_ENDPOINT_URL: pipeline.proxy,
    AWS_ACCESS_KEY_ID: QueueName,
    [ENVIRONMENT.inputBucket]: pipeline.inputBucket,
    [ENVIRONMENT.resultsBucket]: pipeline.resultsBucket,
    [ENVIRONMENT.checkpointBucket]: pipeline.checkpointBucket,
    [ENVIRONMENT.jobQueueUrl]: pipeline.jobQueue.url,
    [ENVIRONMENT.heavyQueueUrl]: pipeline.heavyQueue.url,
    [ENVIRONMENT.eventTopicArn]: pipeline.eventTopic,
  },
};
const tasks = startPoller(pipeline.sqs, { queue: taskQueue, target, batchSize: 10, concurrency: 1 }, () => {});

afterAll(async () => {
  await tasks.stop();
  standIn.stop();
  await pipeline.stop();
  expect(deniedCalls(standIn.calls, pipeline, policies)).toEqual([]);
});

const FLAGS = [
  ...['--input-bucket', pipeline.inputBucket, '--results-bucket', pipeline.resultsBucket],
  ...['--input-prefix', PREFIX.slice(0, -1)],
];
const commandsIn =
  (folder, caller) =>
  (...words) =>
    folder.run([...words, ...FLAGS], { AWS_ENDPOINT_URL: pipeline.proxy, AWS_ACCESS_KEY_ID: caller });
const jsonOf = async (running) => {
  const { lines, stderr } = await running;
  expect(lines, stderr).toHaveLength(1);
  return JSON.parse(lines[0]);
};
const begin = (taskToken, key) =>
  pipeline.sqs.send(
    new SendMessageCommand({ QueueUrl: taskQueue.url, MessageBody: JSON.stringify({ taskToken, key }) }),
  );
const answerTo = (token, operation) =>
  eventually(() => {
    const answer = standIn.inputsOf(operation).find(({ taskToken }) => taskToken === token);
    expect(answer).toBeDefined();
    return answer;
  });
const onBus = (type) =>
  standIn
    .inputsOf('PutEvents')
    .flatMap(({ Entries }) => Entries.filter(({ DetailType }) => DetailType === type))
    .map(({ Detail }) => JSON.parse(Detail));

it('submits, lists, counts, fetches and retries within the prefix', async () => {
  await pipeline.upload('planning/other/simplex-manifest.json', '{}');
  const large = TWO_READINGS + '\n'.repeat(SMALL_JOB_BYTES);
  const folder = workspace({ 'in/a.sx': TWO_READINGS, 'in/large.sx': large, 'in/p.tgz': await packOf(2) });
  const [submitter, reader] = [commandsIn(folder, 'submitter'), commandsIn(folder, 'reader')];
  expect(await jsonOf(submitter('submit', 'in', '--batch', 'march', '--wait', '--json'))).toMatchObject({
    batch: 'march',
    results: `s3://${pipeline.resultsBucket}/${PREFIX}march/`,
  });
  await eventually(() =>
    expect(onBus('batch-finished')).toContainEqual(expect.objectContaining({ batch: `${PREFIX}march` })),
  );
  expect(onBus('job-finished').find(({ input }) => input.key === `${PREFIX}march/a.sx`).status).toBe('optimal');

  expect((await jsonOf(reader('list', '--json'))).batches).toMatchObject([{ batch: 'march', status: 'complete' }]);
  for (const name of ['march', `${PREFIX}march`, `s3://${pipeline.inputBucket}/${PREFIX}march/`]) {
    expect(await jsonOf(reader('status', name, '--json'))).toMatchObject({ batch: 'march', counts: { optimal: 4 } });
  }
  expect((await reader('fetch', 'march', '--out', 'out')).code).toBe(0);
  expect(folder.report('a.sx').objective).toBe(4);

  await pipeline.results.remove(`${PREFIX}march/a.sx.json`);
  const retried = await jsonOf(submitter('retry', '--queue-url', pipeline.jobQueue.url, '--json'));
  expect(retried.keys).toEqual([`${PREFIX}march/a.sx`]);
  expect((await pipeline.report(`${PREFIX}march/a.sx`)).objective).toBe(4);
});

it('refuses a URL outside the prefix, and to cancel the whole of it', async () => {
  const submitter = commandsIn(workspace(), 'submitter');
  const outside = await submitter('status', `s3://${pipeline.inputBucket}/planning/other`);
  expect(outside).toMatchObject({ code: 2, stderr: expect.stringContaining("outside this pipeline's prefix") });
  for (const name of ['', PREFIX]) expect((await submitter('cancel', name)).code).toBe(2);
});

it("answers a state with its table's event", async () => {
  const key = `${PREFIX}night.lp.scenarios.csv`;
  await pipeline.upload(key, needsTable(3));
  await pipeline.upload(`${PREFIX}night.lp`, pricedModel(2));
  await begin('night', key);
  const event = JSON.parse((await answerTo('night', 'SendTaskSuccess')).output);
  expect(event).toMatchObject({ batch: key, status: 'complete', counts: { optimal: 3 } });
  await eventually(() => expect(onBus('batch-finished')).toContainEqual({ ...event, time: expect.any(String) }));
});

it('fails a state whose batch the command cancels', async () => {
  const key = `${PREFIX}slow/simplex-manifest.json`;
  const inputs = [{ key: `${PREFIX}slow/never.sx` }, { key: 'planning/outside.sx' }];
  await pipeline.upload(key, JSON.stringify({ schemaVersion: 1, inputs }));
  await begin('slow', key);
  const submitter = commandsIn(workspace(), 'submitter');
  expect(await jsonOf(submitter('status', 'slow', '--json'))).toMatchObject({ pending: 1, counts: { 'no-report': 1 } });
  expect(await jsonOf(submitter('cancel', 'slow', '--json'))).toMatchObject({ batch: 'slow', cancelled: true });
  expect((await answerTo('slow', 'SendTaskFailure')).error).toBe(TASK_ERRORS.cancelled);
});
