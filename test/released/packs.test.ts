// What the second release stored of packs and tables: today's code reads it, and finishes what is half done.
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { parse } from 'csv-parse/sync';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { lookUp } from '../../src/results/look-up.js';
import { retryMessage } from '../../src/results/notifications.js';
import { readMembers } from '../../src/results/pack-rows.js';
import { schemaErrors } from '../support/json-schemas.js';
import { memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { storedReports } from '../support/memory-packs.js';
import { s3Error } from '../support/memory-store.js';
import { notification } from '../support/s3-events.js';
import { fieldsOf, release } from './fixtures.js';

const { fixtureJson, fixtureText, restore } = release(2);

beforeEach(() => vi.useFakeTimers({ toFake: ['Date', 'performance'], now: STORED_AT }));
afterEach(() => vi.useRealTimers());

const rowsOf = (csv) => parse(csv, { columns: true, bom: true });
const objectives = (p, folder) => rowsOf(p.results.text(`${folder}/summary.csv`)).map((row) => row.objective);
const run = (from, count, step = 1) => Array.from({ length: count }, (_, at) => String(from + at * step));
const eventOf = (p, key) => notification('in', { key, eTag: p.inputs.objects.get(key).etag, sequencer: 'ff' });

describe('finished packs', () => {
  const RESULTS = [
    ['night/plans.tgz', [1, 2, 3, null]],
    ['night/plan.lp.scenarios.csv', [3, 6, 9, 12]],
    ['night/plan.lp.full.scenarios.csv', [33, 36]],
    ['orphan/plan.lp.scenarios.csv', [5, 10]],
  ];
  const { topic } = fixtureJson('finished-packs/messages.json');
  const asReader = ({ inputs, results }) => ({
    inputs: { ...inputs, head: () => Promise.reject(s3Error(403, 'AccessDenied')) },
    results,
    isCancelled: async () => false,
  });

  it.each(RESULTS)('are found with all their rows, also by a reader: %s', async (key, expected) => {
    const p = restore(memoryBatches(), 'finished-packs');
    for (const stores of [p, asReader(p)]) {
      const found = await lookUp(stores, { key });
      expect(found).toMatchObject({ state: 'ended', ending: { outcome: 'complete', total: expected.length } });
      const rows = [];
      for await (const members of readMembers(stores, found.pack)) rows.push(...members);
      expect(rows.map(({ row }) => row.brief.objective)).toEqual(expected);
    }
  });

  it('include one that could not be read', async () => {
    const p = restore(memoryBatches(), 'finished-packs');
    for (const stores of [p, asReader(p)]) {
      const found = await lookUp(stores, { key: 'night/broken.zip', uploadId: 'u5' });
      expect(found).toMatchObject({ state: 'reported', brief: { status: 'invalid-input' } });
    }
  });

  it("meet today's schemas", () => {
    const p = restore(memoryBatches(), 'finished-packs');
    const reports = ['night/plans.tgz', 'night/plan.lp.full.scenarios.csv'].flatMap((key) => storedReports(p, key));
    expect(reports).toHaveLength(6);
    for (const { text, row, ...report } of reports) expect(schemaErrors('report', report)).toEqual([]);
    for (const event of topic) expect(schemaErrors(event.type, event)).toEqual([]);
  });

  it.each(RESULTS)('are not solved again when their event comes again: %s', async (key) => {
    const p = restore(memoryBatches(), 'finished-packs');
    await p.solver(eventOf(p, key));
    await p.tick();
    expect([p.parts, p.published]).toEqual([[], []]);
    expect(p.results.text(`${key}/summary.csv`)).toBe(fixtureText(`finished-packs/results/${key}/summary.csv`));
  });

  it('give the same summary when their batch is run again over them', async () => {
    const p = restore(memoryBatches(), 'finished-packs', ['inputs', 'results']);
    await p.results.remove('night/summary.csv');
    await p.solver(notification('in', { key: 'night/simplex-manifest.json' }));
    await p.tick();
    expect(rowsOf(p.results.text('night/summary.csv'))).toMatchObject(
      rowsOf(fixtureText('finished-packs/results/night/summary.csv')),
    );
  });

  it("are announced by today's code with the same ids, fields and answers", async () => {
    const p = restore(memoryBatches(), 'finished-packs', ['inputs']);
    for (const key of p.inputs.objects.keys()) if (key.startsWith('night/')) await p.solver(eventOf(p, key));
    await p.work();
    await p.tick();
    const ajv = addFormats(new Ajv());
    for (const released of topic.filter((event) => (event.input ?? event.manifest).key.startsWith('night/'))) {
      const today = p.published.find(({ id }) => id === released.id);
      expect(today).toMatchObject({ status: released.status, ...(released.counts && { counts: released.counts }) });
      expect(fieldsOf(today)).toEqual(expect.arrayContaining(fieldsOf(released)));
      expect(ajv.validate(fixtureJson(`schemas/${released.type}.json`), today)).toBe(true);
    }
  });
});

describe('packs that were half done', () => {
  const { jobQueue } = fixtureJson('open-packs/messages.json');

  it.each(['messages', 'schedule'])('are finished, with the %s first', async (first) => {
    const p = restore(memoryBatches(), 'open-packs');
    if (first === 'schedule') await p.tick();
    expect(await p.solver(jobQueue)).toEqual([]);
    await p.work();
    await p.tick();
    await p.tick();
    expect(Object.fromEntries(p.events().map(({ batch, status }) => [batch, status]))).toEqual({
      day: 'complete',
      'day/plans.tgz': 'complete',
      'day/plan.lp.scenarios.csv': 'complete',
      'solved.tgz': 'complete',
      'deleted.tgz': 'incomplete',
    });
    expect(objectives(p, 'day')).toEqual([...run(1, 12), '3', ...run(3, 12, 3)]);
    expect(objectives(p, 'solved.tgz')).toEqual(run(101, 12));
    expect(objectives(p, 'deleted.tgz')).toEqual([...run(201, 7), ...Array(5).fill('')]);
    // What was solved before is not solved again.
    expect(p.metrics.jobsFinished).toBe(10);
  });

  it('get failed rows if their part messages end as dead letters', async () => {
    const p = restore(memoryBatches(), 'open-packs');
    expect(await p.deadLetters(jobQueue)).toEqual([]);
    await p.tick();
    expect(p.events().find(({ batch }) => batch === 'day/plans.tgz').counts).toEqual({ optimal: 7, failed: 5 });
  });
});

describe('a cancellation', () => {
  const { jobQueue } = fixtureJson('cancelled/messages.json');

  it('still stops the jobs that were queued', async () => {
    const p = restore(memoryBatches(), 'cancelled');
    expect(await p.solver(jobQueue)).toEqual([]);
    expect([p.parts, p.published, p.metrics.jobsFinished]).toEqual([[], [], undefined]);
    expect(await lookUp(p, { key: 'stopped/waiting.sx' })).toMatchObject({ state: 'pending', why: 'cancelled' });
    expect(await lookUp(p, { key: 'stopped/plans.tgz' })).toMatchObject({ ending: { reason: 'cancelled' } });
  });

  it('is lifted by a new manifest, and the pack goes on where it stopped', async () => {
    const p = restore(memoryBatches(), 'cancelled');
    const manifest = 'stopped/simplex-manifest.json';
    await p.drop(manifest, `${p.inputs.text(manifest)}\n`);
    for (const key of ['stopped/waiting.sx', 'stopped/plans.tgz']) await p.solver(retryMessage('in', key, {}));
    await p.work();
    await p.tick();
    expect(p.events().find(({ batch }) => batch === 'stopped')).toMatchObject({ status: 'complete', total: 14 });
    expect(p.metrics.jobsFinished).toBe(6);
  });
});

describe('a checkpoint of version 2', () => {
  const heads = fixtureJson('heavy-jobs/objects.json').checkpoints;
  const checkpoints = Object.keys(heads)
    .filter((name) => /^[\da-f]{64}\//.test(name))
    .map((name) => ({ name, ...fixtureJson(`heavy-jobs/checkpoints/${name}`).checkpoint }));

  it.each([
    ['sparse.lp', 301, (p) => p.report('sparse.lp')],
    ['slow.tgz/1', 303, (p) => storedReports(p, 'slow.tgz')[0]],
  ])('is continued to the optimum, and then removed: %s', async (key, optimum, reportIn) => {
    const p = restore(memoryBatches(), 'heavy-jobs');
    p.queued.push(...fixtureJson('heavy-jobs/messages.json').heavyQueue);
    await p.drain();
    const { name, secondsUsed, iterationsUsed } = checkpoints.find((checkpoint) => checkpoint.key === key);
    expect(reportIn(p)).toMatchObject({ status: 'optimal', verified: true, objective: expect.closeTo(optimum, 9) });
    expect(reportIn(p).solver.seconds).toBe(secondsUsed);
    expect(reportIn(p).solver.iterations - iterationsUsed).toBeLessThan(optimum);
    expect(p.checkpoints.objects.has(name)).toBe(false);
  });
});
