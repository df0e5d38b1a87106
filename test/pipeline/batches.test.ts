import { createHash } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { DEADLINE_HOURS, MANIFEST_LIMITS } from '../../src/contract/batch-limits.js';
import { METADATA, RETENTION_DAYS } from '../../src/contract/settings.js';
import { sourceOfBytes } from '../../src/pack/source.js';
import { batchFinishedSchema } from '../../src/pipeline/events/schema.js';
import { lookUp } from '../../src/results/look-up.js';
import { checkManifest } from '../../src/results/manifest-reader.js';
import { outcomeOfSummary } from '../support/batch-outcome.js';
import { MODEL, manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { s3Error } from '../support/memory-store.js';

const KEY = 'b/simplex-manifest.json';
const BROKEN = '1 1\n1 oops\n';
const HOUR = 3_600_000;
const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const id = (uploadId) => ({ [METADATA.uploadId]: uploadId });

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => vi.useRealTimers());

/** The summary's rows, without their numbers. */
const lines = () => p.results.text('b/summary.csv').match(/(?<=^\d+,).*/gm);
const outcome = async () => outcomeOfSummary(await p.results.head('b/summary.html'), await p.inputs.head(KEY));
const statuses = () => p.events().map(({ status }) => status);

/** Holds the next call of a method that `matches`, until `release` is called. */
function hold(object, method, matches = () => true) {
  const original = object[method];
  const held = {};
  held.reached = new Promise((reached) => {
    object[method] = (...args) => {
      if (!matches(...args)) return original(...args);
      object[method] = original;
      return new Promise((resolve) => {
        held.release = () => resolve(original(...args));
        reached();
      });
    };
  });
  return held;
}

describe('a batch', () => {
  it('awaits inputs that come after its manifest, and is announced once', async () => {
    const event = await p.drop(KEY, manifest(['b/a.sx', { key: 'other/c.sx', name: 'C' }], { skipped: ['notes.md'] }));
    await p.drop('other/c.sx', BROKEN);
    await p.tick();
    expect(await outcome()).toBeUndefined();

    await p.drop('b/a.sx');
    await p.tick();
    await p.solver(event);
    await p.tick();
    expect(p.events().map((sent) => batchFinishedSchema.parse(sent))).toMatchObject([
      { status: 'complete', batch: 'b', total: 2, missing: 0, counts: { optimal: 1, 'invalid-input': 1 } },
    ]);
    expect(await outcome()).toBe('complete');
    expect(lines()).toEqual([expect.stringMatching(/^a\.sx,optimal,/), expect.stringMatching(/^C,invalid-input,/)]);
    expect(p.results.text('b/summary.html')).toContain('../other/c.sx');
    expect(p.results.text('b/summary.html')).toContain('notes.md');
    expect(p.keysUnder('batches/')).toEqual([expect.stringContaining('batches/state/')]);
  });

  it.each([
    ['redelivered', (event) => p.solver(event, { count: 3 })],
    ['dead-lettered', (event) => p.deadLetters(event)],
  ])('opens when the event of its manifest is %s', async (_, deliver) => {
    expect(await deliver(p.upload('simplex-manifest.json', manifest([])))).toEqual([]);
    await p.tick();
    expect(p.events()).toMatchObject([{ status: 'complete', batch: '', total: 0, summary: { csv: 'summary.csv' } }]);
  });

  it('keeps the message of a manifest that could not be registered', async () => {
    p.checkpoints.replace = async () => false;
    expect(await p.solver(p.upload(KEY, manifest([])))).toEqual([0]);
  });

  it('is cancelled by deleting its manifest', async () => {
    await p.drop(KEY, manifest(['b/a.sx']));
    await p.tick();
    await p.inputs.remove(KEY);
    await p.tick();
    expect([p.keysUnder('batches/open'), p.keysUnder('batches/work'), p.events()]).toEqual([[], [], []]);
  });
});

