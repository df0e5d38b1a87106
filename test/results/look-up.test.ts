import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { cancelBatch, cancellationCheck } from '../../src/results/cancellation.js';
import { lookUp } from '../../src/results/look-up.js';
import { readMembers } from '../../src/results/pack-rows.js';
import { readReports } from '../../src/results/read-reports.js';
import { findUpload, prepareUpload } from '../../src/results/upload.js';
import { MODEL, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { packOf } from '../support/memory-packs.js';
import { s3Error } from '../support/memory-store.js';
import { modelWithMinimum } from '../support/packs.js';
import { needsTable, pricedModel } from '../support/tables.js';

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => vi.useRealTimers());

const withId = (id) => ({ 'simplex-upload-id': id });

/** The reader policy allows listing the inputs, and reading only manifests and markers. */
function asReader() {
  const head = (key) => (/simplex-\w+\.json$/.test(key) ? p.inputs.head(key) : Promise.reject(s3Error(403, 'Denied')));
  const stores = { inputs: { ...p.inputs, head }, results: p.results };
  return { ...stores, isCancelled: cancellationCheck(stores) };
}

/** The state, or why it is pending. A reader must find the same as the pipeline. */
async function stateOf(wanted, options = {}) {
  const [own, read] = await Promise.all([p, asReader()].map((stores) => lookUp(stores, wanted, options)));
  expect(read.state).toBe(own.state);
  return own.why ?? own.state;
}

describe.each([
  ['a model', 'b/sub/a.sx', 'reported', async (version) => modelWithMinimum(version)],
  ['an archive', 'b/sub/p.tgz', 'ended', (version) => packOf(version)],
  ['an unreadable archive', 'b/sub/p.tgz', 'reported', async (version) => `broken ${version}`],
  ['a table', 'b/sub/m.lp.scenarios.csv', 'ended', async (version) => needsTable(version)],
])('%s', (_, key, done, make) => {
  const upload = async (version) => p.upload(key, await make(version), withId(`u${version}`));
  async function solve(event) {
    await p.solver(event);
    await p.work();
  }
  beforeEach(() => void p.upload('b/sub/m.lp', pricedModel(1)));

  it("is pending until its present upload has a result, whatever the last one's was", async () => {
    expect(await stateOf({ key }, { explain: true })).toBe('absent');
    for (const version of [1, 2]) {
      const event = await upload(version);
      const both = async () => [await stateOf({ key }), await stateOf({ key, uploadId: `u${version}` })];
      expect(await both()).toEqual(['unreported', 'unreported']);
      await solve(event);
      expect(await both()).toEqual([done, done]);
    }
    expect(await stateOf({ key, uploadId: 'u1' }, { explain: true })).toBe('other-upload');
    expect(await stateOf({ key, sha256: '0'.repeat(64) }, { explain: true })).toBe('other-upload');
  });

  it('keeps its result when it is deleted, but not for a later wait that does not name it', async () => {
    await solve(await upload(1));
    await p.inputs.remove(key);
    const later = { since: STORED_AT + 1000 };
    expect([await stateOf({ key }), await stateOf({ key, uploadId: 'u1' }, later)]).toEqual([done, done]);
    expect(await stateOf({ key }, later)).toBe('absent');
  });

  it('is known to be lost if it was deleted unread', async () => {
    const event = await upload(1);
    await p.inputs.remove(key);
    await solve(event);
    expect(await stateOf({ key, uploadId: 'u1' }, { since: STORED_AT })).toBe('deleted-unread');
  });

  it('is cancelled with a folder that is no batch, until it is uploaded again', async () => {
    await upload(1);
    await cancelBatch(p, 'b/sub');
    expect(await stateOf({ key, uploadId: 'u1' })).toBe('cancelled');
    await upload(2);
    p.inputs.objects.get(key).lastModified = new Date(STORED_AT + 1000).toISOString();
    expect(await stateOf({ key, uploadId: 'u2' })).toBe('unreported');
  });
});

it('takes the same bytes with other options for another upload', async () => {
  await p.drop('a.sx');
  p.upload('a.sx', MODEL, { 'simplex-options': '-i' });
  expect(await lookUp(p, { key: 'a.sx' })).toMatchObject({ state: 'pending' });
});

it('takes a new model for a new upload of its table, although the table keeps its id', async () => {
  const wanted = { key: 'm.lp.scenarios.csv', uploadId: 'u' };
  p.upload('m.lp', pricedModel(1));
  await p.drop(wanted.key, needsTable(1), withId('u'));
  expect(await stateOf(wanted)).toBe('running');
  await p.work();
  p.upload('m.lp', pricedModel(2));
  expect(await stateOf(wanted)).toBe('unreported');
});

it("gives a deleted pack's finished rows, and names the others", async () => {
  await p.drop('p.tgz', await packOf(1001));
  await p.solver(p.parts.pop());
  await p.inputs.remove('p.tgz');
  const { pack } = await lookUp(p, { key: 'p.tgz' });
  const rows = [];
  for await (const members of readMembers(p, pack, { whyMissing: 'gone' })) rows.push(...members);
  expect(rows.slice(999)).toMatchObject([
    { number: 1000, row: { name: '1000.sx', missing: 'gone' } },
    { number: 1001, row: { name: '1001.sx', brief: { objective: 1001 } } },
  ]);
});

it('needs two requests for both reports of a named upload, and none of the input bucket', async () => {
  await p.drop('a.sx', MODEL, withId('u'));
  const spies = [p.results, p.inputs].map((store) => ['head', 'get', 'getUpTo'].map((name) => vi.spyOn(store, name)));
  const found = await lookUp(p, { key: 'a.sx', uploadId: 'u' }, { maxBytes: Infinity });
  expect((await readReports(p.results, found)).report.objective).toBe(7);
  expect(spies.map((some) => some.flatMap(({ mock }) => mock.calls).length)).toEqual([2, 0]);
});

it.each(['--values a', '--values żubr', `--values 'two  spaces'`, '--values a '.repeat(500)])(
  'hands options through metadata that S3 does not alter: %#',
  async (options) => {
    const metadata = await prepareUpload(p.inputs, 'b/a.sx', { options });
    expect(metadata['simplex-options']).toMatch(/^(?!.* {2})[ -~]{1,1500}$/);
    p.upload('b/a.sx', MODEL, metadata);
    expect((await findUpload(p, 'b/a.sx')).options).toBe(options);
  },
);
