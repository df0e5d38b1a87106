import { createHash, randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { METADATA, SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { runJob } from '../../src/job/job.js';
import { batchFinishedSchema } from '../../src/pipeline/events/schema.js';
import { lookUp } from '../../src/results/look-up.js';
import { progressOfPack } from '../../src/results/pack-rows.js';
import { storedSummary } from '../../src/results/stored-summary.js';
import { MODEL, manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { numbered, packOf, storedReports, summaryRows } from '../support/memory-packs.js';
import { modelWithMinimum, tgz } from '../support/packs.js';

const KEY = 'in/p.tgz';
const MANIFEST = 'in/simplex-manifest.json';
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => vi.useRealTimers());

const resultNames = () => [...p.results.objects.keys()].map((key) => key.replace(/[\da-f]{32}/, 'UPLOAD')).sort();
const ALWAYS = ['decisions/001.parquet', 'simplex-head', 'summary.csv', 'summary.html'].map((name) => `${KEY}/${name}`);
const OF_UNREADABLE = [`${KEY}.json`, `${KEY}.txt`, ...ALWAYS];
const objectives = (folder) => summaryRows(p, folder).map(({ objective }) => Number(objective));
const leftOver = () => p.keysUnder('').filter((key) => !key.startsWith('batches/state/'));

async function run(key, body, metadata) {
  const event = await p.drop(key, body, metadata);
  await p.work();
  return event;
}

describe('a dropped pack', () => {
  it('runs as a batch in its own order, without waiting for the schedule', async () => {
    const files = { 'z.sx': modelWithMinimum(5), 'notes.md': '', 'd/broken.sx': '1 1\n1 oops\n', 'a.sx': MODEL };
    await run(KEY, await tgz(files));
    const file = expect.stringMatching(/^reports\/.*\.jsonl\.gz$/);
    expect(summaryRows(p, KEY)).toMatchObject([
      { name: 'z.sx', status: 'optimal', objective: '5', report: file },
      { name: 'd/broken.sx', status: 'invalid-input' },
      { name: 'a.sx', status: 'optimal', objective: '7' },
    ]);
    expect(resultNames()).toEqual([...ALWAYS, `${KEY}/reports/UPLOAD-0000001.jsonl.gz`].sort());
    expect(p.results.text(`${KEY}/summary.html`)).toContain('notes.md');
    expect(p.published.map((event) => batchFinishedSchema.parse(event))).toMatchObject([
      { status: 'complete', batch: KEY, manifest: { key: KEY }, total: 3, counts: { optimal: 2, 'invalid-input': 1 } },
    ]);
    expect(p.metrics).toMatchObject({ jobsFinished: 3, invalidInputs: 1 });
    expect(leftOver()).toEqual([]);
  });

  it('gives a member the reports and options that a file gets', async () => {
    const words = '-t --values X* --duals *';
    const bytes = Buffer.from(modelWithMinimum(4));
    await run(KEY, await tgz({ 'a.sx': bytes, 'inequalities/b.sx': bytes }), { [METADATA.options]: words });
    const members = storedReports(p, KEY);
    const alone = runJob({ key: `${KEY}/a.sx`, bytes, flags: { words, source: 'metadata' } });
    const { solver, input, ...same } = JSON.parse(alone.json);
    expect(members[0]).toMatchObject({ ...same, input });
    expect(members[0].text.split('\n').slice(0, -4)).toEqual(alone.text.split('\n').slice(0, -4));
    expect(members[1].input.rows.readAs).toBe('inequalities');
    expect(summaryRows(p, KEY)[0]).toMatchObject({ 'value:X1': '4', 'value:X2': '0' });
  });

  it.each([
    ['damaged-archive', async () => (await packOf(1500)).subarray(0, -40)],
    ['not-an-archive', async () => MODEL],
    ['no-models', () => tgz({ 'a.md': '' })],
  ])('gets two reports and a summary of that one row if it cannot be read: %s', async (code, make) => {
    const body = await make();
    await run(KEY, body);
    expect(p.report(KEY)).toMatchObject({ status: 'invalid-input', error: { code }, input: { sha256: sha256(body) } });
    expect(resultNames()).toEqual(OF_UNREADABLE);
    expect(summaryRows(p, KEY)).toMatchObject([{ name: 'p.tgz', errorCode: code, report: '../p.tgz.txt' }]);
    expect(p.published).toMatchObject([{ type: 'job-finished', status: 'invalid-input' }]);
    expect(leftOver()).toEqual([]);
  });

  it('is refused if its key leaves no room for its results', async () => {
    const key = `${'k'.repeat(1000)}.tgz`;
    await run(key, await packOf(1));
    expect(p.report(key).error.code).toBe('key-too-long');
  });

  it('is cut into parts, which may finish in any order', async () => {
    await p.drop(KEY, await packOf(2100));
    expect(p.parts).toHaveLength(3);
    await p.solver(p.parts.splice(1).reverse());
    await p.tick();
    expect(p.published).toEqual([]);
    const { pack } = await lookUp(p, { key: KEY });
    expect(pack.total).toBe(2100);
    expect(await progressOfPack(p.results, pack)).toMatchObject(
      [1000, 100].map((optimal) => ({ counts: { optimal } })),
    );
    await p.work();
    expect(objectives(KEY)).toEqual(Array.from({ length: 2100 }, (_, at) => at + 1));
  });

  it('sends its parts as one group of the fair queue, which another pack does not share', async () => {
    const sent = vi.spyOn(p.jobQueue, 'send');
    await p.drop(KEY, await packOf(1001));
    await p.drop('in/q.tgz', await packOf(1));
    const [first, second, other] = sent.mock.calls.map(([, , group]) => group);
    expect([first, second]).toEqual([expect.stringMatching(/^[\da-f]{32}$/), first]);
    expect(other).not.toBe(first);
  });

  it('is read in ranges by the heavy function if it is large, and a large member is solved there', async () => {
    const large = MODEL + '\n'.repeat(SMALL_JOB_BYTES);
    await p.drop(
      KEY,
      await tgz({ 'a.sx': MODEL, 'noise.bin': randomBytes(SMALL_JOB_BYTES), 'b.sx': large, 'c.sx': MODEL }),
    );
    await p.heavy(p.queued.splice(0));
    expect([p.parts.length, p.queued.length]).toEqual([2, 1]);
    await p.work();
    await p.tick();
    expect(objectives(KEY)).toEqual([7, 7, 7]);
    expect(leftOver()).toEqual([]);
  });

  it('is announced once, whatever is delivered again, also after it is deleted', async () => {
    const event = await p.drop(KEY, await packOf(3));
    const [part] = p.parts;
    await p.work();
    const before = new Map(p.results.objects);
    for (const isDeleted of [false, true]) {
      if (isDeleted) await p.inputs.remove(KEY);
      for (const body of [event, part]) {
        const again = body.replace(/"eventTime":"[^"]*"/, `"eventTime":"${new Date(STORED_AT).toISOString()}"`);
        expect([await p.solver(again), await p.deadLetters(again)]).toEqual([[], []]);
      }
      await p.tick();
    }
    expect(p.results.objects).toEqual(before);
    expect(p.published).toHaveLength(1);
  });

  it('ends incomplete if it is deleted while it runs, and gets a report if that is before it is read', async () => {
    await p.drop(KEY, await packOf(2));
    const unread = p.upload('other.zip', 'anything');
    for (const key of [KEY, 'other.zip']) await p.inputs.remove(key);
    await p.solver(unread);
    await p.work();
    await p.tick();
    expect(p.report('other.zip').error.code).toBe('input-deleted');
    expect(p.events()).toMatchObject([{ status: 'incomplete', total: 2, missing: 2 }]);
    expect(summaryRows(p, KEY)[1]).toMatchObject({ name: '2.sx', message: expect.stringContaining('deleted') });
  });
});

describe('a pack that is overwritten', () => {
  it('leaves only the results of the last upload, sound or not', async () => {
    await run(KEY, await packOf(1001));
    await run(KEY, await packOf(2, 50));
    expect(storedReports(p, KEY).map(({ objective }) => objective)).toEqual([51, 52]);
    await run(KEY, 'broken');
    expect(resultNames()).toEqual(OF_UNREADABLE);
    await run(KEY, await packOf(2, 50));
    expect(objectives(KEY)).toEqual([51, 52]);
    expect(p.report(KEY)).toBeUndefined();
  });

  it('ends with the last upload alone, whichever write for the first one reaches S3 last of all', async () => {
    for (const [first, last] of [
      [await packOf(3), await packOf(2, 50)],
      ['broken', await packOf(2, 50)],
      [await packOf(3), 'broken'],
    ]) {
      for (let held = 0, late = async () => {}; late; held++) {
        [p, late] = [memoryBatches(), undefined];
        const { replace } = p.results;
        let writes = 0;
        p.results.replace = async (key, etag, object) => {
          if (writes++ !== held) return replace(key, etag, object);
          const body = object.body[Symbol.asyncIterator] ? await buffer(object.body) : object.body;
          late = () => replace(key, etag, { ...object, body });
          throw new Error('The request timed out');
        };
        await p.drop(KEY, first);
        await p.solver(p.parts.splice(0));
        p.results.replace = replace;
        await run(KEY, last);
        await p.tick();
        const ended = new Map(p.results.objects);
        await late?.();
        await p.solver(p.delayed.map(({ body }) => body));
        expect(p.results.objects, `write ${held}`).toEqual(ended);
        expect(objectives(KEY)).toEqual(last === 'broken' ? [0] : [51, 52]);
      }
    }
  });

  it('loses the file of an earlier upload that arrives after its own summary', async () => {
    await p.drop(KEY, await packOf(3));
    const { replace } = p.results;
    p.results.replace = async (...write) => {
      p.results.replace = replace;
      await run(KEY, await packOf(2, 50));
      return replace(...write);
    };
    await p.work();
    expect(storedReports(p, KEY).map(({ objective }) => objective)).toEqual([51, 52]);
    expect(p.events()).toMatchObject([{ status: 'complete', total: 2 }]);
  });

  it.each(['.txt', '.json'].flatMap((suffix) => ['goes on', 'crashes'].map((then) => [suffix, then])))(
    'loses the reports of a broken upload whose job writes its %s after the next summary, and then %s',
    async (suffix, then) => {
      const { replace } = p.results;
      p.results.replace = async (key, ...write) => {
        if (key !== KEY + suffix) return replace(key, ...write);
        p.results.replace = replace;
        await run(KEY, await packOf(2, 50));
        const isWritten = await replace(key, ...write);
        if (then === 'crashes') throw new Error('The connection broke');
        return isWritten;
      };
      const event = await p.drop(KEY, 'broken');
      if (then === 'crashes') await p.solver(event, { count: 2 });
      expect(resultNames().filter((name) => !name.startsWith(`${KEY}/`))).toEqual([]);
      expect(p.published).toMatchObject([{ status: 'complete', total: 2 }]);
    },
  );

  it.each(['goes on', 'crashes'])(
    "loses a summary whose job writes it after a broken upload's reports, and then %s",
    async (then) => {
      await p.drop(KEY, await packOf(3));
      const { replace } = p.results;
      p.results.replace = async (key, ...write) => {
        if (key !== `${KEY}/summary.csv`) return replace(key, ...write);
        p.results.replace = replace;
        await p.drop(KEY, 'broken');
        const isWritten = await replace(key, ...write);
        if (then === 'crashes') throw new Error('The connection broke');
        return isWritten;
      };
      await p.work();
      await p.tick();
      expect(resultNames()).toEqual(OF_UNREADABLE);
      expect(summaryRows(p, KEY)).toMatchObject([{ status: 'invalid-input' }]);
      expect(p.published).toMatchObject([{ status: 'invalid-input' }]);
    },
  );
});

describe('a manifest that lists packs', () => {
  const submitted = 'in/simplex-pack-0a.tgz';

  it('has a row for each member, in its order and with its columns', async () => {
    const inputs = ['in/a.sx', { key: submitted, name: '', uploadId: 'u1' }, 'far/q.tgz', 'in/bad.zip', 'in/z.sx'];
    await p.drop(MANIFEST, manifest(inputs, { values: ['X1'] }));
    await run(submitted, await packOf(1, 90), { [METADATA.uploadId]: 'earlier' });
    await run('far/q.tgz', await packOf(1, 20));
    for (const key of ['in/a.sx', 'in/bad.zip', 'in/z.sx']) await p.drop(key);
    await p.tick();
    expect(await storedSummary(p.results, MANIFEST)).toBeUndefined();
    await run(submitted, await tgz(numbered(2)), { [METADATA.uploadId]: 'u1' });
    await p.tick();
    expect(
      summaryRows(p, 'in').map((row) => [row.name, row['value:X1'], row.report.replace(/reports\/.*/, '')]),
    ).toEqual([
      ['a.sx', '7', 'a.sx.txt'],
      ['1.sx', '1', 'simplex-pack-0a.tgz/'],
      ['2.sx', '2', 'simplex-pack-0a.tgz/'],
      ['far/q.tgz/1.sx', '21', '../far/q.tgz/'],
      ['bad.zip', '', 'bad.zip.txt'],
      ['z.sx', '7', 'z.sx.txt'],
    ]);
    expect(await storedSummary(p.results, MANIFEST)).toMatchObject({ outcome: 'complete', total: 6 });
    expect(leftOver()).toEqual([]);
  });

  it('names the members that have no report at its deadline, and counts no pack of other bytes', async () => {
    const [body, other] = [await packOf(1002), await packOf(1)];
    const inputs = [
      { key: KEY, sha256: sha256(body) },
      { key: 'in/q.tgz', sha256: sha256(body) },
    ];
    await run('in/q.tgz', other);
    await p.drop(KEY, body);
    await p.solver(p.parts.splice(0)[1]);
    await p.drop(MANIFEST, manifest(inputs, { deadline: new Date(STORED_AT).toISOString() }));
    await p.tick();
    expect(summaryRows(p, 'in').slice(999)).toMatchObject([
      { name: 'p.tgz/1000.sx', status: 'missing' },
      { name: 'p.tgz/1001.sx', objective: '1001' },
      { name: 'p.tgz/1002.sx', objective: '1002' },
      { name: 'q.tgz', status: 'missing' },
    ]);
  });
});