describe('a current report', () => {
  it.each([
    ['nothing', {}],
    ['a digest', { sha256: sha256(BROKEN) }],
    ['an upload id', { uploadId: 'new' }],
  ])("is not an older upload's, where the manifest gives %s", async (_, pins) => {
    await p.drop('b/a.sx', MODEL, id('old'));
    const pending = p.upload('b/a.sx', BROKEN, id('new'));
    await p.drop(KEY, manifest([{ key: 'b/a.sx', ...pins }]));
    await p.tick();
    expect(p.events()).toEqual([]);
    await p.solver(pending);
    await p.tick();
    expect(p.events().map(({ counts }) => counts)).toEqual([{ 'invalid-input': 1 }]);
  });

  it('is looked for again if its input was replaced while the batch waited', async () => {
    await p.drop(KEY, manifest(['b/a.sx', 'b/deleted.sx', 'b/z.sx']));
    await p.drop('b/a.sx', BROKEN);
    await p.drop('b/deleted.sx');
    await p.tick();
    await p.inputs.remove('b/deleted.sx');
    await p.drop('b/a.sx');
    await p.drop('b/z.sx');
    await p.tick();
    expect(p.events().map(({ counts }) => counts)).toEqual([{ optimal: 3 }]);
  });

  it('may be that of a failed job, or have a long upload id', async () => {
    const long = 'x'.repeat(400);
    await p.deadLetters(p.upload('b/dead.sx', MODEL, id('1')));
    await p.drop('b/long.sx', MODEL, id(long));
    const dead = { key: 'b/dead.sx', uploadId: '1', sha256: sha256(MODEL) };
    await p.drop(KEY, manifest([dead, { key: 'b/long.sx', uploadId: long }]));
    await p.tick();
    expect(p.events().map(({ counts }) => counts)).toEqual([{ failed: 1, optimal: 1 }]);
  });

  it('must match both the digest and the id', async () => {
    await p.drop('b/a.sx', MODEL, id('1'));
    await p.drop('b/bare.sx');
    const stateOf = async (entry) => (await lookUp(p, entry)).state;
    expect(await stateOf({ key: 'b/a.sx', sha256: sha256(MODEL), uploadId: '1' })).toBe('reported');
    expect(await stateOf({ key: 'b/a.sx', sha256: sha256(BROKEN), uploadId: '1' })).toBe('pending');
    expect(await stateOf({ key: 'b/bare.sx', sha256: sha256(MODEL), uploadId: '1' })).toBe('pending');
  });
});

describe('the deadline', () => {
  it('closes a batch, and says why each file is missing', async () => {
    await p.drop('b/done.sx');
    await p.drop('b/bytes.sx');
    await p.drop('b/id.sx', MODEL, id('2'));
    p.upload('b/queued.sx', MODEL);
    const replaced = [
      { key: 'b/bytes.sx', sha256: sha256(BROKEN) },
      { key: 'b/id.sx', uploadId: '1' },
    ];
    const inputs = ['b/absent.sx', ...replaced, 'b/queued.sx', 'b/notes.md', 'b/done.sx'];
    await p.drop(KEY, manifest(inputs, { deadline: '2026-01-01T01:01:30+01:00' }));
    await p.tick();
    expect(p.events()).toEqual([]);
    await p.tick();
    expect(p.events()).toMatchObject([{ status: 'incomplete', total: 6, missing: 5, counts: { optimal: 1 } }]);
    const reasons = ['never uploaded', 'replaced', 'replaced', 'no report yet', "not a model's name", 'optimal'];
    expect(lines()).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
    expect(p.results.text('b/summary.html')).toContain('closed at its deadline, 2026-01-01T00:01:30');
  });

  it.each([
    [undefined, DEADLINE_HOURS.default],
    ['2030-01-01T00:00:00Z', DEADLINE_HOURS.latest],
  ])('of %s comes after %i hours, while the state is still kept', async (deadline, hours) => {
    await p.drop(KEY, manifest(['b/a.sx'], { deadline }));
    vi.setSystemTime(STORED_AT + hours * HOUR - 90_000);
    await p.tick();
    expect(statuses()).toEqual([]);
    await p.tick();
    expect(statuses()).toEqual(['incomplete']);
    expect(hours).toBeLessThan(24 * (RETENTION_DAYS.checkpoints - 1));
  });
});

it('counts the batches that end incomplete', async () => {
  await p.drop('b/a.sx');
  await p.drop(KEY, manifest(['b/a.sx']));
  await p.tick();
  expect(p.metrics.batchesIncomplete).toBeUndefined();
  await p.drop(KEY, manifest(['b/a.sx', { key: 'b/b.sx', missing: 'lost' }]));
  await p.tick();
  expect(p.metrics.batchesIncomplete).toBe(1);
});

