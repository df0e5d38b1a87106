import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { METADATA } from '../../src/contract/settings.js';
import { batchFinishedSchema } from '../../src/pipeline/events/schema.js';
import { cancelBatch } from '../../src/results/cancellation.js';
import { storedSummary } from '../../src/results/stored-summary.js';
import { MODEL, manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { packOf, storedReports, summaryRows } from '../support/memory-packs.js';
import { ringModel, useSteppingClock } from '../support/memory-pipeline.js';
import { notification } from '../support/s3-events.js';

const MANIFEST = 'b/simplex-manifest.json';

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => vi.useRealTimers());

/** The functions notice within two seconds. */
async function cancel(batch) {
  await cancelBatch(p, batch);
  vi.setSystemTime(Date.now() + 2000);
}
const submitAgain = (inputs) => p.drop(MANIFEST, manifest(inputs), { [METADATA.uploadId]: 'again' });
const rows = (folder) => summaryRows(p, folder).map(({ name, status, message }) => [name, status, message]);
const cancelled = (name) => [name, 'missing', 'cancelled before it was solved'];

it('stops the waiting jobs of a batch, keeps what is finished, and goes on when it is submitted again', async () => {
  const inputs = ['b/done.sx', 'b/deep/waiting.sx', 'b/p.tgz'];
  await p.drop(MANIFEST, manifest(inputs));
  await p.drop('b/done.sx');
  await p.drop('b/p.tgz', await packOf(1));
  const waiting = [p.upload('b/deep/waiting.sx', MODEL), p.upload('bb/other.sx', MODEL)];
  await cancel('b');
  expect(await p.solver(waiting)).toEqual([]);
  await p.work();
  await p.tick();
  expect(rows('b')).toEqual([['done.sx', 'optimal', ''], cancelled('deep/waiting.sx'), cancelled('p.tgz/1.sx')]);
  expect(p.report('b/deep/waiting.sx')).toBeUndefined();
  expect(p.report('bb/other.sx').status).toBe('optimal');
  const ended = { status: 'incomplete', reason: 'cancelled' };
  expect(p.events().map((event) => batchFinishedSchema.parse(event))).toMatchObject([ended, ended]);
  expect(await storedSummary(p.results, MANIFEST)).toMatchObject({ reason: 'cancelled', total: 3 });
  expect(p.results.text('b/summary.html')).toContain('The batch was cancelled');
  expect(p.metrics.batchesIncomplete).toBeUndefined();

  await submitAgain(inputs);
  await p.solver(waiting[0]);
  await p.tick();
  expect(p.events()).toHaveLength(2);
  await p.solver(notification('in', { key: 'b/p.tgz' }));
  await p.work();
  await p.tick();
  expect(rows('b').map(([, status]) => status)).toEqual(Array(3).fill('optimal'));
});

it('stops a long solve at its next checkpoint, and revives it from there', async () => {
  useSteppingClock();
  await p.drop(MANIFEST, manifest(['b/ring.lp']));
  await p.drop('b/ring.lp', ringModel(301));
  await p.heavy(p.queued.shift(), { seconds: 10 });
  const [next] = p.queued;
  await cancel('b');
  expect(await p.drain({ seconds: 10 })).toBe(1);
  expect(p.report('b/ring.lp')).toBeUndefined();
  expect(p.keysUnder('').filter((key) => !key.startsWith('batches/'))).toHaveLength(1);
  await submitAgain(['b/ring.lp']);
  await p.heavy(next, { seconds: 900 });
  expect(p.report('b/ring.lp').objective).toBeCloseTo(301);
});

it('ends a pack with the parts that are finished, ignores a retry, and runs its next upload', async () => {
  await p.drop('p.tgz', await packOf(1002));
  await p.solver(p.parts.pop());
  await cancel('p.tgz');
  await p.work();
  await p.tick();
  expect(rows('p.tgz').slice(999, 1001)).toEqual([cancelled('1000.sx'), ['1001.sx', 'optimal', '']]);
  expect(storedReports(p, 'p.tgz')).toHaveLength(2);
  await p.solver(notification('in', { key: 'p.tgz' }));
  expect(await p.work()).toBe(0);
  await p.drop('p.tgz', await packOf(2));
  await p.work();
  expect(p.events()).toMatchObject([{ reason: 'cancelled', missing: 1000 }, { status: 'complete' }]);
});

it('leaves a later upload alone', async () => {
  await cancel('b');
  const event = p.upload('b/later.sx', MODEL);
  p.inputs.objects.get('b/later.sx').lastModified = new Date().toISOString();
  await p.solver(event);
  expect(p.report('b/later.sx').status).toBe('optimal');
});

it('costs a function one request for each folder every two seconds', async () => {
  const head = vi.spyOn(p.inputs, 'head');
  for (let round = 0; round < 4; round++) {
    await p.solver(Array.from({ length: 10 }, (_, at) => p.upload(`b/deep/${round}-${at}.sx`, MODEL)));
    vi.setSystemTime(Date.now() + 1000);
  }
  expect(head).toHaveBeenCalledTimes(2 * 2);
});
