import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { afterAll, afterEach, expect, it } from 'vitest';
import { s3Store } from '../../src/aws/object-store.js';
import { listAll } from '../../src/client/listing.js';
import { isDecisionsPath } from '../../src/report/decisions/files.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { startCommandPipeline } from '../support/command-pipeline.js';
import { needsTable, pricedModel } from '../support/tables.js';

const { pipeline, BUCKETS, SUBMITTER, READER, storedRows } = await startCommandPipeline();
const QUEUE = ['--queue-url', pipeline.jobQueue.url];
const SOON = { timeout: 40_000 };
afterEach(() => {
  pipeline.intercept = () => undefined;
});
afterAll(() => pipeline.stop());

const FILES = {
  'm/a.lp': pricedModel(7),
  'm/b.lp': pricedModel(8),
  'm/plan.lp': pricedModel(2),
  'm/plan.lp.scenarios.csv': 'scenario,rhs:need\nsame,2\nbad,oops\nmore,3\n../up,4\n',
  'm/plan.lp.wrong.scenarios.csv': 'scenario,rhs:ned\na,1\n',
  'inequalities/two.sx': TWO_READINGS,
  'long.csv.gz': gzipSync('scenario,change,value\n007,rhs:need,3\ndear,times:cost:*,2\n'),
  'wide.xlsx': readFileSync(new URL('../pipeline/fixtures/wide.xlsx', import.meta.url)),
  'turned.csv': 'input,007,dear\nrhs:need,3,\ncost:x,,4\n',
  'prices.csv': 'scenario;cost:X1\ndear;2,5\n',
};

/** The names of the files in a report folder, its summary without the times, and its table of decisions. */
function contentsOf(folder) {
  const rows = parse(readFileSync(`${folder}/summary.csv`), { columns: true, bom: true });
  const files = readdirSync(folder, { recursive: true }).sort();
  const decisions = files.filter(isDecisionsPath).map((path) => readFileSync(`${folder}/${path}`, 'latin1'));
  return { files, decisions, rows: rows.map(({ seconds, ...row }) => row) };
}

const inputsOf = async (batch) => [...(await listAll(s3Store(pipeline.s3, pipeline.inputBucket), `${batch}/`)).keys()];
const answerOf = async (running) => JSON.parse((await running).lines[0]);

it.each([
  ['by-name', ['m/plan.lp.scenarios.csv'], []],
  ['folder', ['m', '--values', 'x', '--duals', '*'], []],
  ['packed', ['m'], ['--pack']],
  ['reports', ['m', '--reports'], []],
  ['long', ['m/plan.lp', '--scenarios', 'long.csv.gz', '--decisions', 'csv'], []],
  ['workbook', ['m/plan.lp', '--scenarios', 'wide.xlsx'], []],
  ['transposed', ['m/plan.lp', '--scenarios', 'turned.csv', '--decisions', 'none'], []],
  ['flag', ['inequalities/two.sx', '--scenarios', 'prices.csv', '--reports'], []],
])('brings back what solve writes, also through fetch: %s', async (batch, what, how) => {
  const { run, path } = workspace(FILES);
  const solved = await run(['solve', ...what, '--out', 'solved']);
  const submitted = await run(
    ['submit', ...what, ...how, '--batch', batch, '--out', 'submitted', ...BUCKETS],
    SUBMITTER,
  );
  const fetched = await run(['fetch', batch, '--out', 'fetched', ...BUCKETS], READER);
  const expected = contentsOf(path('solved'));
  expect(expected.rows.some((row) => row.modelSha256 && row.status === 'optimal')).toBe(true);
  for (const [folder, { code, lines }] of Object.entries({ submitted, fetched })) {
    expect([code, lines]).toEqual([solved.code, solved.lines]);
    expect(contentsOf(path(folder))).toEqual(expected);
  }
  const verdicts = expected.rows.map(({ name, objective }) => [name, objective]);
  await expect.poll(() => storedRows(batch, 'name', 'objective'), SOON).toEqual(verdicts);
  if (batch === 'packed') expect((await inputsOf(batch)).join()).toMatch(/packed\/plan\.lp,.*simplex-pack-/);
});

it.each([
  ['solve', [], ['--jobs', '1']],
  ['solve', ['--json'], []],
  ['submit', [], BUCKETS],
])('%s %j waits for a slow reader, and does not hold its output in memory', async (command, flags, where) => {
  const { run, rows } = workspace({ 'plan.lp': pricedModel(2), 'plan.lp.scenarios.csv': needsTable(10_000) });
  const { code, lines, stderr } = await run([command, 'plan.lp.scenarios.csv', '--out', 'out', ...flags, ...where], {
    ...SUBMITTER,
    NODE_OPTIONS: `--require ${JSON.stringify(resolve('test/support/slow-reader.cjs'))}`,
  });
  expect([code, flags.length > 0 ? JSON.parse(lines[0]).files.length : lines.length]).toEqual([0, 10_000]);
  expect(rows('objective').flat()).toEqual(Array.from({ length: 10_000 }, (_, at) => String(2 * at + 2)));
  expect(Number(/most unwritten: (\d+)/.exec(stderr)?.[1])).toBeLessThan(0.6 * lines.join().length);
});

