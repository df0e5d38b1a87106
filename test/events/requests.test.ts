// The counts that docs/cost.md is built on.
import { afterAll, expect, it } from 'vitest';
import { CANCEL_NAME } from '../../src/contract/batch-layout.js';
import { TABLES_PREFIX } from '../../src/contract/batch-limits.js';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { startTestPipeline } from '../support/test-pipeline.js';

const model = (value) => `1 1\n0 -1\n${value} 1\n`;
const pipeline = await startTestPipeline();
afterAll(() => pipeline.stop());

/** The requests of the queues' functions for each of `keys`, by kind. */
async function requestsPerJob(keys, body) {
  const before = pipeline.calls.length;
  for (const key of keys) await pipeline.upload(key, body);
  for (const key of keys) await pipeline.report(key);
  const counts = {};
  for (const { caller, service, method, url } of pipeline.calls.slice(before)) {
    // The batch function runs on a schedule whether or not there are jobs, so its requests are not counted.
    if (caller.endsWith('-batches')) continue;
    const kind = url.includes(CANCEL_NAME)
      ? 'cancellation'
      : url.includes(TABLES_PREFIX)
        ? 'tables'
        : service === 's3'
          ? method
          : service;
    counts[kind] = (counts[kind] ?? 0) + 1;
  }
  return Object.fromEntries(Object.entries(counts).map(([kind, count]) => [kind, count / keys.length]));
}

it('makes four requests for a small model under a new key, sound or broken', async () => {
  const keys = Array.from({ length: 12 }, (_, index) => `new/${index}.sx`);
  // How many jobs share a look for their folder's cancellation or tables depends on the clock: see cancelled.test.ts
  // and tables.long.ts.
  const shared = expect.toSatisfy((share) => share <= 1);
  expect(await requestsPerJob(keys, model(1))).toEqual({
    GET: 1,
    PUT: 2,
    sns: 1,
    cancellation: shared,
    tables: shared,
  });
  expect(await requestsPerJob(['broken.sx'], 'no model')).toEqual({ GET: 1, PUT: 2, sns: 1, tables: 1 });
});

it('makes eight for one that replaces an earlier upload', async () => {
  await requestsPerJob(['again.sx'], model(1));
  expect(await requestsPerJob(['again.sx'], model(2))).toEqual({ GET: 1, HEAD: 3, PUT: 3, sns: 1, tables: 1 });
});

it('makes eleven for a large file', async () => {
  const large = model(1) + '\n'.repeat(SMALL_JOB_BYTES);
  expect(await requestsPerJob(['large.sx'], large)).toEqual({ GET: 3, HEAD: 3, PUT: 2, sqs: 2, sns: 1, tables: 1 });
});
