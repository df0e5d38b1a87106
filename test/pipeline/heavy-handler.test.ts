import { beforeEach, describe, expect, it, vi } from 'vitest';
import { MAX_HOPS, MAX_HOPS_WITH_TIME_LIMIT } from '../../src/contract/settings.js';
import { heavyMessage } from '../../src/pipeline/handlers/heavy-queue.js';
import { saveCheckpoint } from '../../src/results/checkpoint.js';
import { identify } from '../../src/results/upload-identity.js';
import { memoryPipeline, ringModel, useSteppingClock } from '../support/memory-pipeline.js';
import { tgz } from '../support/packs.js';

const KEY = 'ring.lp';
/** With the stepping clock, this much time allows about 60 iterations. */
const SHORT = { seconds: 10 };

beforeEach(useSteppingClock);

/** A pipeline whose solver has just passed a slow job on. */
async function started(size = 301, metadata = {}) {
  const p = memoryPipeline();
  const event = p.upload(KEY, ringModel(size), metadata);
  await p.solver(event);
  const object = () => [...p.checkpoints.objects.values()][0];
  return { ...p, event, object, iterations: () => JSON.parse(object().bytes).checkpoint.iterationsUsed };
}

describe('a job that outlasts its invocation', () => {
  it('goes on from its checkpoint to the optimum', async () => {
    const p = await started();
    const before = p.iterations();
    await p.heavy(p.queued.shift(), SHORT);
    const after = p.iterations();
    expect(after).toBeGreaterThan(before);
    expect(p.report(KEY)).toBeUndefined();

    const invocations = 1 + (await p.drain(SHORT));
    expect(invocations).toBeGreaterThanOrEqual(3);
    expect(p.report(KEY)).toMatchObject({ status: 'optimal', verified: true, objective: expect.closeTo(301, 9) });
    expect(p.report(KEY).solver.iterations).toBeGreaterThanOrEqual(301);
    expect(p.metrics).toMatchObject({ movedToHeavy: 1, continuations: invocations - 1, jobsFinished: 1 });
    expect(p.checkpoints.objects.size).toBe(0);
  });

  it('says how far it got when its hops run out', async () => {
    const p = await started(2001);
    expect(await p.drain(SHORT)).toBe(MAX_HOPS);
    const { status, progress } = p.report(KEY);
    expect(status).toBe('limit-reached');
    expect(progress.limit).toBe('time');
    expect(p.report(KEY).solver.iterations).toBeGreaterThan(8 * MAX_HOPS);
    expect(p.metrics.limitsReached).toBe(1);
  });

  it("counts every invocation against the user's limit", async () => {
    const p = await started(2001, { 'simplex-options': '--time-limit 30' });
    const invocations = await p.drain(SHORT);
    expect(invocations).toBeGreaterThan(1);
    expect(invocations).toBeLessThan(6);
    expect(p.report(KEY).status).toBe('limit-reached');
    expect(p.report(KEY).solver.seconds).toBeGreaterThanOrEqual(30);
  });

  it.each([
    ['a file', KEY, async () => ringModel(2001)],
    ["a pack's member", 'p.tgz', () => tgz({ [KEY]: ringModel(2001) })],
    ['a scenario', `${KEY}.scenarios.csv`, async () => 'scenario,cost:x0\na,2\n'],
  ])('goes on past the usual hops under a --time-limit, but not for ever: %s', async (_, key, make) => {
    async function goesOnAfter(hop, options) {
      const p = memoryPipeline();
      p.upload(KEY, ringModel(2001));
      await p.solver(p.upload(key, await make(), { 'simplex-options': options }));
      await p.solver(p.parts.splice(0));
      await p.heavy(JSON.stringify({ ...JSON.parse(p.queued.shift()), hop }), SHORT);
      return p.metrics.continuations === 1;
    }
    expect(await goesOnAfter(MAX_HOPS, '--no-explain')).toBe(false);
    expect(await goesOnAfter(MAX_HOPS, '--time-limit 86400')).toBe(true);
    expect(await goesOnAfter(MAX_HOPS_WITH_TIME_LIMIT, '--time-limit 86400')).toBe(false);
  });

  it('is continued by a redelivery where the next message could not be sent', async () => {
    const p = await started();
    const message = p.queued.shift();
    vi.spyOn(p.heavyQueue, 'send').mockRejectedValueOnce(new Error('Throttled'));
    expect(await p.heavy(message, { ...SHORT, id: 'same' })).toEqual([0]);
    expect(await p.heavy(message, { ...SHORT, id: 'same', count: 2 })).toEqual([]);
    await p.drain(SHORT);
    expect(p.report(KEY).status).toBe('optimal');
  });

  it('gives way to a later upload, which gets all its hops', async () => {
    const p = await started(2001);
    const lastHop = JSON.stringify({ ...JSON.parse(p.queued.shift()), hop: MAX_HOPS });
    const newer = p.upload(KEY, ringModel(303));
    await p.heavy(lastHop, SHORT);
    expect([p.queued, p.report(KEY)]).toEqual([[], undefined]);
    await p.solver(newer);
    await p.drain(SHORT);
    expect(p.report(KEY).objective).toBeCloseTo(303, 9);
  });

  it('is reported as deleted when its file goes', async () => {
    const p = await started();
    p.inputs.objects.clear();
    await p.drain(SHORT);
    expect(p.report(KEY).error.code).toBe('input-deleted');
  });
});

