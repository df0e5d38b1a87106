import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { METADATA } from '../../src/contract/settings.js';
import { SMALL_REPORT_BYTES } from '../../src/pipeline/batch/read-solution.js';
import { batchFinishedSchema } from '../../src/pipeline/events/schema.js';
import { manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { summaryRows } from '../support/memory-packs.js';
import { tgz } from '../support/packs.js';
import { decisionsIn } from '../support/summaries.js';
import { needsTable, pricedModel } from '../support/tables.js';

vi.mock('../../src/contract/batch-limits.js', async (original) => ({
  ...(await original()),
  DECISION_FILE_LINES: 1500,
}));

const KEY = 'b/simplex-manifest.json';
const TABLE = 'b/sub/m.lp.scenarios.csv';

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => vi.useRealTimers());

const eventOf = (batch) => batchFinishedSchema.parse(p.events().findLast((event) => event.batch === batch));
const filesOf = (batch) => [...p.results.objects.keys()].filter((key) => key.startsWith(`${batch}/decisions`)).sort();

/** Reads the files that the event names, which must be all that there are. */
async function linesOf(batch) {
  const { keys } = eventOf(batch).decisions;
  expect(keys).toEqual(filesOf(batch));
  const files = await Promise.all(keys.map((key) => decisionsIn(key, p.results.objects.get(key).bytes)));
  return files.flat().map(Object.values);
}

/** Of `pricedModel`. */
const planLines = (number, model, scenario, price, need = 1) => [
  [number, model, scenario, 'value', 'x', need],
  [number, model, scenario, 'dual', 'need', price],
];

async function run(inputs, settings = {}) {
  await p.work();
  await p.drop(KEY, manifest(inputs, settings));
  await p.tick();
}

async function dropTable(scenarios, metadata = {}) {
  await p.drop('b/sub/m.lp', pricedModel(5));
  await p.drop(TABLE, needsTable(scenarios), metadata);
}

it.each(['parquet', 'csv'])(
  'gives files, archives and tables their plans as %s, by the rows of the summary',
  async (form) => {
    await p.drop('b/a.lp', pricedModel(2));
    await p.drop('b/broken.lp', 'no model');
    await p.drop('b/p.tgz', await tgz({ 'c.lp': pricedModel(3) }));
    await dropTable(2);
    await run(['b/a.lp', 'b/broken.lp', 'b/p.tgz', TABLE], { decisions: form });
    expect(filesOf('b')).toEqual([form === 'csv' ? 'b/decisions.csv' : 'b/decisions/001.parquet']);
    expect(await linesOf('b')).toEqual([
      ...planLines(1, 'a.lp', null, 2),
      ...planLines(3, 'p.tgz/c.lp', null, 3),
      ...planLines(4, 'sub/m.lp', 's1', 5, 1),
      ...planLines(5, 'sub/m.lp', 's2', 5, 2),
    ]);
    expect(summaryRows(p, 'b')[4]).toMatchObject({ number: '5', scenario: 's2', sense: 'minimize' });
    expect(await linesOf('b/p.tgz')).toEqual(planLines(1, 'c.lp', null, 3));
    expect(await linesOf(TABLE)).toEqual([...planLines(1, 'm.lp', 's1', 5, 1), ...planLines(2, 'm.lp', 's2', 5, 2)]);
  },
);

it("gives a scenario the same name and decisions in its table's summary and in a batch's", async () => {
  await p.drop('b/m.lp', pricedModel(5));
  await p.drop('b/m.lp.scenarios.csv', needsTable(1));
  await run(['b/m.lp.scenarios.csv']);
  expect(summaryRows(p, 'b')).toMatchObject([{ name: 'm.lp.scenarios.csv/s1', scenario: 's1' }]);
  expect(summaryRows(p, 'b/m.lp.scenarios.csv')).toMatchObject([{ name: 's1', scenario: 's1' }]);
  expect(await linesOf('b')).toEqual(await linesOf('b/m.lp.scenarios.csv'));
});

it("takes a pack's form from its options", async () => {
  await dropTable(1, { [METADATA.options]: '--decisions csv' });
  await p.work();
  await p.tick();
  expect(eventOf(TABLE).decisions.keys).toEqual([`${TABLE}/decisions.csv`]);
});

it.each([
  ['parquet', ['b/p.tgz/decisions/001.parquet']],
  ['csv', ['b/p.tgz/decisions.csv']],
  ['none', []],
])('gives a pack that cannot be read an empty table in the form %s', async (form, files) => {
  await p.drop('b/p.tgz', 'no archive', { [METADATA.options]: `--decisions ${form}` });
  await p.work();
  expect(summaryRows(p, 'b/p.tgz')).toMatchObject([{ status: 'invalid-input' }]);
  expect(filesOf('b/p.tgz')).toEqual(files);
  for (const key of files) expect(await decisionsIn(key, p.results.objects.get(key).bytes)).toEqual([]);
});