it('sends a table again only with a change to it or to its model', async () => {
  const { run, write, rows } = workspace({ 'plan.lp': pricedModel(2), 't.csv': needsTable(2) });
  const submit = () =>
    run(
      ['submit', 'plan.lp', '--scenarios', 't.csv', '--batch', 'again', '--out', 'out', '--json', ...BUCKETS],
      SUBMITTER,
    );
  expect(await answerOf(submit())).toMatchObject({ total: 2, sent: 1 });
  expect(await answerOf(submit())).toMatchObject({ total: 2, sent: 0 });
  write('plan.lp', pricedModel(5));
  expect(await answerOf(submit())).toMatchObject({ total: 2, sent: 1 });
  expect(rows('objective')).toEqual([['5'], ['10']]);
  await expect.poll(() => storedRows('again', 'objective'), SOON).toEqual([['5'], ['10']]);
});

it('runs no table on an earlier model, unless it is added to that batch', async () => {
  const { run, rows } = workspace({
    'm/plan.lp': pricedModel(2),
    'lone/plan.lp.scenarios.csv': needsTable(1),
    'new/plan.lp': pricedModel(5),
    'new/other.lp': pricedModel(1),
  });
  const submit = (...what) => run(['submit', ...what, '--batch', 'add', '--out', 'out', ...BUCKETS], SUBMITTER);
  await submit('m');
  expect((await submit('lone', '--replace')).code).toBe(1);
  expect(rows('status', 'errorCode')).toEqual([['invalid-input', 'missing-model']]);
  await submit('lone', '--add');
  expect(rows('objective')).toEqual([['2']]);
  await submit('new', '--add', '--pack');
  await expect.poll(() => storedRows('add', 'objective'), SOON).toEqual([['1'], ['5'], ['5']]);
});

it('warns of a table that will be refused, if it does not wait for the report', async () => {
  const { run } = workspace(FILES);
  const { stderr } = await run(['submit', 'm', '--batch', 'warned', ...BUCKETS], SUBMITTER);
  expect(stderr.match(/^warning: .*/gm)).toEqual([expect.stringMatching(/refuse plan.lp.wrong.*"need"/)]);
});

it('does not send a table whose model could not be stored', async () => {
  const { run } = workspace({ 'plan.lp': pricedModel(2), 'plan.lp.scenarios.csv': needsTable(1) });
  pipeline.intercept = (method, path) => (method === 'PUT' && path.endsWith('unsent/plan.lp') ? 500 : undefined);
  const { code, lines } = await run(['submit', 'plan.lp.scenarios.csv', '--batch', 'unsent', ...BUCKETS], SUBMITTER);
  expect([code, lines]).toEqual([1, [expect.stringContaining('its model was not stored')]]);
  expect(await inputsOf('unsent')).toEqual(['unsent/simplex-manifest.json']);
});

it('counts, lists, fetches, retries and cancels a dropped table by the model that it has now', async () => {
  const { run, rows } = workspace();
  const [model, table] = ['drop/plan.lp', 'drop/plan.lp.scenarios.csv'];
  const ask = (...args) => answerOf(run([...args, '--json', ...BUCKETS], SUBMITTER));
  const hasObjectives = (...expected) =>
    expect.poll(() => storedRows(table, 'objective'), SOON).toEqual(expected.map((one) => [one]));
  await pipeline.upload(model, pricedModel(2));
  await pipeline.upload(table, needsTable(2));
  await hasObjectives('2', '4');
  expect(await ask('status', table)).toMatchObject({ counts: { optimal: 2 }, pending: 0 });
  expect((await ask('list', 'drop')).batches).toMatchObject([{ batch: table, status: 'complete', reported: 2 }]);
  await ask('fetch', table, '--out', 'out', '--values', 'y');
  expect(rows('objective', 'value:x', 'value:y')).toEqual([
    ['2', undefined, '0'],
    ['4', undefined, '0'],
  ]);

  // The model's job is told that no table is there, as if its reminder had been lost.
  async function replaceUnnoticed(price) {
    await pipeline.drained();
    pipeline.intercept = (method, path) => (method === 'HEAD' && path.includes('/tables/') ? 404 : undefined);
    await pipeline.upload(model, pricedModel(price));
    await pipeline.drained();
  }
  await replaceUnnoticed(5);
  expect(await ask('status', table)).toMatchObject({ counts: {}, pending: 1 });
  // A reader is refused any look at the table, and goes by the listings.
  pipeline.intercept = (method, path) => (method === 'HEAD' && path.endsWith(table) ? 403 : undefined);
  expect(await ask('fetch', table, '--out', 'out')).toMatchObject({ counts: { pending: 1 } });
  pipeline.intercept = () => undefined;
  expect((await ask('retry', 'drop', ...QUEUE)).keys).toEqual([table]);
  await hasObjectives('5', '10');

  await replaceUnnoticed(6);
  expect(await ask('cancel', table)).toMatchObject({ cancelled: true });
  expect((await ask('retry', 'drop', ...QUEUE)).keys).toEqual([]);
});
