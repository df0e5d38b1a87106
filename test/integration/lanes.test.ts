import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { expect, it, onTestFinished } from 'vitest';
import { METRIC_NAMESPACE, SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { ringModel } from '../support/memory-pipeline.js';
import { expectPoisonToFailAlone, startRiggedPipeline } from '../support/rigged-functions.js';
import { subscribe } from '../support/subscriber.js';
import { eventually, startTestPipeline } from '../support/test-pipeline.js';

it('solves a large file in the heavy lane, and counts it under the service that the stack names', async () => {
  const pipeline = await startTestPipeline({ concurrency: 1, variables: { POWERTOOLS_SERVICE_NAME: 'mine' } });
  onTestFinished(() => pipeline.stop());
  await pipeline.upload('large.sx', '1 1\n0 -1\n7 1\n'.padEnd(SMALL_JOB_BYTES + 1, '\n'));
  expect((await pipeline.report('large.sx')).objective).toBe(7);
  expect(pipeline.logs().filter((line) => line.key === 'large.sx')).toMatchObject([
    { message: 'Moved to the heavy queue', reason: 'large' },
    { message: 'Solving' },
    { message: 'Reported', function_name: expect.stringMatching(/-heavy$/) },
  ]);
  expect(pipeline.logs().find((line) => line.JobsFinished)).toMatchObject({
    service: 'mine',
    _aws: { CloudWatchMetrics: [{ Namespace: METRIC_NAMESPACE, Dimensions: [['service']] }] },
  });
});

it('finishes a model over several invocations', async () => {
  // Each reading of the solver's clock takes 100 s, so that the deadline falls after a count of iterations.
  const pipeline = await startRiggedPipeline('let now = 0; performance.now = () => (now += 100_000);');
  await pipeline.upload('ring.lp', ringModel(301));
  expect(await pipeline.report('ring.lp')).toMatchObject({ verified: true, objective: expect.closeTo(301, 9) });
  expect(pipeline.metric('Continuations')).toBeGreaterThanOrEqual(2);
  const { Contents = [] } = await pipeline.s3.send(new ListObjectsV2Command({ Bucket: pipeline.checkpointBucket }));
  expect(Contents).toEqual([]);
});

it('fails a job that crashes its process every time, and solves the rest of its batch', () =>
  expectPoisonToFailAlone("process.kill(process.pid, 'SIGKILL');"));

it('keeps small jobs in their lane while SNS fails, and sends every event afterwards', async () => {
  // Without a delay of the test's own, messages return when the handler has told them to.
  const pipeline = await startTestPipeline({ retryDelaySeconds: undefined });
  onTestFinished(() => pipeline.stop());
  const receive = await subscribe(pipeline);
  const keys = Array.from({ length: 12 }, (_, index) => `${index}.sx`);
  pipeline.intercept = (_method, _path, { authorization }) => (authorization.includes('/sns/') ? 400 : undefined);
  for (const key of keys) await pipeline.upload(key, '1 1\n0 -1\n7 1\n');
  await eventually(() => expect(pipeline.metric('JobFaults')).toBeGreaterThan(keys.length));
  pipeline.intercept = () => undefined;

  await pipeline.drained();
  expect((await receive()).map(({ event }) => event.input.key).sort()).toEqual(keys.sort());
  expect(['MovedToHeavy', 'DeadLetters', 'JobsFinished'].map(pipeline.metric)).toEqual([0, 0, keys.length]);
});