it.each([{}, { uploadId: 'mine' }])('finishes with the report on an input that S3 refuses: %o', async (entry) => {
  const event = p.upload('b/a.sx', MODEL, { [METADATA.uploadId]: 'mine' });
  await p.drop(KEY, manifest([{ key: 'b/a.sx', ...entry }]));
  for (const name of ['head', 'getUpTo']) {
    const read = p.inputs[name];
    p.inputs[name] = (key, ...rest) =>
      key === KEY ? read(key, ...rest) : Promise.reject(s3Error(403, 'AccessDenied'));
  }
  await p.solver(event, { count: 3 });
  await p.tick();
  expect(p.events()).toMatchObject([{ status: 'complete', counts: { failed: 1 } }]);
});

describe('a broken manifest', () => {
  it.each([
    ['{"inputs": [', 'is not JSON'],
    [Buffer.from([0x22, 0xff, 0x22]), 'is not JSON in UTF-8'],
    ['null', 'wrong at its top level'],
    ['{"schemaVersion": 2}', 'schemaVersion 2, and this release reads only 1'],
    ['{"schemaVersion": 1}', 'wrong at inputs: Invalid input: expected array'],
    [manifest([], { deadline: 'tomorrow' }), 'wrong at deadline'],
    [manifest(['a.sx', { key: 'b.sx', sha256: 'F' }]), 'wrong at inputs[1].sha256'],
    ...['März', '模型', ' padded', 'padded ', 'two\nlines'].map((uploadId) => [
      manifest([{ key: 'a.sx', uploadId }]),
      'wrong at inputs[0].uploadId: S3 returns only printable ASCII',
    ]),
    [manifest(['a.sx', 'b.sx', 'a.sx']), 'is also the key of inputs[0]'],
    ['{"schemaVersion": 1, "inputs": [], "inputs": []}', 'twice. Join the two lists'],
    [manifest(['\ud800.sx']), 'well-formed Unicode'],
    [manifest([`${'é'.repeat(511)}.sx`]), '1024 bytes at most'],
  ])('is answered in the summary and in an event (%#)', async (body, error) => {
    await p.drop(KEY, body);
    await p.tick();
    expect(p.events()).toMatchObject([{ status: 'invalid-manifest', error: expect.stringContaining(error) }]);
    expect(await outcome()).toBe('invalid-manifest');
    expect(p.results.text('b/summary.html')).toContain(error);
  });

  it('may be too large', async () => {
    await p.drop(KEY, manifest([]));
    const { bytes, ...head } = p.inputs.objects.get(KEY);
    p.inputs.objects.set(KEY, { ...head, size: MANIFEST_LIMITS.bytes + 1 });
    await p.tick();
    expect(p.events()[0].error).toContain('Split the batch');
    const many = JSON.stringify({ schemaVersion: 1, inputs: Array(MANIFEST_LIMITS.inputs + 1).fill(0) });
    expect((await checkManifest(sourceOfBytes(Buffer.from(many)))).error).toContain('1000001 inputs');
  });
});

