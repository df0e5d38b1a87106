// A tidy consumer deletes an input as soon as its report appears, while other messages for its key are still queued.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { METADATA, SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { STORED_AT } from '../support/memory-batches.js';
import { memoryPipeline } from '../support/memory-pipeline.js';
import { notification } from '../support/s3-events.js';

const KEY = 'a.sx';
const model = (value) => `1 1\n0 -1\n${value} 1\n`;

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT }));
afterEach(() => vi.useRealTimers());

function upload(p, body) {
  vi.advanceTimersByTime(1);
  return p.upload(KEY, body);
}

it.each([
  ['three models', [1, 2, 3]],
  ['one model, another, and the first again', [3, 2, 3]],
])('keeps the report on the last of %s', async (_, values) => {
  const p = memoryPipeline();
  const [first, ...later] = values.map((value) => upload(p, model(value)));
  await p.solver(first);
  await p.inputs.remove(KEY);
  await p.solver(later);
  await p.deadLetters(later);
  expect(p.published.map(({ objective }) => objective)).toEqual(Array(5).fill(3));
});

it('keeps it in the heavy lane', async () => {
  const p = memoryPipeline();
  await p.solver([1, 2, 3].map((value) => upload(p, `${model(value)}#`.padEnd(SMALL_JOB_BYTES + 1, '-'))));
  await p.heavy(p.queued.shift());
  await p.inputs.remove(KEY);
  await p.drain();
  expect(p.published.map(({ objective }) => objective)).toEqual([3, 3, 3]);
});

it('keeps one that does not say when its input was read, as in the first release', async () => {
  const p = memoryPipeline();
  const [first, second] = [1, 2, 3].map((value) => upload(p, model(value)));
  await p.solver(first);
  for (const { metadata } of p.results.objects.values()) delete metadata[METADATA.readAt];
  await p.inputs.remove(KEY);
  await p.solver(second);
  expect(p.report(KEY).objective).toBe(3);
});

it('keeps it after a second retry message', async () => {
  const p = memoryPipeline();
  upload(p, model(1));
  const retry = notification('in', { key: KEY });
  await p.solver(retry);
  await p.inputs.remove(KEY);
  vi.advanceTimersByTime(1);
  await p.solver(retry);
  expect(p.report(KEY).objective).toBe(1);
});

it('does not keep the report on an upload that was overwritten after it was read', async () => {
  const p = memoryPipeline();
  const [first] = [1, 2].map((value) => upload(p, model(value)));
  await p.solver(first);
  const third = upload(p, model(3));
  await p.inputs.remove(KEY);
  await p.solver(third);
  expect(p.report(KEY).error.code).toBe('input-deleted');
});
