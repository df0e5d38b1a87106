import { expect, it, onTestFinished, vi } from 'vitest';
import { writeModel } from '../../src/index.js';
import { endlessModel } from '../integer/random-integer-models.js';
import { startTestPipeline } from '../support/test-pipeline.js';

it("stops an endless search before the heavy function's timeout, and reports its best plan", async () => {
  const pipeline = await startTestPipeline({ solver: { timeoutSeconds: 12 }, heavy: { timeoutSeconds: 20 } });
  onTestFinished(() => pipeline.stop());
  await pipeline.upload('endless.lp', writeModel(endlessModel(), { format: 'lp' }));
  await vi.waitFor(() => expect(pipeline.metric('JobsFinished')).toBe(1), { timeout: 120_000 });
  expect(await pipeline.report('endless.lp')).toMatchObject({
    status: 'limit-reached',
    objective: expect.any(Number),
    integer: { planVerified: true, bound: expect.any(Number) },
  });
  // An invocation that timed out would have been tried again.
  expect(pipeline.logs().filter(({ message }) => message === 'Solving')).toHaveLength(1);
  expect(['MovedToHeavy', 'Continuations'].map(pipeline.metric)).toEqual([1, 0]);
});