describe('duplicates', () => {
  it('merge into one chain when they run at once', async () => {
    const p = await started();
    const message = p.queued.shift();
    await Promise.all([p.heavy(message, SHORT), p.heavy(message, SHORT)]);
    expect(p.queued).toHaveLength(1);
    await p.drain(SHORT);
    expect(p.report(KEY).status).toBe('optimal');
  });

  it('never leave the job to their own message, which their success deletes', async () => {
    const p = await started();
    const message = p.queued.shift();
    vi.spyOn(p.heavyQueue, 'send').mockRejectedValueOnce(new Error('Throttled'));
    await Promise.all([1, 2].map((count) => p.heavy(message, { ...SHORT, id: 'same', count })));
    expect(p.queued).toHaveLength(1);
  });

  it('share the work when they take turns, and stop at the report', async () => {
    const alone = await (await started()).drain(SHORT);
    const p = await started();
    p.queued.push(p.queued[0], p.queued[0]);
    expect(await p.drain(SHORT)).toBe(alone + 2);
    expect(p.metrics.jobsFinished).toBe(1);
  });
});

describe('a fresh start', () => {
  const edit = (p, change) => {
    p.object().bytes = Buffer.from(change(p.object().bytes.toString()));
  };

  it.each([
    ['missing', (p) => p.checkpoints.objects.clear()],
    ['cut short', (p) => edit(p, (text) => text.slice(0, 200))],
    ['altered', (p) => edit(p, (text) => text.replace('"iterationsUsed":', '"iterationsUsed":9'))],
    ['of another version', (p) => edit(p, (text) => text.replace('"version":2', '"version":3'))],
    [
      "another upload's",
      async (p) => {
        const other = await started(301, { 'simplex-upload-id': 'other' });
        edit(p, () => other.object().bytes);
      },
    ],
    [
      'of the wrong shape',
      (p) => {
        const owner = { key: KEY, upload: identify(p.inputs.objects.get(KEY)) };
        const progress = { basis: new Uint8Array(3), secondsUsed: 1, iterationsUsed: 1 };
        return saveCheckpoint(p.checkpoints, owner, progress, { etag: p.object().etag, savedBy: 'm' });
      },
    ],
  ])('follows a checkpoint that is %s', async (_, spoil) => {
    const fresh = memoryPipeline();
    fresh.upload(KEY, ringModel(301));
    fresh.queued.push(heavyMessage({ key: KEY, reason: 'large', hop: 1, redelivered: false }));
    await fresh.drain({ seconds: 900 });

    const p = await started();
    await spoil(p);
    await p.drain({ seconds: 900 });
    expect(p.report(KEY).objective).toBeCloseTo(301, 9);
    // The seconds of a checkpoint that was used would be in here.
    expect(p.report(KEY).solver).toEqual(fresh.report(KEY).solver);
  });
});

it('returns a message of another version to the queue', async () => {
  const p = await started();
  expect(await p.heavy(JSON.stringify({ ...JSON.parse(p.queued[0]), simplexJob: 2 }))).toEqual([0]);
});