it("never repeats the bytes of an unreadable pack's Parquet, on whose ETag a late write could succeed", async () => {
  const stored = [];
  for (const text of ['no archive', 'nor this']) {
    await p.drop('b/p.tgz', text);
    await p.work();
    stored.push(Buffer.from(p.results.objects.get('b/p.tgz/decisions/001.parquet').bytes));
  }
  expect(stored[0].equals(stored[1])).toBe(false);
});

it('writes a large table as several files of Parquet, and leaves nothing of an earlier run', async () => {
  await p.drop('b/a.lp', pricedModel(2));
  await dropTable(2100);
  await run(['b/a.lp', TABLE], { decisions: 'csv' });
  expect(eventOf('b').notes).toEqual([expect.stringContaining('Parquet instead of CSV')]);
  expect(filesOf('b')).toHaveLength(3);
  const scenarios = Array.from({ length: 2100 }, (_, at) => planLines(at + 2, 'sub/m.lp', `s${at + 1}`, 5, at + 1));
  expect(await linesOf('b')).toEqual([...planLines(1, 'a.lp', null, 2), ...scenarios.flat()]);

  p.results.put('b/decisions/mine.parquet', 'Not of the pipeline');
  await run(['b/a.lp']);
  expect(filesOf('b')).toEqual(['b/decisions/001.parquet', 'b/decisions/mine.parquet']);
  await run(['b/a.lp'], { decisions: 'none' });
  expect([filesOf('b'), eventOf('b').decisions]).toEqual([['b/decisions/mine.parquet'], undefined]);
});

it('has the plan of the last upload, if a model is replaced while the batch waits', async () => {
  for (const key of ['b/a.lp', 'b/kept.lp']) await p.drop(key, pricedModel(2));
  await run(['b/a.lp', 'b/kept.lp', 'b/z.lp']);
  await p.drop('b/a.lp', pricedModel(3));
  await p.drop('b/z.lp', 'no model');
  await p.tick();
  expect(await linesOf('b')).toEqual([...planLines(1, 'a.lp', null, 3), ...planLines(2, 'kept.lp', null, 2)]);
});

it('reads a large report in ranges, to the same plan and columns', async () => {
  await p.drop('b/a.lp', pricedModel(2));
  const { bytes, metadata } = p.results.objects.get('b/a.lp.json');
  p.results.put('b/a.lp.json', ' '.repeat(SMALL_REPORT_BYTES) + bytes, metadata);
  const getRange = vi.spyOn(p.results, 'getRange');
  await run(['b/a.lp'], { values: ['*'] });
  expect(getRange).toHaveBeenCalled();
  expect(await linesOf('b')).toEqual(planLines(1, 'a.lp', null, 2));
  expect(summaryRows(p, 'b')).toMatchObject([{ 'value:x': '1', 'value:y': '0' }]);
});

it.each([
  ['b/decisions/001.parquet', []],
  ['b/summary.csv', ['b/decisions/001.parquet']],
])('stores nothing that follows %s while that fails, although all are sent side by side', async (failing, stored) => {
  const { replace } = p.results;
  const spy = vi.spyOn(p.results, 'replace').mockImplementation(async (key, etag, object) => {
    if (key !== failing) return replace(key, etag, object);
    await buffer(object.body);
    await nextTurn();
    throw new Error('Throttled');
  });
  await p.drop('b/a.lp', pricedModel(2));
  await expect(run(['b/a.lp'])).rejects.toThrow('Throttled');
  await nextTurn();
  expect([...p.results.objects.keys()].filter((key) => !key.startsWith('b/a.lp'))).toEqual(stored);
  spy.mockRestore();
  await p.tick();
  expect(await linesOf('b')).toEqual(planLines(1, 'a.lp', null, 2));
});

it('starts again from the reports if a page of plans is lost', async () => {
  await p.drop('b/a.lp', pricedModel(2));
  await run(['b/a.lp', 'b/z.lp']);
  const lost = p.keysUnder('batches/work').filter((key) => p.checkpoints.text(key).startsWith('{"plans"'));
  expect(lost).toHaveLength(1);
  await p.checkpoints.remove(lost[0]);
  await p.drop('b/z.lp', 'no model');
  await p.tick();
  expect([await linesOf('b'), p.keysUnder('batches/work')]).toEqual([planLines(1, 'a.lp', null, 2), []]);
});
