// What becomes of a job when a service fails or its function crashes, on a clock that the test moves.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { HEAVY_LANE, SMALL_JOB_BYTES, SOLVER_LANE } from '../../src/contract/settings.js';
import { memoryPipeline } from '../support/memory-pipeline.js';
import { s3Error } from '../support/memory-store.js';

const MINUTE = 60_000;
const SMALL = '1 1\n0 -1\n7 1\n';
const LARGE = `${SMALL}#`.padEnd(SMALL_JOB_BYTES + 1, '-');

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'], now: 0 }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/**
 * Delivers messages as SQS and Lambda do, until the queues are empty, and returns each delivery's lane and time. The
 * function crashes whenever it reads the input `poison`.
 */
async function deliverAll(p, bodies, poison) {
  const lanes = { solver: SOLVER_LANE, heavy: HEAVY_LANE };
  let serial = 0;
  const messageOf = (lane) => (body) => ({ lane, body, id: `queued${++serial}`, count: 0, due: Date.now() });
  let messages = bodies.map(messageOf('solver'));
  let crash = () => {};
  const { getUpTo } = p.inputs;
  p.inputs.getUpTo = (key, ...rest) => (key === poison ? new Promise(() => crash()) : getUpTo(key, ...rest));

  const deliveries = [];
  while (messages.length > 0) {
    const [{ lane, due }] = messages.sort((a, b) => a.due - b.due);
    vi.setSystemTime(due);
    const batch = messages.filter((one) => one.lane === lane && one.due <= due).slice(0, lanes[lane].batchSize);
    for (const message of batch) {
      expect(++message.count, 'it would be a dead letter').toBeLessThanOrEqual(lanes[lane].maxReceiveCount);
      p.hidden.set(message.id, lanes[lane].visibilitySeconds);
      deliveries.push({ lane, time: due });
    }
    const crashed = new Promise((resolve) => {
      crash = () => setImmediate(() => resolve([...batch.keys()]));
    });
    const failed = await Promise.race([crashed, p[lane](batch, { seconds: lanes[lane].timeoutSeconds })]);
    for (const message of batch) message.due = due + 1000 * p.hidden.get(message.id);
    messages = messages.filter((message) => !batch.includes(message) || failed.includes(batch.indexOf(message)));
    messages.push(...p.queued.splice(0).map(messageOf('heavy')));
  }
  return deliveries;
}

/** Makes every method of the services fail until `end`. */
function failUntil(end, services, error = new Error('Throttled')) {
  for (const service of services) {
    for (const name of ['head', 'get', 'getUpTo', 'replace', 'remove', 'publish', 'send', 'hide']) {
      const method = service[name];
      if (method) service[name] = (...args) => (Date.now() < end ? Promise.reject(error) : method(...args));
    }
  }
}

describe('a caught fault', () => {
  it('comes back within seconds in its own lane, later each time, and is counted', async () => {
    const p = memoryPipeline();
    failUntil(13_000, [p.publisher]);
    vi.spyOn(Math, 'random').mockReturnValue(0);
    const deliveries = await deliverAll(p, [p.upload('a.sx', SMALL)]);
    expect(deliveries).toEqual([0, 2000, 6000, 14_000].map((time) => ({ lane: 'solver', time })));
    expect(p.published).toMatchObject([{ status: 'optimal' }]);
    expect(p.metrics).toMatchObject({ jobFaults: 3, jobsFinished: 1 });
    expect(p.checkpoints.objects.size).toBe(0);
  });

  it('spreads out the jobs that failed together', async () => {
    const p = memoryPipeline();
    failUntil(Infinity, [p.publisher]);
    vi.spyOn(Math, 'random').mockReturnValueOnce(0).mockReturnValueOnce(0.99);
    await p.solver([p.upload('a.sx', SMALL), p.upload('b.sx', SMALL)], { count: 6 });
    expect([...p.hidden.values()]).toEqual([64, 96]);
  });

  it.each([
    ['SNS', (p) => [p.publisher]],
    ['S3', (p) => [p.inputs, p.results, p.checkpoints]],
    ['the results bucket', (p) => [p.results]],
    ['SQS', (p) => [p.heavyQueue, p.sourceQueue]],
    ['SQS and SNS', (p) => [p.heavyQueue, p.sourceQueue, p.publisher]],
  ])('rides out an hour without %s, even with the shortest waits', async (_, services) => {
    const p = memoryPipeline();
    failUntil(60 * MINUTE, services(p));
    vi.spyOn(Math, 'random').mockReturnValue(0);
    await deliverAll(p, [p.upload('small.sx', SMALL), p.upload('large.sx', LARGE)]);
    expect(p.published.map(({ status }) => status)).toEqual(['optimal', 'optimal']);
    // Only the large file was ever sent on, so no chain of messages grew for Lambda's loop detection to stop.
    expect(p.metrics.movedToHeavy).toBe(1);
    expect(Date.now()).toBeLessThan(65 * MINUTE);
  });
});

