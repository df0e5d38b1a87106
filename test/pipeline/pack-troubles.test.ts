import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { remainingJobs } from '../../src/pipeline/handlers/packs/part-job.js';
import { memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { numbered, packOf, storedReports, summaryRows, watchMembers } from '../support/memory-packs.js';
import { ringModel, useSteppingClock } from '../support/memory-pipeline.js';
import { tgz } from '../support/packs.js';
import { notification } from '../support/s3-events.js';

const KEY = 'p.tgz';
const RETRY = notification('in', { key: KEY });

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const oneTo = (count) => Array.from({ length: count }, (_, at) => at + 1);
const objectives = () => storedReports(p, KEY).map(({ objective }) => objective);
const statuses = () => p.events().map(({ status }) => status);

const taking = (ms) => () => vi.setSystemTime(Date.now() + ms);

/** Delivers a message as if its earlier deliveries had crashed the function. */
async function afterCrashes(invoke, body) {
  const { get } = p.checkpoints;
  p.checkpoints.get = async (key) => (key.startsWith('attempts/') ? { bytes: Buffer.from('9') } : get(key));
  expect(await invoke(body, { count: 3 })).toEqual([]);
  p.checkpoints.get = get;
}

describe('a part that takes too long', () => {
  it('passes on what it did not get to, and no member is solved twice', async () => {
    const solved = watchMembers(taking(100));
    await p.drop(KEY, await packOf(200));
    // The first job gets through 50, and each of the others is given 40.
    expect(await p.work()).toBe(5);
    expect(objectives()).toEqual(oneTo(200));
    expect(solved).toHaveLength(200);
    await p.tick();
    expect(statuses()).toEqual(['complete']);
  });

  it('leaves many small files, which the batch gets through even if no run can read them all', async () => {
    watchMembers(taking(3000));
    await p.drop(KEY, await packOf(300));
    await p.work();
    let reads = 0;
    for (const store of [p.results, p.checkpoints]) {
      const { get } = store;
      store.get = async (key) => (++reads > 80 ? Promise.reject(new Error('Out of time')) : get(key));
    }
    for (let run = 0; run < 20; run++) {
      reads = 0;
      await p.tick().catch(({ message }) => expect(message).toBe('Out of time'));
    }
    expect(statuses()).toEqual(['complete']);
    expect(summaryRows(p, KEY).map(({ objective }) => Number(objective))).toEqual(oneTo(300));
  });

  it('goes on from the file that stands, if two deliveries got through different numbers', async () => {
    let ms = 100;
    watchMembers(() => taking(ms)());
    await p.drop(KEY, await packOf(120));
    const [part] = p.parts;
    const { replace } = p.results;
    p.results.replace = async (...write) => {
      p.results.replace = replace;
      ms = 300;
      await p.solver(part);
      return replace(...write);
    };
    await p.work();
    expect(objectives()).toEqual(oneTo(120));
    await p.tick();
    expect(statuses()).toEqual(['complete']);
  });

  it('is down to single members within a few steps, wherever its jobs stop', () => {
    const stepsBelow = (job, done) => {
      if (job.count === 1) return 0;
      const jobs = remainingJobs(job, { given: job.count, counts: { optimal: done } });
      expect(jobs.flatMap(({ first, count }) => oneTo(count).map((at) => first + at - 1))).toEqual(
        oneTo(job.count - done).map((at) => job.first + done + at - 1),
      );
      return 1 + Math.max(...jobs.slice(0, 2).map((next) => stepsBelow(next, 0)));
    };
    const steps = [0, 1, 40, 300, 555, 999].map((done) => stepsBelow({ part: 1, first: 1, count: 1000 }, done));
    expect(Math.max(...steps)).toBe(3);
  });
});

describe('one member', () => {
  it.each([
    ['first', { 'ring.lp': ringModel(301), ...numbered(5) }, 0],
    ['in the middle', { ...numbered(3), 'ring.lp': ringModel(301), 'z.sx': numbered(1)['1.sx'] }, 3],
  ])('that is slow goes on alone in the heavy lane, from checkpoint to checkpoint: %s', async (_, files, at) => {
    useSteppingClock();
    await p.drop(KEY, await tgz(files));
    while (p.parts.length > 0) await p.solver(p.parts.splice(0), { seconds: 24 * 10 });
    expect(storedReports(p, KEY)).toHaveLength(Object.keys(files).length - 1);
    expect(p.queued).toHaveLength(1);
    expect(await p.drain({ seconds: 10 })).toBeGreaterThan(1);
    await p.tick();
    expect(summaryRows(p, KEY).map(({ name, status }) => [name, status])).toEqual(
      Object.keys(files).map((name) => [name, 'optimal']),
    );
    expect(objectives()[at]).toBeCloseTo(301);
    expect(p.keysUnder('').filter((key) => !key.startsWith('batches/state/'))).toEqual([]);
  });

  it('that makes the solver throw fails alone', async () => {
    watchMembers((name) => {
      if (name === '2.sx') throw new RangeError('Array buffer allocation failed');
    });
    await p.drop(KEY, await packOf(3));
    await p.work();
    await p.tick();
    expect(summaryRows(p, KEY).map(({ errorCode }) => errorCode)).toEqual(['', 'internal-error', '']);
  });

  it('that crashes every function fails alone, and is solved by a retry that leaves the others be', async () => {
    const holdsPoison = (body) => {
      const { first, count } = JSON.parse(body);
      return first <= 40 && 40 < first + count;
    };
    await p.drop(KEY, await packOf(100));
    while (p.parts.length > 0) {
      const body = p.parts.shift();
      await (holdsPoison(body) ? afterCrashes(p.solver, body) : p.solver(body));
    }
    await afterCrashes(p.heavy, p.queued.shift());
    await p.tick();
    expect(objectives()).toEqual(oneTo(100).with(39, null));
    expect(summaryRows(p, KEY)[39]).toMatchObject({ name: '40.sx', message: expect.stringContaining('crashed') });
    expect(p.metrics).toMatchObject({ jobsFailed: 1, movedToHeavy: 1 });

    const solved = watchMembers();
    await p.solver(RETRY);
    await p.work();
    await p.tick();
    expect(solved).toEqual(['40.sx']);
    expect(objectives()).toEqual(oneTo(100));
    expect(p.events().map(({ counts }) => counts)).toEqual([{ optimal: 99, failed: 1 }, { optimal: 100 }]);
  });
});

describe('a part whose message', () => {
  it('becomes a dead letter has failed members, until it is retried', async () => {
    await p.drop(KEY, await packOf(3));
    await p.deadLetters(p.parts.splice(0));
    await p.tick();
    expect(summaryRows(p, KEY).map(({ errorCode }) => errorCode)).toEqual(Array(3).fill('dead-letter'));
    await p.solver(RETRY);
    await p.work();
    await p.tick();
    expect(summaryRows(p, KEY).map(({ objective }) => Number(objective))).toEqual(oneTo(3));
  });

  it('is lost runs on a retry, which does nothing to a finished pack', async () => {
    await p.drop(KEY, await packOf(3));
    p.parts.length = 0;
    await p.solver(RETRY);
    expect(await p.work()).toBe(1);
    await p.solver(RETRY);
    expect(await p.work()).toBe(0);
    expect(statuses()).toEqual(['complete']);
  });
});