describe('faults and races', () => {
  beforeEach(async () => {
    await p.drop('b/a.sx');
    await p.drop(KEY, manifest(['b/a.sx']));
  });

  it('send the event after a death between summary and event, under one id', async () => {
    const dying = hold(p.publisher, 'publish');
    const run = p.tick();
    await dying.reached;
    expect(await outcome()).toBe('complete');
    await p.tick();
    expect(statuses()).toEqual([]);
    for (let minute = 0; minute < 6; minute++) await p.tick();
    expect(statuses()).toEqual(['complete']);
    dying.release();
    await run;
    expect(p.events()[1].id).toBe(p.events()[0].id);
  });

  it('fail the run, but not the other batches, and are mended by the next', async () => {
    await p.drop('c/simplex-manifest.json', manifest([]));
    vi.spyOn(p.publisher, 'publish').mockRejectedValueOnce(new Error('Throttled'));
    await expect(p.tick()).rejects.toThrow('Throttled');
    expect(statuses()).toHaveLength(1);
    await p.tick();
    expect(p.events().map(({ batch }) => batch)).toEqual(expect.arrayContaining(['b', 'c']));
  });

  it('let runs that overlap announce once', async () => {
    await Promise.all([p.tick(), p.tick(), p.tick()]);
    await p.tick();
    expect(statuses()).toEqual(['complete']);
  });

  it.each(['csv', 'html'])("never let a late summary.%s replace a newer manifest's", async (extension) => {
    const late = hold(p.results, 'replace', (key) => key === `b/summary.${extension}`);
    // It is the end of the upload that comes late, when all the rows have been read.
    const { replace } = p.results;
    p.results.replace = async (key, etag, object) => replace(key, etag, { ...object, body: await text(object.body) });
    const run = p.tick();
    await late.reached;
    await p.drop(KEY, manifest([{ key: 'b/a.sx', name: 'newer' }]));
    for (let minute = 0; minute < 6; minute++) await p.tick();
    late.release();
    await expect(run).rejects.toThrow('changed while it was written');
    expect([await outcome(), lines()[0].split(',')[0], statuses()]).toEqual(['complete', 'newer', ['complete']]);
  });

  it('do not lose a manifest that is stored again, byte for byte, as its batch ends', async () => {
    const ending = hold(p.checkpoints, 'remove');
    const run = p.tick();
    await ending.reached;
    await p.drop(KEY, manifest(['b/a.sx']), id('again'));
    ending.release();
    await run;
    expect(await outcome()).toBeUndefined();
    await p.tick();
    expect(await outcome()).toBe('complete');
    expect(new Set(p.events().map((event) => event.id)).size).toBe(2);
  });

  it.each([1, 2])('never mix two manifests, if one replaces the other before its read number %i', async (read) => {
    const { head } = p.inputs;
    p.inputs.head = async (key) => {
      const { bytes, ...found } = (await head(key)) ?? {};
      return bytes && found;
    };
    let reads = 0;
    const reading = hold(p.inputs, 'getRange', () => ++reads === read);
    const run = p.tick();
    await reading.reached;
    await p.drop(KEY, manifest([{ key: 'b/a.sx', name: 'newer' }]));
    reading.release();
    await run;
    expect([lines()[0].split(',')[0], statuses(), p.keysUnder('batches/work')]).toEqual(['newer', ['complete'], []]);
  });

  it.each(['batches/state', 'batches/work'])('start again from the manifest when %s is damaged', async (prefix) => {
    await p.drop(KEY, manifest(['b/a.sx', 'b/z.sx']));
    await p.tick();
    expect(p.keysUnder(prefix)).not.toEqual([]);
    for (const key of p.keysUnder(prefix)) p.checkpoints.put(key, '{');
    await p.drop('b/z.sx');
    await p.tick();
    expect(p.events()).toMatchObject([{ counts: { optimal: 2 } }]);
  });
});

describe('the work', () => {
  /** Opens a batch whose reports are copies of one, and gives the function that stores the report of a key. */
  async function openCopies(size) {
    await p.drop('seed.sx', MODEL, id('1'));
    const keys = Array.from({ length: size }, (_, index) => `b/${index}.sx`);
    await p.drop(KEY, manifest(keys.map((key) => ({ key, uploadId: '1' }))));
    return { keys, report: (key) => p.results.objects.set(`${key}.json`, p.results.objects.get('seed.sx.json')) };
  }

  it.each([2500, 10_000])(
    'on %i inputs, reported out of order over many runs, is under 1.3 requests each',
    async (size) => {
      const { keys, report } = await openCopies(size);
      for (let start = 0; start < size; start += 250) {
        // Each run finds a straggler, with reports beyond it.
        for (const key of keys.slice(start, start + 250)) if (key !== keys[start + 200]) report(key);
        await p.tick();
        report(keys[start + 200]);
      }
      await p.tick();
      expect(p.events()).toMatchObject([{ status: 'complete', counts: { optimal: size } }]);
      expect(lines().map((line) => `b/${line.split(',')[0]}`)).toEqual(keys);
      expect(p.requests.count / size).toBeLessThan(1.3);
      // Each report is downloaded once, for its plan.
      expect(p.requests.bytes / size - p.results.objects.get('seed.sx.json').size).toBeLessThan(2500);
    },
  );

  it('on a batch that has not moved is four reads', async () => {
    const { keys, report } = await openCopies(3000);
    for (const key of keys) if (key !== keys[1500]) report(key);
    await p.tick();
    Object.assign(p.requests, { count: 0, writes: 0 });
    await p.tick();
    expect(p.requests).toMatchObject({ count: 4, writes: 0 });
  });

  it('on a large batch goes on over several runs, and holds up no small one', async () => {
    const { keys, report } = await openCopies(5000);
    keys.forEach(report);
    await p.drop('small/simplex-manifest.json', manifest(['seed.sx']));
    await p.tick(20);
    expect(p.events().map(({ batch }) => batch)).toEqual(['small']);
    for (let run = 0; run < 2; run++) await p.tick(20);
    expect(p.events()[1]).toMatchObject({ batch: 'b', counts: { optimal: 5000 } });
  });
});
