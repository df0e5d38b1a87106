import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { LIMITS } from '../../src/formats/limits.js';
import { memoryPipeline, ringModel, useSteppingClock } from '../support/memory-pipeline.js';
import { notification } from '../support/s3-events.js';

const MODEL = '1 1\n0 -1\n7 1\n';
const PADDED = MODEL + '\n'.repeat(SMALL_JOB_BYTES);
const moves = (p) => p.queued.map((body) => JSON.parse(body)).map(({ key, reason }) => `${key} ${reason}`);

describe('a batch', () => {
  /** Each message is a list of keys; reading a key that begins with `broken` fails. */
  async function handle(...messages) {
    const p = memoryPipeline();
    for (const key of messages.flat()) p.upload(key, MODEL);
    p.inputs.getUpTo = (key) => (key.startsWith('broken') ? Promise.reject(new Error('SlowDown')) : p.inputs.get(key));
    const failed = await p.solver(messages.map((keys) => notification('in', ...keys.map((key) => ({ key })))));
    return { failed, reported: messages.flat().filter(p.report) };
  }

  it('has every record of every message handled', async () => {
    expect(await handle(['a.sx', 'b.sx'], ['c.sx'])).toEqual({ failed: [], reported: ['a.sx', 'b.sx', 'c.sx'] });
  });

  it('returns only the message with a fault, having done its other records', async () => {
    expect(await handle(['a.sx'], ['broken.sx', 'b.sx'], ['c.sx'])).toEqual({
      failed: [1],
      reported: ['a.sx', 'b.sx', 'c.sx'],
    });
  });

  it('returns every message when all fail', async () => {
    expect(await handle(['broken-1.sx'], ['broken-2.sx'])).toEqual({ failed: [0, 1], reported: [] });
  });

  it('fetches its inputs together, and solves on while reports are being written', async () => {
    const p = memoryPipeline();
    const keys = ['a.sx', 'b.sx', 'c.sx'];
    /** Holds every call until each job has made one. */
    const gather = (store, method) => {
      const original = store[method];
      const held = [];
      store[method] = async (...args) => {
        await new Promise((release) => {
          if (held.push(release) >= keys.length) for (const each of held) each();
        });
        return original(...args);
      };
    };
    gather(p.inputs, 'getUpTo');
    gather(p.results, 'replace');
    expect(await p.solver(keys.map((key) => p.upload(key, MODEL)))).toEqual([]);
    expect(keys.map((key) => p.report(key).objective)).toEqual([7, 7, 7]);
  });

  it('answers two events of one key with one pair of reports on the newer upload', async () => {
    const p = memoryPipeline();
    expect(await p.solver([p.upload('a.sx', MODEL), p.upload('a.sx', MODEL.replace('7', '8'))])).toEqual([]);
    const { objective, run, text } = p.report('a.sx');
    expect(objective).toBe(8);
    expect(text).toContain(run);
    expect(p.metrics.jobsFinished).toBe(1);
  });

  it('returns to its queue what it has no time left for', async () => {
    const p = memoryPipeline();
    const events = [p.upload('a.sx', MODEL), p.upload('b.sx', MODEL)];
    expect(await p.solver(events, { seconds: () => (p.report('a.sx') ? 9 : 120) })).toEqual([1]);
    expect(moves(p)).toEqual([]);
  });
});

describe('the heavy queue', () => {
  it.each([
    ['stored', PADDED],
    ['unpacked', gzipSync(PADDED)],
    ['unpacked, with a small last gzip member', Buffer.concat([gzipSync(PADDED), gzipSync('\n')])],
    ['unpacked from bzip2', readFileSync('test/fixtures/bzip2/padded.sx.bz2')],
  ])('gets a file that is large when %s', async (_, body) => {
    const p = memoryPipeline();
    await p.solver([p.upload('large.sx', body), p.upload('small.sx.gz', gzipSync(MODEL))]);
    expect(moves(p)).toEqual(['large.sx large']);
    expect(p.report('large.sx')).toBeUndefined();
    expect(p.report('small.sx.gz').objective).toBe(7);
    await p.drain();
    expect(p.report('large.sx').objective).toBe(7);
    expect(p.metrics).toMatchObject({ movedToHeavy: 1, jobsFinished: 2 });
  });

  it('gets a job that outruns its share, with the work done so far', async () => {
    useSteppingClock();
    const p = memoryPipeline();
    await p.solver([p.upload('slow.lp', ringModel(301)), p.upload('quick.sx', MODEL)]);
    expect(moves(p)).toEqual(['slow.lp slow']);
    expect(p.report('quick.sx').objective).toBe(7);
    const [saved] = p.checkpoints.objects.values();
    expect(JSON.parse(saved.bytes).checkpoint.iterationsUsed).toBeGreaterThan(0);
  });

  it('gets a key that SQS would refuse in escaped form', async () => {
    const p = memoryPipeline();
    await p.solver(p.upload('\uffff.sx', PADDED));
    expect(p.queued[0]).not.toContain('\uffff');
    await p.drain();
    expect(p.report('\uffff.sx').objective).toBe(7);
  });

  it('leaves a message in its queue where it cannot be reached', async () => {
    const p = memoryPipeline();
    p.heavyQueue.send = () => Promise.reject(new Error('Throttled'));
    expect(await p.solver([p.upload('large.sx', PADDED), p.upload('small.sx', MODEL)])).toEqual([0]);
  });
});

it.each([1, 2])('refuses a file past the limit from its size alone, at delivery %i', async (count) => {
  const p = memoryPipeline();
  const event = p.upload('huge.sx', MODEL);
  p.inputs.objects.get('huge.sx').size = LIMITS.storedBytes + 1;
  await p.solver(event, { count });
  expect(moves(p)).toEqual([]);
  expect(p.report('huge.sx')).toMatchObject({ status: 'invalid-input', error: { code: 'too-large' } });
  expect(p.metrics.invalidInputs).toBe(1);
});
