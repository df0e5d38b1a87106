// Batches whose inputs come in an awkward order, take days, or are cancelled in part.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { METADATA } from '../../src/contract/settings.js';
import { cancelBatch } from '../../src/results/cancellation.js';
import { manifest, memoryBatches, STORED_AT, withClock } from '../support/memory-batches.js';
import { packOf, summaryRows } from '../support/memory-packs.js';
import { modelWithMinimum } from '../support/packs.js';

const KEY = 'b/simplex-manifest.json';
const KEYS = ['b/a.sx', 'b/c.sx'];
const HOUR = 3_600_000;

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = withClock(memoryBatches());
});
afterEach(() => vi.useRealTimers());

const wait = (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);
const solve = (key, minimum, metadata?) => p.drop(key, modelWithMinimum(minimum), metadata);
const ofBatch = () => p.events().filter(({ batch }) => batch === 'b');
const statuses = () => ofBatch().map(({ status }) => status);
const objectives = () => summaryRows(p, 'b').map(({ objective }) => Number(objective));

describe("a manifest that names last night's keys", () => {
  beforeEach(async () => {
    await p.drop(KEY, manifest(KEYS));
    for (const key of KEYS) await solve(key, 1);
    await p.tick();
    expect(statuses()).toEqual(['complete']);
    p.published.length = 0;
    wait(24 * HOUR);
  });

  it.each([0, 1, 2])(
    'waits for all of them to be uploaded again, if it comes before them (%i early runs)',
    async (runs) => {
      await p.drop(KEY, manifest(KEYS));
      for (let run = 0; run < runs; run++) await p.tick();
      wait(1000);
      await solve('b/c.sx', 3);
      await p.tick();
      await p.tick();
      expect(statuses()).toEqual([]);
      await solve('b/a.sx', 2);
      await p.tick();
      expect([statuses(), objectives()]).toEqual([['complete'], [2, 3]]);
    },
  );

  it('waits for them beside an entry that names its upload', async () => {
    await p.drop(KEY, manifest(['b/a.sx', { key: 'b/c.sx', uploadId: '2' }]));
    wait(1000);
    await solve('b/c.sx', 3, { [METADATA.uploadId]: '2' });
    await p.tick();
    expect(statuses()).toEqual([]);
  });

  it('names those that never came at its deadline, and the way out', async () => {
    await p.drop(KEY, manifest(KEYS));
    await p.tick();
    await solve('b/c.sx', 3);
    wait(25 * HOUR);
    await p.tick();
    expect(summaryRows(p, 'b')).toMatchObject([
      { status: 'missing', message: expect.stringMatching(/not uploaded again.*reuse/) },
      { objective: '3' },
    ]);
  });

  it.each([
    ['plain', 'b/c.sx'],
    ['with its id', { key: 'b/c.sx', uploadId: '2' }],
  ])('counts the unchanged ones if it comes after a new upload, listed %s', async (_, entry) => {
    await solve('b/c.sx', 3, { [METADATA.uploadId]: '2' });
    await p.drop(KEY, manifest(['b/a.sx', entry]));
    await p.tick();
    expect([statuses(), objectives()]).toEqual([['complete'], [1, 3]]);
  });

  it.each([{ reuse: true }, { values: ['*'] }, { decisions: 'csv' }])('counts them all with %o', async (settings) => {
    await p.drop(KEY, manifest(KEYS, settings));
    await p.tick();
    expect(statuses()).toEqual(['complete']);
  });

  it('counts them all once it is stored without an input that never came', async () => {
    await p.drop(KEY, manifest([...KEYS, 'b/never.sx'], { deadline: '2026-01-01T00:00:00Z', reuse: true }));
    await p.tick();
    await p.drop(KEY, manifest(KEYS));
    await p.tick();
    expect(statuses()).toEqual(['incomplete', 'complete']);
  });
});

it('is not summed up in the second of an upload, which the next night could not tell from a new one', async () => {
  await p.drop(KEY, manifest(['b/a.sx']));
  await solve('b/a.sx', 1);
  wait(-60_000);
  await p.tick();
  expect(statuses()).toEqual([]);
  await p.tick();
  expect(statuses()).toEqual(['complete']);
});

describe('the default deadline', () => {
  /** The first input never comes, and a report on another comes every 20 hours. */
  async function reportFor(days, settings = {}) {
    const keys = Array.from({ length: 20 }, (_, at) => `b/${at}.sx`);
    await p.drop(KEY, manifest(['b/never.sx', ...keys], settings));
    for (const key of keys.slice(0, Math.floor((24 * days) / 20))) {
      wait(20 * HOUR);
      await solve(key, 1);
      await p.tick();
    }
  }

  it('comes a day after the last report, even behind an input that never comes', async () => {
    await reportFor(3);
    wait(23 * HOUR);
    await p.tick();
    expect(statuses()).toEqual([]);
    wait(HOUR);
    await p.tick();
    expect(ofBatch()).toMatchObject([{ status: 'incomplete', counts: { optimal: 3 } }]);
  });

  it('comes after ten days at the latest', async () => {
    await reportFor(12);
    expect(ofBatch()).toMatchObject([{ status: 'incomplete', counts: { optimal: 12 } }]);
  });

  it('gives way to a deadline of the manifest', async () => {
    await reportFor(3, { deadline: new Date(STORED_AT + 30 * HOUR).toISOString() });
    expect(ofBatch()).toMatchObject([{ status: 'incomplete', counts: { optimal: 2 } }]);
  });

  it('waits likewise for a pack, in its own batch and in that of a manifest', async () => {
    await p.drop(KEY, manifest(['b/p.tgz']));
    await p.drop('b/p.tgz', await packOf(2001));
    const [first, second, third] = p.parts.splice(0);
    for (const part of [third, second, first]) {
      expect(p.events()).toEqual([]);
      wait(20 * HOUR);
      await p.solver(part);
      await p.work();
      await p.tick();
    }
    expect(p.events()).toMatchObject(Array(2).fill({ status: 'complete', total: 2001 }));
  });
});

it('ends as cancelled when a folder within it is, once its other inputs have their reports', async () => {
  const named = (key) => ({ key, uploadId: '1' });
  const id = { [METADATA.uploadId]: '1' };
  await p.drop(KEY, manifest(['b/sub/queued.sx', 'b/sub/absent.sx', 'b/sub/p.tgz', 'b/z.sx'].map(named)));
  const queued = p.upload('b/sub/queued.sx', modelWithMinimum(1), id);
  await p.drop('b/sub/p.tgz', await packOf(2), id);
  await cancelBatch(p, 'b/sub');
  wait(2000);
  await p.solver(queued);
  await p.work();
  await p.tick();
  expect(statuses()).toEqual([]);
  await solve('b/z.sx', 1, id);
  await p.tick();
  expect(ofBatch()).toMatchObject([{ status: 'incomplete', reason: 'cancelled', missing: 4, counts: { optimal: 1 } }]);
  expect(p.metrics.batchesIncomplete).toBeUndefined();
});

it('leaves out the members that a pack is listed without, and keeps the others if it is deleted', async () => {
  await p.drop('b/p.tgz', await packOf(3), { [METADATA.uploadId]: '1' });
  await p.work();
  await p.inputs.remove('b/p.tgz');
  await solve('b/2.sx', 20);
  await p.drop(KEY, manifest([{ key: 'b/p.tgz', name: '', uploadId: '1', without: ['2.sx'] }, 'b/2.sx']));
  await p.tick();
  expect([statuses(), objectives()]).toEqual([['complete'], [1, 3, 20]]);
});