describe('a job that always crashes', () => {
  it('is moved alone, and has failed within about an hour', async () => {
    const p = memoryPipeline();
    const events = ['before.sx', 'poison.sx', 'after.sx'].map((key) => p.upload(key, SMALL));
    await deliverAll(p, events, 'poison.sx');
    expect(Date.now()).toBeLessThan(62 * MINUTE);
    expect(p.report('poison.sx')).toMatchObject({ status: 'failed', error: { code: 'dead-letter' } });
    expect(p.report('poison.sx').error.message).toMatch(/crashed the solver function.*repeatedly crashed/);
    expect([p.report('before.sx').objective, p.report('after.sx').objective]).toEqual([7, 7]);
    expect(p.metrics).toMatchObject({ movedToHeavy: 1, jobsFailed: 1 });
  });

  it('is not tried again while its failure cannot be announced', async () => {
    const p = memoryPipeline();
    failUntil(70 * MINUTE, [p.publisher]);
    await deliverAll(p, [p.upload('poison.sx', SMALL)], 'poison.sx');
    expect(p.published).toMatchObject([{ status: 'failed' }]);
    expect(Date.now()).toBeLessThan(77 * MINUTE);
  });
});

describe('an input that S3 refuses', () => {
  const denied = s3Error(403, 'AccessDenied', 'no key policy allows kms:Decrypt');
  const archived = s3Error(403, 'InvalidObjectState', "not valid for the object's storage class");

  it.each([
    ['denied', denied, undefined],
    ['archived', archived, 'mine'],
  ])("is reported within seconds, in S3's words: %s", async (_, error, uploadId) => {
    const p = memoryPipeline();
    const event = p.upload('a.sx', SMALL, { 'simplex-upload-id': 'mine' });
    p.inputs.getUpTo = () => Promise.reject(error);
    // The answer to a HEAD request has no body, and so no reason.
    if (error === denied) p.inputs.head = () => Promise.reject(s3Error(403, 'Unknown', 'UnknownError'));
    await deliverAll(p, [event]);
    expect(Date.now()).toBeLessThan(10_000);
    expect(p.report('a.sx').error).toEqual({
      code: 'unreadable-file',
      message: expect.stringContaining(`${error.name}: ${error.message}`),
    });
    expect(p.report('a.sx').input.upload?.uploadId).toBe(uploadId);
    expect(p.published).toMatchObject([{ status: 'failed' }]);
  });

  it.each([
    ['for a moment', 3000, denied],
    ['for an expired token', 10 * MINUTE, s3Error(400, 'ExpiredToken')],
    ['for throttling by KMS', 10 * MINUTE, s3Error(400, 'KMS.ThrottlingException')],
  ])('is solved if it is refused only %s', async (_, end, error) => {
    const p = memoryPipeline();
    failUntil(end, [p.inputs], error);
    await deliverAll(p, [p.upload('a.sx', SMALL)]);
    expect(p.published).toMatchObject([{ status: 'optimal' }]);
  });

  it('is not blamed when it is the results bucket that refuses', async () => {
    const p = memoryPipeline();
    failUntil(10 * MINUTE, [p.results], denied);
    await deliverAll(p, [p.upload('a.sx', SMALL)]);
    expect(p.published).toMatchObject([{ status: 'optimal' }]);
  });

  it('keeps the good report that it has', async () => {
    const p = memoryPipeline();
    const event = p.upload('a.sx', SMALL);
    await p.solver(event);
    failUntil(Infinity, [p.inputs], denied);
    await deliverAll(p, [event]);
    expect(p.report('a.sx').objective).toBe(7);
  });
});
