import { Logger } from '@aws-lambda-powertools/logger';
import { expect, it } from 'vitest';
import { answerFor } from '../../src/pipeline/answer.js';
import { createSolverHandler } from '../../src/pipeline/solver-handler.js';
import { memoryStore } from '../support/memory-store.js';
import { notification } from '../support/s3-events.js';

const MODEL = '2 2\n0 1 2\n4 1 1\n6 1 3\n';

/** Sends one batch, each message a list of keys; reading a key that begins with `broken` fails. */
async function handle(...messages) {
  const [inputs, results] = [memoryStore(), memoryStore()];
  for (const key of messages.flat()) inputs.put(key, MODEL);
  const get = (key) => (key.startsWith('broken') ? Promise.reject(new Error('SlowDown')) : inputs.get(key));
  const logger = new Logger({ logLevel: 'SILENT' });
  const handler = createSolverHandler({ inputBucket: 'in', inputs: { ...inputs, get }, results, logger });
  const Records = messages.map((keys, index) => ({
    messageId: `m${index}`,
    body: notification('in', ...keys.map((key) => ({ key }))),
    attributes: { ApproximateReceiveCount: '1' },
  }));
  const { batchItemFailures } = await handler({ Records }, { getRemainingTimeInMillis: () => 60_000 });
  return {
    failed: batchItemFailures.map((failure) => failure.itemIdentifier),
    reported: [...results.objects.keys()].filter((key) => key.endsWith('.json')),
  };
}

it('handles every record of every message', async () => {
  expect(await handle(['a.sx', 'b.sx'], ['c.sx'])).toEqual({
    failed: [],
    reported: ['a.sx.json', 'b.sx.json', 'c.sx.json'],
  });
});

it('returns only the message with a fault, having done its other records', async () => {
  expect(await handle(['a.sx'], ['broken.sx', 'b.sx'], ['c.sx'])).toEqual({
    failed: ['m1'],
    reported: ['a.sx.json', 'b.sx.json', 'c.sx.json'],
  });
});

it('names every message when all fail', async () => {
  expect(await handle(['broken-1.sx'], ['broken-2.sx'])).toEqual({ failed: ['m0', 'm1'], reported: [] });
});

it('tries a job again that its batch left no time, until its last delivery', async () => {
  const inputs = memoryStore();
  inputs.put('a.sx', MODEL, { 'simplex-options': '-i' });
  const input = await inputs.get('a.sx');
  const answer = (time) => answerFor('a.sx', input, { seconds: () => 0, ...time });
  expect(() => answer({ fairSeconds: 30, lastDelivery: false })).toThrow('left this model only 0.0 s');
  expect(answer({ fairSeconds: 30, lastDelivery: true }).status).toBe('limit-reached');
  expect(answer({ fairSeconds: 0, lastDelivery: false }).status).toBe('limit-reached');
});
