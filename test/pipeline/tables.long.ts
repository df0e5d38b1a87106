import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { MODEL_WAIT_SECONDS } from '../../src/contract/batch-limits.js';
import { METADATA, SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { batchFinishedSchema } from '../../src/pipeline/events/schema.js';
import { cancelBatch } from '../../src/results/cancellation.js';
import { prepareUpload } from '../../src/results/upload.js';
import { runTable, TIED, tiedTable } from '../pack/run-table.js';
import { manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { storedReports, summaryRows } from '../support/memory-packs.js';
import { ringModel, useSteppingClock } from '../support/memory-pipeline.js';
import { s3Error } from '../support/memory-store.js';
import { notification } from '../support/s3-events.js';
import { decisionsIn } from '../support/summaries.js';
import { largeModel, needsTable, pricedModel } from '../support/tables.js';

const MODEL = 'in/plan.lp';
const TABLE = 'in/plan.lp.scenarios.csv';
const MANIFEST = 'in/simplex-manifest.json';
const RETRY = notification('in', { key: TABLE });
const ALWAYS = ['/decisions/001.parquet', '/model-upload', '/simplex-head', '/summary.csv', '/summary.html'];
/** One more than a part of a small model holds. */
const TWO_PARTS = 5001;

let p: ReturnType<typeof memoryBatches>;
beforeEach(() => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  p = memoryBatches();
});
afterEach(() => vi.useRealTimers());

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const multiples = (price, count) => Array.from({ length: count }, (_, at) => price * (at + 1));
const objectives = (folder = TABLE) => summaryRows(p, folder).map(({ objective }) => Number(objective));
const resultNames = () =>
  [...p.results.objects.keys()]
    .filter((key) => key.startsWith(TABLE))
    .map((key) => key.slice(TABLE.length).replace(/[\da-f]{32}/, 'UPLOAD'))
    .sort();

async function run(key, body, metadata) {
  const event = await p.drop(key, body, metadata);
  await p.work();
  await p.tick();
  return event;
}

function decisions(table = TABLE) {
  const key = `${table}/decisions/001.parquet`;
  return decisionsIn(key, p.results.objects.get(key).bytes);
}

async function endWait() {
  await p.solver(p.delayed.splice(0).map(({ body }) => body));
  await p.work();
}

describe('a dropped table', () => {
  it('has a row with values for each scenario, and no reports', async () => {
    await run(MODEL, pricedModel(3));
    await run(TABLE, 'scenario,rhs:need,upper:y,upper:x\nz,2,,\nbad,oops,,\ntight,5,0,1\nsame,,,\n');
    expect(summaryRows(p, TABLE)).toMatchObject([
      { name: 'z', objective: '6', 'rhs:need': '2', 'value:x': '2', report: '', modelSha256: sha256(pricedModel(3)) },
      { name: 'bad', status: 'invalid-input', message: expect.stringContaining('3') },
      { name: 'tight', status: 'infeasible', 'value:x': '' },
      { name: 'same', objective: '3', 'value:x': '1' },
    ]);
    expect(resultNames()).toEqual([...ALWAYS, '/rows/UPLOAD-0000001.jsonl.gz'].sort());
    expect(p.events().map((event) => batchFinishedSchema.parse(event))).toMatchObject([
      { status: 'complete', batch: TABLE, total: 4, model: { key: MODEL, etag: p.inputs.objects.get(MODEL).etag } },
    ]);
    expect(p.keysUnder('packs/')).toEqual([]);
  });

  it('has reports under --reports, which go when it is uploaded without', async () => {
    await run(MODEL, pricedModel(3));
    await run(TABLE, needsTable(2), { [METADATA.options]: '--reports --duals need' });
    expect(storedReports(p, TABLE)[1]).toMatchObject({
      objective: 6,
      verified: true,
      text: expect.stringContaining('OPTIMAL'),
      input: { key: `${TABLE}/s2`, scenario: { model: { upload: { etag: p.inputs.objects.get(MODEL).etag } } } },
    });
    expect(summaryRows(p, TABLE)[1]).toMatchObject({ 'dual:need': '3', report: expect.stringMatching(/^reports\//) });
    await run(TABLE, needsTable(2));
    expect(storedReports(p, TABLE)).toEqual([]);
  });

  it('runs once, in every order of the two uploads and their events', async () => {
    const bodies = { M: [MODEL, pricedModel(2)], T: [TABLE, needsTable(3)] };
    for (const order of ['MmTt', 'MTmt', 'MTtm', 'TtMm', 'TMtm', 'TMmt']) {
      p = memoryBatches();
      const events = {};
      for (const step of order) {
        if (step in bodies) events[step.toLowerCase()] = p.upload(...bodies[step]);
        else await p.solver(events[step]);
      }
      await p.work();
      expect(objectives(), order).toEqual([2, 4, 6]);
      await endWait();
      expect(p.metrics.jobsFinished, order).toBe(4);
      expect([p.events().length, p.report(TABLE)], order).toEqual([1, undefined]);
    }
  });

  it('runs if its model comes and is solved between any two requests of its own job', async () => {
    for (let before = 0, hasCome = true; hasCome; before++) {
      p = memoryBatches();
      let requests = 0;
      hasCome = false;
      for (const [store, method] of [
        [p.inputs, 'getUpTo'],
        [p.checkpoints, 'replace'],
        [p.results, 'head'],
        [p.jobQueue, 'send'],
      ]) {
        const original = store[method];
        store[method] = async (...args) => {
          if (requests++ === before) hasCome = Boolean(await p.drop(MODEL, pricedModel(2)));
          return original(...args);
        };
      }
      await p.drop(TABLE, needsTable(2));
      requests = Infinity;
      if (!hasCome) await p.drop(MODEL, pricedModel(2));
      await p.work();
      expect(objectives(), `before request ${before}`).toEqual([2, 4]);
    }
  });

  it('is cut into parts, which may finish in any order', async () => {
    await run(MODEL, pricedModel(2));
    await p.drop(TABLE, needsTable(TWO_PARTS));
    expect(p.parts).toHaveLength(2);
    await p.solver(p.parts.pop());
    expect(p.events()).toEqual([]);
    await p.work();
    expect(objectives()).toEqual(multiples(2, TWO_PARTS));
  });
});

describe('a table in any shape', () => {
  const LONG = 'scenario,change,value\ndear plan,times:cost:x,2\nmore,rhs:need,4\n';

  it.each([
    ['wide', 'csv', 'scenario,times:cost:x,rhs:need\ndear plan,2,\nmore,,4\n'],
    ['long', 'csv', LONG],
    ['transposed', 'csv', 'input,dear plan,more\ntimes:cost:x,2,\nrhs:need,,4\n'],
    ['long', 'csv.gz', gzipSync(LONG)],
    ['wide', 'xlsx', readFileSync(new URL('fixtures/wide.xlsx', import.meta.url))],
  ])('gives the same rows and decisions, under the names that it writes: %s %s', async (_, suffix, table) => {
    const key = `${MODEL}.scenarios.${suffix}`;
    await p.drop(key, table);
    await run(MODEL, pricedModel(3));
    await run(MANIFEST, manifest([MODEL, key]));
    const rows = [
      { scenario: 'dear plan', objective: '6' },
      { scenario: 'more', objective: '12' },
    ];
    expect([summaryRows(p, key), summaryRows(p, 'in').slice(1)]).toMatchObject([rows, rows]);
    expect((await decisions(key)).filter(({ kind }) => kind === 'value')).toMatchObject([
      { model: 'plan.lp', scenario: 'dear plan', name: 'x', value: 1 },
      { model: 'plan.lp', scenario: 'more', name: 'x', value: 4 },
    ]);
  });

  it('is opened by the heavy function if it unpacks to more than a small job', async () => {
    p.upload(MODEL, pricedModel(3));
    await p.drop(`${TABLE}.gz`, gzipSync(LONG + '\n'.repeat(SMALL_JOB_BYTES)));
    expect([p.parts.length, p.queued.length]).toEqual([0, 1]);
  });

  it('takes more --values than metadata can hold', async () => {
    const options = `${Array.from({ length: 300 }, (_, at) => `--values x${at}`).join(' ')} --duals r0`;
    p.upload(MODEL, ringModel(301));
    const metadata = await prepareUpload(p.inputs, TABLE, { options });
    expect(JSON.stringify(metadata).length).toBeLessThan(2000);
    await run(TABLE, 'scenario,cost:x0\na,1\n', metadata);
    const headings = Object.keys(summaryRows(p, TABLE)[0]).filter((heading) => /^(value|dual):/.test(heading));
    expect(headings).toHaveLength(301);
  });
});

describe('among tied plans, a table chooses as one unbroken run does', () => {
  const TABLE_OF_TIES = tiedTable(60);
  const chosen = async () => (await decisions()).filter(({ kind }) => kind === 'value').map(({ name }) => name);
  const unbroken = async () =>
    (await runTable(TABLE_OF_TIES, { model: TIED })).rows.map(({ plan: { values } }) => values.names[values.index[0]]);

  it.each([5, 12, 31])('if its invocations run out of time after %i looks at the clock', async (looks) => {
    p.upload(MODEL, TIED);
    await p.drop(TABLE, TABLE_OF_TIES);
    // Each scenario takes a turn of its own.
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => STORED_AT + 300 * clock.mock.calls.length);
    let jobs = 0;
    for (; p.parts.length + p.queued.length > 0; jobs++) {
      let left = looks + 2;
      const [invoke, body] = p.parts.length > 0 ? [p.solver, p.parts.shift()] : [p.heavy, p.queued.shift()];
      expect(await invoke(body, { seconds: () => (left-- > 0 ? 120 : 0) })).toEqual([]);
    }
    clock.mockRestore();
    await p.tick();
    expect(jobs).toBeGreaterThan(1);
    expect(await chosen()).toEqual(await unbroken());
  });

  it('if its part was given up and is retried', async () => {
    p.upload(MODEL, TIED);
    await p.drop(TABLE, TABLE_OF_TIES);
    await p.deadLetters(p.parts.splice(0));
    await p.solver(RETRY);
    expect(await p.work()).toBe(1);
    expect(await chosen()).toEqual(await unbroken());
  });

  it('if the invocation is half over before its turn, without counting a fault', async () => {
    p.upload(MODEL, TIED);
    await p.drop(TABLE, TABLE_OF_TIES);
    const [part] = p.parts.splice(0);
    let looks = 0;
    expect(await p.solver(part, { seconds: () => (looks++ === 0 ? 120 : 50) })).toEqual([]);
    expect([p.parts.map((body) => JSON.parse(body)), p.metrics.jobFaults]).toEqual([[JSON.parse(part)], undefined]);
    await p.work();
    expect(await chosen()).toEqual(await unbroken());
  });
});

describe('a table that cannot run', () => {
  it('is reported when it has waited for its model, and runs if that comes after all', async () => {
    await p.drop(TABLE, needsTable(2));
    expect([p.published, p.delayed.map(({ seconds }) => seconds)]).toEqual([[], [MODEL_WAIT_SECONDS]]);
    await endWait();
    expect(p.report(TABLE).error).toMatchObject({ code: 'missing-model', message: expect.stringContaining('plan.lp') });
    expect([p.published, p.delayed]).toMatchObject([[{ type: 'job-finished', status: 'invalid-input' }], []]);
    await run(MODEL, pricedModel(2));
    expect([objectives(), p.report(TABLE)]).toEqual([[2, 4], undefined]);
  });

  it.each([
    ['its name has no model in it', 'in/plan.scenarios.csv', needsTable(1), pricedModel(1), /must begin with/],
    ['its model cannot be read', TABLE, needsTable(1), 'Minimize\n x +\n', /plan\.lp cannot be read/],
    ['it names no row of the model', TABLE, 'scenario,rhs:ned\na,1\n', pricedModel(1), /ned.*need/],
  ])('is reported at once if %s', async (_, key, table, model, message) => {
    await run(MODEL, model);
    await run(key, table);
    expect(p.report(key)).toMatchObject({
      status: 'invalid-input',
      error: { message: expect.stringMatching(message) },
    });
    expect([p.delayed, p.events(), p.keysUnder('packs/')]).toEqual([[], [], []]);
  });

  it('is reported at once if its summary would be too large', async () => {
    p.upload(MODEL, ringModel(5000));
    await run(TABLE, needsTable(20_001).replace('need', 'r0'), { [METADATA.options]: '--values *' });
    expect(p.report(TABLE).error.message).toMatch(/5000 numbers for each of 20001.*table of decisions/);
    expect(p.keysUnder('packs/')).toEqual([]);
  });

  it("gives S3's reason if its model is refused", async () => {
    p.upload(MODEL, pricedModel(1));
    const { getUpTo } = p.inputs;
    p.inputs.getUpTo = (key, most) =>
      key === MODEL ? Promise.reject(s3Error(403, 'InvalidObjectState')) : getUpTo(key, most);
    await p.solver(p.upload(TABLE, needsTable(1)), { count: 3 });
    expect(p.report(TABLE).error.message).toMatch(/its model in\/plan\.lp \(InvalidObjectState/);
  });
});

describe('replacing a model', () => {
  it("runs its tables again, and no other model's", async () => {
    const [second, other] = ['in/plan.lp.b.scenarios.csv', 'in/plan.lp.2.lp.scenarios.csv'];
    for (const key of [MODEL, 'in/plan.lp.2.lp']) await run(key, pricedModel(2));
    for (const key of [TABLE, second, other]) await run(key, needsTable(2));
    await run(MODEL, pricedModel(5));
    expect([TABLE, second, other].map(objectives)).toEqual([multiples(5, 2), multiples(5, 2), multiples(2, 2)]);
    expect(summaryRows(p, TABLE)[0].modelSha256).toBe(sha256(pricedModel(5)));
    expect(new Set(p.events().map(({ id }) => id)).size).toBe(5);

    await run(MODEL, 'oops');
    expect(resultNames()).toEqual(['.json', '.txt', ...ALWAYS]);
  });

  it('while its table runs mixes no rows', async () => {
    await run(MODEL, pricedModel(2));
    await p.drop(TABLE, needsTable(TWO_PARTS));
    await p.solver(p.parts.pop());
    const event = p.upload(MODEL, pricedModel(5));
    await p.work();
    await p.tick();
    expect(p.events()).toEqual([]);
    await p.solver(event);
    await p.work();
    expect(objectives()).toEqual(multiples(5, TWO_PARTS));
    expect(resultNames().filter((name) => name.endsWith('.gz'))).toHaveLength(2);
  });

  it('is seen by a manifest that is still waiting', async () => {
    await run(MODEL, pricedModel(2));
    await run(TABLE, needsTable(2), { [METADATA.uploadId]: 'u' });
    await run(MANIFEST, manifest([{ key: TABLE, uploadId: 'u' }, 'in/z.lp'], { values: ['y'] }));
    await run(MODEL, pricedModel(5));
    await run('in/z.lp', pricedModel(1));
    expect(objectives('in')).toEqual([5, 10, 1]);
    expect(Object.keys(summaryRows(p, 'in')[0]).filter((heading) => heading.includes(':'))).toEqual([
      'rhs:need',
      'value:y',
    ]);
  });

  it("makes a manifest wait for the table's rows, in place of its earlier report", async () => {
    await run(MODEL, 'oops');
    await run(TABLE, needsTable(1), { [METADATA.uploadId]: 'u' });
    const event = p.upload(MODEL, pricedModel(5));
    await run(MANIFEST, manifest([{ key: TABLE, uploadId: 'u' }]));
    expect(p.events()).toEqual([]);
    await p.solver(event);
    await p.work();
    await p.tick();
    expect(objectives('in')).toEqual([5]);
  });
});

it('goes on and keeps its results when its model is deleted, whatever is delivered again', async () => {
  const ofModel = await run(MODEL, pricedModel(2));
  const ofTable = await p.drop(TABLE, needsTable(2));
  const [part] = p.parts;
  await p.inputs.remove(MODEL);
  await p.solver(ofTable);
  await p.work();
  expect(objectives()).toEqual([2, 4]);
  const before = [resultNames(), p.results.objects.get(`${TABLE}/summary.csv`)];
  for (const body of [ofModel, ofTable, part, RETRY]) expect(await p.solver(body)).toEqual([]);
  await p.work();
  expect([resultNames(), p.results.objects.get(`${TABLE}/summary.csv`)]).toEqual(before);
  expect([p.events().length, p.delayed]).toEqual([1, []]);
});

it('ends a cancelled table with the rows that it has, and runs it for a new model', async () => {
  await run(MODEL, pricedModel(2));
  await p.drop(TABLE, needsTable(TWO_PARTS));
  await p.solver(p.parts.pop());
  await cancelBatch(p, TABLE);
  await p.tick();
  await p.work();
  expect(p.events()).toMatchObject([{ reason: 'cancelled', counts: { optimal: 1 }, missing: TWO_PARTS - 1 }]);
  expect(summaryRows(p, TABLE)[1]).toMatchObject({ name: 's2', status: 'missing' });
  await run(MODEL, pricedModel(3));
  expect(p.events()[1]).toMatchObject({ status: 'complete', total: TWO_PARTS });
});

it.each(['', '--reports'])('fails the rows of a dead letter, until they are retried: %s', async (words) => {
  await run(MODEL, pricedModel(2));
  await p.drop(TABLE, needsTable(2), { [METADATA.options]: words });
  await p.deadLetters(p.parts.splice(0));
  await p.tick();
  expect(summaryRows(p, TABLE)).toMatchObject(['s1', 's2'].map((name) => ({ name, errorCode: 'dead-letter' })));
  await p.solver(RETRY);
  await p.work();
  await p.tick();
  expect(objectives()).toEqual([2, 4]);
});

describe('the heavy lane', () => {
  const RING = 301;

  it('takes a chain from its first slow row on, from checkpoint to checkpoint', async () => {
    // With every cost 0, the model itself is solved at once.
    const names = Array.from({ length: RING }, (_, at) => `x${at}`);
    const model = ringModel(RING).replace(/ sum: .*/, ` sum: ${names.map((name) => `0 ${name}`).join(' + ')}`);
    const row = (name, cost) => `${name},${names.map(() => cost)}\n`;
    await run(MODEL, model);
    await p.drop(
      TABLE,
      `scenario,${names.map((name) => `cost:${name}`)}\n${row('a', '')}${row('slow', 1)}${row('slower', 2)}${row('b', '')}`,
    );
    useSteppingClock();
    while (p.parts.length > 0) await p.solver(p.parts.splice(0), { seconds: 24 * 10 });
    expect(p.queued.map((body) => JSON.parse(body))).toMatchObject([{ first: 2, count: 3, replay: 1 }]);
    expect(await p.drain({ seconds: 12 })).toBeGreaterThan(2);
    await p.tick();
    expect(objectives()).toEqual([0, expect.closeTo(RING), expect.closeTo(2 * RING), 0]);
  });

  it('takes whole parts if the model is slow', async () => {
    p.upload(MODEL, ringModel(RING));
    useSteppingClock();
    await p.drop(TABLE, 'scenario,cost:x0\na,1\nb,1\nc,1\n');
    expect([p.parts, p.queued.map((body) => JSON.parse(body))]).toMatchObject([[], [{ count: 3, reason: 'slow' }]]);
    expect(await p.drain({ seconds: 1e6 })).toBe(1);
    await p.tick();
    expect(objectives()).toEqual(Array(3).fill(expect.closeTo(RING)));
  });

  it('takes whole parts if the model is large, and splits one that crashes', async () => {
    p.upload(MODEL, largeModel(2));
    await p.drop(TABLE, needsTable(3));
    await p.heavy(p.queued.shift());
    const { get } = p.checkpoints;
    p.checkpoints.get = async (key) => (key.startsWith('attempts/') ? { bytes: Buffer.from('9') } : get(key));
    await p.heavy(p.queued.shift(), { count: 3 });
    expect([p.parts.length, await p.drain()]).toEqual([0, 3]);
    await p.tick();
    expect(objectives()).toEqual([2, 4, 6]);
  });
});

it('costs the models of one invocation one request for their folder, and a listing only where there is a table', async () => {
  const [looks, listings] = [vi.spyOn(p.checkpoints, 'head'), vi.spyOn(p.inputs, 'list')];
  const dropTen = () => p.solver(multiples(1, 10).map((number) => p.upload(`in/${number}.lp`, pricedModel(1))));
  await dropTen();
  expect([looks.mock.calls.length, listings.mock.calls.length]).toEqual([1, 0]);
  await run('in/7.lp.scenarios.csv', needsTable(1));
  await dropTen();
  expect(listings.mock.calls).toEqual([['in/7.lp.']]);
});
