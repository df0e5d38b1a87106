// Every test pipeline checks its handlers' calls when it stops. This shows that the check sees them, and can object.
import { expect, it } from 'vitest';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { startTestPipeline } from '../support/test-pipeline.js';
import { permissionsFor } from './aws-calls.js';
import { deniedCalls } from './policy-check.js';

it('records the calls of each function, and would deny them to another', async () => {
  const pipeline = await startTestPipeline({ heavy: { maxReceiveCount: 1 } });
  try {
    // The solver passes a large file on. There it fails, so it passes through all three functions.
    pipeline.intercept = (method, _path, { authorization }) =>
      method === 'PUT' && authorization.includes('-heavy/') ? 400 : undefined;
    await pipeline.upload('model.sx', '1 1  0 1  4 1');
    await pipeline.report('model.sx');
    await pipeline.upload('model.sx', '1 1  0 1  4 1\n#'.padEnd(SMALL_JOB_BYTES + 1, '-'));
    expect((await pipeline.report('model.sx')).error.code).toBe('dead-letter');
  } finally {
    await pipeline.stop();
  }

  const callsOf = (name) => pipeline.calls.filter(({ caller }) => caller.endsWith(name));
  const needs = (name) => callsOf(name).flatMap((call) => permissionsFor(call, pipeline));
  for (const name of ['solver', 'heavy', 'dead-letters']) {
    expect(needs(name)).toContainEqual({ action: 's3:GetObject', resource: 'inputBucket/model.sx' });
    expect(needs(name)).toContainEqual({ action: 's3:PutObject', resource: 'resultsBucket/model.sx.txt' });
  }
  const swapped = callsOf('solver').map((call) => ({ ...call, caller: 'dead-letters' }));
  expect(deniedCalls(swapped, pipeline)).toEqual([
    expect.stringContaining('dead-letters may not s3:GetObject on checkpointBucket/tables/'),
    'dead-letters may not sqs:SendMessage on heavyQueue',
  ]);
});
